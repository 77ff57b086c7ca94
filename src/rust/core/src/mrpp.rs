//! Multi-response permutation procedures, for independent groups (MRPP) and for blocks (MRBP).

use ndarray::ArrayView2;

use crate::commensurate::Commensuration;
use crate::delta::{Analysis, Delta, Method, Weighting};
use crate::design::Design;
use crate::distance::{Distances, Metric, Response};
use crate::error::{Error, Result};
use crate::grid::Grid;
use crate::job::Job;

/// What is known of the objects.
#[derive(Clone, Debug)]
pub enum Objects<'a> {
    /// Their responses.
    Responses {
        /// A row for each object and a column for each response.
        values: ArrayView2<'a, f64>,
        /// How to put the responses on one scale.
        commensuration: Commensuration,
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
    /// How to put the responses on one scale, after any alignment.
    pub commensuration: Commensuration,
    /// The distance between two observations.
    pub metric: Metric,
}

impl Mrpp<'_> {
    /// Tests whether the groups are more alike within than chance would make them.
    pub fn test(&self, method: Method, job: &Job) -> Result<Analysis> {
        let design = Design::new(self.groups, self.strata)?;
        let objects = design.objects();
        let admit = |design: &Design| Delta::admit_pairs(design, job);
        let (responses, blurred) = match self.objects {
            Objects::Responses { values, commensuration } => {
                let (grids, blurred) = read(values, objects, job)?;
                let grids = commensuration.apply(grids, self.metric.v, &design, false, job)?;
                (grids.into_iter().map(Response::linear).collect(), blurred)
            }
            Objects::Circular { values, periods } => {
                (read_circular(values, periods, objects)?, false)
            }
            Objects::Distances { triangle, size, rows } => {
                check_shape(rows.len(), objects)?;
                admit(&design)?;
                let distances = Distances::given(triangle, size, rows, &self.metric, job)?;
                return Delta::new(design, distances, self.weighting, self.excess, job)?
                    .analyse(method, job);
            }
        };
        let (distances, design) =
            Distances::of_responses(&responses, &self.metric, design, admit, job)?;
        let analysis = Delta::new(design, distances, self.weighting, self.excess, job)?
            .analyse(method, job)?;
        Ok(Analysis { blurred: blurred || analysis.blurred, ..analysis })
    }
}

impl Mrbp<'_> {
    /// Tests whether the blocks agree on the treatments more than chance would make them.
    pub fn test(&self, method: Method, job: &Job) -> Result<Analysis> {
        let design = Design::of_blocks(self.treatments, self.blocks)?;
        let (mut grids, blurred) = read(self.values, design.objects(), job)?;
        if self.align {
            let blocks = || design.strata.iter().map(|block| &block.objects);
            grids.iter_mut().for_each(|grid| *grid = grid.about_medians(blocks()));
        }
        let grids = self.commensuration.apply(grids, self.metric.v, &design, true, job)?;
        let responses: Vec<Response> = grids.into_iter().map(Response::linear).collect();
        let admit = |design: &Design| Delta::admit_pairs(design, job);
        let (distances, design) =
            Distances::of_responses(&responses, &self.metric, design, admit, job)?;
        let analysis =
            Delta::new(design, distances, Weighting::Equal, None, job)?.analyse(method, job)?;
        Ok(Analysis { blurred: blurred || analysis.blurred, ..analysis })
    }
}

fn check_shape(given: usize, wanted: usize) -> Result<()> {
    (given == wanted)
        .then_some(())
        .ok_or_else(|| Error::input("The data and their labels differ in size."))
}

fn columns(values: ArrayView2<f64>, objects: usize) -> Result<Vec<Vec<f64>>> {
    check_shape(values.nrows(), objects)?;
    if values.is_empty() || values.iter().any(|value| !value.is_finite()) {
        return Err(Error::input("There must be at least one response, and all must be finite."));
    }
    Ok(values.columns().into_iter().map(|column| column.to_vec()).collect())
}

/// Each response on its grid, and whether rounding error blurs any.
fn read(values: ArrayView2<f64>, objects: usize, job: &Job) -> Result<(Vec<Grid>, bool)> {
    let columns = columns(values, objects)?;
    let grids = job.map(columns.len(), |index| Ok(Grid::read(&columns[index])))?;
    let blurred = grids.iter().zip(&columns).any(|(grid, column)| grid.blurs(column));
    Ok((grids, blurred))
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
