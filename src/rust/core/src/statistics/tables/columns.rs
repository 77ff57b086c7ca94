//! Tables as the paths of a network: a stage fills a column, and a state is what the rows have
//! left.

use super::measures::{Measure, Shape};
use crate::base::count::Count;
use crate::base::runs::runs;
use crate::counting::exact::network::Stages;
use crate::data::crosstab::Crosstab;
use crate::data::factorials::{pascal, PASCAL_ROWS, TABULATED};

const MOST_ROWS: usize = 64;
/// A column may be filled in this many ways from one state.
const MOST_FILLINGS: f64 = 4e6;

/// The paths add up to the ways of dealing the objects into the columns.
pub(super) struct Columns<'a> {
    /// What a cell adds, by row, stage and count. Empty for concordance.
    costs: Vec<Vec<Vec<i64>>>,
    rows: Vec<u64>,
    pub columns: Vec<u64>,
    /// The stretches of rows that can be exchanged.
    alike: Vec<std::ops::Range<usize>>,
    /// Whether a cell's cost rises ever faster with its count.
    curved: bool,
    bits: u32,
    binomials: &'a Binomials,
}

impl<'a> Columns<'a> {
    /// The side with fewer categories serves as the rows.
    pub fn new(table: &Crosstab, measure: &Measure, binomials: &'a Binomials) -> Option<Self> {
        let side = usize::from(table.columns.len() < table.rows.len());
        let margins = [&table.rows.totals, &table.columns.totals];
        let (rows, columns) = (margins[side], margins[1 - side]);
        let (tallest, widest) = (*rows.iter().max()?, *columns.iter().max()?);
        let bits = u64::BITS - tallest.leading_zeros();
        let ordered = matches!(measure.shape, Shape::Concordance);
        let mut stages: Vec<usize> = (0..columns.len()).collect();
        let mut order: Vec<usize> = (0..rows.len()).collect();
        if !ordered {
            // The columns at the two ends meet only one node each, so they should be the largest.
            stages.sort_by_key(|&column| columns[column]);
            stages[..columns.len() - 1].rotate_right(usize::from(columns.len() > 2));
            order.sort_by_key(|&row| measure.class(side, row));
        }
        let free =
            stages[..stages.len() - 1].iter().map(|&column| columns[column]).max().unwrap_or(0);
        let bounded = rows.iter().map(|&total| total.min(free) as f64 + 1.0).product::<f64>()
            / (free as f64 + 1.0).min(tallest as f64 + 1.0);
        let fillings = bounded
            .min(Count::binomial(free + rows.len() as u64 - 1, rows.len() as u64 - 1).to_f64());
        let small = table.total <= TABULATED
            && rows.len() <= MOST_ROWS
            && (rows.len() * columns.len()) as u64 * widest < 1 << 24;
        if !small || bits as usize * rows.len() > 128 || fillings > MOST_FILLINGS {
            return None;
        }
        // A row may be exchanged for a larger one.
        let cell = |row: usize, column: usize| {
            let (i, j) = if side == 0 { (row, column) } else { (column, row) };
            (0..=tallest.min(columns[column]))
                .map(|count| measure.of_cell(table, i, j, count) as i64)
                .collect()
        };
        let costs = order
            .iter()
            .filter(|_| !ordered)
            .map(|&row| stages.iter().map(|&column| cell(row, column)).collect())
            .collect();
        // Against a variable with no ties, the order of the other's categories does not matter to
        // S.
        let classes: Vec<u64> = order
            .iter()
            .map(|&row| if ordered && widest == 1 { 0 } else { measure.class(side, row) })
            .collect();
        Some(Self {
            costs,
            rows: order.iter().map(|&row| rows[row]).collect(),
            columns: stages.iter().map(|&column| columns[column]).collect(),
            alike: runs(&classes).filter(|run| run.len() > 1).collect(),
            curved: !measure.is_additive(),
            bits,
            binomials,
        })
    }

    fn left(&self, stage: usize, state: u128) -> Vec<u64> {
        let field =
            |row: usize| (state >> (row as u32 * self.bits)) as u64 & ((1 << self.bits) - 1);
        if stage == 0 {
            self.rows.clone()
        } else {
            (0..self.rows.len()).map(field).collect()
        }
    }

    fn key(&self, left: &[u64]) -> u128 {
        let mut sorted = [0; MOST_ROWS];
        let sorted = &mut sorted[..left.len()];
        sorted.copy_from_slice(left);
        self.alike.iter().for_each(|run| sorted[run.clone()].sort_unstable());
        // Concordance depends only on the order of the rows that have anything left.
        let kept = sorted.iter().rev().filter(|&&left| left > 0 || !self.costs.is_empty());
        kept.fold(0, |key, &left| key << self.bits | u128::from(left))
    }

    /// Takes `wanted` objects from the rows from `row` on, which have `later` left among them.
    fn fill(
        &self,
        (stage, row): (usize, usize),
        left: &mut [u64],
        (wanted, later): (u64, u64),
        (cost, ways): (i64, Count),
        arc: &mut dyn FnMut(u128, i64, Count),
    ) {
        if wanted == 0 {
            return arc(self.key(left), cost, ways);
        }
        let own = left[row];
        for count in wanted.saturating_sub(later - own)..=wanted.min(own) {
            let added = match self.costs.get(row) {
                Some(costs) => costs[stage][count as usize],
                // What stays for later columns is concordant if it is below, and discordant if
                // above.
                None => {
                    count as i64
                        * ((later - own - (wanted - count)) as i64
                            - left[..row].iter().sum::<u64>() as i64)
                }
            };
            left[row] = own - count;
            self.fill(
                (stage, row + 1),
                left,
                (wanted - count, later - own),
                (cost + added, ways * self.binomials.get(own, count)),
                arc,
            );
        }
        left[row] = own;
    }
}

impl Stages for Columns<'_> {
    fn stages(&self) -> usize {
        self.columns.len()
    }

    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let mut left = self.left(stage, state);
        let all = left.iter().sum();
        self.fill((stage, 0), &mut left, (self.columns[stage], all), (0, Count::ONE), arc);
    }

    /// With any price on each row's objects and each column's, the margins can be dropped, and
    /// every cell minimised alone. Prices near the slopes at the expected counts make this bound
    /// tight.
    fn least(&self, stage: usize, state: u128) -> Option<i64> {
        if !self.curved {
            return None;
        }
        let (left, columns) = (self.left(stage, state), &self.columns[stage..]);
        let all = left.iter().sum::<u64>() as f64;
        let slope = |row: usize, column: usize| {
            let costs = &self.costs[row][stage + column];
            let step = |at: usize| {
                (costs[at.min(costs.len() - 2) + 1] - costs[at.min(costs.len() - 2)]) as f64
            };
            let at = (left[row] as f64 * columns[column] as f64 / all - 0.5).max(0.0);
            step(at as usize) * (1.0 - at.fract()) + step(at as usize + 1) * at.fract()
        };
        let of_row = |row| {
            (0..columns.len())
                .map(|column| slope(row, column) * columns[column] as f64 / all)
                .sum::<f64>()
        };
        let of_rows: Vec<i128> = (0..left.len()).map(|row| of_row(row) as i128).collect();
        let mut bound: i128 =
            of_rows.iter().zip(&left).map(|(price, &n)| price * i128::from(n)).sum();
        for (column, &size) in columns.iter().enumerate() {
            let of_column = (0..left.len())
                .map(|row| (slope(row, column) - of_rows[row] as f64) * left[row] as f64 / all)
                .sum::<f64>() as i128;
            bound += of_column * i128::from(size);
            for (row, &own) in left.iter().enumerate() {
                let costs = (0..).zip(&self.costs[row][stage + column][..=own.min(size) as usize]);
                bound += costs
                    .map(|(count, &cost)| i128::from(cost) - (of_rows[row] + of_column) * count)
                    .min()?;
            }
        }
        Some(bound.max(-(1 << 61)) as i64)
    }
}

/// Kendall's S with no ties: each object in turn takes any place among those that are left.
pub(super) struct Inversions(pub usize);

impl Stages for Inversions {
    fn stages(&self) -> usize {
        self.0
    }

    fn arcs(&self, stage: usize, _: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        (0..=stage as i64).for_each(|discordant| arc(0, stage as i64 - 2 * discordant, Count::ONE));
    }
}

/// Binomial coefficients, exact where a double can hold them.
pub(super) enum Binomials {
    Triangle(Vec<Vec<f64>>),
    Factorials(Vec<Count>),
}

impl Binomials {
    pub fn up_to(last: u64) -> Self {
        if last > PASCAL_ROWS {
            let factorials = (1..=last.min(TABULATED)).scan(Count::ONE, |product, n| {
                *product = *product * n as f64;
                Some(*product)
            });
            return Self::Factorials([Count::ONE].into_iter().chain(factorials).collect());
        }
        Self::Triangle(pascal(last))
    }

    #[inline]
    fn get(&self, n: u64, k: u64) -> Count {
        match self {
            Self::Triangle(rows) => rows[n as usize][k as usize].into(),
            Self::Factorials(all) => all[n as usize].over(all[k as usize] * all[(n - k) as usize]),
        }
    }
}
