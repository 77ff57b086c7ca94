//! The statistics of a table, as whole numbers. Large values mean association.

use crate::base::divisors::least_common_multiple;
use crate::base::runs::runs_by;
use crate::contract::tail::TieWindow;
use crate::data::crosstab::{Cell, Crosstab, Margin};
use crate::data::factorials::{in_whole_numbers, ln_ratio, TABULATED};

/// Scaled statistics stay below this, so that a network can hold them.
pub(crate) const ROOM: f64 = (1_u64 << 58) as f64;

type Weight = Box<dyn Fn(usize, usize) -> i64 + Send + Sync>;

pub(crate) enum Shape {
    /// Each object adds the weight of its row and column.
    Linear(Weight),
    /// Each cell adds its squared count, times a whole number for its row and one for its column.
    Squares([Vec<i64>; 2]),
    /// Each cell adds its squared excess over a divisor for its row and one for its column.
    Excesses([Vec<f64>; 2]),
    /// Each cell adds the logarithm of the factorial of its count, from a table if there is one.
    Improbability(Vec<i64>),
    /// The concordant pairs less the discordant ones.
    Concordance,
}

pub(crate) struct Measure {
    pub shape: Shape,
    /// What one unit of the value stands for.
    pub unit: f64,
    /// How far apart two values can be and tie, besides a few roundings of their size.
    slack: f64,
    /// The null mean, if the measure has a direction.
    pub centre: Option<f64>,
    /// If each weight is a product: the factors of the rows and of the columns, and how far a
    /// weight may have been rounded.
    pub factors: Option<([Vec<f64>; 2], f64)>,
}

impl Measure {
    /// Each weight may be wrong by `error`. `centre` is the null mean of their sum.
    pub fn linear(table: &Crosstab, weight: Weight, error: f64, centre: f64) -> Self {
        Self {
            shape: Shape::Linear(weight),
            unit: 1.0,
            slack: 4.0 * error * table.total as f64,
            centre: Some(centre),
            factors: None,
        }
    }

    pub fn concordance() -> Self {
        Self { shape: Shape::Concordance, unit: 1.0, slack: 0.0, centre: Some(0.0), factors: None }
    }

    /// The sum of the squared counts, each divided by its row's total and its column's if so asked.
    /// `largest` bounds it.
    pub fn squares(table: &Crosstab, divided: [bool; 2], largest: f64) -> Self {
        let divisors = |margin: &Margin, divided: bool| {
            Vec::from_iter(margin.totals.iter().map(|&total| if divided { total } else { 1 }))
        };
        let divisors = [divisors(&table.rows, divided[0]), divisors(&table.columns, divided[1])];
        let exact = least_common_multiple(&divisors[0])
            .zip(least_common_multiple(&divisors[1]))
            .filter(|&(a, b)| (a, b) == (1, 1) || a as f64 * b as f64 * largest < ROOM);
        if let Some((of_rows, of_columns)) = exact {
            let factors = |divisors: &[u64], multiple: u64| {
                divisors.iter().map(|n| (multiple / n) as i64).collect()
            };
            let shape =
                Shape::Squares([factors(&divisors[0], of_rows), factors(&divisors[1], of_columns)]);
            return Self {
                shape,
                unit: (of_rows as f64 * of_columns as f64).recip(),
                slack: 0.0,
                centre: None,
                factors: None,
            };
        }
        // The spread of the statistic shrinks as the table grows, so tables too large for an exact
        // count get a finer unit.
        let unit = largest / ROOM / (table.total as f64 / TABULATED as f64).max(1.0);
        let scaled =
            |divisors: &[u64], unit: f64| divisors.iter().map(|&n| n as f64 * unit).collect();
        let shape = Shape::Excesses([scaled(&divisors[0], unit), scaled(&divisors[1], 1.0)]);
        Self {
            shape,
            unit,
            slack: 4.0 * (table.rows.len() * table.columns.len()).min(table.total as usize) as f64,
            centre: None,
            factors: None,
        }
    }

    /// Minus the logarithm of the table's probability, less a constant.
    pub fn improbability(table: &Crosstab) -> Self {
        if table.total > TABULATED {
            let unit = 2_f64.powi(-60);
            let error =
                table.sum(|row, column, count| (count - table.expected(row, column)).abs() + 24.0);
            let slack = 8.0 * f64::EPSILON * error * (table.total as f64).ln() / unit;
            return Self {
                shape: Shape::Improbability(Vec::new()),
                unit,
                slack,
                centre: None,
                factors: None,
            };
        }
        let unit = (ln_ratio(table.total, 0) + 1.0) / ROOM;
        Self {
            shape: Shape::Improbability(in_whole_numbers(table.total as usize, unit.recip())),
            unit,
            slack: 0.0,
            centre: None,
            factors: None,
        }
    }

    /// What a cell adds beyond what it would if it were empty. Concordance is not a sum of such
    /// terms.
    #[inline]
    pub fn of_cell(&self, table: &Crosstab, row: usize, column: usize, count: u64) -> i128 {
        match &self.shape {
            Shape::Linear(weight) => i128::from(weight(row, column)) * i128::from(count),
            Shape::Squares([rows, columns]) => {
                i128::from(rows[row] * columns[column]) * i128::from(count).pow(2)
            }
            Shape::Excesses([rows, columns]) => {
                let term = |count: u64| {
                    whole(table.excess(row, column, count).powi(2) / (rows[row] * columns[column]))
                };
                term(count) - term(0)
            }
            Shape::Improbability(logs) if logs.is_empty() => {
                let typical = table.expected(row, column) as u64;
                whole(ln_ratio(count, typical) / self.unit)
                    - whole(ln_ratio(0, typical) / self.unit)
            }
            Shape::Improbability(logs) => logs[count as usize].into(),
            Shape::Concordance => 0,
        }
    }

    /// Whether a cell may be given in several parts.
    pub fn is_additive(&self) -> bool {
        matches!(self.shape, Shape::Linear(_) | Shape::Concordance)
    }

    /// The value for `cells` that come row after row.
    pub fn value(&self, table: &Crosstab, cells: &[Cell], tree: &mut Vec<u64>) -> i128 {
        match self.shape {
            Shape::Concordance => concordance(cells, table.columns.len(), tree),
            _ => cells
                .iter()
                .map(|cell| {
                    self.of_cell(table, cell.row as usize, cell.column as usize, cell.count)
                })
                .sum(),
        }
    }

    /// The values that tie with `observed`.
    pub fn around(&self, table: &Crosstab, observed: i128) -> TieWindow {
        let rounding = match &self.shape {
            Shape::Excesses([rows, columns]) => {
                let term = |row: usize, column: usize, count: f64| {
                    table.excess(row, column, count as u64).powi(2) / (rows[row] * columns[column])
                };
                16.0 * f64::EPSILON
                    * (table.sum(term)
                        + ROOM * f64::from(table.cells.len() < rows.len() * columns.len()))
            }
            _ => 0.0,
        };
        TieWindow::near(observed, 0.0, self.slack + rounding)
    }

    /// Two rows (or columns) of the same class are interchangeable whenever their remaining totals
    /// are equal.
    pub fn class(&self, side: usize, index: usize) -> u64 {
        match &self.shape {
            Shape::Squares(factors) => factors[side][index] as u64,
            Shape::Improbability(_) => 0,
            _ => index as u64,
        }
    }
}

/// Converting by way of 64 bits, where that is enough, is many times faster.
#[inline]
fn whole(value: f64) -> i128 {
    if value.abs() < 9e18 {
        (value as i64).into()
    } else {
        value as i128
    }
}

/// For an object in each cell, the objects that are concordant with it less the discordant ones.
pub(crate) fn balances(table: &Crosstab) -> Vec<f64> {
    let (columns, mut tree) = (table.columns.len(), Vec::new());
    let mut balances = vec![0.0; table.cells.len()];
    let mut own = balances.iter_mut();
    against_rows_above(&table.cells, columns, &mut tree, |_, lead| {
        own.next().into_iter().for_each(|balance| *balance += lead as f64);
    });
    // Turning the table half round puts the rows below above.
    let turn = |cell: &Cell| Cell { column: columns as u32 - 1 - cell.column, ..*cell };
    let (turned, mut own) =
        (Vec::from_iter(table.cells.iter().rev().map(turn)), balances.iter_mut());
    against_rows_above(&turned, columns, &mut tree, |_, lead| {
        own.next_back().into_iter().for_each(|balance| *balance += lead as f64);
    });
    balances
}

/// Kendall's S.
fn concordance(cells: &[Cell], columns: usize, tree: &mut Vec<u64>) -> i128 {
    let mut score = 0;
    against_rows_above(cells, columns, tree, |cell, lead| {
        score += i128::from(cell.count) * i128::from(lead);
    });
    score
}

/// Gives each cell with the objects above it that are to its left, less those to its right. Their
/// counts are kept in a Fenwick tree over the columns.
#[inline]
fn against_rows_above(
    cells: &[Cell],
    columns: usize,
    tree: &mut Vec<u64>,
    mut visit: impl FnMut(&Cell, i64),
) {
    tree.clear();
    tree.resize(columns + 1, 0);
    let before = |tree: &[u64], end: usize| -> u64 {
        std::iter::successors(Some(end), |&at| Some(at & at.wrapping_sub(1)))
            .take_while(|&at| at > 0)
            .map(|at| tree[at])
            .sum()
    };
    let mut above = 0;
    for row in runs_by(cells, |a, b| a.row == b.row) {
        for cell in &cells[row.clone()] {
            let (left, right) = (
                before(tree, cell.column as usize),
                above - before(tree, cell.column as usize + 1),
            );
            visit(cell, left as i64 - right as i64);
        }
        for cell in &cells[row] {
            let mut at = cell.column as usize + 1;
            while at <= columns {
                tree[at] += cell.count;
                at += at & at.wrapping_neg();
            }
            above += cell.count;
        }
    }
}
