//! Tests of a difference in location between two samples.

use super::read_with;
use super::samples::{with_agreement, Samples};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::{Counting, Method, Request};
use crate::contract::tail::{Alternative, Rule};
use crate::counting::plan::Test;
use crate::data::grid::{in_units, Grid};
use crate::data::spread::Spread;
use crate::data::wild::{Wild, FAR, VERY_FAR};
use crate::inference::interval::medians::DrawnMedians;
use crate::inference::interval::shifts::FineGrid;
use crate::inference::interval::{swaps, with_interval, Inversion};
use crate::randomize::design::Design;
use crate::statistics::comparison::Comparison;
use crate::statistics::order::{kept_ranks, TrimmedDifference};
use crate::statistics::ranked_sets::{RankedSets, UNIT};
use crate::statistics::stratified::{StratifiedTrimmed, StudentizedTrimmed, Wald};
use crate::statistics::studentized::{Form, Studentized};
use crate::statistics::sum::Sum;

/// How two samples' locations are compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    /// By the difference of their means. The statistic is the pooled t.
    Mean,
    /// By Welch's t. Strata that hold the samples in the same proportions are pooled.
    Studentized,
    /// By the difference of their trimmed means over its standard error, within any strata. With a
    /// share of 0 this is Welch's t.
    StudentizedWithin(f64),
    /// By the difference of their means once this share is cut from each end; 0.5 gives medians.
    Trimmed(f64),
}

/// A difference in the grid's units, with its conventional standard error and degrees of freedom.
struct Estimate {
    difference: f64,
    error: f64,
    df: f64,
}

/// A way of comparing two samples, on one design.
#[derive(Clone, Copy)]
struct Shift<'a> {
    location: Location,
    design: &'a Design,
    /// Whether the samples are compared stratum by stratum.
    stratified: bool,
}

impl Samples<'_> {
    /// Tests whether the first sample lies `mu` above the second.
    ///
    /// Figures: the `estimate` of the difference, its standard `error`, and `t` with its `df`:
    /// those of Student, of Welch or of Yuen. A comparison within strata has only the `estimate`
    /// and the `df`.
    pub fn location(
        &self,
        location: Location,
        mu: f64,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        self.on_means(|objects| objects.location_of_objects(location, mu, request, job))
    }

    /// Pulls in any wild values, where that changes no result.
    fn location_of_objects(
        &self,
        location: Location,
        mu: f64,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let test = |values: &[f64], request: &Request| {
            Samples { values, ..*self }.location_as_given(location, mu, request, job)
        };
        let very_far = Wild::find(self.values, VERY_FAR, mu);
        let Some(trim) = location.unread_share() else {
            let report = test(self.values, request)?;
            let wild = very_far.filter(|_| location == Location::Mean);
            return report.recounted(wild.as_ref(), request, test);
        };
        let Some(wild) = Wild::find(self.values, FAR, mu) else {
            return test(self.values, request);
        };
        let always_trimmed =
            wild.counts().into_iter().max() <= self.fewest_trimmed(location, trim)?;
        let Some(values) = wild.pulled_in(100.0).filter(|_| always_trimmed) else {
            return Ok(test(self.values, request)?.blurred_if(very_far.is_some()));
        };
        let mut report = test(&values, request)?;
        // An end that depends on where a wild value lies must be found with it in its place.
        if let Some(ends) = &mut report.interval {
            if ends.iter().any(|&end| wild.is_approached_by(end)) {
                let far_ends = test(self.values, request)?.interval.unwrap_or(*ends);
                report.blurred |= very_far.is_some();
                let pairs = ends.iter_mut().zip(far_ends);
                pairs
                    .filter(|pair| wild.is_approached_by(*pair.0))
                    .for_each(|(end, far)| *end = far);
            }
        }
        Ok(report)
    }

    /// The fewest values that are cut from one end of any set whose trimmed mean is taken.
    fn fewest_trimmed(&self, location: Location, trim: f64) -> Result<Option<usize>> {
        let design = self.design()?;
        let sizes = if self.is_stratified(location, &design) {
            let compared = design.strata.iter().filter(|stratum| stratum.quota.len() == 2);
            compared.flat_map(|stratum| [stratum.quota_of(0), stratum.quota_of(1)]).collect()
        } else {
            design.sizes
        };
        Ok(sizes.into_iter().map(|size| kept_ranks(size, trim).start).min())
    }

    fn is_stratified(&self, location: Location, design: &Design) -> bool {
        match location {
            Location::StudentizedWithin(_) => design.strata.len() > 1,
            _ => self.within_strata && !design.is_proportional(),
        }
    }

    fn location_as_given(
        &self,
        location: Location,
        mu: f64,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let design = self.design()?;
        let (grid, mu, blurred) = read_with(self.values, &[mu])?;
        // An order that no shift changes lets every shift be tested on the same draws.
        let (grid, design) = design.sorted_by_groups(grid.within(f64::INFINITY));
        let stratified = self.is_stratified(location, &design);
        let is_welch = location == Location::StudentizedWithin(0.0);
        let location = if is_welch { Location::Studentized } else { location };
        let shift = Shift { location, design: &design, stratified };
        let Estimate { difference, error, df } = shift.estimate(&grid);
        let test =
            |request: &Request| shift.test(shifted(&grid, &design, mu[0]), request, true, job);
        let interval = |counting: Option<Counting>, inversion| {
            counting.map(|counting| shift.interval(&grid, counting, inversion, job)).transpose()
        };
        let report = with_interval(request, job, test, interval)?;
        let figures = [
            ("estimate", in_units(difference, grid.unit)),
            ("error", error * grid.unit),
            ("t", (difference - mu[0] as f64) / error),
            ("df", df),
        ];
        Ok(report.with(figures).blurred_if(blurred))
    }

    /// Tests ranked set samples, whose ranks are the strata. The statistic is the sum over the
    /// ranks of the difference in means over the pooled standard deviation.
    pub fn ranked_sets(&self, request: &Request, job: &Job) -> Result<Report> {
        let (grid, _, blurred) = read_with(self.values, &[])?;
        let (grid, design) = self.design()?.sorted_by_values(Studentized::prepare(grid));
        let report =
            RankedSets::new(grid, design)?.report(request, |value| value as f64 * UNIT, job)?;
        Ok(report.blurred_if(blurred))
    }
}

/// The values with those of the first sample lowered by `shift`.
fn shifted(grid: &Grid, design: &Design, shift: i64) -> Grid {
    let lowered = |(&value, &label): (&i64, &u32)| {
        if label as usize == design.renumbered[0] {
            value - shift
        } else {
            value
        }
    };
    let error = if shift == 0 { grid.error } else { 2.0 * grid.error };
    Grid { whole: grid.whole.iter().zip(&design.labels).map(lowered).collect(), error, ..*grid }
}

fn samples(grid: &Grid, design: &Design) -> [Vec<i64>; 2] {
    design.split(&grid.whole, 0..design.objects() as u32)
}

impl Location {
    /// The share at each end of a sample that is cut from its mean.
    fn trim(self) -> f64 {
        match self {
            Self::Mean | Self::Studentized => 0.0,
            Self::Trimmed(trim) | Self::StudentizedWithin(trim) => trim,
        }
    }

    /// The share at each end of a sample whose values count only by their order, if there is one.
    fn unread_share(self) -> Option<f64> {
        match self {
            Self::Trimmed(trim) => Some(trim),
            Self::StudentizedWithin(trim) if trim > 0.0 => {
                Some(StudentizedTrimmed::winsorized(trim))
            }
            _ => None,
        }
    }

    /// The mean of the values that are kept, with the sum of squares of the winsorized ones.
    fn spread(self, mut values: Vec<i64>) -> Spread {
        values.sort_unstable();
        let kept = kept_ranks(values.len(), self.trim());
        let winsorized =
            values.iter().map(|&value| value.clamp(values[kept.start], values[kept.end - 1]));
        Spread {
            squares: Spread::of(winsorized).squares,
            ..Spread::of(values[kept.clone()].iter().copied())
        }
    }
}

impl Shift<'_> {
    fn estimate(self, grid: &Grid) -> Estimate {
        let Self { location, design, .. } = self;
        if self.stratified {
            let centre = |values: &[i64]| location.spread(values.to_vec()).mean;
            let (difference, _) =
                swaps::stratified_difference(&swaps::strata(grid, design), centre);
            let df = (design.objects() - design.strata.len()) as f64 - 1.0;
            return Estimate { difference, error: f64::NAN, df };
        }
        let [x, y] = samples(grid, design).map(|values| location.spread(values));
        if location == Location::Mean {
            let df = x.count + y.count - 2.0;
            let error = ((x.squares + y.squares) / df * (x.count.recip() + y.count.recip())).sqrt();
            let strata = swaps::strata(grid, design);
            let (difference, _) = swaps::stratified_difference(&strata, swaps::mean);
            return Estimate { difference, error, df };
        }
        let (u, w) = (x.variance() / x.count, y.variance() / y.count);
        let df = (u + w).powi(2) / (u * u / (x.count - 1.0) + w * w / (y.count - 1.0));
        Estimate { difference: x.mean - y.mean, error: (u + w).sqrt(), df }
    }

    /// `in_full` adds delta, where the test is a case of MRPP.
    fn test(self, grid: Grid, request: &Request, in_full: bool, job: &Job) -> Result<Report> {
        let design = self.design;
        // For samples of one size Welch's t is the pooled t, which has far faster exact algorithms.
        let equal_sizes = design.sizes[0] == design.sizes[1] && design.sizes[0] > 1;
        match self.location {
            Location::Trimmed(trim) if self.stratified => {
                StratifiedTrimmed::new(&grid, design, trim).report(design, request, job)
            }
            Location::Trimmed(trim) => {
                let statistic = TrimmedDifference::new(grid, design.clone(), trim);
                statistic.report(request, |value| statistic.difference(value), job)
            }
            Location::StudentizedWithin(trim) => {
                StudentizedTrimmed::new(&grid, design, trim).report(design, request, job)
            }
            Location::Studentized if self.stratified => {
                Wald::new(&grid, design, true, job)?.report(design, request, job)
            }
            Location::Studentized if equal_sizes => self.pooled_t(&grid, request, job),
            Location::Studentized => {
                let statistic =
                    Studentized::new(Studentized::prepare(grid), design.clone(), Form::WelchT)?;
                statistic.report(request, |value| statistic.statistic(value), job)
            }
            Location::Mean if in_full => {
                let report = self.pooled_t(&grid, request, job)?;
                with_agreement(report, grid, design.clone(), request, job)
            }
            Location::Mean => self.pooled_t(&grid, request, job),
        }
    }

    /// The test of the first sample's sum, reported as t. Within strata, that is the t of the
    /// samples in a model that also has an effect for each stratum.
    fn pooled_t(self, grid: &Grid, request: &Request, job: &Job) -> Result<Report> {
        let design = self.design;
        let sum = Sum::new(Grid { unit: 1.0, ..grid.clone() }, design.clone());
        let sum = if self.location == Location::Mean { sum } else { sum.about_pooled_mean() };
        let (observed, weight, residual, df) = if self.stratified {
            let (observed, weight) =
                swaps::stratified_difference(&swaps::strata(grid, design), swaps::mean);
            let squares = |objects: &[u32]| {
                Spread::of(objects.iter().map(|&at| grid.whole[at as usize])).squares
            };
            let total: f64 = design.strata.iter().map(|stratum| squares(&stratum.objects)).sum();
            let residual = total - weight * observed * observed;
            let residual = if residual > 1e-13 * total { residual } else { 0.0 };
            (observed, weight, residual, (design.objects() - design.strata.len()) as f64 - 1.0)
        } else {
            let [x, y] = samples(grid, design).map(Spread::of);
            let count = x.count + y.count;
            (x.mean - y.mean, x.count * y.count / count, x.squares + y.squares, count - 2.0)
        };
        let t = |value: i128| {
            let difference = observed + sum.change(value) / weight;
            let within = residual + weight * (observed - difference) * (observed + difference);
            difference * (weight * df / within.max(0.0)).sqrt()
        };
        sum.report(request, t, job)
    }

    fn interval(
        self,
        grid: &Grid,
        counting: Counting,
        inversion: Inversion,
        job: &Job,
    ) -> Result<[f64; 2]> {
        let fine = FineGrid::new(grid);
        if self.location == Location::Mean {
            return swaps::interval(&fine, self.design, counting, inversion, job);
        }
        let medians = match self.location {
            Location::Trimmed(trim) => {
                DrawnMedians::new(self.design, trim, counting, job)?.map(|drawn| (drawn, trim))
            }
            _ => None,
        };
        let p_value = |rule: Rule, shift: i64| {
            let grid = shifted(&fine.grid, self.design, shift);
            if let Some((drawn, trim)) = &medians {
                let statistic = TrimmedDifference::new(grid, self.design.clone(), *trim);
                return Ok(drawn.count(&statistic, rule).p_value);
            }
            let request = Request { rule, ..Method::Count(counting).into() };
            Ok(self.test(grid, &request, false, job)?.p_value())
        };
        let centre = self.estimate(&fine.grid).difference;
        if centre.is_nan() {
            return Ok([f64::NEG_INFINITY, f64::INFINITY]);
        }
        let error = Self { location: Location::Mean, stratified: false, ..self };
        let error = error.estimate(&fine.grid).error;
        let search = |inversion: Inversion| {
            fine.interval(inversion, centre, error, |shift| p_value(inversion.rule, shift))
        };
        let doubled = inversion.rule.alternative == Alternative::Doubled;
        if !doubled || inversion.accepts(p_value(inversion.rule, centre.round() as i64)?) {
            return search(inversion);
        }
        // The search starts from the estimate, which this test rejects. So each end is found from
        // its own one-sided test.
        let side = |alternative| {
            search(Inversion {
                rule: Rule { alternative, ..inversion.rule },
                alpha: inversion.alpha / 2.0,
            })
        };
        Ok([side(Alternative::Greater)?[0], side(Alternative::Less)?[1]])
    }
}
