//! Puts delta in the forms that the exact algorithms count.

use ndarray::Array2;

use super::narrowing::Narrowing;
use super::squares::SquaredSums;
use super::Delta;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::tail::Region;
use crate::counting::exact::network::Stages;
use crate::counting::exact::pairings::Pairings;
use crate::counting::exact::search::{Class, PairSum};
use crate::counting::exact::sweep::{SignSweep, Sweep};
use crate::counting::exact::{network, search};
use crate::data::distance::Geometry;

/// A network whose paths cost delta, in the units of its narrowing.
pub(super) type Paths = (Box<dyn Stages>, Narrowing);

pub(super) fn offer_counts<'a>(
    delta: &'a Delta,
    regions: &'a [Region],
    plans: &mut CountPlans<'a>,
) -> Result<()> {
    let job = plans.job;
    if delta.distances.largest() < 1.0 {
        let all = |region: &Region| {
            if region.contains(0) {
                delta.design.arrangements()
            } else {
                Count::ZERO
            }
        };
        plans.offer(0.0, 0.0, move |_| Ok(regions.iter().map(all).collect()));
        return Ok(());
    }
    if let Some(sum) = delta.as_one_sum() {
        let sides =
            |counts: Vec<Count>| counts.chunks(2).map(|sides| sides[0] + sides[1]).collect();
        sum.offer(&super::squares::both_sides(&sum, regions.len() > 1), sides, plans);
    } else if let Some(squares) = SquaredSums::new(delta) {
        plans.attempt(move |budget| squares.sums.count(&squares, regions, budget, job));
    }
    if plans.is_settled() {
        return Ok(());
    }
    let classes = classes(delta, job)?;
    for (stages, narrowing) in networks(delta, classes.as_ref()) {
        network::attempt_counts(Some(stages), narrowing.regions(regions), plans);
    }
    classes.map_or(Ok(()), |classes| offer_search(delta, classes, regions, plans))
}

pub(super) fn offer_distribution<'a>(
    delta: &'a Delta,
    plans: &mut DistributionPlans<'a>,
) -> Result<()> {
    let job = plans.job;
    if let Some(squares) = SquaredSums::new(delta) {
        plans.attempt(move |budget| squares.sums.distribution(&squares, budget, job));
    }
    for (stages, narrowing) in networks(delta, classes(delta, job)?.as_ref()) {
        network::attempt_distribution(Some(stages), move |value| narrowing.restore(value), plans);
    }
    Ok(())
}

/// The networks that apply, the likeliest to be small first.
pub(super) fn networks(delta: &Delta, classes: Option<&PairSum>) -> Vec<Paths> {
    let Some(weights) = delta.weights.in_whole_numbers() else { return Vec::new() };
    let Some(narrowing) = Narrowing::for_paths(delta, &weights) else { return Vec::new() };
    let in_blocks = delta.design.is_in_blocks() && delta.twins().len() == 1;
    let mut networks: Vec<Paths> = Vec::new();
    if let Geometry::Line(values) = &delta.distances.geometry {
        if let Some(signs) = in_blocks.then(|| sign_sweep(delta, values, narrowing)).flatten() {
            return vec![signs];
        }
        let sizes: Vec<i64> = delta.design.sizes.iter().map(|&size| size as i64).collect();
        let weight = move |group: usize, rank: u64| {
            weights[group] as i64 * (2 * rank as i64 + 1 - sizes[group])
        };
        let values = values.iter().map(|value| value >> narrowing.shift).collect();
        let sweep = Sweep::new(&delta.design, &delta.twins(), values, weight);
        networks.extend(sweep.map(|sweep| (Box::new(sweep) as Box<dyn Stages>, narrowing)));
    }
    if let Some(sum) = classes.filter(|_| in_blocks) {
        let mut blocks = vec![Vec::new(); delta.design.strata.len()];
        sum.classes
            .iter()
            .enumerate()
            .for_each(|(kind, class)| blocks[class.stratum].push((kind, class.count)));
        let distances = sum.distances.mapv(|distance| (distance >> narrowing.shift) as i64);
        let cost = move |kinds: &[usize]| {
            (1..kinds.len())
                .flat_map(|a| kinds[..a].iter().map(move |&b| [kinds[a], b]))
                .map(|pair| distances[pair])
                .sum()
        };
        networks.extend(
            Pairings::new(&blocks, cost)
                .map(|pairings| (Box::new(pairings.labelled()) as Box<dyn Stages>, narrowing)),
        );
    }
    networks
}

/// If every block is a pair about one centre, then delta is a sum over changes of sign.
fn sign_sweep(delta: &Delta, values: &[i64], narrowing: Narrowing) -> Option<Paths> {
    let size = |block: &crate::randomize::design::Stratum| match block.objects[..] {
        [low, high] if values[low as usize] + values[high as usize] == values[values.len() - 1] => {
            Some((values[high as usize] - values[low as usize]) >> narrowing.shift)
        }
        _ => None,
    };
    let mut sizes: Vec<i64> = delta.design.strata.iter().map(size).collect::<Option<_>>()?;
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let least: i128 = (0..)
        .zip(&sizes)
        .map(|(above, &size)| (sizes.len() as i128 - 1 - 2 * above) * i128::from(size))
        .sum();
    Some((Box::new(SignSweep { sizes }), narrowing.less(least)))
}

pub(super) fn offer_search<'a>(
    delta: &Delta,
    mut sum: PairSum,
    regions: &[Region],
    plans: &mut CountPlans<'a>,
) -> Result<()> {
    // One pair this far apart puts an arrangement beyond the tail, so greater distances need no
    // room.
    let lightest =
        sum.weights.iter().filter(|&&weight| weight > 0).min().map_or(1.0, |&weight| weight as f64);
    let beyond = (delta.observed_delta() + delta.tie_window())
        * Narrowing::total_weight(delta, &sum.weights);
    let ceiling = (2.0 * beyond / lightest + 2.0) as i128;
    sum.distances.mapv_inplace(|distance| distance.min(ceiling));

    let bits = sum.bits(&delta.design);
    let within = |most: u32| Narrowing::new(delta, &sum.weights, bits.saturating_sub(most));
    let Some(narrowing) = within(search::FAST_BITS).or_else(|| within(search::WIDE_BITS)) else {
        return Ok(());
    };
    sum.distances.mapv_inplace(|distance| distance >> narrowing.shift);
    let cutoffs = narrowing.regions(regions).into_iter().map(|region| region.as_lower_tail().1);
    search::offer(&delta.design, &sum, cutoffs.collect(), plans)
}

/// Delta over the classes of objects that nothing tells apart, unless there are too many.
pub(super) fn classes(delta: &Delta, job: &Job) -> Result<Option<PairSum>> {
    let (design, distances) = (&delta.design, &delta.distances);
    let small = design.groups() <= search::MOST_GROUPS && design.objects() <= search::MOST_OBJECTS;
    let Some(weights) = delta.weights.in_whole_numbers().filter(|_| small) else { return Ok(None) };
    // A distance that was given need not be a metric, so 0 apart does not mean alike.
    let same_rows = |a: usize, b: usize| {
        let agree =
            |c: usize| c == a || c == b || distances.between(a, c) == distances.between(b, c);
        !matches!(distances.geometry, Geometry::Pairwise(_)) || (0..design.objects()).all(agree)
    };
    let (mut classes, mut examples) = (Vec::<Class>::new(), Vec::new());
    for (stratum, members) in design.strata.iter().enumerate() {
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
    let between = |(a, b): (usize, usize)| {
        if a == b {
            0
        } else {
            distances.between(examples[a], examples[b])
        }
    };
    let distances = Array2::from_shape_fn((classes.len(), classes.len()), between);
    Ok(Some(PairSum { classes, distances, weights }))
}
