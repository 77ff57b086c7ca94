//! The sum of the scores in one group: the statistic of every linear test.

use rayon::prelude::*;

use super::group_sum::{group_sum, STEPS_PER_TERM};
use crate::base::count::Count;
use crate::base::divisors::greatest_common_divisor;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes};
use crate::contract::collect::Distribution;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::statistic::{Guide, Scratch, Screen, Statistic};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::exact::halves::Halves;
use crate::counting::exact::lattice::Lattice;
use crate::counting::exact::{two_values, Selection};
use crate::counting::plan::Test;
use crate::data::grid::{in_units, Grid};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

pub(crate) struct Sum {
    design: Design,
    /// About their mean.
    values: Vec<i64>,
    unit: f64,
    slack: f64,
    group: usize,
    total: i128,
    observed: i128,
    /// The values that are as extreme as the observed sum, but in the other direction. By default
    /// they are its mirror image about the null mean.
    pub mirror: TieWindow,
}

/// The strata that matter, each starting from 0 in the largest possible steps.
#[derive(PartialEq)]
struct Reduced {
    strata: Vec<Selection>,
    /// The sum is `offset + step * (the sum over the strata)`.
    offset: i128,
    step: i128,
    /// The arrangements of the strata whose sum never varies.
    idle_ways: Count,
}

impl Sum {
    /// Sums over the group that the caller numbers 0.
    pub fn new(scores: Grid, design: Design) -> Self {
        let Grid { whole: mut values, unit, error } = scores.on_any_lattice();
        let mean = values.iter().copied().map(i128::from).sum::<i128>() / values.len() as i128;
        values.iter_mut().for_each(|value| *value -= mean as i64);
        let (group, total) = (design.renumbered[0], values.iter().copied().map(i128::from).sum());
        // Two sums differ by at most `free` exchanges, and a mirror image doubles the error.
        let slack = 4.0 * design.free() as f64 * error;
        let mut sum = Self {
            design,
            values,
            unit,
            slack,
            group,
            total,
            observed: 0,
            mirror: TieWindow::around(0, 0),
        };
        sum.observed = sum.observe();
        sum.mirror = sum.mirror_about(sum.null_mean());
        sum
    }

    /// Sums the `sizes` that have a plus sign, when each sign may be changed at will.
    pub fn of_signs(sizes: Grid, plus: impl Fn(usize) -> bool) -> Result<Self> {
        let count = sizes.whole.len();
        if count == 0 {
            return Ok(Self::new(Grid { whole: vec![0], ..sizes }, Design::new(&[0], None)?));
        }
        let whole = sizes.whole.iter().flat_map(|&size| [size, 0]).collect();
        Ok(Self::new(Grid { whole, ..sizes }, Design::of_pairs(count, plus)?))
    }

    /// Puts the centre midway between the groups, as if there were no strata.
    pub fn about_pooled_mean(mut self) -> Self {
        let part = (self.total, self.design.sizes[self.group], self.design.objects());
        self.mirror = self.mirror_about(sum_of_shares([part].into_iter()));
        self
    }

    fn strata(&self) -> impl Iterator<Item = (Vec<i64>, usize)> + '_ {
        let values = |objects: &[u32]| objects.iter().map(|&at| self.values[at as usize]).collect();
        self.design
            .strata
            .iter()
            .map(move |stratum| (values(&stratum.objects), stratum.quota_of(self.group)))
    }

    fn null_mean(&self) -> (i128, f64) {
        let part = |(values, chosen): (Vec<i64>, usize)| {
            (values.iter().copied().map(i128::from).sum(), chosen, values.len())
        };
        sum_of_shares(self.strata().map(part))
    }

    fn mirror_about(&self, (whole, fraction): (i128, f64)) -> TieWindow {
        let rounding = 4.0 * f64::EPSILON * (1.0 + fraction) * self.design.strata.len() as f64;
        TieWindow::near(2 * whole - self.observed, 2.0 * fraction, self.slack + rounding)
    }

    /// The values that tie with the observed sum plus `change`, in the scores' units, if that
    /// change may be wrong by `error`.
    pub fn near_change(&self, change: f64, error: f64) -> TieWindow {
        TieWindow::near(self.observed, change / self.unit, self.slack + error / self.unit)
    }

    /// How far `value` is above the observed sum, in the scores' units.
    pub fn change(&self, value: i128) -> f64 {
        in_units((value - self.observed) as f64, self.unit)
    }

    /// How far the observed sum is above its null mean, and its null standard deviation.
    pub fn deviation(&self) -> (f64, f64) {
        let variance = |(values, chosen): (Vec<i64>, usize)| {
            let (spread, chosen) = (crate::data::spread::Spread::of(values), chosen as f64);
            chosen * (spread.count - chosen) / spread.count * spread.squares
                / (spread.count - 1.0).max(1.0)
        };
        let (whole, fraction) = self.null_mean();
        let excess = (self.observed - whole) as f64 - fraction;
        (excess * self.unit, self.strata().map(variance).sum::<f64>().sqrt() * self.unit)
    }

    /// The problem of the sum multiplied by `sign`.
    fn reduced(&self, sign: i64) -> Reduced {
        let mut reduced = Reduced { strata: Vec::new(), offset: 0, step: 0, idle_ways: Count::ONE };
        for (mut values, chosen) in self.strata() {
            values.iter_mut().for_each(|value| *value *= sign);
            values.sort_unstable();
            let mut stratum = Selection { values, chosen };
            if 2 * chosen > stratum.values.len() {
                reduced.offset += stratum.values.iter().copied().map(i128::from).sum::<i128>();
                stratum = Selection { chosen: stratum.values.len() - chosen, ..stratum.negated() };
            }
            let (least, size) = (stratum.values[0], stratum.values.len());
            reduced.offset += i128::from(least) * stratum.chosen as i128;
            stratum.values.iter_mut().for_each(|value| *value -= least);
            if stratum.chosen == 0 || stratum.values[size - 1] == 0 {
                reduced.idle_ways = reduced.idle_ways * Count::binomial(size as u64, chosen as u64);
            } else {
                reduced.strata.push(stratum);
            }
        }
        let values = reduced.strata.iter().flat_map(|stratum| &stratum.values);
        reduced.step = values
            .fold(0, |step, &value| greatest_common_divisor(value as u128, step))
            .max(1) as i128;
        reduced
            .strata
            .iter_mut()
            .flat_map(|s| &mut s.values)
            .for_each(|value| *value /= reduced.step as i64);
        reduced.strata.sort_by(|a, b| {
            a.values.last().cmp(&b.values.last()).then_with(|| a.values.cmp(&b.values))
        });
        reduced
    }

    /// Offers to count `regions`, and to pass the counts through `finish`.
    pub fn offer<'a>(
        &self,
        regions: &[Region],
        finish: impl Fn(Vec<Count>) -> Vec<Count> + Copy + 'a,
        plans: &mut CountPlans<'a>,
    ) {
        let job = plans.job;
        let reduced = self.reduced(1);
        let (idle_ways, size) = (reduced.idle_ways, self.values.len() as f64);
        let finish = move |counts: Vec<Count>| {
            finish(counts.into_iter().map(|count| count * idle_ways).collect())
        };
        let own: Vec<Region> = regions.iter().map(|&region| reduced.region(region)).collect();
        if let Some(values) = two_values::distribution(&reduced.strata) {
            let inside =
                |region: &Region| values.iter().filter(|v| region.contains(v.0)).map(|v| v.1).sum();
            let counts = finish(own.iter().map(inside).collect());
            return plans.offer(0.0, 0.0, |_| Ok(counts));
        }
        if let Some(halves) =
            Halves::new(&reduced.strata, own.len()).filter(|_| size <= plans.to_beat().sqrt())
        {
            plans.offer(halves.work, halves.memory, move |_| halves.count(&own, job).map(finish));
        }

        // Each side is a lower tail of the sum or of its negative. Mirror images are one problem.
        let (mut problems, mut places) = (Vec::<(Vec<Selection>, Vec<i128>)>::new(), Vec::new());
        let negated = self.reduced(-1);
        for (sign, cutoff) in regions.iter().map(|region| region.as_lower_tail()) {
            let side = if sign > 0 { &reduced } else { &negated };
            let cutoff = (cutoff - side.offset).div_euclid(side.step);
            let near = |(strata, cutoffs): &(Vec<Selection>, Vec<i128>)| {
                *strata == side.strata && (cutoffs[0] - cutoff).abs() <= 2
            };
            let problem = problems.iter().position(near).unwrap_or(problems.len());
            problems.extend((problem == problems.len()).then(|| (side.strata.clone(), Vec::new())));
            places.push((problem, problems[problem].1.len()));
            problems[problem].1.push(cutoff);
        }
        let band = |cutoffs: &[i128]| {
            cutoffs
                .iter()
                .fold(cutoffs[0]..=cutoffs[0], |b, &c| c.min(*b.start())..=c.max(*b.end()))
        };
        let lattices: Vec<_> = problems
            .into_iter()
            .map(|(strata, cutoffs)| (Lattice::tail(strata, band(&cutoffs)), cutoffs))
            .collect();
        let prices: Option<Vec<_>> =
            lattices.iter().map(|(lattice, _)| lattice.price(plans.to_beat())).collect();
        if let Some(prices) = prices {
            let (work, memory) =
                prices.iter().fold((0.0, 0.0), |sum, price| (sum.0 + price.0, sum.1 + price.1));
            plans.offer(work, memory, move |_| {
                Lattice::begin(work, job);
                let counts: Vec<Vec<Count>> = lattices
                    .par_iter()
                    .map(|(lattice, cutoffs)| lattice.count(cutoffs, job))
                    .collect::<Result<_>>()?;
                Ok(finish(places.iter().map(|&(problem, place)| counts[problem][place]).collect()))
            });
        }
    }
}

impl Reduced {
    fn region(&self, region: Region) -> Region {
        match region {
            Region::AtMost(last) => Region::AtMost((last - self.offset).div_euclid(self.step)),
            Region::AtLeast(first) => Region::AtLeast(-(self.offset - first).div_euclid(self.step)),
        }
    }
}

/// The sum of `total * chosen / size` over the `parts`, as a whole number and a sum of fractions.
fn sum_of_shares(parts: impl Iterator<Item = (i128, usize, usize)>) -> (i128, f64) {
    parts.fold((0, 0.0), |(whole, fraction), (total, chosen, size)| {
        let (product, size) = (total * chosen as i128, size as i128);
        let fraction = fraction + product.rem_euclid(size) as f64 / size as f64;
        (whole + product.div_euclid(size) + fraction as i128, fraction.fract())
    })
}

impl Statistic for Sum {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        let sum = |objects: &[u32]| {
            objects.iter().map(|&at| i128::from(self.values[at as usize])).sum::<i128>()
        };
        if self.group + 1 == self.design.groups() {
            self.total - sum(arrangement.before(self.group))
        } else {
            sum(arrangement.members(self.group))
        }
    }

    fn work(&self) -> f64 {
        self.design.sizes[0] as f64
    }

    fn guide(&self, _: &Job) -> Result<Option<Guide>> {
        let magnitude: f64 = self.values.iter().map(|&value| value.abs() as f64).sum();
        let shift = (magnitude.log2().ceil() - 52.0).max(0.0) as u32;
        let (scores, unit) =
            (self.values.iter().map(|value| value >> shift).collect(), 2_f64.powi(shift as i32));
        let margin = if shift > 0 { unit * (self.values.len() + 2) as f64 } else { 0.0 };
        Ok(Some(Guide::Sum { scores, group: self.group as u32, unit, margin }))
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        let values: Vec<f64> = self.values.iter().map(|&value| value as f64).collect();
        let margin = f64::EPSILON
            * values.len() as f64
            * values.iter().map(|value| value.abs()).sum::<f64>();
        Ok(Some(Box::new(SumScreen { values, group: self.group as u8, margin })))
    }
}

impl Test for Sum {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::new(rule, TieWindow::near(self.observed, 0.0, self.slack), || self.mirror)
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        self.offer(regions, |counts| counts, plans);
        Ok(())
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        let job = plans.job;
        let Reduced { strata, offset, step, idle_ways } = self.reduced(1);
        let restore = move |values: Distribution| {
            values.into_iter().map(|(sum, ways)| (offset + step * sum, ways * idle_ways)).collect()
        };
        if let Some(values) = two_values::distribution(&strata) {
            plans.offer(0.0, 0.0, move |_| Ok(restore(values)));
            return Ok(());
        }
        let lattice = Lattice::whole(strata);
        if let Some((work, memory)) = lattice.price(plans.to_beat()) {
            plans.offer(work, memory, move |_| {
                Lattice::begin(work, job);
                lattice.distribution(job).map(restore)
            });
        }
        Ok(())
    }
}

struct SumScreen {
    values: Vec<f64>,
    group: u8,
    margin: f64,
}

impl Screen for SumScreen {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        job.check().map(|()| group_sum(&self.values, batch, self.group, job.instructions))
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn work(&self) -> f64 {
        STEPS_PER_TERM * self.values.len() as f64
    }
}
