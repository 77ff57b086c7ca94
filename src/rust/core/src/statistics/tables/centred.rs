//! The sum of the products of two variables, in whole numbers.

use super::measures::{Measure, ROOM};
use crate::data::crosstab::{Crosstab, Margin};
use crate::data::grid::Grid;

/// A variable's values as whole numbers about their mean.
pub(crate) struct Centred {
    pub grid: Grid,
    /// The mean that rounding leaves, and the sum of squares about it.
    pub mean: f64,
    pub squares: f64,
    largest: f64,
}

impl Centred {
    fn new(values: &[f64], margin: &Margin, total: u64) -> Self {
        let mut grid = Grid::read(values).on_any_lattice();
        let origin = (sum(&grid, margin) / i128::from(total)) as i64;
        grid.whole.iter_mut().for_each(|value| *value -= origin);
        Self::about_its_mean(grid, margin, total)
    }

    fn about_its_mean(grid: Grid, margin: &Margin, total: u64) -> Self {
        let mean = sum(&grid, margin) as f64 / total as f64;
        let squares = grid
            .whole
            .iter()
            .zip(&margin.totals)
            .map(|(&x, &n)| n as f64 * (x as f64 - mean).powi(2))
            .sum();
        let largest = grid.whole.iter().fold(0, |largest, value| value.abs().max(largest)) as f64;
        Self { grid, mean, squares, largest }
    }
}

fn sum(grid: &Grid, margin: &Margin) -> i128 {
    grid.whole.iter().zip(&margin.totals).map(|(&x, &n)| i128::from(x) * i128::from(n)).sum()
}

/// One scale for the products of a table's variables, which its strata share.
pub(crate) struct ProductScale {
    pub variables: [Centred; 2],
    /// The products are divided by this power of two, so that their sum has room.
    pub step: f64,
}

impl ProductScale {
    /// `values` are those of the rows and of the columns.
    pub fn new(table: &Crosstab, [x, y]: [&[f64]; 2]) -> Self {
        let [a, b] = [(x, &table.rows), (y, &table.columns)]
            .map(|(values, margin)| Centred::new(values, margin, table.total));
        let shift = (a.largest * b.largest * table.total as f64 / ROOM).log2().ceil().max(0.0);
        Self { variables: [a, b], step: 2_f64.powi(shift as i32) }
    }

    /// The variables in one `stratum`, whose rows and columns have these `places` in the whole.
    pub fn within(&self, stratum: &Crosstab, places: &[Vec<usize>; 2]) -> [Centred; 2] {
        [(0, &stratum.rows), (1, &stratum.columns)].map(|(side, margin)| {
            let all = &self.variables[side].grid;
            let whole = places[side].iter().map(|&place| all.whole[place]).collect();
            Centred::about_its_mean(Grid { whole, ..*all }, margin, stratum.total)
        })
    }

    /// The sum of the products in such a stratum.
    pub fn measure(&self, stratum: &Crosstab, places: [Vec<usize>; 2]) -> Measure {
        let ([a, b], step) = (self.within(stratum, &places), self.step);
        let (shift, rounding) = (step.log2().round() as u32, f64::from(step > 1.0));
        let error = (a.grid.error * b.largest + b.grid.error * a.largest) / step + rounding;
        let centre = stratum.total as f64 * a.mean * b.mean / step;
        let factors = [(&a, step), (&b, 1.0)]
            .map(|(own, step)| own.grid.whole.iter().map(|&x| x as f64 / step).collect());
        let product = move |row: usize, column: usize| {
            ((i128::from(a.grid.whole[row]) * i128::from(b.grid.whole[column])) >> shift) as i64
        };
        let mut measure = Measure::linear(stratum, Box::new(product), error, centre);
        measure.factors = Some((factors, rounding));
        measure
    }
}
