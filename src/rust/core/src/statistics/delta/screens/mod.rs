//! Kernels that estimate delta, for each geometry.

mod line;
mod members;
mod pairs;
mod sliced;
mod squares;
#[cfg(test)]
mod tests;
mod tiles;

pub(super) use pairs::BYTES_PER_PAIR;

use super::weights::Weights;
use super::Delta;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::statistic::{Estimator, Screen};
use crate::counting::sampled::uses_screen;
use crate::data::distance::Geometry;
use members::MemberEstimator;
use sliced::SlicedScreen;
use tiles::TileScreen;

pub(super) fn choose<'a>(delta: &'a Delta, job: &Job) -> Result<Box<dyn Screen + 'a>> {
    let (design, weights) = (&delta.design, &delta.weights);
    Ok(match &delta.distances.geometry {
        Geometry::Line(values) => Box::new(line::LineScreen::new(values, design, weights)),
        Geometry::Squares(points) => Box::new(squares::SquaresScreen::new(points, design, weights)),
        Geometry::Pairwise(pairwise) => match SlicedScreen::new(pairwise, design, weights, job)? {
            Some(screen) => Box::new(screen),
            None if TileScreen::suits(design, job) => {
                Box::new(TileScreen::new(pairwise, design, weights, job)?)
            }
            None => Box::new(pairs::PairScreen::new(pairwise, design, weights, job)?),
        },
    })
}

/// An estimator serves where there is no screen, and behind the coarse one. A sparse design needs
/// none, since its exact value visits few pairs.
pub(super) fn estimator(delta: &Delta, job: &Job) -> Result<Option<Box<dyn Estimator>>> {
    /// 16 bits are enough if no distance is more than this many times delta.
    const WIDEST_RANGE: f64 = 8.0;
    let design = &delta.design;
    let Geometry::Pairwise(pairwise) = &delta.distances.geometry else { return Ok(None) };
    let finely_screened =
        uses_screen(design) && SlicedScreen::kernel(pairwise, design, job).is_none();
    if finely_screened || design.is_sparse() {
        return Ok(None);
    }
    if uses_screen(design) || pairwise.largest() > WIDEST_RANGE * delta.observed_delta() {
        MemberEstimator::<u32>::boxed(pairwise, design, &delta.weights, job)
    } else {
        MemberEstimator::<u16>::boxed(pairwise, design, &delta.weights, job)
    }
}

/// The error of a sum of so many weighted `terms`, when distances up to `largest` are rounded to a
/// `unit`. A unit of 1 holds them exactly.
pub(super) fn margin(weights: &Weights, largest: f64, unit: f64, terms: usize) -> f64 {
    let rounding = if unit > 1.0 { 0.501 * unit + 1.0 } else { 0.0 };
    weights.total * (rounding + (terms + 8) as f64 * f64::EPSILON * largest) + weights.rounding()
}
