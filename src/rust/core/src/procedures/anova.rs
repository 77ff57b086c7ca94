//! Several groups, or the treatments of a block design: analyses of variance and their effect
//! sizes.

use ndarray::{Array1, ArrayView2, Axis};
use statrs::function::gamma::ln_gamma;

use super::dominance::placements;
use super::read;
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::statistic::Statistic;
use crate::counting::plan::Test;
use crate::data::distance::Metric;
use crate::data::grid::Grid;
use crate::data::scores::{Keys, Scores, Ties};
use crate::data::spread::Spread;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use crate::randomize::units::Units;
use crate::statistics::commensurate::Commensuration;
use crate::statistics::comparison::Comparison;
use crate::statistics::delta::{Delta, Weighting};
use crate::statistics::stratified::{whitening, Criterion, Pillai, Roots, Wald};
use crate::statistics::studentized::{Form, Studentized};

/// Groups and strata are numbered from 0. Only [`Groups::manova`] reads more than the first
/// response.
#[derive(Clone, Copy, Debug)]
pub struct Groups<'a> {
    /// A row for each observation and a column for each response.
    pub values: ArrayView2<'a, f64>,
    /// The group or treatment of each observation.
    pub groups: &'a [u32],
    /// Which of them may trade places.
    pub scheme: Scheme<'a>,
    /// Whether strata that hold the groups in different proportions are compared one by one.
    /// Otherwise every test but [`Groups::anova`] pools them, and they only restrict the draws.
    pub within_strata: bool,
    /// The rounding error that the values have inherited, if they are residuals, and otherwise 0.
    pub noise: f64,
}

/// `share / (1 - share)`, which is infinite if `share` is within rounding error of 1.
pub(super) fn odds(share: f64) -> f64 {
    if share > 1.0 - 1e-13 {
        f64::INFINITY
    } else {
        share / (1.0 - share)
    }
}

pub(super) fn pooled(grids: Vec<Grid>, design: Design, job: &Job) -> Result<Delta<'static>> {
    if design.objects() <= design.groups() || design.groups() < 2 {
        return Err(Error::Input(Flaw::NoSpread));
    }
    Delta::of_grids(grids, &Metric::euclidean(2.0), design, Weighting::DegreesOfFreedom, job)
}

impl Groups<'_> {
    /// Where whole units are moved, each is read as the means of its responses.
    pub(super) fn read(&self, job: &Job) -> Result<(Vec<Grid>, Design, bool)> {
        if let Some(units) = Units::of(self.groups, self.scheme)? {
            let (means, groups) = (units.column_means(self.values)?, &units.groups);
            return Groups { values: means.view(), groups, scheme: units.scheme(), ..*self }
                .read(job);
        }
        let design = Design::under(self.groups, self.scheme)?;
        let (grids, blurred) = read(self.values, self.noise, design.objects(), job)?;
        Ok((grids, design, blurred))
    }

    pub(super) fn first_response(&self) -> Result<Vec<f64>> {
        let values = Vec::from_iter(self.values.columns().into_iter().take(1).flatten().copied());
        check_shape(values.len(), self.groups.len()).map(|()| values)
    }

    /// Runs a `test` with other `values` in place of the responses.
    pub(super) fn with_values<T>(&self, values: &[f64], test: impl FnOnce(&Groups) -> T) -> T {
        test(&Groups { values: ndarray::aview1(values).insert_axis(Axis(1)), ..*self })
    }

    /// The F test of the groups, with strata as additive blocks. Figures: `df1` and `df2`.
    pub fn anova(&self, request: &Request, job: &Job) -> Result<Report> {
        let (mut grids, design, blurred) = self.read(job)?;
        grids.truncate(1);
        let free = (design.objects() - design.strata.len()) as f64;
        let f = |share: f64, df1: f64| odds(share) * (free - df1) / df1;
        let (report, df1) = if design.is_proportional() {
            let (df1, delta) = (design.groups() as f64 - 1.0, pooled(grids, design, job)?);
            let shares = delta.between_shares(job)?;
            (delta.analyse(request, |value| f(shares(value), df1), job)?, df1)
        } else {
            adjusted(grids.swap_remove(0), design, f, request, job)?
        };
        Ok(report.with([("df1", df1), ("df2", free - df1)]).blurred_if(blurred))
    }

    /// Welch's F test, which does not pool the variances. Strata that hold the groups in the
    /// same proportions are pooled, unless `never_pooled`. Figures: `df1` and `df2`.
    pub fn welch(&self, never_pooled: bool, request: &Request, job: &Job) -> Result<Report> {
        let (mut grids, design, blurred) = self.read(job)?;
        let ((grid, design), g) = (design.sorted_by_values(grids.swap_remove(0)), self.count());
        let uneven = self.within_strata && !design.is_proportional();
        if uneven || never_pooled && design.strata.len() > 1 {
            let wald = Wald::new(&grid, &design, false, job)?;
            let figures = ["df1", "df2"].into_iter().zip(wald.degrees_of_freedom());
            return Ok(wald.report(&design, request, job)?.with(figures).blurred_if(blurred));
        }
        let statistic = Studentized::new(Studentized::prepare(grid), design, Form::WelchF)?;
        let correction = statistic
            .welch_correction(&statistic.spreads(&Arrangement::observed(statistic.design())));
        let report = statistic.report(request, |value| statistic.statistic(value).powi(2), job)?;
        Ok(report
            .with([("df1", g - 1.0), ("df2", (g * g - 1.0) / (3.0 * correction))])
            .blurred_if(blurred))
    }

    fn count(&self) -> f64 {
        self.groups.iter().max().map_or(0.0, |&last| f64::from(last) + 1.0)
    }

    /// The Kruskal-Wallis test or, with ranks `within_blocks`, Friedman's, which is Durbin's if
    /// some blocks are incomplete. The statistic is the chi-squared one, corrected for ties.
    ///
    /// Figures: `df`, and the `share` of the ranks' variation that lies between groups. For blocks
    /// that is Kendall's W.
    pub fn ranks(&self, within_blocks: bool, request: &Request, job: &Job) -> Result<Report> {
        let blocks = self.scheme.strata.filter(|_| within_blocks);
        let ranks = Scores::RANK.of(&self.first_response()?, blocks, Ties::Average, job)?;
        let (design, ranks) = match Units::of(self.groups, self.scheme)? {
            Some(units) => (Design::under(&units.groups, units.scheme())?, units.means(&ranks)?),
            None => (Design::under(self.groups, self.scheme)?, ranks),
        };
        let ranks = Grid::read(&ranks).on_any_lattice();
        if self.within_strata && !design.is_proportional() {
            let free = (design.objects() - design.strata.len()) as f64;
            let (report, df) = adjusted(ranks, design, |share, _| free * share, request, job)?;
            let share = report.statistic / free;
            return Ok(report.with([("df", df), ("share", share)]));
        }
        let free = (design.objects() - if within_blocks { design.strata.len() } else { 1 }) as f64;
        let delta = pooled(vec![ranks], design, job)?;
        let shares = delta.pooled_shares(job)?;
        let report = delta.analyse(request, |value| free * shares(value), job)?;
        Ok(report.with([("df", self.count() - 1.0), ("share", shares(delta.observed()))]))
    }

    /// The test of ranks that allows each group its own spread. The statistic is Wald's over its
    /// degrees of freedom. Figures: `df`.
    pub fn studentized_ranks(&self, request: &Request, job: &Job) -> Result<Report> {
        let test = placements(
            &Keys::read(&self.first_response()?).keys,
            (self.groups, self.scheme),
            false,
            job,
        )?;
        Ok(test.report(&test.design, request, job)?.with([("df", test.df as f64)]))
    }

    /// Cochran's test of responses of 0 or 1 in blocks. The statistic is Q. Figures: `df`.
    pub fn cochran(&self, request: &Request, job: &Job) -> Result<Report> {
        let design = Design::of_blocks(self.groups, self.scheme)?;
        let (grids, _) = read(self.values, self.noise, design.objects(), job)?;
        let free = (design.objects() - design.strata.len()) as f64;
        let delta = pooled(grids, design, job)?;
        let shares = delta.between_shares(job)?;
        Ok(delta
            .analyse(request, |value| free * shares(value), job)?
            .with([("df", self.count() - 1.0)]))
    }

    /// The test of Pillai's trace. With `hotelling`, for two groups, the statistic is T^2 instead.
    ///
    /// Figures: the `trace`, `eta_squared`, and the approximate `f` with `df1` and `df2`.
    pub fn manova(&self, hotelling: bool, request: &Request, job: &Job) -> Result<Report> {
        let (grids, design, blurred) = self.read(job)?;
        let checked = |rank: f64, between: f64, within: f64| {
            (rank <= within)
                .then_some([rank, between, within])
                .ok_or(Error::Input(Flaw::ManyResponses))
        };
        let of_trace =
            |trace: f64, within: f64| if hotelling { within * odds(trace) } else { trace };
        let objects = design.objects() as f64;
        let (report, trace, [rank, between, within]) =
            if self.within_strata && !design.is_proportional() {
                let (grids, design) = design.sorted_by_rows(grids);
                let pillai = Pillai::new(&grids, &design, job)?;
                let [rank, between] = pillai.ranks();
                let df = checked(rank, between, objects - design.strata.len() as f64 - between)?;
                let pillai = pillai.reporting(|trace| of_trace(trace, df[2]));
                let trace = pillai.of(&design.labels);
                (pillai.report(&design, request, job)?, trace, df)
            } else {
                let grids = Commensuration::Hotelling.apply(grids, 2.0, &design, false, job)?;
                let df = checked(grids.len() as f64, self.count() - 1.0, objects - self.count())?;
                let delta = pooled(grids, design, job)?;
                let shares = delta.pooled_shares(job)?;
                let statistic = |value: i128| of_trace(df[0] * shares(value), df[2]);
                (delta.analyse(request, statistic, job)?, df[0] * shares(delta.observed()), df)
            };
        let roots = rank.min(between);
        let (df1, df2) = (rank * between, roots * (within - rank + roots));
        let figures = [
            ("trace", trace),
            ("eta_squared", trace / roots),
            ("f", odds(trace / roots) * df2 / df1),
            ("df1", df1),
            ("df2", df2),
        ];
        Ok(report.with(figures).blurred_if(blurred))
    }

    /// The test of another `criterion`, within any strata. Figures: as for [`Self::manova`].
    pub fn manova_by(&self, criterion: Criterion, request: &Request, job: &Job) -> Result<Report> {
        let (grids, design, blurred) = self.read(job)?;
        let (grids, design) = design.sorted_by_rows(grids);
        let test = Roots { data: Pillai::new(&grids, &design, job)?, criterion };
        let [rank, between] = test.data.ranks();
        let within = (design.objects() - design.strata.len()) as f64 - between;
        if rank > within {
            return Err(Error::Input(Flaw::ManyResponses));
        }
        let (report, roots) = (test.report(&design, request, job)?, test.roots(&design.labels));
        let ([f, df1, df2], trace) =
            (test.approximate_f(report.statistic, within), roots.iter().sum());
        let shares = [("trace", trace), ("eta_squared", trace / roots.len() as f64)];
        Ok(report.with(shares).with([("f", f), ("df1", df1), ("df2", df2)]).blurred_if(blurred))
    }

    /// The effect sizes of a one-way design, by name.
    pub fn effect_sizes(&self, job: &Job) -> Result<Vec<(&'static str, f64)>> {
        let (grids, design, _) = self.read(job)?;
        let (values, observed) =
            (grids[0].clone().within(f64::INFINITY).whole, Arrangement::observed(&design));
        let spread = |group: usize| {
            Spread::of(observed.members(group).iter().map(|&at| values[at as usize]))
        };
        let (groups, all): (Vec<Spread>, _) =
            ((0..design.groups()).map(spread).collect(), Spread::of(values.iter().copied()));
        let sum = |term: &dyn Fn(&Spread) -> f64| groups.iter().map(term).sum::<f64>();
        let (g, n, between) =
            (self.count(), all.count, sum(&|group| group.count * (group.mean - all.mean).powi(2)));
        let (df, mean_square) = (n - g, sum(&|group| group.squares) / (n - g));
        let gap = match groups[..] {
            [first, second] => (first.mean - second.mean).powi(2),
            _ => sum(&|group| (group.mean - all.mean).powi(2)) / (g - 1.0),
        };
        let (d, explained) = ((gap / mean_square).sqrt(), between - (g - 1.0) * mean_square);
        let unbiasing = if g == 2.0 && df > 1.0 {
            (ln_gamma(df / 2.0) - ln_gamma((df - 1.0) / 2.0)).exp() / (df / 2.0).sqrt()
        } else {
            f64::NAN
        };
        let typical_size = (n - sum(&|group| group.count * group.count) / n) / (g - 1.0);
        Ok(vec![
            ("cohen_d", d),
            ("hedges_g", if g == 2.0 { d } else { f64::NAN }),
            ("hedges_g_unbiased", unbiasing * d),
            ("eta_squared", between / all.squares),
            ("epsilon_squared", explained / all.squares),
            ("omega_squared", explained / (all.squares + mean_square)),
            (
                "omega_squared_random",
                explained / (explained + (g - 1.0) * typical_size * mean_square),
            ),
        ])
    }
}

/// The test of the sum of squares between groups, for strata that hold the groups in different
/// proportions. `reported` is given that sum's share of the sum of squares within strata, and its
/// degrees of freedom, which are also returned.
fn adjusted(
    grid: Grid,
    design: Design,
    reported: impl Fn(f64, f64) -> f64,
    request: &Request,
    job: &Job,
) -> Result<(Report, f64)> {
    let about_strata = grid.about_medians(design.strata.iter().map(|stratum| &stratum.objects));
    let (grid, design) = design.sorted_by_values(about_strata);
    let (grid, whitening) = (Studentized::prepare(grid), whitening(&design, job)?);
    let (mut expected, mut within) = (Array1::zeros(design.groups()), 0.0);
    for stratum in &design.strata {
        let spread = Spread::of(stratum.objects.iter().map(|&at| grid.whole[at as usize]));
        within += spread.squares;
        for &(group, count) in &stratum.quota {
            expected[group] += f64::from(count) * spread.mean;
        }
    }
    let (per_square, df) =
        (Spread::of(grid.whole.iter().copied()).variance() / within, whitening.nrows() as f64);
    let statistic = Studentized::new(grid, design, Form::Adjusted { whitening, expected })?;
    let share = |value: i128| per_square * statistic.statistic(value).powi(2);
    Ok((statistic.report(request, |value| reported(share(value), df), job)?, df))
}
