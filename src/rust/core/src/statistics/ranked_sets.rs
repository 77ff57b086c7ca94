//! Samuh's studentized statistic for ranked set samples: a sum of one term for each stratum.

use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::contract::statistic::{Scratch, Statistic};
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::exact::subsets;
use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::spread::Spread;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

pub(crate) const UNIT: f64 = 1.0 / (1_u64 << 32) as f64;
/// The sum of squares within two samples counts as at least this share of their total, so that a
/// stratum with none gives a large term and not an infinite one.
const LEAST_SHARE: f64 = 1e-8;
/// The most splits of one stratum that a network takes.
const MOST_SPLITS: f64 = 1e6;

/// A `difference` in means over the pooled standard deviation of `count` values, from their sums of
/// squares.
#[inline(always)]
pub(crate) fn standardized(difference: f64, within: f64, total: f64, count: f64) -> f64 {
    difference / (within.max(LEAST_SHARE * total).max(f64::MIN_POSITIVE) / (count - 2.0)).sqrt()
}

pub(crate) struct RankedSets {
    design: Design,
    grid: Grid,
    stratum_of: Vec<u32>,
    /// For each stratum, the sum of its values and of their squares.
    totals: Vec<[i128; 2]>,
}

/// Checks that each rank has a pooled variance.
pub(crate) fn check_ranks(design: &Design) -> Result<()> {
    if design.strata.iter().any(|stratum| stratum.quota.len() < 2 || stratum.objects.len() < 3) {
        return Err(Error::Input(Flaw::SparseRank));
    }
    Ok(())
}

impl RankedSets {
    /// The squares of the `grid` must add up within 127 bits.
    pub fn new(grid: Grid, design: Design) -> Result<Self> {
        check_ranks(&design)?;
        let mut statistic =
            Self { stratum_of: design.stratum_of_objects(), design, grid, totals: Vec::new() };
        statistic.totals = statistic
            .design
            .strata
            .iter()
            .map(|stratum| statistic.sums(&stratum.objects))
            .collect();
        Ok(statistic)
    }

    fn sums(&self, objects: &[u32]) -> [i128; 2] {
        let values = objects.iter().map(|&object| i128::from(self.grid.whole[object as usize]));
        values.fold([0; 2], |[sum, squares], value| [sum + value, squares + value * value])
    }

    /// A stratum's term, from the sums of its first sample.
    fn term(&self, stratum: usize, [sum, squares]: [i128; 2]) -> i64 {
        let (own, [all_sum, all_squares]) = (&self.design.strata[stratum], self.totals[stratum]);
        let (count, size) = (own.objects.len(), own.quota_of(self.design.renumbered[0]));
        let within = Spread::from_sums(size, sum, squares).squares
            + Spread::from_sums(count - size, all_sum - sum, all_squares - squares).squares;
        let difference =
            (count as i128 * sum - size as i128 * all_sum) as f64 / (size * (count - size)) as f64;
        (standardized(
            difference,
            within,
            Spread::from_sums(count, all_sum, all_squares).squares,
            count as f64,
        ) / UNIT)
            .round() as i64
    }

    fn stages_if_small(&self) -> Option<&Self> {
        self.design
            .strata
            .iter()
            .all(|stratum| stratum.arrangements().to_f64() <= MOST_SPLITS)
            .then_some(self)
    }
}

impl Stages for &RankedSets {
    fn stages(&self) -> usize {
        self.totals.len()
    }

    fn arcs(&self, stage: usize, _: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let stratum = &self.design.strata[stage];
        for first in subsets(&stratum.objects, stratum.quota_of(self.design.renumbered[0])) {
            arc(0, self.term(stage, self.sums(&first)), Count::ONE);
        }
    }
}

impl Statistic for RankedSets {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        let mut sums = vec![[0; 2]; self.totals.len()];
        for &object in arrangement.members(self.design.renumbered[0]) {
            let (own, [value, square]) =
                (&mut sums[self.stratum_of[object as usize] as usize], self.sums(&[object]));
            *own = [own[0] + value, own[1] + square];
        }
        sums.into_iter()
            .enumerate()
            .map(|(stratum, sums)| i128::from(self.term(stratum, sums)))
            .sum()
    }

    fn work(&self) -> f64 {
        (2 * self.design.objects() + 120 * self.totals.len()) as f64
    }
}

impl Test for RankedSets {
    fn observed(&self) -> i128 {
        self.observe()
    }

    fn tail(&self, rule: Rule) -> Tail {
        let (observed, slack) = (self.observe(), 2 * self.totals.len() as i128);
        Tail::new(rule, TieWindow::around(observed, slack), || TieWindow::around(-observed, slack))
    }

    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        Some(Box::new(self.stages_if_small()?))
    }
}
