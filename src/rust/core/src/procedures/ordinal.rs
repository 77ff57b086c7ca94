//! Kendall's S and the coefficients that are made from it, within any strata.

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::{Agreement, Report};
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::crosstab::{pairs, Cell, Classified, Crosstab, Margin};
use crate::inference::interval::Inversion;
use crate::statistics::tables::layered::Layered;
use crate::statistics::tables::measures::{balances, Measure};
use crate::statistics::tables::TableTest;

/// Kendall's S over some number of pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ordinal {
    /// Over all of them.
    TauA,
    /// Over the geometric mean of those that each variable does not tie.
    TauB,
    /// Over the most that a table of this shape could have concordant.
    TauC,
    /// Over those that neither variable ties.
    Gamma,
    /// Over those that the first variable does not tie.
    SomersYx,
    /// Over those that the second does not tie.
    SomersXy,
}

impl Ordinal {
    /// The coefficient divides by the geometric mean of two sums over the objects. This is what an
    /// object in one `cell` adds to each.
    fn partners(self, table: &Crosstab, cell: &Cell) -> [f64; 2] {
        let all = table.total as f64;
        let by_row = all - table.rows.totals[cell.row as usize] as f64;
        let by_column = all - table.columns.totals[cell.column as usize] as f64;
        let fewer = table.rows.len().min(table.columns.len()) as f64;
        match self {
            Self::TauA => [all - 1.0; 2],
            Self::TauB => [by_row, by_column],
            Self::TauC => [all * (fewer - 1.0) / fewer; 2],
            Self::Gamma => [by_row + by_column - all + cell.count as f64; 2],
            Self::SomersYx => [by_row; 2],
            Self::SomersXy => [by_column; 2],
        }
    }

    fn divisors(self, tables: &[Crosstab]) -> [f64; 2] {
        [0, 1].map(|side| {
            let of_table = |table: &Crosstab| -> f64 {
                table
                    .cells
                    .iter()
                    .map(|own| own.count as f64 * self.partners(table, own)[side])
                    .sum()
            };
            tables.iter().map(of_table).sum()
        })
    }

    fn of(self, tables: &[Crosstab], score: f64) -> f64 {
        let [first, second] = self.divisors(tables);
        2.0 * score / (first * second).sqrt()
    }

    /// The interval from the standard error of the delta method (Goodman and Kruskal, 1972).
    pub(super) fn interval(
        self,
        tables: &[Crosstab],
        estimate: f64,
        inversion: Inversion,
    ) -> [f64; 2] {
        let ([first, second], mut variance) = (self.divisors(tables), 0.0);
        for table in tables {
            for (cell, balance) in table.cells.iter().zip(balances(table)) {
                let [a, b] = self.partners(table, cell);
                let own =
                    2.0 * balance / (first * second).sqrt() - estimate * (a / first + b / second);
                variance += cell.count as f64 * own * own;
            }
        }
        inversion.wald(estimate, variance.sqrt(), [-1.0, 1.0])
    }
}

/// The null standard deviation of S. Its variance is a product of the margins' unlike pairs and
/// triples, so that nothing cancels.
pub(super) fn null_deviation(tables: &[Crosstab]) -> f64 {
    let variance = |table: &Crosstab| {
        let (n, all) = (table.total as f64, pairs(table.total));
        let triples = |margin: &Margin| margin.sum(|t| t * (n - t) * (n + t - 3.0));
        let unlike = |margin: &Margin| (all - margin.tied_pairs()) as f64;
        let from_triples = if n > 2.0 {
            triples(&table.rows) * triples(&table.columns) / (9.0 * n * (n - 1.0) * (n - 2.0))
        } else {
            0.0
        };
        from_triples + unlike(&table.rows) * unlike(&table.columns) / all.max(1) as f64
    };
    tables.iter().map(variance).sum::<f64>().max(0.0).sqrt()
}

/// The test of S, among so many `arrangements` of each table.
pub(super) fn concordance(
    tables: &[Crosstab],
    arrangements: fn(&Crosstab) -> Count,
) -> Layered<'_> {
    let test = |table| TableTest::new(table, Measure::concordance(), arrangements(table));
    Layered(tables.iter().map(test).collect())
}

impl Classified<'_> {
    /// Tests Kendall's S, which is the statistic. With `strata`, only objects of one stratum are
    /// paired. Any interval is of the `coefficient`.
    ///
    /// Figures: the pairs that are `concordant` and `discordant`, and those tied on the first
    /// variable alone, the second alone or both (`ties_x`, `ties_y`, `ties_xy`); `tau_a`, `tau_b`,
    /// `tau_c`, `gamma`, `d_yx` and `d_xy`; and the null `deviation` of S.
    pub fn ordinal(
        &self,
        (strata, coefficient): (Option<&[u32]>, Ordinal),
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let tables = self.layers(strata)?;
        let test = concordance(&tables, |table| Count::factorial(table.total));
        let sum = |count: fn(&Crosstab) -> i128| tables.iter().map(count).sum::<i128>();
        let both = sum(|table| table.cells.iter().map(|cell| pairs(cell.count)).sum());
        let on_x = sum(|table| table.rows.tied_pairs()) - both;
        let on_y = sum(|table| table.columns.tied_pairs()) - both;
        let (all, score) = (sum(|table| pairs(table.total)), test.observed());
        let (untied, objects) = (all - on_x - on_y - both, sum(|table| table.total.into()) as f64);
        let counts = [
            ("concordant", (untied + score) / 2),
            ("discordant", (untied - score) / 2),
            ("ties_x", on_x),
            ("ties_y", on_y),
            ("ties_xy", both),
        ];
        let coefficients = [
            ("tau_a", Ordinal::TauA),
            ("tau_b", Ordinal::TauB),
            ("tau_c", Ordinal::TauC),
            ("gamma", Ordinal::Gamma),
            ("d_yx", Ordinal::SomersYx),
            ("d_xy", Ordinal::SomersXy),
        ];
        let estimate = |coefficient: Ordinal| coefficient.of(&tables, score as f64);
        let interval = Inversion::of(request)
            .map(|inversion| coefficient.interval(&tables, estimate(coefficient), inversion));
        let agreement =
            Agreement::new((all - score) as f64 / objects, all as f64 / objects, Vec::new());
        Ok(Report {
            agreement: Some(agreement),
            ..test.report(request, |value| value as f64, job)?
        }
        .with(counts.map(|(name, count)| (name, count as f64)))
        .with(coefficients.map(|(name, coefficient)| (name, estimate(coefficient))))
        .with([("deviation", null_deviation(&tables))])
        .with_approximate(interval))
    }
}
