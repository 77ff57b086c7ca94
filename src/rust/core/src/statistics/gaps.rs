//! The squared gaps between each group's distribution function and the pooled one, added along the
//! values and over any strata (Scholz and Stephens, 1987).

use std::ops::Range;

use crate::base::count::Count;
use crate::base::divisors::least_common_multiple;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::plan::Test;
use crate::data::scores::{Key, Ranking};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// No statistic passes this many units.
const RESOLUTION: f64 = (1_u64 << 52) as f64;

/// How the squared gaps are weighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gaps {
    /// Equally.
    CramerVonMises,
    /// By the inverse of their variance, which stresses the tails.
    AndersonDarling,
    /// The same, with the functions taken half way up each step.
    AndersonDarlingMidrank,
}

/// The objects of a stratum that share a value.
struct Step {
    objects: Range<usize>,
    stratum: usize,
    /// The objects of the stratum below these, and the part of these that counts with them.
    height: f64,
    /// In units of the statistic.
    weight: f64,
    closes: bool,
}

pub(crate) struct SquaredGaps {
    /// Its objects are in order of stratum and then of value.
    design: Design,
    steps: Vec<Step>,
    /// The part of a step's own objects that counts.
    own_share: f64,
    pub unit: f64,
    slack: i128,
    observed: i128,
}

impl SquaredGaps {
    pub fn new(keys: &[Key], design: Design, gaps: Gaps) -> Self {
        let own_share = if gaps == Gaps::AndersonDarlingMidrank { 0.5 } else { 1.0 };
        let (mut order, mut steps) = (Vec::new(), Vec::new());
        for (stratum, own) in design.strata.iter().enumerate() {
            let ranking = Ranking::new(keys, own.objects.iter().copied());
            let n = own.objects.len() as f64;
            for tie in ranking.ties {
                let tied = tie.len() as f64;
                let height = tie.start as f64 + own_share * tied;
                let divisor = match gaps {
                    Gaps::CramerVonMises => n * n * n,
                    Gaps::AndersonDarling => n * height * (n - height),
                    Gaps::AndersonDarlingMidrank => {
                        n * n / (n - 1.0) * (height * (n - height) - n * tied / 4.0)
                    }
                };
                let weight = if divisor > 0.0 { tied / divisor } else { 0.0 };
                let objects = order.len() + tie.start..order.len() + tie.end;
                steps.push(Step { objects, stratum, height, weight, closes: tie.end as f64 == n });
            }
            order.extend(ranking.order);
        }
        let (objects, groups) = (design.objects() as f64, design.groups() as f64);
        // Where every term is a whole multiple of one unit, many paths of the network merge.
        let sizes = Vec::from_iter(design.sizes.iter().map(|&size| size as u64));
        let whole = least_common_multiple(&sizes)
            .map(|multiple| multiple as f64 * objects.powi(3))
            .filter(|whole| whole * objects < RESOLUTION / 1024.0)
            .filter(|_| gaps == Gaps::CramerVonMises && design.strata.len() == 1);
        let unit = whole.map_or(4.0 * objects * groups / RESOLUTION, f64::recip);
        steps.iter_mut().for_each(|step| step.weight /= unit);
        let slack = if whole.is_some() { 0 } else { 16 + (steps.len() * sizes.len()) as i128 };
        let design = design.reordered(&order);
        let mut test = Self { design, steps, own_share, unit, slack, observed: 0 };
        test.observed = test.observe();
        test
    }

    /// What a group of this `size` adds at a step, where it has reached this `height`.
    #[inline(always)]
    fn term(step: &Step, (size, all): (f64, f64), height: f64) -> f64 {
        step.weight / size * (all * height - size * step.height).powi(2)
    }

    /// The same in whole units, when the group has `below` objects below the step and `own` in it.
    fn cost(&self, step: &Step, size: u32, below: u32, own: u32) -> i64 {
        let all = self.design.strata[step.stratum].objects.len() as f64;
        let height = f64::from(below) + self.own_share * f64::from(own);
        (Self::term(step, (size.into(), all), height) + 0.5) as i64
    }

    /// Deals the objects that are `left` at a step to the groups from `place` on. `digits` holds
    /// their counts so far, and `path` the state, cost and ways of the choices for the others.
    fn deal(
        &self,
        (step, place): (&Step, usize),
        (digits, place_value, left): (u128, u128, u32),
        (state, cost, ways): (u128, i64, Count),
        arc: &mut dyn FnMut(u128, i64, Count),
    ) {
        let quota = &self.design.strata[step.stratum].quota;
        let Some(&(_, size)) = quota.get(place) else {
            return arc(if step.closes { 0 } else { state }, cost, ways);
        };
        let radix = u128::from(size) + 1;
        let below = (digits % radix) as u32;
        let least = if place + 1 == quota.len() { left } else { 0 };
        for own in least..=left.min(size - below) {
            let path = (
                state + place_value * u128::from(below + own),
                cost + self.cost(step, size, below, own),
                ways * Count::binomial(left.into(), own.into()),
            );
            self.deal(
                (step, place + 1),
                (digits / radix, place_value * radix, left - own),
                path,
                arc,
            );
        }
    }
}

impl Statistic for SquaredGaps {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        let (objects, groups) = (self.design.objects(), self.design.groups());
        scratch.objects.clear();
        scratch.objects.resize(objects + 2 * groups, 0);
        let (labels, counts) = scratch.objects.split_at_mut(objects);
        arrangement.label(labels);
        let ((below, own), mut value) = (counts.split_at_mut(groups), 0);
        for step in &self.steps {
            labels[step.objects.clone()].iter().for_each(|&group| own[group as usize] += 1);
            for &(group, size) in &self.design.strata[step.stratum].quota {
                value += self.cost(step, size, below[group], own[group]);
                below[group] = if step.closes { 0 } else { below[group] + own[group] };
                own[group] = 0;
            }
        }
        value.into()
    }

    fn work(&self) -> f64 {
        (2 * self.design.objects() + 4 * self.steps.len() * self.design.groups()) as f64
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok(Some(Box::new(self)))
    }
}

impl Screen for &SquaredGaps {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let mut total = Lanes::all(0.0);
        for steps in self.steps.split_inclusive(|step| step.closes) {
            let stratum = &self.design.strata[steps[0].stratum];
            for &(group, size) in &stratum.quota {
                let sizes = (f64::from(size), stratum.objects.len() as f64);
                job.instructions.run(
                    #[inline(always)]
                    || {
                        let mut below = Lanes::all(0.0);
                        for step in steps {
                            let mut own = Lanes::all(0_i32);
                            for labels in &batch[step.objects.clone()] {
                                for lane in 0..LANES {
                                    own.0[lane] += i32::from(labels.0[lane] == group as u8);
                                }
                            }
                            for lane in 0..LANES {
                                let own = f64::from(own.0[lane]);
                                let height = below.0[lane] + self.own_share * own;
                                total.0[lane] += SquaredGaps::term(step, sizes, height);
                                below.0[lane] += own;
                            }
                        }
                    },
                );
            }
        }
        job.check().map(|()| total)
    }

    fn margin(&self) -> f64 {
        2.0 * (self.steps.len() * self.design.groups()) as f64
    }

    fn work(&self) -> f64 {
        0.3 * (self.design.objects() * self.design.groups()) as f64
    }
}

/// A stage deals one step, and a state says how many objects of the stratum each group has.
impl Stages for &SquaredGaps {
    fn stages(&self) -> usize {
        self.steps.len()
    }

    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let step = &self.steps[stage];
        self.deal((step, 0), (state, 1, step.objects.len() as u32), (0, 0, Count::ONE), arc);
    }
}

impl Test for SquaredGaps {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::upper(rule, TieWindow::around(self.observed, self.slack))
    }

    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        const MOST_ARCS: f64 = 1e5;
        let others = self.design.groups() as u64 - 1;
        let tied = self.steps.iter().map(|step| step.objects.len() as u64).max()?;
        let states: f64 = self.design.sizes.iter().map(|&size| size as f64 + 1.0).product();
        let small = states < 1e38 && Count::binomial(tied + others, others).to_f64() <= MOST_ARCS;
        small.then(|| Box::new(self) as Box<dyn Stages>)
    }
}
