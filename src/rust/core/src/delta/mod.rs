//! Delta, the weighted average distance within groups. MRPP and MRBP differ only in their designs.

mod exact;
mod mean;
mod moments;
mod screens;
#[cfg(test)]
mod tests;
mod weights;

pub use weights::Weighting;

use crate::arrangement::Arrangement;
use crate::count::Count;
use crate::design::Design;
use crate::distance::{triangle, Distances};
use crate::error::{Result, Task};
use crate::job::Job;
use crate::plan::{Counting, Shortlist, Test};
use crate::resample::uses_screen;
use crate::statistic::{Scratch, Screen, Statistic};
use crate::tail::{Region, Tail, Tally};
use weights::Weights;

/// How to find the P-value of delta.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Count the arrangements with a delta no greater than the observed one.
    Count {
        /// Whether all of them or a sample.
        counting: Counting,
        /// Whether ties count a half.
        mid_p: bool,
    },
    /// Give the exact moments of delta, for a Pearson type III curve.
    Moments,
}

/// The second and third moments of delta over the reference set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moments {
    /// The variance, in the data's units.
    pub variance: f64,
    /// The skewness; 0 if delta does not vary.
    pub skewness: f64,
    /// The observed delta in standard deviations from its mean; `None` if delta does not vary.
    pub standardized: Option<f64>,
    /// The logarithm of the share of arrangements that only rename the observed groups. No exact
    /// P-value can be smaller.
    pub log_smallest_p: f64,
}

/// What was learnt of the null distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    /// The extreme arrangements were counted.
    Tally(Tally),
    /// The moments were worked out.
    Moments(Moments),
}

/// The result of a test of delta.
#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    /// The observed delta.
    pub delta: f64,
    /// Its mean over the reference set.
    pub mean_delta: f64,
    /// One minus their ratio; `None` if all distances are 0.
    pub agreement: Option<f64>,
    /// The average distance within each group; `None` for an excess group.
    pub xi: Vec<Option<f64>>,
    /// The size of the reference set.
    pub arrangements: Count,
    /// The P-value, or the moments.
    pub evidence: Evidence,
    /// Whether rounding error is so large beside the spread of the data that P may be too high.
    pub blurred: bool,
}

/// Delta as a statistic: the whole number `weights.total` times delta.
pub(crate) struct Delta<'a> {
    design: Design,
    distances: Distances<'a>,
    weights: Weights,
    /// In a sparse design, the sum of each object's distances and the sum over all pairs. The sum
    /// within the largest group follows from these and the few objects outside it.
    totals: Option<(Vec<i128>, i128)>,
    /// The sum of the distances in each observed group.
    observed: Vec<i128>,
}

impl<'a> Delta<'a> {
    /// Refuses a design whose distance matrix could not be held, before any distance is computed.
    pub fn admit_pairs(design: &Design, job: &Job) -> Result<()> {
        let bytes = screens::BYTES_PER_PAIR * triangle(design.objects()) as f64;
        job.limits.check_memory(Task::Distances, if uses_screen(design) { bytes } else { 0.0 })
    }

    /// `excess` is in the caller's numbering of the groups.
    pub fn new(
        design: Design,
        distances: Distances<'a>,
        weighting: Weighting,
        excess: Option<usize>,
        job: &Job,
    ) -> Result<Self> {
        let excess = excess.and_then(|group| design.renumbered.get(group).copied());
        let weights = Weights::new(&design.sizes, excess, weighting, distances.largest())?;
        let mut totals = None;
        if design.is_sparse() && excess != Some(design.groups() - 1) {
            let rows = distances.row_totals(design.objects(), job)?;
            let all = rows.iter().sum::<i128>() / 2;
            totals = Some((rows, all));
        }
        let mut delta = Self { design, distances, weights, totals, observed: Vec::new() };
        delta.observed = delta.observed_sums(job)?;
        Ok(delta)
    }

    fn observed_sums(&self, job: &Job) -> Result<Vec<i128>> {
        let observed = Arrangement::observed(&self.design);
        let within = |group: usize| match self.weights.divisors[group] {
            Some(_) => self.distances.within_long(observed.members(group), job),
            None => Ok(0),
        };
        (0..self.design.groups()).map(within).collect()
    }

    fn observed_value(&self) -> i128 {
        self.observed.iter().enumerate().map(|(group, &sum)| self.weights.apply(group, sum)).sum()
    }

    /// The observed delta, in whole distances.
    fn observed_delta(&self) -> f64 {
        self.observed_value() as f64 / self.weights.total
    }

    /// How far another delta, in whole distances, may be from the observed one and tie with it.
    fn tie_window(&self) -> f64 {
        self.distances.precision.tie_window(self.observed_delta()).min(self.distances.largest())
    }

    fn tail(&self, mid_p: bool) -> Tail {
        let slack = (self.tie_window() * self.weights.total + self.weights.rounding()).ceil();
        Tail { observed: self.observed_value(), slack: slack as i128, mid_p }
    }

    pub fn analyse(&self, method: Method, job: &Job) -> Result<Analysis> {
        const BLURRED_WINDOW: f64 = 1e-4;
        let (delta, mean) = (self.observed_delta(), self.mean(job)?);
        let evidence = match method {
            Method::Moments => Evidence::Moments(self.moments(mean, job)?),
            Method::Count { counting, mid_p } => {
                Evidence::Tally(self.count(&self.tail(mid_p), counting, job)?)
            }
        };
        let in_data_units = |whole| self.distances.precision.in_data_units(whole);
        let xi = |&group: &usize| {
            let pairs = triangle(self.design.sizes[group]) as f64;
            self.weights.divisors[group].map(|_| in_data_units(self.observed[group] as f64 / pairs))
        };
        Ok(Analysis {
            delta: in_data_units(delta),
            mean_delta: in_data_units(mean),
            agreement: (mean > 0.0).then(|| 1.0 - delta / mean),
            xi: self.design.renumbered.iter().map(xi).collect(),
            arrangements: self.design.arrangements(),
            evidence,
            blurred: delta > 0.0 && self.tie_window() > BLURRED_WINDOW * delta,
        })
    }

    /// The sets of groups that can be exchanged without changing delta.
    fn twins(&self) -> Vec<Vec<usize>> {
        self.design.twins(|group| self.weights.divisors[group])
    }
}

impl Statistic for Delta<'_> {
    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        let last = self.design.groups() - 1;
        let weighted = |group: usize| {
            let within = match &self.totals {
                _ if self.weights.divisors[group].is_none() => 0,
                Some((rows, all)) if group == last => {
                    let others = arrangement.before(last);
                    let touching: i128 = others.iter().map(|&object| rows[object as usize]).sum();
                    all - touching + self.distances.within(others, &mut scratch.objects)
                }
                _ => self.distances.within(arrangement.members(group), &mut scratch.objects),
            };
            self.weights.apply(group, within)
        };
        (0..=last).map(weighted).sum()
    }

    fn work(&self) -> f64 {
        let (sizes, last) = (&self.design.sizes, self.design.groups() - 1);
        let visited = |group: usize| match self.weights.divisors[group] {
            None => 0,
            Some(_) if group == last && self.totals.is_some() => {
                self.design.objects() - sizes[last]
            }
            Some(_) => sizes[group],
        };
        (0..=last).map(|group| self.distances.within_work(visited(group))).sum()
    }

    fn screen(&self, job: &Job) -> Result<Box<dyn Screen + '_>> {
        screens::choose(self, job)
    }
}

impl Test for Delta<'_> {
    fn design(&self) -> &Design {
        &self.design
    }

    fn offer_exact<'a>(
        &'a self,
        regions: &'a [Region],
        shortlist: &mut Shortlist<'a>,
        job: &'a Job,
    ) -> Result<()> {
        exact::offer(self, regions, shortlist, job)
    }
}
