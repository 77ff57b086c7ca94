//! PERMANOVA and the other tests of distances.

use extendr_api::prelude::*;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{Centre, Dissimilarities, Distance, Effect, Permanova, Request, Result};

use super::layout::{LaidOut, Mixing};
use crate::fields::{choices, malformed, records, Fields};
use crate::report::{numbers, to_list};
use crate::runner::Runner;
use crate::scheme::Randomisation;

#[derive(Clone, Copy)]
pub enum Association {
    Pearson,
    Spearman,
    Dcor,
}

choices! {
    Distance {
        "euclidean" => Self::Euclidean,
        "manhattan" => Self::Manhattan,
        "bray" => Self::Bray,
        "jaccard" => Self::Jaccard,
        "hellinger" => Self::Hellinger,
    }
    Centre {
        "median" => Self::Median,
        "centroid" => Self::Centroid,
    }
    Association {
        "pearson" => Self::Pearson,
        "spearman" => Self::Spearman,
        "dcor" => Self::Dcor,
    }
}

records! {
    /// The `values` and a `distance`, or some `rows` of a `triangle`.
    struct Source<'a> {
        values: Option<ArrayView2<'a, f64>>,
        distance: Option<Distance>,
        triangle: Option<&'a [f64]>,
        size: Option<u64>,
        rows: Option<Vec<u32>>,
    }

    struct DistanceModel<'a> {
        source: Source<'a>,
        mixing: Mixing<'a>,
        term: LaidOut<'a>,
    }

    struct PermanovaTask<'a> {
        model: DistanceModel<'a>,
        request: Request,
    }

    struct AnosimTask<'a> {
        source: Source<'a>,
        groups: Vec<u32>,
        randomisation: Randomisation,
        request: Request,
    }

    struct MantelTask {
        moved: Fields,
        fixed: Fields,
        control: Option<Fields>,
        association: Association,
        randomisation: Randomisation,
        request: Request,
    }

    struct CentresTask<'a> {
        source: Source<'a>,
        groups: Vec<u32>,
        center: Centre,
    }
}

impl Source<'_> {
    pub fn dissimilarities(&self) -> Result<Dissimilarities<'_>> {
        match (&self.values, self.distance, self.triangle.zip(self.size), &self.rows) {
            (Some(values), Some(distance), None, None) => {
                Ok(Dissimilarities::Measured { values: values.view(), distance })
            }
            (None, None, Some((triangle, size)), Some(rows)) => {
                Ok(Dissimilarities::Given { triangle, size: size as usize, rows })
            }
            _ => Err(malformed("values")),
        }
    }
}

impl DistanceModel<'_> {
    fn with<T>(&self, work: impl FnOnce(&Permanova) -> Result<T>) -> Result<T> {
        self.term.with(|term| {
            let term =
                Effect { predictors: term.predictors.view(), tested: term.tested.clone(), ..term };
            work(&Permanova {
                objects: self.source.dissimilarities()?,
                mixture: self.mixing.mixture(),
                term,
            })
        })
    }
}

pub fn permanova(task: PermanovaTask, runner: Runner) -> Result<List> {
    runner.test(|job| task.model.with(|model| model.test(&task.request, job)))
}

pub fn residual_lengths(model: DistanceModel, runner: Runner) -> Result<List> {
    Ok(list!(lengths = numbers(runner.run(|job| model.with(|model| model.residual_lengths(job)))?)))
}

pub fn anosim(task: AnosimTask, runner: Runner) -> Result<List> {
    let (objects, scheme) = (task.source.dissimilarities()?, task.randomisation.scheme()?);
    runner.test(|job| objects.anosim(&task.groups, scheme, &task.request, job))
}

pub fn mantel(task: MantelTask, runner: Runner) -> Result<List> {
    let fields = [&task.moved, &task.fixed].into_iter().chain(&task.control);
    let sources = fields.map(Fields::parse).collect::<Result<Vec<Source>>>()?;
    let all = sources.iter().map(Source::dissimilarities).collect::<Result<Vec<_>>>()?;
    let (scheme, request, association) =
        (task.randomisation.scheme()?, &task.request, task.association);
    let report = runner.run(|job| match association {
        Association::Pearson => all[0].mantel(&all[1..], false, scheme, request, job),
        Association::Spearman => all[0].mantel(&all[1..], true, scheme, request, job),
        Association::Dcor => all[0].distance_correlation(all[1], scheme, request, job),
    });
    report.map(to_list)
}

pub fn centres(task: CentresTask, runner: Runner) -> Result<List> {
    let objects = task.source.dissimilarities()?;
    Ok(list!(
        distances =
            numbers(runner.run(|job| objects.to_centres(&task.groups, task.center, job))?)
    ))
}

/// The first two axes, one after the other.
pub fn ordination(source: Source, runner: Runner) -> Result<List> {
    let objects = source.dissimilarities()?;
    let ordination = runner.run(|job| objects.ordination(2, job))?;
    Ok(list!(axes = numbers(ordination.axes.concat()), shares = numbers(ordination.shares)))
}

pub fn triangle(source: Source, runner: Runner) -> Result<List> {
    let objects = source.dissimilarities()?;
    Ok(list!(triangle = runner.run(|job| objects.triangle(job))?))
}
