//! Clarke's analysis of similarities, which is MRPP on the ranks of the distances.

use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::distance::{triangle, Dissimilarities, Distances, Metric};
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use crate::randomize::units::Units;
use crate::statistics::delta::{Delta, Weighting};

impl Dissimilarities<'_> {
    /// Tests whether the distances between `groups` outrank those within them. The statistic is R.
    /// Figures: the mean ranks `within` and `between`.
    ///
    /// Where whole units are moved, their distance is the mean distance between their members.
    pub fn anosim(
        &self,
        groups: &[u32],
        scheme: Scheme,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        check_shape(groups.len(), self.objects())?;
        let (mut matrix, design) = match Units::of(groups, scheme)? {
            Some(units) => {
                let (mut sets, mut weights) = (vec![0; groups.len()], vec![0.0; groups.len()]);
                for (unit, members) in (0..).zip(&units.members) {
                    for &at in members {
                        (sets[at as usize], weights[at as usize]) =
                            (unit, 1.0 / members.len() as f64);
                    }
                }
                (
                    self.matrix(job)?.0.pooled(&sets, &weights),
                    Design::under(&units.groups, units.scheme())?,
                )
            }
            None => {
                let design = Design::under(groups, scheme)?;
                let order = self.order(&design.stratum_of_objects())?;
                (self.matrix_of(&order, job)?.0, design.reordered(&order))
            }
        };
        let pairs = triangle(design.objects()) as f64;
        let inner = design.sizes.iter().map(|&size| triangle(size)).sum::<usize>() as f64;
        if inner == 0.0 || inner == pairs {
            return Err(Error::Input(Flaw::NoSpread));
        }
        matrix.rank(job)?;
        let ranks = Distances::of_matrix(matrix, 1.0, &Metric::euclidean(1.0), job)?;
        let delta = Delta::new(design, ranks, Weighting::Pairs, None, job)?;
        let means = |value: i128| {
            let within = delta.in_data_units(value) / 2.0;
            (within, (pairs * (pairs + 1.0) / 2.0 - inner * within) / (pairs - inner))
        };
        let r = |value: i128| (means(value).1 - means(value).0) / (pairs / 2.0);
        let (within, between) = means(delta.observed());
        Ok(delta.report(request, r, job)?.with([("within", within), ("between", between)]))
    }
}
