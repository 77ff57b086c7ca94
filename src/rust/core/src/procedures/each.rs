//! Families of tests: each of many responses, and each of some pairs of groups.

use super::anova::Groups;
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::inference::multiplicity::{judge, FamilyRequest, Verdicts};
use crate::statistics::models::columns::{Columns, Responses};
use crate::statistics::models::layout::{Effect, Layout};
use crate::statistics::pairwise::{Compare, PairsOfGroups};

impl Responses<'_> {
    /// Tests an `effect` on each response, or with none whether each is symmetric about 0. Also
    /// gives each one's coefficient, or its mean.
    ///
    /// A missing value moves with its row. One factor, or signs, are tested on the values that are
    /// present. In any other model a missing value has a residual of 0.
    pub fn test_each(
        &self,
        effect: Option<&Effect>,
        request: &FamilyRequest,
        job: &Job,
    ) -> Result<(Verdicts, Vec<f64>)> {
        if request.alternatives.len() != 1 {
            check_shape(request.alternatives.len(), self.values.ncols())?;
        }
        let layout = effect.map(|effect| Layout::new(effect, job)).transpose()?;
        let responses = Responses {
            values: self.values.view(),
            rows: self.rows,
            mixture: self.mixture.as_ref().map(|own| own.view()),
        };
        let columns = Columns::new(responses, layout.as_ref(), job)?;
        Ok((judge(&columns, request, job)?, columns.estimates))
    }
}

impl Groups<'_> {
    /// Tests the first response in some `pairs` of the groups, with all the groups permuted
    /// together. Its residuals are not the data, so the request must be for draws.
    pub fn test_pairs(
        &self,
        pairs: &[[usize; 2]],
        compare: Compare,
        request: &FamilyRequest,
        job: &Job,
    ) -> Result<Verdicts> {
        let (mut grids, design, _) = self.read(job)?;
        check_shape(pairs.iter().flatten().filter(|&&group| group >= design.groups()).count(), 0)?;
        if compare == Compare::Welch && design.sizes[0] < 2 {
            return Err(Error::Input(Flaw::LoneValue));
        }
        judge(&PairsOfGroups::new(grids.swap_remove(0), design, pairs, compare), request, job)
    }
}
