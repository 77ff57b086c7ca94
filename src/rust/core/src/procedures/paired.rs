//! One sample, or the differences within matched pairs. Each difference may change its sign.

use ndarray::{aview1, ArrayView2, Axis};

use super::rank::{mirrored, RankTest};
use super::read_with;
use super::samples::with_agreement;
use crate::base::checks::check_shape;
use crate::base::divisors::greatest_common_divisor;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::{Counting, Method, Request};
use crate::contract::statistic::Statistic;
use crate::counting::plan::Test;
use crate::data::distance::Metric;
use crate::data::grid::{in_units, Grid};
use crate::data::scores::{Key, Keys, Scores};
use crate::data::spread::Spread;
use crate::data::wild::{Wild, VERY_FAR};
use crate::inference::interval::differences::Differences;
use crate::inference::interval::shifts::FineGrid;
use crate::inference::interval::{swaps, with_interval};
use crate::randomize::design::Design;
use crate::statistics::commensurate::Commensuration;
use crate::statistics::delta::{Delta, Weighting};
use crate::statistics::sum::Sum;

/// The differences `x - y - mu`, with a row for each pair and a column for each response.
#[derive(Clone, Copy, Debug)]
pub struct Pairs<'a> {
    /// The sample, or the first of each pair.
    pub x: ArrayView2<'a, f64>,
    /// The second of each pair.
    pub y: Option<ArrayView2<'a, f64>>,
    /// The null value for each response.
    pub mu: &'a [f64],
}

impl Pairs<'_> {
    /// The values of x and then of y, or zeros, for one response.
    fn column(&self, response: usize) -> Result<Vec<f64>> {
        check_shape(self.mu.len(), self.x.ncols())?;
        let y = self.y.map_or(Some(vec![0.0; self.x.nrows()]), |y| {
            (y.dim() == self.x.dim()).then(|| y.column(response).to_vec())
        });
        let both = y
            .filter(|_| !self.x.is_empty())
            .map(|y| [self.x.column(response).to_vec(), y].concat());
        let usable = |values: &Vec<f64>| {
            values.iter().all(|value| !value.is_nan()) && self.mu[response].is_finite()
        };
        both.filter(usable).ok_or(Error::Input(Flaw::NoData))
    }

    /// The differences `x - y` of one response, mu, and whether rounding error blurs them.
    fn differences(&self, response: usize) -> Result<(Grid, i64, bool)> {
        let values = self.column(response)?;
        let (both, mu, _) = read_with(&values, &[self.mu[response]])?;
        let (x, y) = both.whole.split_at(self.x.nrows());
        let grid = Grid {
            whole: x.iter().zip(y).map(|(x, y)| x - y).collect(),
            error: 3.0 * both.error,
            ..both
        };
        let (x, y) = values.split_at(self.x.nrows());
        let blurred = grid.blurs(&Vec::from_iter(x.iter().zip(y).map(|(x, y)| x - y)));
        Ok((grid, mu[0], blurred))
    }

    /// The keys of x, of y and of mu, and those of the differences `x - y`.
    fn keys(&self, response: usize) -> Result<(Keys, Vec<Key>)> {
        let keys = Keys::read(&[&self.column(response)?[..], &[self.mu[response]]].concat());
        let differences = keys.keys.iter().zip(&keys.keys[self.x.nrows()..]).take(self.x.nrows());
        let differences = differences.map(|(&x, &y)| x.less(y)).collect();
        Ok((keys, differences))
    }

    /// The test of the mean difference of the first response. The statistic is the paired t.
    ///
    /// Figures: the `estimate` of the mean difference, its standard `error`, and `t` with its `df`.
    /// For a continuity correction, `t_lowered` and `t_raised` have the sum moved by half the step
    /// between its possible values.
    pub fn mean(&self, request: &Request, job: &Job) -> Result<Report> {
        let both = self.column(0)?;
        let wild = Wild::find(&both, VERY_FAR, self.mu[0]);
        self.mean_as_given(request, job)?.recounted(wild.as_ref(), request, |both, request| {
            let (x, y) = both.split_at(self.x.nrows());
            let [x, y] = [x, y].map(|values| aview1(values).insert_axis(Axis(1)));
            Pairs { x, y: Some(y), mu: &self.mu[..1] }.mean_as_given(request, job)
        })
    }

    fn mean_as_given(&self, request: &Request, job: &Job) -> Result<Report> {
        let (mut grid, mu, blurred) = self.differences(0)?;
        grid.whole.sort_unstable();
        let about_mu = Grid { whole: grid.whole.iter().map(|value| value - mu).collect(), ..grid };
        let Spread { count, mean, squares } = Spread::of(about_mu.whole.iter().copied());
        let sum = Sum::of_signs(Grid { unit: 1.0, ..about_mu.clone() }, |_| true)?;
        let t_of = |moved: f64| {
            let squares = (squares + count * (mean - moved) * (mean + moved)).max(0.0);
            moved * (count * (count - 1.0) / squares).sqrt()
        };
        let t = |value: i128| t_of(mean + 2.0 * sum.change(value) / count);
        // A change of sign moves the sum by twice a difference.
        let sizes = about_mu.whole.iter().map(|value| u128::from(value.unsigned_abs()));
        let on_lattice = about_mu.is_exact() && request.method == Method::Describe;
        let half_step =
            if on_lattice { sizes.fold(0, greatest_common_divisor) as f64 } else { 0.0 };
        let interval = |counting: Option<Counting>, inversion| {
            let fine = FineGrid::new(&Grid {
                whole: grid.whole.iter().flat_map(|&value| [value, 0]).collect(),
                ..grid
            });
            counting
                .map(|counting| swaps::interval(&fine, sum.design(), counting, inversion, job))
                .transpose()
        };
        let report = with_interval(request, job, |request| sum.report(request, t, job), interval)?;
        let figures = [
            ("estimate", in_units(mean + mu as f64, grid.unit)),
            ("error", (squares / (count - 1.0) / count).sqrt() * grid.unit),
            ("t", report.statistic),
            ("df", count - 1.0),
            ("t_lowered", t_of(mean - half_step / count)),
            ("t_raised", t_of(mean + half_step / count)),
        ];
        with_agreement(
            report.with(figures).blurred_if(blurred),
            mirrored(&about_mu),
            sum.design().clone(),
            request,
            job,
        )
    }

    /// A signed-rank test of the first response. Zeros never change sign, and take up ranks only if
    /// `rank_zeros`, which is Pratt's rule. The number of `zeros` is a further figure.
    pub fn ranks(
        &self,
        test: &RankTest,
        rank_zeros: bool,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let (keys, differences) = self.keys(0)?;
        let about =
            |shift: f64| Vec::from_iter(differences.iter().map(|key| key.less(keys.key(shift))));
        let zeros =
            about(keys.keys[keys.keys.len() - 1].value).iter().filter(|key| key.is_zero()).count();
        let scored = |shift: f64| test.score_signs(&about(shift), rank_zeros, job);
        let values = || differences.iter().map(|key| key.value);
        // Signs change only at the differences themselves, and ranks at the averages of two.
        let shifts = || match test.scores {
            Scores::Sign => Differences::between(values(), [0.0].into_iter()),
            _ => Differences::averages(values()),
        };
        let plain = test.scores == Scores::Sign || test.scores == Scores::RANK;
        Ok(test.run((&keys, plain), scored, shifts, request, job)?.with([("zeros", zeros as f64)]))
    }

    /// MRBP on the differences and their negatives: the statistic is the average distance between
    /// two differences. With `scores`, a pair whose differences are all zero is dropped.
    pub fn delta(
        &self,
        v: f64,
        scores: Option<&RankTest>,
        commensuration: Commensuration,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let (grids, blurred) = match scores {
            Some(test) => (self.scored(test, job)?, false),
            None => self.about_mu()?,
        };
        if grids[0].whole.len() < 2 {
            return Err(Error::Input(Flaw::FewPairs));
        }
        let design = Design::of_pairs(grids[0].whole.len(), |_| true)?;
        let grids =
            commensuration.apply(grids.iter().map(mirrored).collect(), v, &design, true, job)?;
        let delta = Delta::of_grids(grids, &Metric::euclidean(v), design, Weighting::Equal, job)?;
        Ok(delta.analyse(request, |value| delta.in_data_units(value), job)?.blurred_if(blurred))
    }

    /// Hotelling's test of the mean differences. The statistic is T^2.
    ///
    /// Figures: `f`, with `df1` and `df2`.
    pub fn hotelling(&self, request: &Request, job: &Job) -> Result<Report> {
        let ((grids, blurred), pairs) = (self.about_mu()?, self.x.nrows() as f64);
        let design = Design::of_pairs(self.x.nrows(), |_| true)?;
        let grids = Commensuration::Hotelling.apply(
            grids.iter().map(mirrored).collect(),
            2.0,
            &design,
            true,
            job,
        )?;
        let rank = grids.len() as f64;
        if rank >= pairs || pairs < 2.0 {
            return Err(Error::Input(Flaw::ManyPairedResponses));
        }
        let delta = Delta::of_grids(grids, &Metric::euclidean(2.0), design, Weighting::Equal, job)?;
        let shares = delta.between_shares(job)?;
        let report = delta.analyse(
            request,
            |value| (pairs - 1.0) * super::anova::odds(rank * shares(value)),
            job,
        )?;
        let f = report.statistic * (pairs - rank) / ((pairs - 1.0) * rank);
        Ok(report.with([("f", f), ("df1", rank), ("df2", pairs - rank)]).blurred_if(blurred))
    }

    fn about_mu(&self) -> Result<(Vec<Grid>, bool)> {
        let (mut grids, mut blurred) = (Vec::new(), false);
        for response in 0..self.x.ncols().max(1) {
            let (mut grid, mu, own) = self.differences(response)?;
            grid.whole.iter_mut().for_each(|value| *value -= mu);
            grids.push(grid);
            blurred |= own;
        }
        Ok((grids, blurred))
    }

    fn scored(&self, test: &RankTest, job: &Job) -> Result<Vec<Grid>> {
        let (mut columns, mut varied) = (Vec::new(), vec![false; self.x.nrows()]);
        for response in 0..self.x.ncols().max(1) {
            let (keys, mut differences) = self.keys(response)?;
            differences.iter_mut().for_each(|key| *key = key.less(keys.keys[keys.keys.len() - 1]));
            varied.iter_mut().zip(&differences).for_each(|(varied, key)| *varied |= !key.is_zero());
            columns.push(test.signed_scores(&differences, false, job)?);
        }
        let kept = |scores: &Vec<f64>| {
            Vec::from_iter(scores.iter().zip(&varied).filter(|pair| *pair.1).map(|pair| *pair.0))
        };
        Ok(columns.iter().map(|scores| Grid::read(&kept(scores))).collect())
    }
}
