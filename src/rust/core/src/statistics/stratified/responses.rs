//! Groups compared on several responses, through the squared canonical correlations.

use ndarray::Array2;

use super::contrasts::{about_strata, contrasts, whitening};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::data::algebra::{dot, Symmetric};
use crate::data::grid::Grid;
use crate::data::whiten::whiten;
use crate::randomize::design::Design;
use crate::statistics::comparison::{unbounded, Comparison};

/// Pillai's trace for the groups.
pub(crate) struct Pillai<F> {
    whitening: Array2<f64>,
    /// Orthonormal, and about their strata.
    responses: Vec<Vec<f64>>,
    error: f64,
    reported: F,
}

impl Pillai<()> {
    pub fn new(grids: &[Grid], design: &Design, job: &Job) -> Result<Self> {
        let centred = |grid: &Grid| Grid::read_noisy(&about_strata(grid, design), 2.0 * grid.error);
        let grids = whiten(&Vec::from_iter(grids.iter().map(centred)), job)?;
        let values = |grid: &Grid| grid.whole.iter().map(|&x| x as f64 * grid.unit).collect();
        let error = grids.iter().map(|grid| grid.error * grid.unit).sum::<f64>();
        Ok(Self {
            whitening: whitening(design, job)?,
            responses: grids.iter().map(values).collect(),
            error: 2.0 * error * (design.objects() as f64).sqrt(),
            reported: (),
        })
    }

    /// The number of independent responses, and the degrees of freedom of the groups.
    pub fn ranks(&self) -> [f64; 2] {
        [self.responses.len() as f64, self.whitening.nrows() as f64]
    }

    pub fn reporting<F: Fn(f64) -> f64>(self, reported: F) -> Pillai<F> {
        let Self { whitening, responses, error, .. } = self;
        Pillai { whitening, responses, error, reported }
    }
}

impl<F: Fn(f64) -> f64 + Sync> Comparison for Pillai<F> {
    fn of(&self, labels: &[u32]) -> f64 {
        let squares =
            |values: &Vec<f64>| contrasts(&self.whitening, values, labels).mapv(|x| x * x).sum();
        self.responses.iter().map(squares).sum()
    }

    fn error(&self) -> f64 {
        self.error
    }

    fn work(&self) -> f64 {
        self.responses
            .iter()
            .map(|values| 150 + 2 * values.len() + self.whitening.len())
            .sum::<usize>() as f64
    }

    fn reported(&self, value: f64) -> f64 {
        (self.reported)(value)
    }
}

/// A statistic of the squared canonical correlations, other than their sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// Wilks's lambda: the product of what each leaves of 1.
    Wilks,
    /// Roy's largest root: the odds of the greatest.
    Roy,
    /// The Lawley-Hotelling trace: the sum of their odds.
    LawleyHotelling,
}

pub(crate) struct Roots {
    pub data: Pillai<()>,
    pub criterion: Criterion,
}

impl Roots {
    /// The squared canonical correlations.
    pub fn roots(&self, labels: &[u32]) -> Vec<f64> {
        let Pillai { whitening, responses, .. } = &self.data;
        let of = |values: &Vec<f64>| contrasts(whitening, values, labels).to_vec();
        let rows = Vec::from_iter(responses.iter().map(of));
        let mut products = Symmetric::zeros(rows.len().min(whitening.nrows()));
        if whitening.nrows() <= rows.len() {
            rows.iter().for_each(|row| products.add_square(1.0, row));
        } else {
            for (at, row) in rows.iter().enumerate() {
                products
                    .row(at)
                    .iter_mut()
                    .zip(&rows)
                    .for_each(|(to, other)| *to = dot(row, other));
            }
        }
        let whole = |root: f64| if root > 1.0 - 1e-13 { 1.0 } else { root.max(0.0) };
        products.eigenvalues().into_iter().map(whole).collect()
    }

    fn count(&self) -> f64 {
        self.data.responses.len().min(self.data.whitening.nrows()).max(1) as f64
    }

    /// The usual F of a `statistic`, and its degrees of freedom, when there are so many `within`
    /// groups. It is Rao's for Wilks's lambda, and an upper bound for Roy's root.
    pub fn approximate_f(&self, statistic: f64, within: f64) -> [f64; 3] {
        let ([rank, between], roots) = (self.data.ranks(), self.count());
        let (odds, df1, df2) = match self.criterion {
            Criterion::Wilks => {
                let (df1, squares) = (rank * between, rank * rank + between * between - 5.0);
                let power = if squares > 0.0 { ((df1 * df1 - 4.0) / squares).sqrt() } else { 1.0 };
                let df2 = (within - (rank - between + 1.0) / 2.0) * power - df1 / 2.0 + 1.0;
                (statistic.powf(-power.recip()) - 1.0, df1, df2)
            }
            Criterion::Roy => (statistic, rank.max(between), within - rank.max(between) + between),
            Criterion::LawleyHotelling => {
                (statistic / roots, rank * between, roots * (within - rank - 1.0) + 2.0)
            }
        };
        [odds * df2 / df1, df1, df2]
    }
}

impl Comparison for Roots {
    /// Each is put on a scale from 0 to 1, on which large values are extreme.
    fn of(&self, labels: &[u32]) -> f64 {
        let roots = self.roots(labels).into_iter();
        match self.criterion {
            Criterion::Wilks => {
                1.0 - roots.map(|root| 1.0 - root).product::<f64>().powf(self.count().recip())
            }
            Criterion::Roy => roots.fold(0.0, f64::max),
            Criterion::LawleyHotelling => {
                1.0 - (1.0 + roots.map(|root| root / (1.0 - root)).sum::<f64>()).recip()
            }
        }
    }

    fn error(&self) -> f64 {
        1e-12 + self.count() * self.data.error
    }

    fn work(&self) -> f64 {
        let each = |values: &Vec<f64>| 150 + 2 * values.len() + self.data.whitening.len();
        self.data.responses.iter().map(each).sum::<usize>() as f64 + 30.0 * self.count().powi(3)
    }

    fn reported(&self, value: f64) -> f64 {
        match self.criterion {
            Criterion::Wilks => (1.0 - value).powf(self.count()),
            Criterion::Roy | Criterion::LawleyHotelling => unbounded(value),
        }
    }
}
