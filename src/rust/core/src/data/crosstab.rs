//! A two-way table of counts, held by its non-empty cells.

use ndarray::{Array2, ArrayView2};

use super::scores::{Keys, Ranking};
use crate::base::checks::check_shape;
use crate::base::count::Count;
use crate::base::doubles::LARGEST_WHOLE;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::runs::partition;
use crate::data::permutations::Permutations;

/// Objects classified by several variables.
#[derive(Clone, Copy, Debug)]
pub struct Classified<'a> {
    /// A column for each variable, holding values or the numbers of categories.
    pub values: ArrayView2<'a, f64>,
    /// The number of objects that each row stands for, if it is not 1. Each must be positive.
    pub counts: Option<&'a [f64]>,
    /// The only permutations that are allowed, and which of two variables they move. Each row must
    /// then be one object.
    pub given: Option<(&'a Permutations, usize)>,
}

/// The objects of a table, with the only permutations that may pair them anew.
#[derive(Clone, Debug)]
pub(crate) struct GivenPairings {
    pub permutations: Permutations,
    /// The row and the column of each object.
    categories: [Vec<u32>; 2],
    /// Which of those the permutations move.
    moved: usize,
}

impl GivenPairings {
    /// Replaces `cells` with those of the table that one of the permutations makes.
    pub fn fill(&self, number: u64, cells: &mut Vec<Cell>) {
        let cell = |(place, &from): (usize, &u32)| {
            let [row, column] = [0, 1].map(|variable| {
                self.categories[variable]
                    [if variable == self.moved { from as usize } else { place }]
            });
            Cell { row, column, count: 1 }
        };
        cells.clear();
        cells.extend(self.permutations.order(number).iter().enumerate().map(cell));
        merge_cells(cells);
    }
}

/// Sorts `cells` row after row, and adds up the counts of any that are the same cell.
fn merge_cells(cells: &mut Vec<Cell>) {
    cells.sort_unstable();
    cells.dedup_by(|next, kept| {
        let same = (next.row, next.column) == (kept.row, kept.column);
        kept.count += if same { next.count } else { 0 };
        same
    });
}

/// One variable's categories, in increasing order.
#[derive(Clone, Debug)]
pub(crate) struct Margin {
    pub totals: Vec<u64>,
    pub values: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub row: u32,
    pub column: u32,
    pub count: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Crosstab {
    /// Row after row.
    pub cells: Vec<Cell>,
    pub rows: Margin,
    pub columns: Margin,
    pub total: u64,
    pub given: Option<GivenPairings>,
}

impl Classified<'_> {
    pub(crate) fn count(&self, row: usize) -> u64 {
        self.counts.map_or(1, |counts| counts[row] as u64)
    }

    /// A variable's margin, and the category of each row.
    pub(crate) fn variable(&self, variable: usize) -> Result<(Margin, Vec<u32>)> {
        let rows = self.values.nrows();
        let valid = |counts: &[f64]| {
            counts.len() == rows
                && counts.iter().all(|n| *n >= 1.0 && n.fract() == 0.0)
                && counts.iter().sum::<f64>() < LARGEST_WHOLE
        };
        if rows == 0
            || variable >= self.values.ncols()
            || !self.counts.map_or(true, valid)
            || self.values.iter().any(|x| x.is_nan())
        {
            return Err(Error::Input(Flaw::BadCounts));
        }
        let values = self.values.column(variable).to_vec();
        let ranking = Ranking::of_all(&Keys::read(&values).keys);
        let (mut margin, mut categories) =
            (Margin { totals: Vec::new(), values: Vec::new() }, vec![0; rows]);
        for (category, tie) in (0..).zip(ranking.ties) {
            let members = &ranking.order[tie];
            members.iter().for_each(|&row| categories[row as usize] = category);
            margin.totals.push(members.iter().map(|&row| self.count(row as usize)).sum());
            margin.values.push(values[members[0] as usize]);
        }
        Ok((margin, categories))
    }

    /// The first variable in rows against the second in columns.
    pub(crate) fn crosstab(&self) -> Result<Crosstab> {
        let ((rows, row_of), (columns, column_of)) = (self.variable(0)?, self.variable(1)?);
        let cell =
            |at: usize| Cell { row: row_of[at], column: column_of[at], count: self.count(at) };
        let mut cells: Vec<Cell> = (0..row_of.len()).map(cell).collect();
        merge_cells(&mut cells);
        let total = rows.totals.iter().sum();
        let given = |(permutations, moved): (&Permutations, usize)| {
            check_shape(permutations.rows(), row_of.len())?;
            check_shape(permutations.rows(), total as usize)?;
            let (permutations, categories) = (permutations.clone(), [row_of, column_of]);
            Ok(GivenPairings { permutations, categories, moved })
        };
        Ok(Crosstab { cells, total, rows, columns, given: self.given.map(given).transpose()? })
    }

    /// The table of each stratum, or the one table if there are no `strata`.
    pub(crate) fn layers(&self, strata: Option<&[u32]>) -> Result<Vec<Crosstab>> {
        let Some(strata) = strata else { return Ok(vec![self.crosstab()?]) };
        self.variable(0)?;
        check_shape(strata.len(), self.values.nrows())?;
        if let Some((permutations, _)) = self.given {
            check_shape(permutations.rows(), strata.len())?;
            if !permutations.stay_within(strata) {
                return Err(Error::Input(Flaw::LeavesStratum));
            }
        }
        let layer = |rows: &Vec<u32>| {
            let shape = (rows.len(), self.values.ncols());
            let values =
                Array2::from_shape_fn(shape, |(at, own)| self.values[[rows[at] as usize, own]]);
            let counts = Vec::from_iter(rows.iter().map(|&row| self.count(row as usize) as f64));
            let given = self.given.map(|(all, moved)| (all.of_rows(rows), moved));
            let given = given.as_ref().map(|(own, moved)| (own, *moved));
            Classified { values: values.view(), counts: Some(&counts), given }.crosstab()
        };
        partition(strata)?.iter().map(layer).collect()
    }
}

impl Margin {
    pub fn len(&self) -> usize {
        self.totals.len()
    }

    /// The sum over the categories of a function of their totals.
    pub fn sum(&self, term: impl Fn(f64) -> f64) -> f64 {
        self.totals.iter().map(|&total| term(total as f64)).sum()
    }

    /// For each category of `part`, the number of the same category here.
    pub fn places_of(&self, part: &Self) -> Vec<usize> {
        // Values that tie may differ in their last digits, so the nearest is taken.
        let place = |&value: &f64| {
            let above = self.values.partition_point(|&own| own < value).min(self.len() - 1);
            let below = above.saturating_sub(1);
            if value - self.values[below] < self.values[above] - value {
                below
            } else {
                above
            }
        };
        part.values.iter().map(place).collect()
    }

    /// The pairs of objects that share a category.
    pub fn tied_pairs(&self) -> i128 {
        self.totals.iter().copied().map(pairs).sum()
    }

    /// The average rank in each category.
    pub fn midranks(&self) -> Vec<f64> {
        let mut below = 0.0;
        let midrank = |&total: &u64| {
            below += total as f64;
            below - (total as f64 - 1.0) / 2.0
        };
        self.totals.iter().map(midrank).collect()
    }

    /// The category of every object, in order.
    pub fn objects(&self) -> Vec<u32> {
        (0..)
            .zip(&self.totals)
            .flat_map(|(category, &total)| std::iter::repeat(category).take(total as usize))
            .collect()
    }

    /// The ways to deal the objects into the categories.
    pub fn allocations(&self) -> Count {
        Count::multinomial(self.totals.iter().copied())
    }
}

pub(crate) fn pairs(objects: u64) -> i128 {
    i128::from(objects) * (i128::from(objects) - 1) / 2
}

impl Crosstab {
    pub fn transposed(&self) -> Self {
        let mut cells: Vec<Cell> = self
            .cells
            .iter()
            .map(|cell| Cell { row: cell.column, column: cell.row, ..*cell })
            .collect();
        cells.sort_unstable();
        let given = self.given.clone().map(|mut given| {
            given.categories.reverse();
            GivenPairings { moved: 1 - given.moved, ..given }
        });
        let (rows, columns) = (self.columns.clone(), self.rows.clone());
        Self { cells, rows, columns, total: self.total, given }
    }

    /// The sum over the non-empty cells of a function of their row, column and count.
    pub fn sum(&self, term: impl Fn(usize, usize, f64) -> f64) -> f64 {
        self.cells
            .iter()
            .map(|cell| term(cell.row as usize, cell.column as usize, cell.count as f64))
            .sum()
    }

    /// The count that a cell has on average.
    pub fn expected(&self, row: usize, column: usize) -> f64 {
        self.rows.totals[row] as f64 * self.columns.totals[column] as f64 / self.total as f64
    }

    /// How far `count` is above that, with no loss of digits.
    pub fn excess(&self, row: usize, column: usize, count: u64) -> f64 {
        let margins = i128::from(self.rows.totals[row]) * i128::from(self.columns.totals[column]);
        (i128::from(count) * i128::from(self.total) - margins) as f64 / self.total as f64
    }

    pub fn degrees_of_freedom(&self) -> f64 {
        (self.rows.len() - 1) as f64 * (self.columns.len() - 1) as f64
    }
}
