//! Two independent samples, and their tests of spread and of shape.

use super::read_with;
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::distance::Metric;
use crate::data::grid::Grid;
use crate::data::scores::{Keys, Ranking};
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use crate::randomize::units::Units;
use crate::statistics::comparison::Comparison;
use crate::statistics::delta::{Delta, Weighting};
use crate::statistics::smirnov::Smirnov;
use crate::statistics::stratified::StratifiedGap;
use crate::statistics::sum::Sum;

/// Two samples. Each test compares the first, which is numbered 0, with the second.
#[derive(Clone, Copy, Debug)]
pub struct Samples<'a> {
    /// The values of both. They may be infinite in a test that uses only their order.
    pub values: &'a [f64],
    /// The sample of each value: 0 or 1.
    pub groups: &'a [u32],
    /// Which of them may trade places.
    pub scheme: Scheme<'a>,
    /// Whether strata that hold the samples in different proportions are compared one by one.
    /// Otherwise a statistic that is not a sum pools them, and they only restrict the draws.
    pub within_strata: bool,
}

impl Samples<'_> {
    pub(super) fn design(&self) -> Result<Design> {
        check_shape(self.values.len(), self.groups.len())?;
        let design = Design::under(self.groups, self.scheme)?;
        if design.groups() != 2 || self.values.iter().any(|value| value.is_nan()) {
            return Err(Error::Input(Flaw::NotTwoSamples));
        }
        Ok(design)
    }

    /// Runs `test` on the mean of each unit if whole units are moved, and otherwise on the values.
    pub(super) fn on_means<T>(&self, test: impl FnOnce(&Samples) -> Result<T>) -> Result<T> {
        let Some(units) = Units::of(self.groups, self.scheme)? else { return test(self) };
        let values = &units.means(self.values)?;
        test(&Samples { values, groups: &units.groups, scheme: units.scheme(), ..*self })
    }

    /// The design of the objects that are moved, and the units if those are not single values.
    pub(super) fn design_of_units(&self) -> Result<(Design, Option<Units>)> {
        Ok((self.on_means(|objects| objects.design())?, Units::of(self.groups, self.scheme)?))
    }

    /// The positions of the values of a sample.
    pub(super) fn members(&self, sample: u32) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.groups.len()).filter(move |&at| self.groups[at] == sample)
    }

    /// The Kolmogorov-Smirnov test. `Less` looks for a first sample that is stochastically smaller.
    pub fn smirnov(&self, request: &Request, job: &Job) -> Result<Report> {
        self.on_means(|objects| objects.smirnov_of_objects(request, job))
    }

    fn smirnov_of_objects(&self, request: &Request, job: &Job) -> Result<Report> {
        let (design, ranking) = (self.design()?, Ranking::of_all(&Keys::read(self.values).keys));
        if self.within_strata && !design.is_proportional() {
            let design = design.reordered(&ranking.order);
            let gap = StratifiedGap::new(&ranking, &design, request.rule.alternative);
            return gap.report(&design, request, job);
        }
        let statistic = Smirnov::new(&ranking, design, request.rule.alternative);
        statistic.report(request, |value| statistic.gap(value), job)
    }

    /// The test of the ratio of the variances about the samples' `centres`, or else about their
    /// means. The squared deviations are dealt, each scaled so that their mean is the variance.
    ///
    /// Figures: those of [`Self::deviance`], and `df1` and `df2`.
    pub fn variance_ratio(
        &self,
        centres: Option<[f64; 2]>,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        self.design_of_units()?;
        let (grid, known, blurred) = read_with(self.values, &centres.unwrap_or_default())?;
        let (mut squares, mut df) = (vec![0.0; self.values.len()], [0.0; 2]);
        for sample in 0..2 {
            let members = self.members(sample as u32);
            let count = members.clone().count() as i128;
            let sum = members.clone().map(|at| i128::from(grid.whole[at])).sum();
            let total = if centres.is_some() { count * i128::from(known[sample]) } else { sum };
            df[sample] = count as f64 - f64::from(centres.is_none());
            for at in members {
                let deviation = (count * i128::from(grid.whole[at]) - total) as f64;
                squares[at] = deviation * deviation / count as f64 / df[sample].max(1.0);
            }
        }
        let report =
            Samples { values: &squares, ..*self }.deviance(Some([0.0; 2]), request, job)?;
        let figures = [("df1", df[0]), ("df2", df[1])];
        Ok(Report { agreement: None, blurred, ..report }.with(figures))
    }

    /// The test of the ratio of the mean absolute deviations from the samples' `centres`, or else
    /// from their medians. Two-sided, the larger is divided by the smaller.
    ///
    /// Figures: the `excess` of the first sample's sum of deviations, and its null `deviation`.
    pub fn deviance(
        &self,
        centres: Option<[f64; 2]>,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let (design, units) = self.design_of_units()?;
        let (mut grid, known, blurred) = read_with(self.values, &centres.unwrap_or_default())?;
        if centres.is_some() {
            grid.whole
                .iter_mut()
                .zip(self.groups)
                .for_each(|(value, &group)| *value -= known[group as usize]);
            grid.error *= 2.0;
        } else {
            grid = grid.about_medians(
                [0, 1].map(|sample| Vec::from_iter(self.members(sample).map(|at| at as u32))),
            );
        }
        grid.whole.iter_mut().for_each(|value| *value = value.abs());
        if let Some(units) = units {
            let means =
                units.means(&Vec::from_iter(grid.whole.iter().map(|&whole| whole as f64)))?;
            let means = Grid::read_noisy(&means, grid.error);
            grid = Grid { unit: means.unit * grid.unit, ..means };
        }
        let samples = design.split(&grid.whole, 0..design.objects() as u32);
        let sizes = samples[1].len() as f64 / samples[0].len() as f64;
        let [first, second] =
            samples.map(|sample| sample.into_iter().map(i128::from).sum::<i128>() as f64);

        let (scores, design) = design.sorted_by_values(grid);
        let mut sum = Sum::new(Grid { unit: 1.0, ..scores.clone() }, design.clone());
        if first + second > 0.0 {
            // The first sum at which the ratio is the reciprocal of the observed one.
            let mirror = (first + second) * second / (second + first * sizes * sizes);
            let error = (8.0 * f64::EPSILON * (first + second)
                + scores.error * self.values.len() as f64)
                * sizes.max(sizes.recip()).powi(2);
            sum.mirror = sum.near_change(mirror - first, error);
        }
        let ratio = |value: i128| {
            sizes * (first + sum.change(value)).max(0.0) / (second - sum.change(value)).max(0.0)
        };
        let report = sum.report(request, ratio, job)?.with(deviation_figures(&sum));
        Ok(with_agreement(report, scores, design, request, job)?.blurred_if(blurred))
    }
}

pub(super) fn deviation_figures(sum: &Sum) -> [(&'static str, f64); 2] {
    let (excess, deviation) = sum.deviation();
    [("excess", excess), ("deviation", deviation)]
}

/// A linear test is MRPP on its `scores` with v = 2 and weights n - 1, or for changes of sign,
/// MRBP.
pub(super) fn with_agreement(
    report: Report,
    scores: Grid,
    design: Design,
    request: &Request,
    job: &Job,
) -> Result<Report> {
    if design.objects() <= design.groups() {
        return Ok(report);
    }
    let delta = Delta::of_grids(
        vec![scores],
        &Metric::euclidean(2.0),
        design,
        Weighting::DegreesOfFreedom,
        job,
    )?;
    delta.annotate(report, request, job)
}
