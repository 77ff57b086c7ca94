//! Multi-response permutation procedures, for independent groups (MRPP) and for blocks (MRBP).

use ndarray::ArrayView2;

use super::{columns, read};
use crate::base::checks::check_shape;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::{Evidence, Report};
use crate::contract::request::Request;
use crate::contract::tail::Tally;
use crate::data::distance::{Distances, Metric, Response};
use crate::randomize::design::Design;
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
    /// Only the distances between them, which must be finite and not negative.
    Distances {
        /// The lower triangle of a symmetric matrix, column after column.
        triangle: &'a [f64],
        /// The number of rows of that matrix.
        size: usize,
        /// The row of each object.
        rows: &'a [u32],
    },
}

/// A comparison of independent groups. Groups and strata are numbered from 0.
#[derive(Clone, Debug)]
pub struct Mrpp<'a> {
    /// What is known of the objects.
    pub objects: Objects<'a>,
    /// The group of each object.
    pub groups: &'a [u32],
    /// The stratum of each object, if objects trade places only within strata.
    pub strata: Option<&'a [u32]>,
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
    /// The block of each observation.
    pub blocks: &'a [u32],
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
    pub fn test(&self, request: &Request, job: &Job) -> Result<Report> {
        let design = Design::new(self.groups, self.strata)?;
        let objects = design.objects();
        let test = |design, distances| {
            let delta = Delta::new(design, distances, self.weighting, self.excess, job)?;
            delta.analyse(request, |value| delta.in_data_units(value), job)
        };
        let (responses, blurred) = match self.objects {
            Objects::Responses { values, commensuration, noise } => {
                let (grids, blurred) = read(values, noise, objects, job)?;
                let grids = commensuration.apply(grids, self.metric.v, &design, false, job)?;
                (grids.into_iter().map(Response::linear).collect(), blurred)
            }
            Objects::Circular { values, periods } => {
                (read_circular(values, periods, objects)?, false)
            }
            Objects::Distances { triangle, size, rows } => {
                check_shape(rows.len(), objects)?;
                Delta::admit_pairs(&design, job)?;
                let distances = Distances::given(triangle, size, rows, &self.metric, job)?;
                return test(design, distances);
            }
        };
        let (distances, design) = Delta::distances(&responses, &self.metric, design, job)?;
        Ok(test(design, distances)?.blurred_if(blurred))
    }
}

impl Mrbp<'_> {
    /// Tests whether the blocks agree on the treatments more than chance would make them.
    pub fn test(&self, request: &Request, job: &Job) -> Result<Report> {
        let design = Design::of_blocks(self.treatments, self.blocks)?;
        let (mut grids, blurred) = read(self.values, 0.0, design.objects(), job)?;
        if self.align {
            let blocks = || design.strata.iter().map(|block| &block.objects);
            grids.iter_mut().for_each(|grid| *grid = grid.about_medians(blocks()));
        }
        let grids = self.commensuration.apply(grids, self.metric.v, &design, true, job)?;
        let (blocks, objects) = (design.strata.len() as u64, design.objects() as u64);
        let delta = Delta::of_grids(grids, &self.metric, design, Weighting::Equal, job)?;
        let mut report = delta.analyse(request, |value| delta.in_data_units(value), job)?;
        if self.fix_first_block {
            let fewer = Count::factorial(objects / blocks).power(blocks - 1);
            if let Evidence::Tally(Tally { count, sample: None, .. }) = &mut report.evidence {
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
