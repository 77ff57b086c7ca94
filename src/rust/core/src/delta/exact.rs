//! Puts delta in the form that the exact algorithms count.

use ndarray::Array2;

use super::Delta;
use crate::count::Count;
use crate::distance::Geometry;
use crate::error::Result;
use crate::exact::search::{self, Class, PairSum};
use crate::job::Job;
use crate::plan::Shortlist;
use crate::tail::Region;

/// Inexact distances may be rounded further, for speed, if that widens ties by no more than this
/// part of the observed value.
const NEGLIGIBLE: f64 = 4e-12;

pub(super) fn offer<'a>(
    delta: &'a Delta,
    regions: &'a [Region],
    shortlist: &mut Shortlist<'a>,
    job: &'a Job,
) -> Result<()> {
    if delta.distances.largest() < 1.0 {
        let all = |region: &Region| {
            if region.contains(0) {
                delta.design.arrangements()
            } else {
                Count::ZERO
            }
        };
        shortlist.offer(0.0, 0.0, move |_| Ok(regions.iter().map(all).collect()));
        return Ok(());
    }
    offer_search(delta, regions, shortlist, job)
}

pub(super) fn offer_search<'a>(
    delta: &Delta,
    regions: &[Region],
    shortlist: &mut Shortlist<'a>,
    job: &'a Job,
) -> Result<()> {
    let design = &delta.design;
    if design.groups() > search::MOST_GROUPS || design.objects() > search::MOST_OBJECTS {
        return Ok(());
    }
    let (Some(weights), Some((classes, examples))) =
        (delta.weights.in_whole_numbers(), classes(delta, job)?)
    else {
        return Ok(());
    };
    let between = |(a, b): (usize, usize)| {
        if a == b {
            0
        } else {
            delta.distances.between(examples[a], examples[b])
        }
    };
    let distances = Array2::from_shape_fn((classes.len(), classes.len()), between);
    let mut sum = PairSum { classes, distances, weights };
    if let Some((observed, slack)) = fit(delta, &mut sum) {
        let cutoff = |region: &Region| {
            if region.contains(delta.observed_value()) {
                observed + slack
            } else {
                observed - slack - 1
            }
        };
        search::offer(design, &sum, regions.iter().map(cutoff).collect(), shortlist, job)?;
    }
    Ok(())
}

/// Shrinks the distances to fit the search's integers. Gives the observed sum and its slack.
fn fit(delta: &Delta, sum: &mut PairSum) -> Option<(i128, i128)> {
    let pairs = |group: usize| crate::distance::triangle(delta.design.sizes[group]) as f64;
    let total_weight: f64 = sum.weights.iter().enumerate().map(|(k, &w)| w as f64 * pairs(k)).sum();
    let (observed, window) =
        (delta.observed_delta() * total_weight, delta.tie_window() * total_weight);

    // One pair this far apart puts an arrangement beyond the tail, so greater distances need no room.
    let lightest = *sum.weights.iter().filter(|&&weight| weight > 0).min()?;
    let ceiling = (2.0 * (observed + window) / lightest as f64 + 2.0) as i128;
    sum.distances.mapv_inplace(|distance| distance.min(ceiling));

    let bits = sum.bits(&delta.design);
    let widening =
        |shift: u32| if shift == 0 { 0.0 } else { 2.0 * total_weight * 2_f64.powi(shift as i32) };
    let mut shift = bits.saturating_sub(search::FAST_BITS);
    if widening(shift) > if window > 0.0 { NEGLIGIBLE * observed } else { 0.0 } {
        shift = bits.saturating_sub(search::WIDE_BITS);
    }
    if widening(shift) > NEGLIGIBLE * observed {
        return None;
    }
    sum.distances.mapv_inplace(|distance| distance >> shift);
    let observed =
        delta.observed.iter().zip(&sum.weights).map(|(within, weight)| (within >> shift) * weight);
    Some((observed.sum(), ((window + widening(shift)) / 2_f64.powi(shift as i32)).ceil() as i128))
}

/// The classes of objects that nothing tells apart, with an example of each, unless they are too many.
fn classes(delta: &Delta, job: &Job) -> Result<Option<(Vec<Class>, Vec<usize>)>> {
    let (distances, objects) = (&delta.distances, delta.design.objects());
    // A distance that was given need not be a metric, so 0 apart does not mean alike.
    let same_rows = |a: usize, b: usize| {
        let agree =
            |c: usize| c == a || c == b || distances.between(a, c) == distances.between(b, c);
        !matches!(distances.geometry, Geometry::Pairwise(_)) || (0..objects).all(agree)
    };
    let (mut classes, mut examples) = (Vec::<Class>::new(), Vec::new());
    for (stratum, members) in delta.design.strata.iter().enumerate() {
        let first = classes.len();
        for object in members.objects.iter().map(|&object| object as usize) {
            let alike = |&class: &usize| {
                distances.between(examples[class], object) == 0
                    && same_rows(examples[class], object)
            };
            match (first..classes.len()).rev().find(alike) {
                Some(class) => classes[class].count += 1,
                None if classes.len() == search::MOST_CLASSES => return Ok(None),
                None => {
                    classes.push(Class { stratum, count: 1 });
                    examples.push(object);
                }
            }
            job.check()?;
        }
    }
    Ok(Some((classes, examples)))
}
