//! One look at the arrangements: a direction for each statistic, and whether ties count.

use crate::base::instructions::Instructions;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::family::{Statistics, TIED};
use crate::contract::tail::Alternative;
use crate::counting::sampled::batches::Prepared;

/// For each statistic, the arrangements that are at least as extreme as the data: by itself, and
/// once the others are allowed for.
#[derive(Clone, Debug)]
pub(super) struct Counts {
    pub raw: Vec<u64>,
    pub adjusted: Vec<u64>,
}

impl Counts {
    pub fn zeros(count: usize) -> Self {
        Self { raw: vec![0; count], adjusted: vec![0; count] }
    }

    pub fn add(&mut self, more: &Self) {
        let own = self.raw.iter_mut().chain(&mut self.adjusted);
        own.zip(more.raw.iter().chain(&more.adjusted)).for_each(|(count, more)| *count += more);
    }
}

pub(super) struct Pass<'a, S> {
    pub statistics: &'a S,
    /// One for each statistic, or one for all.
    pub sides: Vec<Alternative>,
    /// Whether ties are left out.
    pub strict: bool,
    pub instructions: Instructions,
}

/// A key turned so that its large values are extreme.
#[inline(always)]
fn turned(side: Alternative, key: f64) -> f64 {
    match side {
        Alternative::Greater => key,
        Alternative::Less => -key,
        Alternative::Absolute | Alternative::Doubled => key.abs(),
    }
}

impl<S: Statistics> Pass<'_, S> {
    #[inline(always)]
    pub fn side(&self, index: usize) -> Alternative {
        self.sides[index.min(self.sides.len() - 1)]
    }

    #[inline(always)]
    pub fn observed(&self, index: usize) -> f64 {
        turned(self.side(index), self.statistics.observed()[index])
    }

    /// The least turned key that counts.
    #[inline(always)]
    pub fn edge(&self, index: usize) -> f64 {
        self.observed(index) + if self.strict { TIED } else { -TIED }
    }

    /// The lanes whose turned `estimates` count for this statistic: surely, and perhaps.
    #[inline(always)]
    pub fn reaching(&self, index: usize, estimates: &Lanes<f32>, margin: f32) -> (u64, u64) {
        let (set, edge) = (self.instructions, self.edge(index) as f32);
        (set.at_least(estimates, edge + margin), set.at_least(estimates, edge - margin))
    }

    /// The statistics that can be tested.
    pub fn tested(&self) -> Vec<u32> {
        let observed = self.statistics.observed();
        (0..observed.len() as u32).filter(|&at| !observed[at as usize].is_nan()).collect()
    }

    /// The same from the least extreme to the most.
    pub fn rising(&self) -> Vec<u32> {
        let mut order = self.tested();
        order.sort_by(|&a, &b| self.observed(a as usize).total_cmp(&self.observed(b as usize)));
        order
    }

    /// A bound on the error of an estimate, and of an edge in single precision.
    pub fn margin(&self) -> f32 {
        self.statistics.margin() as f32 + 3.0 * f32::EPSILON
    }

    /// Some keys turned, and with the spare lanes at minus infinity.
    #[inline(always)]
    pub fn turn(&self, index: usize, keys: &Lanes<f64>, count: usize) -> Lanes<f64> {
        let (side, mut keys) = (self.side(index), *keys);
        keys.0.iter_mut().for_each(|key| *key = turned(side, *key));
        keys.0[count..].fill(f64::NEG_INFINITY);
        keys
    }

    /// The same for estimates.
    #[inline(always)]
    pub fn turn_estimates(&self, index: usize, estimates: &Lanes<f32>, count: usize) -> Lanes<f32> {
        const SIGN: u32 = 1 << 31;
        let (kept, flipped) = match self.side(index) {
            Alternative::Greater => (!0, 0),
            Alternative::Less => (!0, SIGN),
            Alternative::Absolute | Alternative::Doubled => (!SIGN, 0),
        };
        let mut turned = Lanes::all(0.0);
        for lane in 0..LANES {
            let value = f32::from_bits(estimates.0[lane].to_bits() & kept ^ flipped);
            turned.0[lane] = if (lane as u32) < count as u32 { value } else { f32::NEG_INFINITY };
        }
        turned
    }

    #[inline(always)]
    pub fn keys(&self, index: usize, own: &Prepared<S::Batch>, room: &mut S::Room) -> Lanes<f64> {
        self.turn(index, &self.statistics.keys(index, &own.batch, room), own.count)
    }

    /// How many of a batch's turned `keys` count.
    #[inline(always)]
    pub fn count(&self, index: usize, keys: &Lanes<f64>) -> u64 {
        let edge = self.edge(index);
        keys.0.iter().map(|&key| u64::from(key >= edge)).sum()
    }

    /// The same from turned `estimates`, and from the keys if those leave a doubt.
    #[inline(always)]
    pub fn settle(
        &self,
        (index, estimates): (usize, &Lanes<f32>),
        own: &Prepared<S::Batch>,
        room: &mut S::Room,
        margin: f32,
    ) -> u64 {
        match self.reaching(index, estimates, margin) {
            (surely, perhaps) if surely == perhaps => surely.count_ones().into(),
            _ => self.count(index, &self.keys(index, own, room)),
        }
    }
}
