//! Groups compared by least squares, in the model with an effect for each stratum and each group.

use ndarray::{Array1, Array2};

use crate::base::error::{Activity, Error, Result};
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes};
use crate::data::algebra::{add_scaled, dot, Symmetric};
use crate::data::grid::Grid;
use crate::data::spread::Spread;
use crate::randomize::design::{Design, Stratum};
use crate::statistics::comparison::{bounded, unbounded, Comparison, Kernel, TRUSTED_SHARE};
use crate::statistics::group_sum::group_sum;

/// A row for each degree of freedom that the groups have within strata. It turns the groups' sums
/// into a contrast of unit variance that is uncorrelated with the others.
pub(crate) fn whitening(design: &Design, job: &Job) -> Result<Array2<f64>> {
    let g = design.groups();
    job.limits.check_work(Activity::Exact, (g as f64).powi(3))?;
    // The covariances of the sums are in proportion to this matrix.
    let mut information = Array2::<f64>::zeros((g, g));
    for stratum in &design.strata {
        let size = stratum.objects.len() as f64;
        for &(a, count) in &stratum.quota {
            information[[a, a]] += f64::from(count);
            for &(b, other) in &stratum.quota {
                information[[a, b]] -= f64::from(count) * f64::from(other) / size;
            }
        }
    }
    let mut whitening = Array2::<f64>::zeros((0, g));
    for group in 0..g {
        let mut row = -whitening.t().dot(&whitening.dot(&information.row(group)));
        row[group] += 1.0;
        let variance = row.dot(&information.dot(&row));
        if variance > 1e-9 * design.sizes[group] as f64 {
            whitening
                .push_row((row / variance.sqrt()).view())
                .map_err(|error| Error::Internal(error.to_string()))?;
        }
        job.check()?;
    }
    Ok(whitening)
}

/// The row of the model that each group has in a `stratum`, whose own level has been taken out.
pub(super) fn rows_in(stratum: &Stratum, whitening: &Array2<f64>) -> Vec<Vec<f64>> {
    let quota = Array1::from(stratum.full_quota(whitening.ncols())).mapv(f64::from);
    let mean = whitening.dot(&(quota / stratum.objects.len() as f64));
    stratum.quota.iter().map(|&(group, _)| (&whitening.column(group) - &mean).to_vec()).collect()
}

/// The values less the mean of their stratum, in the grid's units.
pub(super) fn about_strata(grid: &Grid, design: &Design) -> Vec<f64> {
    let mut centred = vec![0.0; design.objects()];
    for stratum in &design.strata {
        let objects = stratum.objects.iter().map(|&at| at as usize);
        let offset = |at: usize| grid.whole[at] - grid.whole[stratum.objects[0] as usize];
        let mean = Spread::of(objects.clone().map(offset)).mean;
        objects.for_each(|at| centred[at] = offset(at) as f64 - mean);
    }
    centred
}

/// The contrasts of `values` that add up to 0 in each stratum.
pub(super) fn contrasts(whitening: &Array2<f64>, values: &[f64], labels: &[u32]) -> Array1<f64> {
    let mut sums = Array1::zeros(whitening.ncols());
    values.iter().zip(labels).for_each(|(value, &group)| sums[group as usize] += value);
    whitening.dot(&sums)
}

/// Wald's statistic for the groups, with the HC2 covariance of MacKinnon and White (1985), which
/// allows each value its own variance. For two groups in one stratum it is Welch's t.
pub(crate) struct Wald<'a> {
    design: &'a Design,
    whitening: Array2<f64>,
    /// About their strata, with a sum of squares of 1 unless all are 0.
    values: Vec<f64>,
    /// For each stratum and each group in it: the group's row of the model, and 1 / (1 - leverage).
    cells: Vec<Vec<(Vec<f64>, f64)>>,
    /// For t, the sign that puts the caller's group 0 first. `None` gives F.
    sign: Option<f64>,
    sums: Option<Sums>,
    error: f64,
}

/// With two groups and an effect e, the variance is a - 2 b e + c e^2. Like e, both a and b are
/// sums over the first group.
struct Sums {
    /// What each object adds to a and to b by joining that group.
    terms: [Vec<f64>; 2],
    /// a and b while that group is empty, and c.
    constants: [f64; 3],
    /// The most that a can be.
    most: f64,
}

impl Sums {
    fn new(design: &Design, cells: &[Vec<(Vec<f64>, f64)>], values: &[f64]) -> Self {
        let terms = [0, 1].map(|_| vec![0.0; values.len()]);
        let mut sums = Self { terms, constants: [0.0; 3], most: 0.0 };
        for (stratum, cells) in design.strata.iter().zip(cells) {
            let [first, second] = &cells[..] else { continue };
            let weight =
                |(row, inflation): &(Vec<f64>, f64), power: i32| inflation * row[0].powi(power);
            for (group, cell) in [first, second].into_iter().enumerate() {
                sums.constants[2] += stratum.quota_of(group) as f64 * weight(cell, 4);
            }
            for at in stratum.objects.iter().map(|&at| at as usize) {
                for (sum, value) in [values[at] * values[at], values[at]].into_iter().enumerate() {
                    let [first, second] = [first, second].map(|cell| weight(cell, 2 + sum as i32));
                    sums.terms[sum][at] = (first - second) * value;
                    sums.constants[sum] += second * value;
                }
                sums.most += weight(first, 2).max(weight(second, 2)) * values[at] * values[at];
            }
        }
        sums
    }
}

impl<'a> Wald<'a> {
    /// Gives t if `signed`, which needs two groups, and otherwise F.
    pub fn new(grid: &Grid, design: &'a Design, signed: bool, job: &Job) -> Result<Self> {
        let (whitening, mut values) = (whitening(design, job)?, about_strata(grid, design));
        let length = dot(&values, &values).sqrt().max(0.5);
        values.iter_mut().for_each(|value| *value /= length);
        let cells = design.strata.iter().map(|stratum| {
            let cell = |row: Vec<f64>| {
                let free = 1.0 - (stratum.objects.len() as f64).recip() - dot(&row, &row);
                (row, if free > 1e-9 { free.recip() } else { 0.0 })
            };
            rows_in(stratum, &whitening).into_iter().map(cell).collect()
        });
        let cells: Vec<Vec<_>> = cells.collect();
        let sums = (signed && whitening.nrows() == 1).then(|| Sums::new(design, &cells, &values));
        let sign = signed.then_some(if design.renumbered[0] == 0 { 1.0 } else { -1.0 });
        let error = 1e-11 + 8.0 * values.len() as f64 * (grid.error / length + f64::EPSILON);
        Ok(Self { design, cells, whitening, values, sign, sums, error })
    }

    fn in_lanes(&self, batch: &Batch, job: &Job) -> Lanes<f64> {
        let (Some(Sums { terms, constants, most }), Some(sign)) = (&self.sums, self.sign) else {
            return Lanes::all(f64::NAN);
        };
        let [sums, a, b] = [&self.values, &terms[0], &terms[1]]
            .map(|terms| group_sum(terms, batch, 0, job.instructions));
        Lanes(std::array::from_fn(|lane| {
            let effect = (self.whitening[[0, 0]] - self.whitening[[0, 1]]) * sums.0[lane];
            let last = constants[2] * effect * effect;
            let variance =
                constants[0] + a.0[lane] - 2.0 * (constants[1] + b.0[lane]) * effect + last;
            if variance > TRUSTED_SHARE * (most + last) {
                sign * bounded(effect, variance)
            } else {
                f64::NAN
            }
        }))
    }

    pub fn degrees_of_freedom(&self) -> [f64; 2] {
        let df = self.whitening.nrows() as f64;
        [df, (self.design.objects() - self.design.strata.len()) as f64 - df]
    }
}

impl Comparison for Wald<'_> {
    const IN_LANES: Option<Kernel<Self>> = Some(Self::in_lanes);

    /// The root t of the statistic, as t / (1 + |t|), since it may be infinite.
    fn of(&self, labels: &[u32]) -> f64 {
        /// Keeps the covariance invertible when a fit is perfect.
        const LEAST_VARIANCE: f64 = 1e-28;
        let effects = contrasts(&self.whitening, &self.values, labels).to_vec();
        let mut covariance = Symmetric::zeros(effects.len());
        add_scaled(
            &mut covariance.entries,
            LEAST_VARIANCE,
            &Symmetric::identity(effects.len()).entries,
        );
        let mut by_group = vec![(0.0, 0.0); self.design.groups()];
        for (stratum, cells) in self.design.strata.iter().zip(&self.cells) {
            for (&(group, _), (row, _)) in stratum.quota.iter().zip(cells) {
                by_group[group] = (dot(row, &effects), 0.0);
            }
            for &at in &stratum.objects {
                let (fitted, squares) = &mut by_group[labels[at as usize] as usize];
                *squares += (self.values[at as usize] - *fitted).powi(2);
            }
            for (&(group, _), (row, inflation)) in stratum.quota.iter().zip(cells) {
                covariance.add_square(inflation * by_group[group].1, row);
            }
        }
        let mut solved = effects.clone();
        covariance.factor(0.0);
        covariance.solve(&mut solved);
        let t = (dot(&effects, &solved) / effects.len().max(1) as f64).max(0.0).sqrt();
        let sign = self.sign.zip(effects.first()).map_or(1.0, |(sign, effect)| sign * effect);
        (t / (1.0 + t)).copysign(sign)
    }

    fn error(&self) -> f64 {
        self.error
    }

    fn work(&self) -> f64 {
        let (cells, df) = (self.cells.iter().map(Vec::len).sum::<usize>(), self.whitening.nrows());
        (300 + 5 * self.values.len() + cells * (30 + df * df) + df.pow(3)) as f64
    }

    fn is_signed(&self) -> bool {
        self.sign.is_some()
    }

    fn reported(&self, value: f64) -> f64 {
        unbounded(value).powi(if self.is_signed() { 1 } else { 2 })
    }
}
