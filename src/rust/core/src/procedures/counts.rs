//! Chi-squared tests of counts: against given shares, within strata, and of square tables.

use std::collections::BTreeMap;

use super::scored::quadratic;
use crate::base::checks::check_shape;
use crate::base::doubles::LARGEST_WHOLE;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::crosstab::Classified;
use crate::data::grid::Grid;
use crate::randomize::design::Design;
use crate::randomize::scheme::{Moves, Scheme};
use crate::statistics::tables::multinomials::Multinomials;

/// One set of counts, and the shares that they are to be tested against.
#[derive(Clone, Copy, Debug)]
pub struct Counts<'a> {
    /// The objects in each class.
    pub counts: &'a [f64],
    /// In proportion to the chance of each class.
    pub shares: &'a [f64],
}

impl Counts<'_> {
    /// The test of Pearson's chi-squared. Each object has as many ways to fall in a class as its
    /// share is times the least. Figures: `df`.
    pub fn goodness_of_fit(&self, request: &Request, job: &Job) -> Result<Report> {
        check_shape(self.counts.len(), self.shares.len())?;
        let total: f64 = self.counts.iter().sum();
        let whole = |count: &f64| *count >= 0.0 && count.fract() == 0.0;
        if !(1.0..LARGEST_WHOLE).contains(&total) || !self.counts.iter().all(whole) {
            return Err(Error::Input(Flaw::BadCounts));
        }
        let all: f64 = self.shares.iter().sum();
        if self.shares.len() < 2 || !self.shares.iter().all(|share| share / all > 1e-100) {
            return Err(Error::Input(Flaw::BadShares));
        }
        let counts = self.counts.iter().map(|&count| count as u64).collect();
        multinomial_test(vec![counts], self.shares, request, job)
    }
}

fn multinomial_test(
    sets: Vec<Vec<u64>>,
    shares: &[f64],
    request: &Request,
    job: &Job,
) -> Result<Report> {
    let df = (sets.len() * (shares.len() - 1)) as f64;
    let test = Multinomials::new(sets, shares);
    let (observed, value) = (test.chi_squared(), test.observed());
    let reported = |own: i128| (observed + (own - value) as f64 * test.unit).max(0.0);
    Ok(test.report(request, reported, job)?.with([("df", df)]))
}

/// Indicators of all but the first of so many `categories`, if there is room for those of so many
/// `objects`. `of_objects` gives the category of each.
fn indicators(
    (objects, categories): (u64, usize),
    of_objects: impl FnOnce() -> Vec<u32>,
    job: &Job,
) -> Result<Vec<Grid>> {
    job.limits
        .check_memory(Activity::Moments, objects as f64 * (64.0 + 32.0 * categories as f64))?;
    let own = of_objects();
    let indicator = |category: u32| Grid {
        whole: own.iter().map(|&own| i64::from(own == category)).collect(),
        unit: 1.0,
        error: 0.0,
    };
    Ok((1..categories.max(2) as u32).map(indicator).collect())
}

impl Classified<'_> {
    /// Repeats what each row has, once for each of its objects.
    fn of_objects(&self, of_rows: &[u32]) -> Vec<u32> {
        let repeated =
            |(row, &own): (usize, &u32)| std::iter::repeat(own).take(self.count(row) as usize);
        of_rows.iter().enumerate().flat_map(repeated).collect()
    }

    /// The Cochran-Mantel-Haenszel test of general association within `strata`. Figures: `df`.
    pub fn general_association(
        &self,
        strata: &[u32],
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        check_shape(strata.len(), self.values.nrows())?;
        let moved = self.given.map_or(1, |given| given.1);
        let ((rows, groups), (columns, outcomes)) =
            (self.variable(1 - moved)?, self.variable(moved)?);
        if self.given.is_none() && rows.len().max(columns.len()) <= 2 {
            return self.squared_first_cells(strata, request, job);
        }
        let shape = (columns.totals.iter().sum(), columns.len());
        let scores = indicators(shape, || self.of_objects(&outcomes), job)?;
        let moves = self.given.map_or(Moves::Observations, |given| Moves::Given(given.0));
        let strata = self.of_objects(strata);
        let scheme = Scheme { strata: Some(&strata), moves };
        quadratic(scores, Design::under(&self.of_objects(&groups), scheme)?, request, job)
    }

    /// For each two categories, the pairs that changed from the lower to the higher, and back. The
    /// two variables must number their categories alike, from 1.
    fn changes(&self) -> Result<BTreeMap<[u32; 2], Vec<u64>>> {
        self.variable(1)?;
        let mut changes = BTreeMap::new();
        for (row, pair) in self.values.outer_iter().enumerate().filter(|(_, own)| own[0] != own[1])
        {
            let [from, to] = [0, 1].map(|own| (pair[own] as u32).saturating_sub(1));
            let both = changes.entry([from.min(to), from.max(to)]).or_insert(vec![0; 2]);
            both[usize::from(from > to)] += self.count(row);
        }
        Ok(changes)
    }

    /// Bowker's test that a change is as likely in either direction. Figures: `df`.
    pub fn bowker(&self, request: &Request, job: &Job) -> Result<Report> {
        multinomial_test(self.changes()?.into_values().collect(), &[1.0; 2], request, job)
    }

    /// Stuart and Maxwell's test that the two variables have one distribution. Figures: `df`.
    pub fn stuart_maxwell(&self, request: &Request, job: &Job) -> Result<Report> {
        let changes = self.changes()?;
        let Some(last) = changes.keys().map(|pair| pair[1]).max() else {
            return self.bowker(request, job);
        };
        let changed: u64 = changes.values().flatten().sum();
        let pairs = changes.iter().flat_map(|(&pair, both)| {
            (0..both[0] + both[1]).map(move |number| (pair, number < both[0]))
        });
        let outcomes = || pairs.clone().flat_map(|(pair, _)| pair).collect();
        let scores = indicators((2 * changed, last as usize + 1), outcomes, job)?;
        let rising = Vec::from_iter(pairs.map(|(_, rose)| rose));
        quadratic(scores, Design::of_pairs(rising.len(), |pair| rising[pair])?, request, job)
    }
}
