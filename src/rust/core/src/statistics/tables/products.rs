//! A quick first pass for a correlation, whose statistic is a sum of products.

use crate::base::instructions::Instructions;
use crate::data::algebra::dot_in_lanes;
use crate::data::crosstab::Crosstab;
use crate::randomize::generator::swap_back;

/// The two factors of each object's product, with the objects in the order of their categories.
pub(super) struct Products {
    rows: Vec<f64>,
    columns: Vec<f64>,
    /// A bound on the error of an estimate.
    pub margin: f64,
}

impl Products {
    /// The `factors` are those of each row and of each column. Each product that the statistic
    /// holds may be up to `rounding` from the true one.
    pub fn new(table: &Crosstab, factors: &[Vec<f64>; 2], rounding: f64) -> Self {
        let [rows, columns] =
            [(&table.rows, &factors[0]), (&table.columns, &factors[1])].map(|(margin, own)| {
                Vec::from_iter(margin.objects().into_iter().map(|at| own[at as usize]))
            });
        let (count, length) = (rows.len() as f64, |x: &[f64]| dot_in_lanes(x, x).sqrt());
        let margin =
            count * rounding + (count + 4.0) * f64::EPSILON * length(&rows) * length(&columns);
        Self { rows, columns, margin }
    }

    /// The sum of products once the columns have been shuffled by these `picks`.
    #[inline(always)]
    pub fn estimate(&self, picks: &[u32], shuffled: &mut Vec<f64>, set: Instructions) -> f64 {
        shuffled.clone_from(&self.columns);
        set.run(
            #[inline(always)]
            || {
                swap_back(shuffled, picks);
                dot_in_lanes(&self.rows, shuffled)
            },
        )
    }
}
