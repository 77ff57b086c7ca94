//! Estimating and testing the variance of a random intercept.

use std::f64::consts::TAU;

use super::fit::{Loss, Solution};
pub use super::likelihood::Likelihood;
use super::likelihood::Products;
use super::refit::{whole, Refit};
use super::{Model, Sorted};
use crate::base::checks::check_shape;
use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::runs;
use crate::contract::collect::Collector;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::statistic::{Scratch, Statistic};
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::each_draw;
use crate::data::algebra::{add_scaled, dot, Symmetric};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::randomize::draws::Draws;
use crate::randomize::generator::Generator;
use crate::randomize::scheme::{Exchange, Scheme};

/// A column is taken as constant within clusters if less than this share of its sum of squares lies
/// within them.
const CONSTANT: f64 = 1e-10;

/// Where the null distribution of a likelihood ratio comes from.
#[derive(Clone, Copy, Debug)]
pub enum NullModel<'a> {
    /// Dealing the rows into clusters of the same sizes (Fitzmaurice, Lipsitz and Ibrahim, 2007).
    Permuted(Scheme<'a>),
    /// Normal responses. The ratio does not depend on their variance or on the coefficients.
    Normal,
}

struct Clustered {
    design: Design,
    likelihood: Likelihood,
    /// Row after row, the orthonormal columns and then the residuals, of length 1 or else all 0.
    values: Vec<f64>,
    width: usize,
    has_residuals: bool,
}

impl Clustered {
    fn sums<'a>(
        &'a self,
        arrangement: &'a Arrangement,
    ) -> impl Iterator<Item = (usize, Vec<f64>)> + 'a {
        self.design.sizes.iter().enumerate().map(move |(cluster, &size)| {
            let sum = |column: usize| {
                arrangement
                    .members(cluster)
                    .iter()
                    .map(|&row| self.values[row as usize * self.width + column])
                    .sum::<f64>()
            };
            (size, (0..self.width).map(|column| sum(column) / (size as f64).sqrt()).collect())
        })
    }

    fn products(&self, arrangement: &Arrangement) -> Products {
        let (between, mut within) = (
            Products::between(self.width, self.sums(arrangement)),
            Symmetric::identity(self.width),
        );
        between.iter().for_each(|sizes| add_scaled(&mut within.entries, -1.0, &sizes.2.entries));
        Products { rows: self.design.objects(), within, between }
    }

    fn ratio(&self, arrangement: &Arrangement) -> f64 {
        if self.has_residuals {
            self.products(arrangement).statistic(self.likelihood)
        } else {
            0.0
        }
    }

    fn search_work(&self) -> f64 {
        let sizes = runs(&self.design.sizes).count();
        80.0 * (60 + sizes * (20 + self.width.pow(2)) + self.width.pow(3)) as f64
    }
}

impl Statistic for Clustered {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        whole(self.ratio(arrangement))
    }

    fn work(&self) -> f64 {
        2.0 * self.values.len() as f64 + self.search_work()
    }
}

impl Refit for Clustered {
    fn statistic(&self) -> f64 {
        self.ratio(&Arrangement::observed(&self.design))
    }

    fn rows(&self) -> usize {
        self.design.objects()
    }
}

/// Normal responses, drawn as their sufficient statistics, at a cost that follows the clusters and
/// not the rows. This gives the distribution of Crainiceanu and Ruppert (2004).
struct Simulated<'a> {
    data: &'a Clustered,
    sums: Vec<(usize, Vec<f64>)>,
    /// The coordinates of the model's columns in each direction that they span within clusters.
    directions: Vec<Vec<f64>>,
}

impl<'a> Simulated<'a> {
    fn new(data: &'a Clustered) -> Result<Self> {
        let (observed, last) = (Arrangement::observed(&data.design), data.width - 1);
        let mut within = data.products(&observed).within;
        within.factor(CONSTANT);
        let column = |column: usize| {
            Vec::from_iter(
                (0..=last).map(|row| within.row(row).get(column).copied().unwrap_or(0.0)),
            )
        };
        let directions = (0..last)
            .map(column)
            .enumerate()
            .filter(|(at, column)| column[*at] > 0.0)
            .map(|found| found.1)
            .collect();
        let simulated = Self { data, sums: data.sums(&observed).collect(), directions };
        let spanned = simulated.sums.len() + simulated.directions.len();
        if spanned <= last {
            return Err(Error::Input(Flaw::FixedClusters));
        }
        if spanned >= data.rows() {
            return Err(Error::Input(Flaw::NoResidual));
        }
        Ok(simulated)
    }

    fn draw(&self, generator: &mut Generator) -> f64 {
        let (rows, width) = (self.data.rows(), self.data.width);
        let mut with_response =
            |columns: &[f64]| [&columns[..width - 1], &[generator.normal()]].concat();
        let between = Products::between(
            width,
            self.sums.iter().map(|(size, sums)| (*size, with_response(sums))),
        );
        let mut within = Symmetric::zeros(width);
        self.directions
            .iter()
            .for_each(|direction| within.add_square(1.0, &with_response(direction)));
        within.row(width - 1)[width - 1] +=
            generator.chi_squared((rows - self.sums.len() - self.directions.len()) as f64);
        Products { rows, within, between }.statistic(self.data.likelihood)
    }
}

impl ReferenceSet for Simulated<'_> {
    fn exchange(&self) -> Exchange {
        Exchange::under(None)
    }

    fn arrangements(&self) -> Count {
        self.data.arrangements()
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let steps =
            self.data.search_work() + (self.sums.len() * (80 + self.data.width.pow(2))) as f64;
        each_draw(collector, draws, (steps, 0.0), job, |(): &mut (), generator| {
            whole(self.draw(generator))
        })
    }
}

impl Refit for Simulated<'_> {
    fn statistic(&self) -> f64 {
        self.data.statistic()
    }

    fn rows(&self) -> usize {
        self.data.rows()
    }
}

impl Model<'_> {
    /// Tests whether a random intercept for the `clusters`, numbered from 0, has any variance. The
    /// statistic is twice the log of the likelihood ratio.
    ///
    /// Figures: the estimated variances, `cluster` and `residual`, and the `log_likelihood`.
    pub fn test_variance(
        &self,
        clusters: &[u32],
        likelihood: Likelihood,
        null: NullModel,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        check_shape(self.responses.ncols(), 1)?;
        let model = Sorted::new(self, Some(clusters), job)?;
        let fit = Solution::new(&model, model.columns.len(), Loss::Squared, job)?;
        let (rows, rank, residuals) = (model.order.len(), fit.basis.rank(), &fit.residuals[0]);
        let length = dot(residuals, residuals).sqrt();
        let values = (0..rows).flat_map(|row| {
            fit.basis.row(row).into_iter().chain([residuals[row] / length.max(f64::MIN_POSITIVE)])
        });
        let scheme =
            if let NullModel::Permuted(scheme) = null { scheme } else { Scheme::default() };
        let design = model.design(&model.labels(clusters), scheme)?;
        let data = Clustered {
            design,
            likelihood,
            values: values.collect(),
            width: rank + 1,
            has_residuals: length > 0.0,
        };
        let simulated = Simulated::new(&data)?;
        let report = match null {
            NullModel::Permuted(_) => data.run(request, job)?,
            NullModel::Normal => simulated.run(request, job)?,
        };

        let [_, best] = data.products(&Arrangement::observed(&data.design)).maximise(likelihood);
        let (df, ln_volume) = match likelihood {
            Likelihood::Full => (rows as f64, 0.0),
            Likelihood::Restricted => (
                (rows - rank) as f64,
                fit.basis.ln_volume()
                    + fit.kept.iter().map(|&column| model.column_units[column].ln()).sum::<f64>(),
            ),
        };
        let variance = (length * model.unit * (best.squares / df).sqrt()).powi(2);
        let constant = df * (1.0 + (TAU / df).ln() + 2.0 * (length.ln() + model.unit.ln()));
        Ok(report.with([
            ("cluster", best.ratio * variance),
            ("residual", if best.deviance.is_finite() { variance } else { 0.0 }),
            ("log_likelihood", -0.5 * (best.deviance + constant) - ln_volume),
        ]))
    }
}
