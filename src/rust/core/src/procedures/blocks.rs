//! What the two-way table of a block design says besides its test.

use ndarray::{Array2, Axis};

use super::anova::Groups;
use super::read;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::randomize::design::Design;

impl Groups<'_> {
    /// The conventional analysis of a block design, by name: `f` with `df1` and `df2`; the
    /// Greenhouse-Geisser `epsilon` that multiplies both; and the intraclass correlations `icc_2_1`
    /// and `icc_3_1` of Shrout and Fleiss, with the blocks as judges.
    pub fn describe_blocks(&self, job: &Job) -> Result<Vec<(&'static str, f64)>> {
        let blocks = self.scheme.strata.unwrap_or_default();
        let design = Design::of_blocks(self.groups, self.scheme)?;
        let values = read(self.values, 0.0, design.objects(), job)?
            .0
            .swap_remove(0)
            .within(f64::INFINITY)
            .whole;
        let mut table = Array2::zeros((design.strata.len(), design.groups()));
        for ((&block, &treatment), &value) in blocks.iter().zip(self.groups).zip(&values) {
            table[[block as usize, treatment as usize]] = value as f64;
        }
        let (b, g) = (table.nrows() as f64, table.ncols() as f64);
        job.limits.check_work(Activity::Moments, b * g * b.min(g))?;
        table -= table.sum() / (b * g);
        let mut remove_means = |axis: usize| {
            let (means, each) = (table.sum_axis(Axis(axis)), table.len_of(Axis(axis)) as f64);
            table -= &(&means / each).insert_axis(Axis(axis));
            means.dot(&means) / each / (means.len() as f64 - 1.0)
        };
        let (of_blocks, of_treatments) = (remove_means(1), remove_means(0));
        let products = if b < g { table.dot(&table.t()) } else { table.t().dot(&table) };
        let (residual, df2) = (products.diag().sum(), (b - 1.0) * (g - 1.0));
        let error = residual / df2;
        Ok(vec![
            ("f", of_treatments / error),
            ("df1", g - 1.0),
            ("df2", df2),
            ("epsilon", residual * residual / (g - 1.0) / products.mapv(|x| x * x).sum()),
            (
                "icc_2_1",
                (of_treatments - error)
                    / (of_treatments + (b - 1.0) * error + b * (of_blocks - error) / g),
            ),
            ("icc_3_1", (of_treatments - error) / (of_treatments + (b - 1.0) * error)),
        ])
    }
}
