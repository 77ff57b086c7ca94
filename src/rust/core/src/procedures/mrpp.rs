//! Multi-response permutation procedures, for independent groups (MRPP) and for blocks (MRBP).

use ndarray::ArrayView2;

use super::{columns, read};
use crate::base::checks::check_shape;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::{Evidence, Report};
use crate::contract::request::Request;
use crate::contract::statistic::Statistic;
use crate::contract::tail::Tally;
use crate::data::distance::{Dissimilarities, Distances, Metric, Response};
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use crate::randomize::units::Units;
use crate::statistics::commensurate::Commensuration;
use crate::statistics::delta::{Delta, Weighting};

/// What is known of the objects.
#[derive(Clone, Debug)]
pub enum Objects<'a> {
    /// Their responses.
    Responses {
        /// A row for each object and a column for each response.
        values: ArrayView2<'a, f64>,
        /// How to put the responses on one scale.
        commensuration: Commensuration,
        /// The rounding error that they have inherited, if they are residuals, and otherwise 0.
        noise: f64,
    },
    /// Their responses, some of which lie on a circle.
    Circular {
        /// A row for each object and a column for each response.
        values: ArrayView2<'a, f64>,
        /// The period of each response; infinite for one that lies on a line.
        periods: &'a [f64],
    },
    /// Only the distances between them.
    Distances(Dissimilarities<'a>),
}

/// A comparison of independent groups. Groups and strata are numbered from 0.
#[derive(Clone, Debug)]
pub struct Mrpp<'a> {
    /// What is known of the objects.
    pub objects: Objects<'a>,
    /// The group of each object.
    pub groups: &'a [u32],
    /// Which of them may trade places.
    pub scheme: Scheme<'a>,
    /// A group that is permuted but not scored.
    pub excess: Option<usize>,
    /// The distance between two objects.
    pub metric: Metric,
    /// The weight of each group.
    pub weighting: Weighting,
}

/// A comparison of treatments, each given once in each block. Both are numbered from 0.
#[derive(Clone, Debug)]
pub struct Mrbp<'a> {
    /// A row for each observation and a column for each response.
    pub values: ArrayView2<'a, f64>,
    /// The treatment of each observation.
    pub treatments: &'a [u32],
    /// The blocks, as its strata.
    pub scheme: Scheme<'a>,
    /// Whether to subtract each block's median from its values.
    pub align: bool,
    /// Whether arrangements that differ only in the names of the treatments count as one. This
    /// changes the counts, and not the P-value.
    pub fix_first_block: bool,
    /// How to put the responses on one scale, after any alignment.
    pub commensuration: Commensuration,
    /// The distance between two observations.
    pub metric: Metric,
}

impl Mrpp<'_> {
    /// Tests whether the groups are more alike within than chance would make them.
    ///
    /// Where whole units are moved, a single response is tested on their means. Otherwise the
    /// distance between two units is the mean distance between their members.
    pub fn test(&self, request: &Request, job: &Job) -> Result<Report> {
        let (distances, design, blurred) = match Units::of(self.groups, self.scheme)? {
            None => self.distances(Design::under(self.groups, self.scheme)?, job)?,
            Some(units) => match self.objects {
                Objects::Responses { values, commensuration, noise } if values.ncols() == 1 => {
                    let means = units.column_means(values)?;
                    let objects =
                        Objects::Responses { values: means.view(), commensuration, noise };
                    let (groups, scheme) = (&units.groups, units.scheme());
                    return Mrpp { objects, groups, scheme, ..*self }.test(request, job);
                }
                _ => return self.test_of_units(&units, request, job),
            },
        };
        let delta = Delta::new(design, distances, self.weighting, self.excess, job)?;
        Ok(delta.analyse(request, |value| delta.in_data_units(value), job)?.blurred_if(blurred))
    }

    fn test_of_units(&self, units: &Units, request: &Request, job: &Job) -> Result<Report> {
        // With the units as its strata, a design keeps track of them when the objects are sorted.
        let mut unit_of = vec![0; self.groups.len()];
        for (unit, members) in (0..).zip(&units.members) {
            members.iter().for_each(|&member| unit_of[member as usize] = unit);
        }
        let by_unit = Design::new(&vec![0; unit_of.len()], Some(&unit_of))?;
        let (distances, by_unit, blurred) = self.distances(by_unit, job)?;
        let sets = Vec::from_iter(by_unit.strata.iter().map(|unit| &unit.objects[..]));
        let (triangle, rows) =
            (distances.means_between(&sets, job)?, Vec::from_iter(0..sets.len() as u32));
        let mrpp = Mrpp {
            objects: Objects::Distances(Dissimilarities::Given {
                triangle: &triangle,
                size: sets.len(),
                rows: &rows,
            }),
            groups: &units.groups,
            scheme: units.scheme(),
            metric: Metric::euclidean(1.0),
            ..*self
        };
        Ok(mrpp.test(request, job)?.blurred_if(blurred))
    }

    /// The distances, the design in their order, and whether rounding error blurs the responses.
    fn distances(&self, design: Design, job: &Job) -> Result<(Distances<'_>, Design, bool)> {
        let objects = design.objects();
        let (responses, blurred) = match self.objects {
            Objects::Responses { values, commensuration, noise } => {
                let (grids, blurred) = read(values, noise, objects, job)?;
                let grids = commensuration.apply(grids, self.metric.v, &design, false, job)?;
                (grids.into_iter().map(Response::linear).collect(), blurred)
            }
            Objects::Circular { values, periods } => {
                (read_circular(values, periods, objects)?, false)
            }
            Objects::Distances(source) => {
                let (distances, design) = Delta::distances_of(source, &self.metric, design, job)?;
                return Ok((distances, design, false));
            }
        };
        let (distances, design) = Delta::distances(&responses, &self.metric, design, job)?;
        Ok((distances, design, blurred))
    }
}

impl Mrbp<'_> {
    /// Tests whether the blocks agree on the treatments more than chance would make them.
    pub fn test(&self, request: &Request, job: &Job) -> Result<Report> {
        let design = Design::of_blocks(self.treatments, self.scheme)?;
        let (mut grids, blurred) = read(self.values, 0.0, design.objects(), job)?;
        if self.align {
            let blocks = || design.strata.iter().map(|block| &block.objects);
            grids.iter_mut().for_each(|grid| *grid = grid.about_medians(blocks()));
        }
        let grids = self.commensuration.apply(grids, self.metric.v, &design, true, job)?;
        let (blocks, objects) = (design.strata.len() as u64, design.objects() as u64);
        let delta = Delta::of_grids(grids, &self.metric, design, Weighting::Equal, job)?;
        let mut report = delta.analyse(request, |value| delta.in_data_units(value), job)?;
        if self.fix_first_block && delta.design().free_exchange().is_some() {
            let fewer = Count::factorial(objects / blocks).power(blocks - 1);
            if let Evidence::Tally(Tally { count, drawn: None, .. }) = &mut report.evidence {
                *count = count.rescaled(report.arrangements, fewer);
            }
            report.arrangements = fewer;
        }
        Ok(report.blurred_if(blurred))
    }
}

fn read_circular(
    values: ArrayView2<f64>,
    periods: &[f64],
    objects: usize,
) -> Result<Vec<Response>> {
    check_shape(periods.len(), values.ncols())?;
    let read = |(column, &period): (&Vec<f64>, &f64)| {
        Response::read(column, Some(period).filter(|p| p.is_finite()))
    };
    Ok(columns(values, objects)?.iter().zip(periods).map(read).collect())
}
