//! Tests of several groups by scores: any linear ones, Quade's, the gaps between distribution
//! functions, and the best cut of ordered groups.

use super::anova::{pooled, Groups};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::tail::{Alternative, Rule};
use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::scores::{Key, Keys, Ranking, Scores, Ties};
use crate::randomize::design::Design;
use crate::randomize::units::Units;
use crate::statistics::cutpoint::{self, Cutpoint};
use crate::statistics::gaps::{Gaps, SquaredGaps};
use crate::statistics::quadratic::{self, Quadratic};
use crate::statistics::sum::Sum;

/// The test of the quadratic form of the groups' sums of `scores`. Figures: `df`.
///
/// A single score has faster forms: a plain sum for two groups, and delta for one stratum.
pub(super) fn quadratic(
    mut scores: Vec<Grid>,
    design: Design,
    request: &Request,
    job: &Job,
) -> Result<Report> {
    let (objects, groups) = (design.objects(), design.groups());
    if scores.len() == 1 && groups == 2 {
        let (scores, design) = design.sorted_by_values(scores.swap_remove(0));
        let sum = Sum::new(scores, design);
        let ((excess, deviation), alternative) = (sum.deviation(), Alternative::Absolute);
        let request = Request { rule: Rule { alternative, ..request.rule }, ..*request };
        let square = |value: i128| ((excess + sum.change(value)) / deviation).powi(2);
        let report =
            sum.report(&request, |own| if deviation > 0.0 { square(own) } else { 0.0 }, job)?;
        return Ok(report.with([("df", f64::from(deviation > 0.0))]));
    }
    if scores.len() == 1 && design.strata.len() == 1 && objects > groups && groups > 2 {
        let delta = pooled(vec![scores.swap_remove(0).on_any_lattice()], design, job)?;
        let shares = delta.pooled_shares(job)?;
        let report = delta.analyse(request, |value| (objects - 1) as f64 * shares(value), job)?;
        return Ok(report.with([("df", groups as f64 - 1.0)]));
    }
    let test = Quadratic::new(scores, design, job)?;
    let report = test.report(request, |value| value as f64 * quadratic::UNIT, job)?;
    Ok(report.with([("df", test.degrees_of_freedom())]))
}

impl Groups<'_> {
    /// The chi-squared test of the groups' sums of the values. Figures: `df`.
    pub(super) fn sums(&self, request: &Request, job: &Job) -> Result<Report> {
        let (grids, design, blurred) = self.read(job)?;
        Ok(quadratic(grids, design, request, job)?.blurred_if(blurred))
    }

    /// The same for their `scores`, which any strata share. Figures: `df`.
    pub fn scored(
        &self,
        (scores, ties): (&Scores, Ties),
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let scores = scores.of(&self.first_response()?, None, ties, job)?;
        self.with_values(&scores, |scored| scored.sums(request, job))
    }

    /// Quade's (1979) F test of complete blocks: that of the centred ranks within each block, times
    /// the rank of its range. Figures: `df1` and `df2`.
    pub fn quade(&self, request: &Request, job: &Job) -> Result<Report> {
        let design = Design::of_blocks(self.groups, self.scheme)?;
        let whole = self.read(job)?.0.swap_remove(0);
        let range = |objects: &[u32]| {
            let own = objects.iter().map(|&object| whole.whole[object as usize]).collect();
            let (least, greatest) = Grid { whole: own, ..whole }.extremes();
            Key { value: (greatest - least) as f64, error: 2.0 * whole.error }
        };
        let ranges = Vec::from_iter(design.strata.iter().map(|block| range(&block.objects)));
        let weights = Ranking::of_all(&ranges).midranks();
        let ranks =
            Scores::RANK.of(&self.first_response()?, self.scheme.strata, Ties::Average, job)?;
        let middle = (design.groups() + 1) as f64 / 2.0;
        let score = |(rank, block): (f64, u32)| weights[block as usize] * (rank - middle);
        let scores = Vec::from_iter(ranks.into_iter().zip(design.stratum_of_objects()).map(score));
        self.with_values(&scores, |scored| scored.anova(request, job))
    }

    /// The Anderson-Darling or the Cramer-von Mises test. The statistics of any strata are added.
    pub fn gaps(&self, gaps: Gaps, request: &Request, job: &Job) -> Result<Report> {
        let values = self.first_response()?;
        let (design, values) = match Units::of(self.groups, self.scheme)? {
            Some(units) => (Design::under(&units.groups, units.scheme())?, units.means(&values)?),
            None => (Design::under(self.groups, self.scheme)?, values),
        };
        let test = SquaredGaps::new(&Keys::read(&values).keys, design, gaps);
        test.report(request, |value| value as f64 * test.unit, job)
    }

    /// Tests the best cut of the groups, which are in increasing order, among those that leave a
    /// share of the objects below them that is `within` two bounds. The statistic is the greatest
    /// standard score of the sum above a cut, or of its negative or its size, by the alternative.
    ///
    /// Figures: the number of the `last` group below the cut, the objects `below` it, and its `z`.
    pub fn cutpoint(&self, within: [f64; 2], request: &Request, job: &Job) -> Result<Report> {
        let (mut grids, design, blurred) = self.read(job)?;
        let test = Cutpoint::new(grids.swap_remove(0), design, within, request.rule.alternative)?;
        let (last, below, z) = test.best();
        let report = test.report(request, |value| value as f64 * cutpoint::UNIT, job)?;
        let figures = [("last", last as f64 + 1.0), ("below", below as f64), ("z", z)];
        Ok(report.with(figures).blurred_if(blurred))
    }
}
