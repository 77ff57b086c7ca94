//! Vector kernels that estimate delta for a batch of arrangements, one for each geometry.

mod line;
mod pairs;
mod squares;

pub(super) use pairs::BYTES_PER_PAIR;

use super::Delta;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::statistic::Screen;
use crate::data::distance::Geometry;

pub(super) fn choose<'a>(delta: &'a Delta, job: &Job) -> Result<Box<dyn Screen + 'a>> {
    let (design, weights) = (&delta.design, &delta.weights);
    Ok(match &delta.distances.geometry {
        Geometry::Line(values) => Box::new(line::LineScreen::new(values, design, weights)),
        Geometry::Squares(points) => Box::new(squares::SquaresScreen::new(points, design, weights)),
        Geometry::Pairwise(pairwise) => {
            Box::new(pairs::PairScreen::new(pairwise, design, weights, job)?)
        }
    })
}
