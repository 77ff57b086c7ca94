//! Tests of a response that rises or falls with a dose, within any strata.

use ndarray::Array2;

use super::anova::Groups;
use super::ordinal::{concordance, null_deviation};
use crate::base::checks::{check_finite, check_shape};
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::crosstab::{pairs, Classified};
use crate::data::scores::{Scores, Ties};
use crate::randomize::scheme::Moves;
use crate::randomize::units::Units;
use crate::statistics::tables::centred::ProductScale;
use crate::statistics::tables::layered::Layered;
use crate::statistics::tables::TableTest;

/// A statistic of trend. Each test gives the figure `z`, its standard score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    /// The standard score of the sum of the doses times the responses. Its other figure is the
    /// `slope` within strata.
    Linear,
    /// Jonckheere and Terpstra's J: the pairs in which the higher dose has the higher response,
    /// with ties counting a half.
    Jonckheere,
    /// Page's L: the sum of the doses times the ranks within strata.
    Page,
}

impl Classified<'_> {
    /// Tests a trend of the second variable with the first, which is the dose. For [`Trend::Page`]
    /// the second must hold the ranks.
    pub fn trend(
        &self,
        (strata, trend): (Option<&[u32]>, Trend),
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let tables = self.layers(strata)?;
        if trend == Trend::Jonckheere {
            let test = concordance(&tables, |table| table.rows.allocations());
            let unlike: i128 =
                tables.iter().map(|own| pairs(own.total) - own.rows.tied_pairs()).sum();
            let report = test.report(request, |score| (unlike + score) as f64 / 2.0, job)?;
            return Ok(report.with([("z", test.observed() as f64 / null_deviation(&tables))]));
        }
        check_finite(self.values.iter())?;
        let whole = self.crosstab()?;
        let scale = ProductScale::new(&whole, [&whole.rows.values, &whole.columns.values]);
        let (mut tests, mut variance, mut squares) = (Vec::new(), 0.0, 0.0);
        for table in &tables {
            let places =
                [whole.rows.places_of(&table.rows), whole.columns.places_of(&table.columns)];
            let [doses, responses] = scale.within(table, &places);
            variance += doses.squares * responses.squares / (table.total as f64 - 1.0).max(1.0);
            squares += doses.squares;
            tests.push(TableTest::new(
                table,
                scale.measure(table, places),
                table.rows.allocations(),
            ));
        }
        let (test, [doses, responses]) = (Layered(tests), &scale.variables);
        let (observed, mean) = (test.observed(), test.null_mean());
        let excess = |value: i128| (value as f64 - mean) * scale.step;
        let z =
            |value: i128| if variance > 0.0 { excess(value) / variance.sqrt() } else { f64::NAN };
        let report = if trend == Trend::Page {
            let sum = whole
                .sum(|row, column, n| n * whole.rows.values[row] * whole.columns.values[column]);
            let unit = scale.step * doses.grid.unit * responses.grid.unit;
            test.report(request, |value| sum + (value - observed) as f64 * unit, job)?
        } else {
            let slope = excess(observed) / squares * (responses.grid.unit / doses.grid.unit);
            test.report(request, z, job)?.with([("slope", slope)])
        };
        Ok(report
            .with([("z", z(observed))])
            .blurred_if(responses.grid.blurs(&whole.columns.values)))
    }
}

impl Groups<'_> {
    /// Tests a trend with the `doses` of the groups. Where whole units are moved, each has the mean
    /// of its values, or of their ranks.
    pub fn trend(
        &self,
        (doses, trend): (&[f64], Trend),
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let (mut values, strata) = (self.first_response()?, self.scheme.strata);
        if trend != Trend::Linear {
            values = Scores::RANK.of(
                &values,
                strata.filter(|_| trend == Trend::Page),
                Ties::Average,
                job,
            )?;
        }
        let units = Units::of(self.groups, self.scheme)?;
        let (values, groups, scheme) = match &units {
            Some(units) => (units.means(&values)?, &units.groups[..], units.scheme()),
            None => (values, self.groups, self.scheme),
        };
        check_shape(doses.len(), groups.iter().max().map_or(0, |&last| last as usize + 1))?;
        if doses.iter().any(|dose| !dose.is_finite()) {
            return Err(Error::Input(Flaw::NotFinite));
        }
        let pair = |(row, own): (usize, usize)| [doses[groups[row] as usize], values[row]][own];
        let pairs = Array2::from_shape_fn((values.len(), 2), pair);
        let given = if let Moves::Given(orders) = scheme.moves { Some((orders, 1)) } else { None };
        Classified { values: pairs.view(), counts: None, given }.trend(
            (scheme.strata, trend),
            request,
            job,
        )
    }
}
