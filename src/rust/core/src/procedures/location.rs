//! Tests of a difference in location between two samples.

use super::read_with;
use super::samples::{with_agreement, Samples};
use crate::design::Design;
use crate::error::Result;
use crate::grid::{in_units, Grid};
use crate::interval::shifts::FineGrid;
use crate::interval::{swaps, with_interval, Level};
use crate::job::Job;
use crate::plan::{Counting, Test};
use crate::report::{Method, Report, Request};
use crate::statistics::order::{kept_ranks, TrimmedDifference};
use crate::statistics::ranked_sets::{RankedSets, UNIT};
use crate::statistics::studentized::{Form, Studentized};
use crate::statistics::sum::Sum;
use crate::statistics::Spread;

/// How two samples' locations are compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    /// By the difference of their means. The statistic is the pooled t.
    Mean,
    /// By Welch's t.
    Studentized,
    /// By the difference of their means once this share is cut from each end; 0.5 gives medians.
    Trimmed(f64),
}

/// A difference in the grid's units, with its conventional standard error and degrees of freedom.
struct Estimate {
    difference: f64,
    error: f64,
    df: f64,
}

impl Samples<'_> {
    /// Tests whether the first sample lies `mu` above the second.
    ///
    /// Figures: the `estimate` of the difference, its standard `error`, and `t` with its `df`:
    /// those of Student, of Welch or of Yuen.
    pub fn location(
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
        let Estimate { difference, error, df } = location.estimate(&grid, &design);
        let test = |request: &Request| {
            location.test(shifted(&grid, &design, mu[0]), &design, request, true, job)
        };
        let interval = |counting: Option<Counting>, level| {
            counting.map(|c| location.interval(&grid, &design, c, level, job)).transpose()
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
    fn estimate(self, grid: &Grid, design: &Design) -> Estimate {
        let trimmed = |mut values: Vec<i64>| {
            values.sort_unstable();
            let kept =
                kept_ranks(values.len(), if let Self::Trimmed(trim) = self { trim } else { 0.0 });
            let winsorized =
                values.iter().map(|&value| value.clamp(values[kept.start], values[kept.end - 1]));
            Spread {
                squares: Spread::of(winsorized).squares,
                ..Spread::of(values[kept.clone()].iter().copied())
            }
        };
        let [x, y] = samples(grid, design).map(trimmed);
        if self == Self::Mean {
            let df = x.count + y.count - 2.0;
            let error = ((x.squares + y.squares) / df * (x.count.recip() + y.count.recip())).sqrt();
            return Estimate {
                difference: swaps::stratified_difference(&swaps::strata(grid, design)).0,
                error,
                df,
            };
        }
        let (u, w) = (x.variance() / x.count, y.variance() / y.count);
        let df = (u + w).powi(2) / (u * u / (x.count - 1.0) + w * w / (y.count - 1.0));
        Estimate { difference: x.mean - y.mean, error: (u + w).sqrt(), df }
    }

    fn test(
        self,
        grid: Grid,
        design: &Design,
        request: &Request,
        in_full: bool,
        job: &Job,
    ) -> Result<Report> {
        // For samples of one size Welch's t is the pooled t, which has far faster exact algorithms.
        let pooled =
            self == Self::Studentized && design.sizes[0] == design.sizes[1] && design.sizes[0] > 1;
        match self {
            Self::Trimmed(trim) => {
                let statistic = TrimmedDifference::new(grid, design.clone(), trim);
                statistic.report(request, |value| statistic.difference(value), job)
            }
            Self::Studentized if !pooled => {
                let statistic =
                    Studentized::new(Studentized::prepare(grid), design.clone(), Form::WelchT)?;
                statistic.report(request, |value| statistic.statistic(value), job)
            }
            _ => {
                let [x, y] = samples(&grid, design).map(Spread::of);
                let sum = Sum::new(Grid { unit: 1.0, ..grid.clone() }, design.clone());
                let sum = if pooled { sum.about_pooled_mean() } else { sum };
                let (observed, weight) = (x.mean - y.mean, x.count * y.count / (x.count + y.count));
                let t = |value: i128| {
                    let difference = observed + sum.change(value) / weight;
                    let within = x.squares
                        + y.squares
                        + weight * (observed - difference) * (observed + difference);
                    difference * (weight * (x.count + y.count - 2.0) / within.max(0.0)).sqrt()
                };
                let report = sum.report(request, t, job)?;
                if in_full && !pooled {
                    with_agreement(report, grid, design.clone(), request, job)
                } else {
                    Ok(report)
                }
            }
        }
    }

    fn interval(
        self,
        grid: &Grid,
        design: &Design,
        counting: Counting,
        level: Level,
        job: &Job,
    ) -> Result<[f64; 2]> {
        let fine = FineGrid::new(grid);
        if self == Self::Mean {
            return swaps::interval(&fine, design, counting, level, job);
        }
        let request = Request { rule: level.rule, ..Method::Count(counting).into() };
        let p_value = |shift: i64| {
            let report =
                self.test(shifted(&fine.grid, design, shift), design, &request, false, job)?;
            Ok(report.p_value())
        };
        let Estimate { difference, .. } = self.estimate(&fine.grid, design);
        fine.interval(level, difference, Self::Mean.estimate(&fine.grid, design).error, p_value)
    }
}
