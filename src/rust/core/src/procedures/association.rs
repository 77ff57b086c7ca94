//! Association between two nominal variables, and the agreement of two clusterings.

use super::fourfold::{cells_of, first_cell, with_odds};
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::contract::report::{Agreement, Report};
use crate::contract::request::Request;
use crate::contract::tail::Alternative;
use crate::counting::plan::Test;
use crate::data::crosstab::{pairs, Classified, Crosstab};
use crate::data::factorials::ln_ratio;
use crate::statistics::tables::fourfolds::Fourfolds;
use crate::statistics::tables::measures::Measure;
use crate::statistics::tables::TableTest;

/// The sum over all cells of the squared excess over the expected count, divided by `divisor`.
/// `all` is what the squared expected counts, so divided, add up to.
fn squared_excesses(table: &Crosstab, all: f64, divisor: impl Fn(usize, usize) -> f64) -> f64 {
    let filled = table.sum(|row, column, count| {
        table.excess(row, column, count as u64).powi(2) / divisor(row, column)
    });
    let empty = all
        - table.sum(|row, column, _| table.expected(row, column).powi(2) / divisor(row, column));
    filled
        + if table.cells.len() < table.rows.len() * table.columns.len() {
            empty.max(0.0)
        } else {
            0.0
        }
}

impl Classified<'_> {
    /// Fisher's exact test. Two-sided, the statistic is the table's probability, and tables no more
    /// probable are extreme. Otherwise it is the first cell of a 2 x 2 table.
    ///
    /// Figures: the table's `probability`, and for a 2 x 2 table its `odds_ratio`. With an
    /// interval comes the `conditional` estimate of that.
    pub fn fisher(&self, request: &Request, job: &Job) -> Result<Report> {
        let table = self.crosstab()?;
        let ln_ways = |total: u64, parts: &mut dyn Iterator<Item = u64>| {
            let mut parts: Vec<u64> = parts.collect();
            parts.sort_unstable();
            ln_ratio(total, parts.pop().unwrap_or(0))
                - parts.iter().map(|&part| ln_ratio(part, 0)).sum::<f64>()
        };
        let of_row = |row: std::ops::Range<usize>| {
            ln_ways(
                table.rows.totals[table.cells[row.start].row as usize],
                &mut table.cells[row].iter().map(|cell| cell.count),
            )
        };
        let ln_probability = runs_by(&table.cells, |a, b| a.row == b.row).map(of_row).sum::<f64>()
            - ln_ways(table.total, &mut table.columns.totals.iter().copied());
        let cells = cells_of(&table, &table);
        let report = if request.rule.alternative == Alternative::Absolute {
            let test =
                TableTest::new(&table, Measure::improbability(&table), table.rows.allocations());
            test.report(request, |value| (ln_probability - test.change(value)).exp(), job)?
        } else {
            cells.clone()?;
            first_cell(&table, &table).report(request, |value| value as f64, job)?
        };
        let report = report.with([("probability", ln_probability.exp())]);
        match cells {
            Ok(cells) => with_odds(report, &Fourfolds(vec![cells]), request, job),
            Err(_) => Ok(report),
        }
    }

    /// The test of Pearson's chi-squared. Figures: `df`, and Cramer's `v`.
    pub fn chi_squared(&self, request: &Request, job: &Job) -> Result<Report> {
        let table = self.crosstab()?;
        let (total, fewer) = (table.total as f64, table.rows.len().min(table.columns.len()) as f64);
        let observed = if fewer > 1.0 {
            squared_excesses(&table, total, |row, column| table.expected(row, column))
        } else {
            0.0
        };
        let test = TableTest::new(
            &table,
            Measure::squares(&table, [true, true], fewer),
            table.rows.allocations(),
        );
        let report =
            test.report(request, |value| (observed + total * test.change(value)).max(0.0), job)?;
        Ok(report.with([
            ("df", table.degrees_of_freedom()),
            ("v", (observed / total / (fewer - 1.0)).sqrt()),
        ]))
    }

    /// Goodman and Kruskal's t for predicting the first variable from the second, or the reverse.
    /// The statistic is Light and Margolin's. Figures: `tau` and `df`.
    pub fn goodman_kruskal(&self, reversed: bool, request: &Request, job: &Job) -> Result<Report> {
        let table =
            self.crosstab().map(|table| if reversed { table.transposed() } else { table })?;
        let (total, groups, sizes) =
            (table.total as f64, table.columns.len() as f64, &table.columns.totals);
        let between = squared_excesses(&table, table.rows.sum(|n| n * n) / total, |_, column| {
            sizes[column] as f64
        });
        let unlike = 2.0 * (pairs(table.total) - table.rows.tied_pairs()) as f64;
        let tau = |change: f64| {
            if unlike > 0.0 {
                (between + change).max(0.0) * total / unlike
            } else {
                f64::NAN
            }
        };
        let test = TableTest::new(
            &table,
            Measure::squares(&table, [false, true], total),
            table.columns.allocations(),
        );
        let scale = (total - 1.0) * (table.rows.len() - 1) as f64;
        let report = test.report(request, |value| scale * tau(test.change(value)), job)?;

        // This is MRPP with a distance of 1 between unlike objects, and weights n - 1.
        let mut alike = vec![0; sizes.len()];
        table.cells.iter().for_each(|cell| alike[cell.column as usize] += pairs(cell.count));
        let xi = alike
            .iter()
            .zip(sizes)
            .map(|(&alike, &size)| (pairs(size) - alike) as f64 / pairs(size) as f64)
            .collect();
        let agreement = Agreement::new(
            (unlike / total - between).max(0.0) / (total - groups),
            unlike / (total * (total - 1.0)),
            xi,
        );
        Ok(Report { agreement: Some(agreement), ..report }
            .with([("tau", tau(0.0)), ("df", table.degrees_of_freedom())]))
    }

    /// The test of the adjusted Rand index, which is the statistic.
    ///
    /// Figures: the `chi_squared` that the index would stand for if each clustering had clusters of
    /// one size, its `df`, and whether they are `unequal`; the pairs that are together in `both`,
    /// `x_only`, `y_only` or `neither`; and the indices `rand`, `jaccard` and `fowlkes_mallows`.
    pub fn rand(&self, request: &Request, job: &Job) -> Result<Report> {
        let table = self.crosstab()?;
        let [all, by_rows, by_columns] =
            [pairs(table.total), table.rows.tied_pairs(), table.columns.tied_pairs()]
                .map(|n| n as f64);
        let together = table.cells.iter().map(|cell| pairs(cell.count)).sum::<i128>() as f64;
        let spread = by_rows * (all - by_columns) + by_columns * (all - by_rows);
        let index = |squares: f64| {
            if spread > 0.0 {
                2.0 * ((together + squares / 2.0) * all - by_rows * by_columns) / spread
            } else {
                f64::NAN
            }
        };
        let mut measure = Measure::squares(&table, [false, false], 0.0);
        measure.centre = Some(
            table.total as f64 + if all > 0.0 { 2.0 * by_rows * by_columns / all } else { 0.0 },
        );
        let test = TableTest::new(&table, measure, Count::factorial(table.total));
        let report = test.report(request, |value| index(test.change(value)), job)?;

        let (n, r, c) = (table.total as f64, table.rows.len() as f64, table.columns.len() as f64);
        let divisor = (n + 1.0) * (r + c) / 2.0 - r * c - n;
        let chi_squared = (report.statistic * divisor + table.degrees_of_freedom()) * n / (n - 1.0);
        let unequal = [&table.rows, &table.columns]
            .iter()
            .any(|margin| margin.totals.iter().any(|&size| size != margin.totals[0]));
        Ok(report.with([
            ("chi_squared", chi_squared),
            ("df", table.degrees_of_freedom()),
            ("unequal", unequal.into()),
            ("both", together),
            ("x_only", by_rows - together),
            ("y_only", by_columns - together),
            ("neither", all - by_rows - by_columns + together),
            ("rand", 1.0 - (by_rows + by_columns - 2.0 * together) / all),
            ("jaccard", together / (by_rows + by_columns - together)),
            ("fowlkes_mallows", together / (by_rows * by_columns).sqrt()),
        ]))
    }
}
