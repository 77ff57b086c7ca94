//! Sums of a symmetric matrix that is computed a panel of rows at a time and never held whole.

use ndarray::{s, Array1, Array2, ArrayView2};

use crate::base::error::{Activity, Result};
use crate::base::job::Job;

const PANEL: usize = 256;
const STEPS_PER_PRODUCT: f64 = 0.05;

/// `row(i, entries)` writes the `i` entries that come before the diagonal.
pub(super) struct Dense<'a, F> {
    pub size: usize,
    pub row: F,
    pub job: &'a Job,
}

/// Refuses a matrix whose triangles would take too long.
pub(super) fn admit(size: usize, job: &Job) -> Result<()> {
    job.limits.check_work(Activity::Moments, STEPS_PER_PRODUCT * (size as f64).powi(3) / 6.0)?;
    job.limits.check_memory(Activity::Moments, (16 * PANEL.min(size) * size) as f64)
}

impl<F: Fn(usize, &mut [f64]) + Sync> Dense<'_, F> {
    fn panels(&self) -> usize {
        (self.size + PANEL - 1) / PANEL
    }

    /// Some rows of the lower triangle, with zeros from the diagonal on.
    fn panel(&self, index: usize) -> Result<Array2<f64>> {
        let (first, end) = (index * PANEL, self.size.min((index + 1) * PANEL));
        let mut panel = Array2::zeros((end - first, end));
        for (row, mut entries) in (first..).zip(panel.rows_mut()) {
            (self.row)(row, &mut entries.as_slice_mut().unwrap_or_default()[..row]);
            self.job.check()?;
        }
        Ok(panel)
    }

    /// For each row i, the sum over j of `term(entry, j)`.
    pub fn row_sums(&self, term: impl Fn(f64, usize) -> f64 + Sync) -> Result<Array1<f64>> {
        let of_panel = |index: usize| {
            let (first, end) = (index * PANEL, self.size.min((index + 1) * PANEL));
            let (mut sums, mut entries) = (vec![0.0; end], vec![0.0; end]);
            for i in first..end {
                (self.row)(i, &mut entries[..i]);
                for (j, &entry) in entries[..i].iter().enumerate() {
                    sums[j] += term(entry, i);
                }
                sums[i] +=
                    entries[..i].iter().enumerate().map(|(j, &entry)| term(entry, j)).sum::<f64>();
                self.job.check()?;
            }
            Ok(sums)
        };
        let mut total = Array1::zeros(self.size);
        for sums in self.job.map(self.panels(), of_panel)? {
            total.iter_mut().zip(sums).for_each(|(total, sum)| *total += sum);
        }
        Ok(total)
    }

    /// The trace of the matrix's cube.
    pub fn triangles(&self) -> Result<f64> {
        let with = |upper: ArrayView2<f64>, lower: &Array2<f64>| {
            let (rows, end) = lower.dim();
            let two_sides = upper.slice(s![.., ..end]).dot(&lower.t());
            (two_sides * upper.slice(s![.., end - rows..end])).sum()
        };
        let of_panel = |index: usize| {
            let own = self.panel(index)?;
            let earlier = (0..index).map(|other| Ok(with(own.view(), &self.panel(other)?)));
            Ok(earlier.sum::<Result<f64>>()? + with(own.view(), &own))
        };
        Ok(6.0 * self.job.map(self.panels(), of_panel)?.into_iter().sum::<f64>())
    }
}
