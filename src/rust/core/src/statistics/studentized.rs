//! Statistics that are smooth functions of each group's mean and variance.

use ndarray::{Array1, Array2};

use super::group_sum::{group_sum, STEPS_PER_TERM};
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::exact::group_sums::{GroupSums, OfSums};
use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::spread::Spread;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// A statistic t is held as this times t / (1 + |t|), so that it may be infinite.
const SCALE: f64 = (1_u64 << 62) as f64;
/// A group that does not vary is given this share of the overall variance, which takes the limit.
const LEAST_VARIANCE: f64 = 1e-26;
/// A statistic this large comes from that limit.
const INFINITE: f64 = 1e11;
/// The screen trusts a group's sum of squares if it is at least this share of what is expected.
const TRUSTED_SHARE: f64 = 1e-3;

/// Which statistic.
pub(crate) enum Form {
    /// Welch's t of the first of two groups against the other.
    WelchT,
    /// The square root of Welch's F.
    WelchF,
    /// The square root of the sum of squares between groups, adjusted for strata, in units of the
    /// overall variance. It is the length of `whitening` times the sums less their `expected`
    /// values.
    Adjusted { whitening: Array2<f64>, expected: Array1<f64> },
}

pub(crate) struct Studentized {
    design: Design,
    /// From 0.
    grid: Grid,
    form: Form,
    overall: Spread,
    observed: i128,
}

impl Studentized {
    /// `grid` must start at 0 and be narrow enough for sums of squares: see [`Self::prepare`].
    pub fn new(grid: Grid, design: Design, form: Form) -> Result<Self> {
        if design.sizes[0] < 2 && !matches!(form, Form::Adjusted { .. }) {
            return Err(Error::Input(Flaw::LoneValue));
        }
        let overall = Spread::of(grid.whole.iter().copied());
        let mut statistic = Self { design, grid, form, overall, observed: 0 };
        statistic.observed = statistic.observe();
        Ok(statistic)
    }

    pub fn prepare(grid: Grid) -> Grid {
        let room = 2_f64.powi(62) / grid.whole.len() as f64;
        grid.on_any_lattice().within(room)
    }

    /// The statistic that a value stands for.
    pub fn statistic(&self, value: i128) -> f64 {
        let t = value as f64 / (SCALE - value.abs() as f64);
        if self.overall.squares == 0.0 {
            f64::NAN
        } else if t.abs() > INFINITE {
            t * f64::INFINITY
        } else {
            t
        }
    }

    /// The square of the standard error of a group's mean.
    fn squared_error(&self, group: &Spread) -> f64 {
        group.variance().max(LEAST_VARIANCE * self.overall.variance()) / group.count
    }

    /// The sum that corrects Welch's F for its estimated weights, and fixes its degrees of freedom.
    pub fn welch_correction(&self, groups: &[Spread]) -> f64 {
        let total: f64 = groups.iter().map(|group| self.squared_error(group).recip()).sum();
        let term = |group: &Spread| {
            (1.0 - (self.squared_error(group) * total).recip()).powi(2) / (group.count - 1.0)
        };
        groups.iter().map(term).sum()
    }

    fn of_spreads(&self, groups: &[Spread]) -> f64 {
        let t = match &self.form {
            _ if self.overall.squares == 0.0 => 0.0,
            Form::WelchT => {
                let (first, second) =
                    (&groups[self.design.renumbered[0]], &groups[self.design.renumbered[1]]);
                (first.mean - second.mean)
                    / (self.squared_error(first) + self.squared_error(second)).sqrt()
            }
            Form::WelchF => {
                // The weighted squares about the weighted mean, updated group by group.
                let (mut total, mut centre, mut between) = (0.0, groups[0].mean, 0.0);
                for group in groups {
                    let (weight, gap) = (self.squared_error(group).recip(), group.mean - centre);
                    between += weight * total / (total + weight) * gap * gap;
                    total += weight;
                    centre = group.mean - gap * ((total - weight) / total);
                }
                let g = groups.len() as f64;
                (between
                    / (g - 1.0)
                    / (1.0 + 2.0 * (g - 2.0) / (g * g - 1.0) * self.welch_correction(groups)))
                .sqrt()
            }
            Form::Adjusted { whitening, expected } => {
                let excess = Array1::from_iter(groups.iter().map(|group| group.count * group.mean))
                    - expected;
                (whitening.dot(&excess).mapv(|x| x * x).sum() / self.overall.variance()).sqrt()
            }
        };
        SCALE * t / (1.0 + t.abs())
    }

    pub fn spreads(&self, arrangement: &Arrangement) -> Vec<Spread> {
        let of_group = |group: usize| {
            let values = arrangement
                .members(group)
                .iter()
                .map(|&at| i128::from(self.grid.whole[at as usize]));
            let (sum, squares) =
                values.fold((0, 0), |(sum, squares), x| (sum + x, squares + x * x));
            Spread::from_sums(self.design.sizes[group], sum, squares)
        };
        (0..self.design.groups()).map(of_group).collect()
    }

    fn group_sums(&self) -> Option<GroupSums<'_>> {
        let powers = if matches!(self.form, Form::Adjusted { .. }) { 1 } else { 2 };
        let small = self.grid.is_exact() && self.grid.extremes().1 < 1 << 24;
        let power = |(row, column): (usize, usize)| self.grid.whole[row].pow(column as u32 + 1);
        let twins = self.design.twins(|group| matches!(self.form, Form::WelchT).then_some(group));
        small.then(|| {
            GroupSums::new(
                &self.design,
                &twins,
                Array2::from_shape_fn((self.design.objects(), powers), power),
            )
        })?
    }
}

impl OfSums for Studentized {
    fn value(&self, sums: &[i64]) -> i128 {
        let spread = |(sums, &size): (&[i64], &usize)| {
            Spread::from_sums(size, sums[0].into(), sums[sums.len() - 1].into())
        };
        let groups = sums.chunks(sums.len() / self.design.groups()).zip(&self.design.sizes);
        self.of_spreads(&Vec::from_iter(groups.map(spread))) as i128
    }
}

impl Statistic for Studentized {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        self.of_spreads(&self.spreads(arrangement)) as i128
    }

    fn work(&self) -> f64 {
        (40 * self.design.groups() + 2 * self.design.objects()) as f64
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        let values: Vec<f64> =
            self.grid.whole.iter().map(|&value| value as f64 - self.overall.mean).collect();
        let screen = SpreadScreen {
            statistic: self,
            squares: values.iter().map(|x| x * x).collect(),
            values,
        };
        Ok((!matches!(self.form, Form::Adjusted { .. }))
            .then(|| Box::new(screen) as Box<dyn Screen>))
    }
}

impl Test for Studentized {
    fn observed(&self) -> i128 {
        self.observed
    }

    /// An error e in the data moves each mean and each standard deviation by about e, and so moves
    /// t by about (1 + |t|) e over the least standard error.
    fn tail(&self, rule: Rule) -> Tail {
        let error = self.grid.error + f64::EPSILON * self.grid.extremes().1 as f64;
        let spreads = self.spreads(&Arrangement::observed(&self.design));
        let errors = spreads
            .iter()
            .filter(|group| group.variance().sqrt() > 8.0 * error)
            .map(|group| self.squared_error(group));
        let least = match self.form {
            Form::WelchT => errors.sum(),
            Form::WelchF => errors.fold(f64::INFINITY, f64::min),
            Form::Adjusted { .. } => self.overall.variance() / self.overall.count.powi(2),
        };
        let moved =
            if least > 0.0 { 4.0 * spreads.len() as f64 * error / least.sqrt() } else { 0.0 };
        let slack =
            (moved * (SCALE - self.observed.abs() as f64) + 16.0 * f64::EPSILON * SCALE) as i128;
        let observed = TieWindow::around(self.observed, slack);
        match self.form {
            Form::WelchT => Tail::new(rule, observed, || TieWindow::around(-self.observed, slack)),
            _ => Tail::upper(rule, observed),
        }
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        let job = plans.job;
        if let Some(sums) = self.group_sums() {
            plans.attempt(move |budget| sums.count(self, regions, budget, job));
        }
        Ok(())
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        let job = plans.job;
        if let Some(sums) = self.group_sums() {
            plans.attempt(move |budget| sums.distribution(self, budget, job));
        }
        Ok(())
    }
}

struct SpreadScreen<'a> {
    statistic: &'a Studentized,
    /// About their mean.
    values: Vec<f64>,
    squares: Vec<f64>,
}

impl Screen for SpreadScreen<'_> {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let Studentized { design, overall, .. } = self.statistic;
        let sums =
            |values: &[f64], group: usize| group_sum(values, batch, group as u8, job.instructions);
        let sums: Vec<_> = (0..design.groups())
            .map(|group| (sums(&self.values, group), sums(&self.squares, group)))
            .collect();
        let (mut estimates, mut groups) = (Lanes::all(f64::NAN), Vec::new());
        for lane in 0..LANES {
            groups.clear();
            groups.extend(sums.iter().zip(&design.sizes).map(|((sum, squares), &size)| {
                let (count, mean) = (size as f64, sum.0[lane] / size as f64);
                Spread { count, mean, squares: squares.0[lane] - sum.0[lane] * mean }
            }));
            if groups.iter().all(|group| {
                group.squares * overall.count > TRUSTED_SHARE * group.count * overall.squares
            }) {
                estimates.0[lane] = self.statistic.of_spreads(&groups);
            }
        }
        job.check().map(|()| estimates)
    }

    /// A trusted sum of squares has a relative error below 4N eps over the trusted share, and a
    /// mean is wrong by less than that many standard errors.
    fn margin(&self) -> f64 {
        let Studentized { design, overall, grid, .. } = self.statistic;
        let centring = grid.extremes().1 as f64 / overall.variance().sqrt().max(1.0);
        let roundings =
            overall.count * (4.0 + overall.count.sqrt()) + centring * overall.count.sqrt();
        SCALE * 8.0 * design.groups() as f64 * roundings * f64::EPSILON / TRUSTED_SHARE
    }

    fn work(&self) -> f64 {
        self.statistic.design.groups() as f64
            * (8.0 + 2.0 * STEPS_PER_TERM * self.values.len() as f64)
    }
}
