//! Drawing without repeats (Odiase, 2012).
//!
//! The arrangements are numbered, and a keyed permutation scrambles the numbers. So no draw need be
//! remembered, and the draws can be shared among threads.

use crate::base::hashing::mix;

const ROUNDS: usize = 12;

/// A random permutation of the numbers below some count: a Feistel network on just enough bits,
/// applied again until the result is in range.
pub(crate) struct Scrambler {
    count: u128,
    half_bits: u32,
    keys: [u64; ROUNDS],
}

impl Scrambler {
    pub fn new(count: u128, seed: u64) -> Self {
        // A network on very few bits mixes poorly.
        let half_bits = ((u128::BITS - count.leading_zeros() + 1) / 2).max(4);
        Self {
            count,
            half_bits,
            keys: std::array::from_fn(|round| mix(mix(seed).wrapping_add(round as u64))),
        }
    }

    pub fn scramble(&self, mut number: u128) -> u128 {
        let mask = u64::MAX >> (u64::BITS - self.half_bits);
        loop {
            let (mut high, mut low) = ((number >> self.half_bits) as u64, number as u64 & mask);
            for key in self.keys {
                (high, low) = (low, high ^ (mix(low ^ key) & mask));
            }
            number = u128::from(high) << self.half_bits | u128::from(low);
            if number < self.count {
                return number;
            }
        }
    }
}
