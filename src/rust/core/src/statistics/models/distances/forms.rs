//! Quadratic forms of one matrix in a vector for each lane, in single precision.

use crate::base::error::Result;
use crate::base::instructions::products::{narrowed, ROUNDING, ROWS};
use crate::base::job::Job;
use crate::base::lanes::{Lanes, LANES};
use crate::data::packed::Packed;

/// The columns of a panel. Their vectors stay in the first-level cache while its rows stream by.
const PANEL: usize = 16 * ROWS;

pub(super) struct Forms {
    /// The upper triangle with half of the diagonal, over the `norm`. For each panel, each band of
    /// its rows in turn, from the diagonal or the panel's first column on.
    panels: Vec<Vec<[f32; ROWS]>>,
    norm: f64,
    /// The entries that a vector must have: a whole number of bands.
    pub length: usize,
}

impl Forms {
    pub fn new(matrix: &Packed, job: &Job) -> Result<Self> {
        let (length, norm) = ((matrix.size + ROWS - 1) / ROWS * ROWS, matrix.inner(matrix).sqrt());
        let scale = if norm > 0.0 { norm.recip() } else { 0.0 };
        let entry = |a: usize, b: usize| match b.checked_sub(a).filter(|_| b < matrix.size) {
            Some(0) => narrowed(matrix.row(a)[0] * scale / 2.0),
            Some(gap) => narrowed(matrix.row(a)[gap] * scale),
            None => 0.0,
        };
        let panel = |panel: usize| {
            let (first, end) = (panel * PANEL, length.min((panel + 1) * PANEL));
            let mut columns = Vec::with_capacity(end / ROWS * (end - first));
            for top in (0..end).step_by(ROWS) {
                let column = |b: usize| std::array::from_fn(|row| entry(top + row, b));
                columns.extend((first.max(top)..end).map(column));
            }
            Ok(columns)
        };
        Ok(Self { panels: job.map((length + PANEL - 1) / PANEL, panel)?, norm, length })
    }

    /// A bound on the error of a whole form, for vectors of length 1.
    pub fn error(&self) -> f64 {
        1.01 * (PANEL.min(self.length) + ROWS + 6) as f64 * ROUNDING * self.norm
    }

    /// For each of the `lefts`, one after another, its product with the upper half of the matrix
    /// and with `right`. Two such halves make a whole form.
    pub fn halves(
        &self,
        lefts: &[Lanes<f32>],
        right: &[Lanes<f32>],
        job: &Job,
    ) -> Result<Vec<Lanes<f64>>> {
        let (mut halves, mut sums) =
            (vec![Lanes::all(0.0); lefts.len() / self.length], [Lanes::all(0.0); ROWS]);
        for (first, panel) in (0..).step_by(PANEL).zip(&self.panels) {
            job.check()?;
            job.instructions.run(
                #[inline(always)]
                || {
                    let (end, mut rest) = (self.length.min(first + PANEL), &panel[..]);
                    for top in (0..end).step_by(ROWS) {
                        let (vectors, columns) = (&right[first.max(top)..end], rest);
                        rest = &rest[vectors.len()..];
                        job.instructions.products(columns, vectors, &mut sums);
                        for (half, left) in halves.iter_mut().zip(lefts.chunks_exact(self.length)) {
                            let mut band = [0.0; LANES];
                            for (sums, left) in sums.iter().zip(&left[top..top + ROWS]) {
                                (0..LANES)
                                    .for_each(|lane| band[lane] += sums.0[lane] * left.0[lane]);
                            }
                            (0..LANES).for_each(|lane| half.0[lane] += f64::from(band[lane]));
                        }
                    }
                },
            );
        }
        Ok(halves.iter().map(|half| half.map(|sum| sum * self.norm)).collect())
    }
}
