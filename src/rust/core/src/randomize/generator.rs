//! Random numbers, a batch at a time.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::base::lanes::{lanes_where, marked, Lanes, LANES};

/// One step of all the streams gives 32 bits for each lane.
const STREAMS: usize = LANES / 2;
/// The steps that are taken together, while the state is in registers.
const STEPS: usize = 8;
/// 16 bits for each lane.
type Block = [u64; LANES / 4];

/// The 32-bit words in a block.
const WORDS: usize = LANES / 2;

/// The largest bound for which 16 random bits are rejected seldom enough.
pub(crate) const NARROW_BOUND: usize = 1024;
/// 2^16 modulo each bound.
const NARROW_REJECTED: [u16; NARROW_BOUND + 1] = {
    let (mut table, mut bound) = ([0; NARROW_BOUND + 1], 1);
    while bound <= NARROW_BOUND {
        table[bound] = ((1 << 16) % bound) as u16;
        bound += 1;
    }
    table
};

/// Independent xoshiro256++ streams (Blackman and Vigna, 2021), laid out for vector instructions.
///
/// The high half of (k random bits) x bound is uniform below the bound, once products whose low
/// half is under 2^k modulo the bound are rejected (Lemire, 2019).
#[repr(C, align(64))]
pub(crate) struct Generator {
    state: [[u64; STREAMS]; 4],
    blocks: [Block; 2 * STEPS],
    /// Words that are used from the end, after as many that are only padding.
    spare: [u32; 2 * WORDS],
    blocks_left: usize,
    spare_left: usize,
}

impl Generator {
    /// The generator of one chunk of draws. ChaCha makes the chunks unrelated to each other.
    pub fn new(seed: u64, chunk: u64) -> Self {
        let mut source = ChaCha8Rng::seed_from_u64(seed);
        source.set_stream(chunk);
        let mut state = [[0; STREAMS]; 4];
        state.iter_mut().for_each(|words| source.fill(words));
        let (blocks, spare) = (Default::default(), [0; 2 * WORDS]);
        Self { state, blocks, spare, blocks_left: 0, spare_left: 0 }
    }

    /// Random bits in little-endian order, so that all machines split them alike.
    #[inline(always)]
    fn block(&mut self) -> Block {
        if self.blocks_left == 0 {
            for blocks in self.blocks.chunks_exact_mut(2) {
                let fresh: [Block; 2] = zerocopy::transmute!(step(&mut self.state));
                blocks.copy_from_slice(&fresh);
            }
            self.blocks_left = 2 * STEPS;
        }
        self.blocks_left -= 1;
        self.blocks[self.blocks_left % (2 * STEPS)]
    }

    /// A uniform number for each lane, below a `bound` of at most `NARROW_BOUND`.
    #[inline(always)]
    pub fn narrow_lanes_below(&mut self, bound: u16) -> Lanes<u16> {
        let bits: [u16; LANES] = zerocopy::transmute!(self.block());
        let rejected = NARROW_REJECTED[usize::from(bound)];
        let is_rejected = |bits: u16| u16::from_le(bits).wrapping_mul(bound) < rejected;
        let (mut drawn, mut any) = (Lanes::all(0), false);
        for (drawn, &bits) in drawn.0.iter_mut().zip(&bits) {
            *drawn = ((u32::from(u16::from_le(bits)) * u32::from(bound)) >> 16) as u16;
            any |= is_rejected(bits);
        }
        if any {
            for lane in marked(lanes_where(&bits, is_rejected)) {
                drawn.0[lane] = self.below(bound.into()) as u16;
            }
        }
        drawn
    }

    /// A uniform number for each lane, below any `bound`.
    #[inline(always)]
    pub fn lanes_below(&mut self, bound: u32) -> Lanes<u32> {
        let bits: [u32; LANES] = zerocopy::transmute!(step(&mut self.state));
        let low_half = |bits: u32| u32::from_le(bits).wrapping_mul(bound);
        let (mut drawn, mut any) = (Lanes::all(0), false);
        for (drawn, &bits) in drawn.0.iter_mut().zip(&bits) {
            *drawn = ((u64::from(u32::from_le(bits)) * u64::from(bound)) >> 32) as u32;
            any |= low_half(bits) < bound;
        }
        if any {
            let rejected = bound.wrapping_neg() % bound;
            for lane in marked(lanes_where(&bits, |bits| low_half(bits) < rejected)) {
                drawn.0[lane] = self.below(bound);
            }
        }
        drawn
    }

    /// A uniform multiple of 2^-53 from 0 up to but not including 1.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        let bits = u64::from(self.bits()) << 21 | u64::from(self.bits() >> 11);
        bits as i64 as f64 / (1_u64 << 53) as f64
    }

    /// A standard normal number, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    /// By the method of Marsaglia and Tsang (2000), for a whole `df`.
    pub fn chi_squared(&mut self, df: f64) -> f64 {
        if df < 2.0 {
            return self.normal().powi(2);
        }
        let shape = df / 2.0 - 1.0 / 3.0;
        loop {
            let normal = self.normal();
            let cube = (1.0 + normal / (9.0 * shape).sqrt()).powi(3);
            if cube > 0.0
                && self.uniform().ln() < normal * normal / 2.0 + shape * (1.0 - cube + cube.ln())
            {
                return 2.0 * shape * cube;
            }
        }
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len())
            .rev()
            .for_each(|last| items.swap(last, self.below(last as u32 + 1) as usize));
    }

    /// Makes the first `count` of the `picks` what [`Self::below`] would give for `bound`, then for
    /// one less, and so on: the choices of a Fisher-Yates shuffle. They are found a block at a
    /// time.
    #[inline(always)]
    pub fn falling<'p>(&mut self, bound: u32, count: usize, picks: &'p mut Vec<u32>) -> &'p [u32] {
        picks.resize(picks.len().max(count + WORDS), 0);
        let mut done = 0;
        while done < count {
            self.refill();
            let (taken, first) = (self.spare_left.min(count - done), bound - done as u32);
            let (words, own) =
                (&self.spare[self.spare_left..][..WORDS], &mut picks[done..][..WORDS]);
            let mut may_reject = false;
            for at in 0..WORDS {
                let (word, bound) =
                    (u32::from_le(words[WORDS - 1 - at]), first.wrapping_sub(at as u32));
                own[at] = ((u64::from(word) * u64::from(bound)) >> 32) as u32;
                may_reject |= ((at as u32) < taken as u32) & (word.wrapping_mul(bound) < bound);
            }
            if may_reject {
                (0..taken).for_each(|at| own[at] = self.below(first - at as u32));
            } else {
                self.spare_left -= taken;
            }
            done += taken;
        }
        &picks[..count]
    }

    #[inline(always)]
    fn refill(&mut self) {
        if self.spare_left == 0 {
            let words: [u32; WORDS] = zerocopy::transmute!(self.block());
            self.spare[WORDS..].copy_from_slice(&words);
            self.spare_left = WORDS;
        }
    }

    #[inline(always)]
    fn bits(&mut self) -> u32 {
        self.refill();
        self.spare_left -= 1;
        u32::from_le(self.spare[WORDS + self.spare_left % WORDS])
    }

    /// One uniform number below `bound`.
    #[inline(always)]
    pub fn below(&mut self, bound: u32) -> u32 {
        loop {
            let product = u64::from(self.bits()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as u32;
            }
        }
    }
}

/// Shuffles `items` as [`Generator::shuffle`] does, with `picks` from [`Generator::falling`].
#[inline(always)]
pub(crate) fn swap_back<T>(items: &mut [T], picks: &[u32]) {
    for (last, &pick) in (0..items.len()).rev().zip(picks) {
        items.swap(last, pick as usize);
    }
}

#[inline(always)]
fn step([s0, s1, s2, s3]: &mut [[u64; STREAMS]; 4]) -> [u64; STREAMS] {
    let mut words = [0; STREAMS];
    for i in 0..STREAMS {
        words[i] = s0[i].wrapping_add(s3[i]).rotate_left(23).wrapping_add(s0[i]).to_le();
        let (shifted, a, b) = (s1[i] << 17, s2[i] ^ s0[i], s3[i] ^ s1[i]);
        s1[i] ^= a;
        s0[i] ^= b;
        s2[i] = a ^ shifted;
        s3[i] = b.rotate_left(45);
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On 64-bit machines `SmallRng` is xoshiro256++.
    #[test]
    #[cfg(target_pointer_width = "64")]
    fn each_stream_is_xoshiro256() {
        let mut generator = Generator::new(1, 2);
        let bytes: Vec<u8> = generator.state.iter().flat_map(|row| row[5].to_le_bytes()).collect();
        let mut reference = rand::rngs::SmallRng::from_seed(bytes.try_into().unwrap());
        for _ in 0..100 {
            assert_eq!(u64::from_le(step(&mut generator.state)[5]), reference.random::<u64>());
        }
    }

    /// The largest bound is often rejected, which makes the later words shift.
    #[test]
    fn falling_picks_are_those_of_single_draws() {
        let (mut together, mut singly) = (Generator::new(5, 1), Generator::new(5, 1));
        for (bound, count) in [(300, 299), (7, 3), (3 << 30, 100), (33, 32), (2, 0), (64, 63)] {
            let expected = Vec::from_iter((0..count).map(|done| singly.below(bound - done)));
            assert_eq!(together.falling(bound, count as usize, &mut Vec::new()), expected);
        }
    }

    /// Without rejection, 16 bits would give 64 of the numbers below 1023 one chance in 64 too
    /// many.
    #[test]
    fn narrow_draws_are_unbiased() {
        let (mut generator, bound) = (Generator::new(4, 0), 1023);
        let mut chances = vec![0; bound];
        (0..1 << 16).for_each(|bits| chances[(bits * bound) >> 16] += 1);
        let draws = (0..100_000).flat_map(|_| generator.narrow_lanes_below(bound as u16).0);
        let favoured = draws.filter(|&draw| chances[usize::from(draw)] > 64).count() as f64;
        assert!((favoured / 6.4e6 / (64.0 / 1023.0) - 1.0).abs() < 0.006);
    }

    /// Without rejection, half of all draws below 3 x 2^30 would be multiples of 3.
    #[test]
    fn draws_are_unbiased_for_an_awkward_bound() {
        let (mut generator, bound) = (Generator::new(3, 0), 3 << 30);
        let together: Vec<u32> = (0..1000).flat_map(|_| generator.lanes_below(bound).0).collect();
        let singly: Vec<u32> = (0..64_000).map(|_| generator.below(bound)).collect();
        for draws in [together, singly] {
            let share = draws.iter().filter(|&draw| draw % 3 == 0).count() as f64 / 64_000.0;
            assert!((share - 1.0 / 3.0).abs() < 0.01, "{share}");
        }
    }
}
