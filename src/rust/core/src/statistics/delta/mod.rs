//! Delta, the weighted average distance within groups. MRPP and MRBP differ only in their designs.

mod exact;
mod mean;
mod moments;
mod narrowing;
mod screens;
mod squares;
#[cfg(test)]
mod tests;
mod weights;

pub use weights::Weighting;

use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::contract::report::{Agreement, Evidence, Report};
use crate::contract::request::{Method, Request};
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::statistic::{Estimator, Guide, Scratch, Screen, Statistic};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::plan::Test;
use crate::counting::sampled::uses_screen;
use crate::data::distance::{triangle, Dissimilarities, Distances, Metric, Response};
use crate::data::grid::Grid;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use weights::Weights;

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
        job.limits.check_memory(Activity::Distances, if uses_screen(design) { bytes } else { 0.0 })
    }

    /// The distances between the objects once they are sorted, and the design in that order.
    pub fn distances(
        responses: &[Response],
        metric: &Metric,
        design: Design,
        job: &Job,
    ) -> Result<(Distances<'a>, Design)> {
        let (strata, admit) = (design.stratum_of_objects(), || Self::admit_pairs(&design, job));
        let (distances, order) = Distances::of_responses(responses, metric, &strata, admit, job)?;
        Ok((distances, design.reordered(&order)))
    }

    /// The same for distances that are given, or that need a matrix.
    pub fn distances_of(
        source: Dissimilarities<'a>,
        metric: &Metric,
        design: Design,
        job: &Job,
    ) -> Result<(Distances<'a>, Design)> {
        Self::admit_pairs(&design, job)?;
        let (distances, order) =
            Distances::of_source(source, metric, &design.stratum_of_objects(), job)?;
        Ok((distances, design.reordered(&order)))
    }

    pub fn of_grids(
        grids: Vec<Grid>,
        metric: &Metric,
        design: Design,
        weighting: Weighting,
        job: &Job,
    ) -> Result<Self> {
        let responses: Vec<Response> = grids.into_iter().map(Response::linear).collect();
        let (distances, design) = Self::distances(&responses, metric, design, job)?;
        Self::new(design, distances, weighting, None, job)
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

    /// The delta that a value stands for.
    pub fn in_data_units(&self, value: i128) -> f64 {
        self.distances.precision.in_data_units(self.in_whole_distances(value))
    }

    /// The same before it is converted.
    pub fn in_whole_distances(&self, value: i128) -> f64 {
        value as f64 / self.weights.total
    }

    /// Tests delta. `reported` puts a value on the scale of the conventional statistic.
    pub fn analyse(
        &self,
        request: &Request,
        reported: impl Fn(i128) -> f64,
        job: &Job,
    ) -> Result<Report> {
        const BLURRED_WINDOW: f64 = 1e-4;
        let (report, delta) = (self.report(request, reported, job)?, self.observed_delta());
        self.annotate(
            report.blurred_if(delta > 0.0 && self.tie_window() > BLURRED_WINDOW * delta),
            request,
            job,
        )
    }

    /// Adds delta to the report of a test that is equivalent to it, and its moments if they are
    /// asked for.
    pub fn annotate(&self, mut report: Report, request: &Request, job: &Job) -> Result<Report> {
        let (delta, mean) = (self.observed_delta(), self.mean(job)?);
        if let Some(free) =
            self.design.free_exchange().filter(|_| request.method == Method::Moments)
        {
            report.evidence = Evidence::Moments(self.moments(free, mean, job)?);
        }
        let in_data_units = |whole| self.distances.precision.in_data_units(whole);
        let xi = |&group: &usize| {
            let pairs = triangle(self.design.sizes[group]) as f64;
            self.weights.divisors[group]
                .map_or(f64::NAN, |_| in_data_units(self.observed[group] as f64 / pairs))
        };
        report.agreement = Some(Agreement {
            delta: in_data_units(delta),
            mean_delta: in_data_units(mean),
            agreement: 1.0 - delta / mean,
            xi: self.design.renumbered.iter().map(xi).collect(),
        });
        Ok(report)
    }

    /// The sets of groups that can be exchanged without changing delta.
    fn twins(&self) -> Vec<Vec<usize>> {
        self.design.twins(|group| self.weights.divisors[group])
    }
}

impl Statistic for Delta<'_> {
    fn design(&self) -> &Design {
        &self.design
    }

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

    fn screen(&self, job: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        screens::choose(self, job).map(Some)
    }

    fn guide(&self, job: &Job) -> Result<Option<Guide>> {
        let (objects, largest) = (self.design.objects(), self.distances.largest());
        let unit = (largest / f64::from(1 << 30)).max(1.0);
        let (mut distances, mut row) =
            (job.limits.zeros(Activity::Distances, objects * objects)?, vec![0.0; objects]);
        for a in 1..objects {
            job.check()?;
            self.distances.row(a, &mut row[..a]);
            for (b, distance) in row[..a].iter().enumerate() {
                distances[a * objects + b] = (distance / unit + 0.5) as i32;
                distances[b * objects + a] = distances[a * objects + b];
            }
        }
        let weights = (0..self.design.groups()).map(|group| self.weights.of_pair(group) * unit);
        let margin = screens::margin(&self.weights, largest, unit, self.design.groups());
        Ok(Some(Guide::Pairs { distances, weights: weights.collect(), margin }))
    }

    fn estimator(&self, job: &Job) -> Result<Option<Box<dyn Estimator + '_>>> {
        screens::estimator(self, job)
    }
}

impl Test for Delta<'_> {
    fn observed(&self) -> i128 {
        self.observed_value()
    }

    fn tail(&self, rule: Rule) -> Tail {
        let slack = (self.tie_window() * self.weights.total + self.weights.rounding()).ceil();
        Tail::lower(rule, TieWindow::around(self.observed_value(), slack as i128))
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        exact::offer_counts(self, regions, plans)
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        exact::offer_distribution(self, plans)
    }
}
