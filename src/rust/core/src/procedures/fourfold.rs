//! Tables with two rows and two columns, alone or in strata: their measures, tests and intervals.

use super::ordinal::Ordinal;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::{Counting, Method, Request};
use crate::contract::tail::{Alternative, Rule};
use crate::counting::plan::Test;
use crate::data::crosstab::{Classified, Crosstab};
use crate::inference::interval::risks::Risks;
use crate::inference::interval::{odds, Inversion};
use crate::statistics::tables::first_cells::{FirstCells, NullSums};
use crate::statistics::tables::fourfolds::{Fourfold, Fourfolds};
use crate::statistics::tables::homogeneity::Homogeneity;
use crate::statistics::tables::layered::Layered;
use crate::statistics::tables::measures::Measure;
use crate::statistics::tables::TableTest;

/// A measure of a table with the cells a and b above c and d.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FourfoldMeasure {
    /// ad / bc.
    OddsRatio,
    /// (ad - bc) / (ad + bc).
    YuleQ,
    /// The same with the roots of ad and bc.
    YuleY,
    /// The correlation.
    Phi,
    /// a / (a + b) less c / (c + d).
    Difference,
    /// The first of those over the second.
    RiskRatio,
}

/// The cells of one `stratum` of a `whole` table, which may have two rows and two columns at most.
pub(super) fn cells_of(stratum: &Crosstab, whole: &Crosstab) -> Result<Fourfold> {
    if whole.rows.len().max(whole.columns.len()) > 2 {
        return Err(Error::Input(Flaw::NotFourfold));
    }
    let (rows, columns) =
        (whole.rows.places_of(&stratum.rows), whole.columns.places_of(&stratum.columns));
    let mut cells = [0; 4];
    for cell in &stratum.cells {
        cells[2 * rows[cell.row as usize] + columns[cell.column as usize]] = cell.count;
    }
    Ok(Fourfold(cells))
}

/// The test of that stratum's first cell, which rises with every signed measure.
pub(super) fn first_cell<'a>(stratum: &'a Crosstab, whole: &Crosstab) -> TableTest<'a> {
    let present =
        whole.rows.places_of(&stratum.rows)[0] + whole.columns.places_of(&stratum.columns)[0] == 0;
    let weight = Box::new(move |row, column| i64::from(present && row + column == 0));
    let measure =
        Measure::linear(stratum, weight, 0.0, f64::from(present) * stratum.expected(0, 0));
    TableTest::new(stratum, measure, stratum.rows.allocations())
}

/// Adds the `odds_ratio`, and if an interval is wanted, that and the `conditional` estimate.
pub(super) fn with_odds(
    report: Report,
    tables: &Fourfolds,
    request: &Request,
    job: &Job,
) -> Result<Report> {
    let report = report.with([("odds_ratio", tables.odds_ratio())]);
    let Some(inversion) = Inversion::of(request) else { return Ok(report) };
    let (estimate, interval) = odds::conditional(tables, inversion, job)?;
    Ok(Report { interval: Some(interval), ..report }.with([("conditional", estimate)]))
}

/// Adds the randomization interval, or the large-sample one if that is asked for or the other is
/// too much work.
fn with_risks(
    report: Report,
    (risks, cells): (Risks, Fourfold),
    request: &Request,
    job: &Job,
) -> Result<Report> {
    let Some(inversion) = Inversion::of(request) else { return Ok(report) };
    let insisted = request.method == Method::Count(Counting::Exact);
    let budget = match request.method {
        Method::Describe => 0.0,
        _ if insisted => job.limits.allowed_work(),
        _ => job.limits.allowed_work().min(10.0 * job.limits.cheap_work()),
    };
    match risks.randomized(cells, inversion, budget, job) {
        Err(Error::Limit(_)) if !insisted => {
            Ok(report.with_approximate(Some(risks.by_scores(cells, inversion)?)))
        }
        interval => Ok(Report { interval: Some(interval?), ..report }),
    }
}

impl Classified<'_> {
    /// The measures of a 2 x 2 table, which all share one test. The statistic is the signed root of
    /// chi-squared. Any interval is of the `measure`. If there are `no_events`, the only column that
    /// is used is the second.
    ///
    /// Figures: `odds_ratio`, `yule_q`, `yule_y`, `phi`, and the `difference` and the `risk_ratio` of
    /// the rows' shares in the first column.
    pub fn fourfold(
        &self,
        (measure, no_events): (FourfoldMeasure, bool),
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let table = self.crosstab()?;
        let (mut cells, test) = (cells_of(&table, &table)?, first_cell(&table, &table));
        let total = table.total as f64;
        let cross = total * table.excess(0, 0, cells.0[0]);
        if no_events {
            cells.0.rotate_right(1);
        }
        let [a, b, c, d] = cells.0.map(|count| count as f64);
        let margins = ((a + b) * (c + d) * (a + c) * (b + d)).sqrt();
        let z = |value: i128| total.sqrt() * (cross + total * test.change(value)) / margins;
        let roots = ((a * d).sqrt(), (b * c).sqrt());
        let report = test.report(request, z, job)?.with([
            ("yule_q", cross / (a * d + b * c)),
            ("yule_y", (roots.0 - roots.1) / (roots.0 + roots.1)),
            ("phi", cross / margins),
            ("difference", cross / ((a + b) * (c + d))),
            ("risk_ratio", a * (c + d) / (c * (a + b))),
        ]);
        let of_odds = |report: Report, end: fn(f64) -> f64| {
            let report = with_odds(report, &Fourfolds(vec![cells]), request, job)?;
            Ok(Report { interval: report.interval.map(|ends| ends.map(end)), ..report })
        };
        match measure {
            FourfoldMeasure::OddsRatio => of_odds(report, |odds| odds),
            FourfoldMeasure::YuleQ => of_odds(report, |odds| (odds.ln() / 2.0).tanh()),
            FourfoldMeasure::YuleY => of_odds(report, |odds| (odds.ln() / 4.0).tanh()),
            FourfoldMeasure::Phi => {
                let tables = std::slice::from_ref(&table);
                let interval =
                    |inversion| Ordinal::TauB.interval(tables, cross / margins, inversion);
                Ok(report.with_approximate(Inversion::of(request).map(interval)))
            }
            FourfoldMeasure::Difference => {
                with_risks(report, (Risks::Difference, cells), request, job)
            }
            FourfoldMeasure::RiskRatio => with_risks(report, (Risks::Ratio, cells), request, job),
        }
    }

    /// Runs `test` on the sum of the first cells of the tables of some `strata`.
    fn on_first_cells<T>(
        &self,
        strata: &[u32],
        job: &Job,
        test: impl FnOnce(FirstCells, &Fourfolds) -> Result<T>,
    ) -> Result<T> {
        let (whole, layers) = (self.crosstab()?, self.layers(Some(strata))?);
        let cells = layers.iter().map(|layer| cells_of(layer, &whole));
        let tables = Fourfolds(cells.collect::<Result<_>>()?);
        let layered = Layered(layers.iter().map(|layer| first_cell(layer, &whole)).collect());
        test(FirstCells { layered, null: NullSums::new(&tables, job), mirror: None }, &tables)
    }

    /// The exact test of a common odds ratio of 1. The statistic is the sum of the first cells, and
    /// two-sided, sums that are no more probable are extreme.
    ///
    /// Figures: Mantel and Haenszel's `odds_ratio`, and with an interval the `conditional` estimate.
    pub fn common_odds(&self, strata: &[u32], request: &Request, job: &Job) -> Result<Report> {
        self.on_first_cells(strata, job, |mut test, tables| {
            if request.rule.alternative == Alternative::Absolute {
                test.mirror = Some(test.null.as_unlikely()?);
            }
            with_odds(test.report(request, |sum| sum as f64, job)?, tables, request, job)
        })
    }

    /// Mantel and Haenszel's chi-squared. Figures: `df`, and the null `deviation` of the sum.
    pub(super) fn squared_first_cells(
        &self,
        strata: &[u32],
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let rule = Rule { alternative: Alternative::Absolute, ..request.rule };
        self.on_first_cells(strata, job, |test, tables| {
            let (mean, variance) = tables.moments();
            let square = |sum: i128| (sum as f64 - mean).powi(2) / variance.max(f64::MIN_POSITIVE);
            let report = test.report(&Request { rule, ..*request }, square, job)?;
            Ok(report.with([("df", f64::from(variance > 0.0)), ("deviation", variance.sqrt())]))
        })
    }

    /// Zelen's test that the `strata` share one odds ratio. The statistic is the chance of the
    /// tables, given the sum of their first cells. Figures: the number of tables that can `vary`.
    pub fn homogeneity(&self, strata: &[u32], request: &Request, job: &Job) -> Result<Report> {
        self.on_first_cells(strata, job, |cells, tables| {
            let ln_null = |table: &Fourfold| {
                table.ln_odds(table.0[0], table.mode(0.0))
                    - table.terms(0.0).weights.iter().sum::<f64>().ln()
            };
            let sum = tables.observed();
            let ln_chance = -cells.null.ln_chance(sum)? + tables.0.iter().map(ln_null).sum::<f64>();
            let test = Homogeneity::new(tables, cells.null.ways_at(sum)?, job)?;
            let observed = test.observed();
            let chance = |cost: i128| (ln_chance - (cost - observed) as f64 * test.unit).exp();
            let vary = tables.0.iter().filter(|table| table.range().0 < table.range().1).count();
            Ok(test.report(request, chance, job)?.with([("vary", vary as f64)]))
        })
    }
}
