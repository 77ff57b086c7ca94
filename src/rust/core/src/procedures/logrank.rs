//! The logrank family of tests of censored times.

use ndarray::Axis;

use super::anova::Groups;
use super::trend::Trend;
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::scores::logrank::Lifetimes;
use crate::data::scores::Ties;
use crate::procedures::location::Location;
use crate::procedures::samples::Samples;
use crate::randomize::design::Design;
use crate::randomize::scheme::{Moves, Scheme};
use crate::statistics::comparison::Comparison;
use crate::statistics::logrank::RiskSets;
use crate::statistics::sum::Sum;

/// For two groups, the statistic is a standard score that is positive if the first lives longer.
/// With `doses` it is positive if the higher ones do. Otherwise it is chi-squared, with the figure
/// `df`.
#[derive(Clone, Copy, Debug)]
pub struct Logrank<'a> {
    /// The times and their weights.
    pub lifetimes: Lifetimes<'a>,
    /// The group of each, from 0.
    pub groups: &'a [u32],
    /// Which of them may trade places.
    pub scheme: Scheme<'a>,
    /// The dose of each group, for a test of trend.
    pub doses: Option<&'a [f64]>,
}

impl Logrank<'_> {
    fn is_of_two(&self) -> bool {
        self.doses.is_none() && self.groups.iter().all(|&group| group < 2)
    }

    fn on_scores<T>(&self, scores: &[f64], test: impl FnOnce(&Groups) -> T) -> T {
        let (values, Self { groups, scheme, .. }) =
            (ndarray::aview1(scores).insert_axis(Axis(1)), *self);
        test(&Groups { values, groups, scheme, within_strata: true, noise: 0.0 })
    }

    /// The test of the logrank scores. Unless the risk sets are `pooled`, each stratum has its own.
    pub fn test(
        &self,
        (ties, pooled): (Ties, bool),
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let scores = self.lifetimes.scores(self.scheme.strata.filter(|_| !pooled), ties)?;
        self.on_scores(&scores, |scored| {
            // The scores are running sums, each term of which has been rounded.
            let largest = scores.iter().fold(0.0, |largest, own| own.abs().max(largest));
            let whole = scores.iter().all(|score| score.fract() == 0.0);
            let roundings = if whole { 0.0 } else { 4.0 * (scores.len() as f64).sqrt() };
            let scored = Groups { noise: roundings * f64::EPSILON * largest, ..*scored };
            match self.doses {
                Some(doses) => scored.trend((doses, Trend::Linear), request, job),
                None if self.is_of_two() => standardized_sum(&scored, request, job),
                None => scored.sums(request, job),
            }
        })
    }

    /// The test that stands unequal censoring. Each stratum has its own risk sets. Where whole units
    /// are moved, it is Welch's t or F of their mean scores, with the figures of that test.
    pub fn studentized(&self, request: &Request, job: &Job) -> Result<Report> {
        let Self { lifetimes, groups, scheme, doses } = *self;
        if matches!(scheme.moves, Moves::Units(_)) {
            let values = &lifetimes.scores(scheme.strata, Ties::Midrank)?;
            return match doses {
                Some(_) => Err(Error::Input(Flaw::UnsuitedScheme)),
                None if self.is_of_two() => Samples { values, groups, scheme, within_strata: true }
                    .location(Location::StudentizedWithin(0.0), 0.0, request, job),
                None => self.on_scores(values, |scored| scored.welch(true, request, job)),
            };
        }
        let (order, moments) = lifetimes.moments(scheme.strata)?;
        check_shape(order.len(), groups.len())?;
        let design = Design::under(groups, scheme)?.reordered(&order);
        let doses = doses.or(self.is_of_two().then_some(&[1.0, 0.0]));
        let renumber = |doses: &[f64]| {
            let mut own = vec![0.0; design.groups()];
            design.renumbered.iter().zip(doses).for_each(|(&group, &dose)| own[group] = dose);
            check_shape(doses.len(), own.len()).map(|()| own)
        };
        let test = RiskSets::new(moments, design.groups(), doses.map(renumber).transpose()?);
        let df = doses.is_none().then(|| ("df", test.chi_squared(&design.labels).1));
        Ok(test.report(&design, request, job)?.with(df))
    }
}

fn standardized_sum(scored: &Groups, request: &Request, job: &Job) -> Result<Report> {
    let (mut grids, design, _) = scored.read(job)?;
    let (scores, design) = design.sorted_by_values(grids.swap_remove(0));
    let sum = Sum::new(scores, design);
    let (excess, deviation) = sum.deviation();
    sum.report(request, |value| (excess + sum.change(value)) / deviation, job)
}
