//! The estimates for many groups against the exact value.

use rand::Rng;

use super::*;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::statistic::{Scratch, Statistic};
use crate::data::distance::Metric;
use crate::data::grid::Grid;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::statistics::delta::Weighting;
use crate::testing::*;

/// Delta on two responses, in groups of one size or of several, and those sizes in order.
fn many_groups(random: &mut Random, groups: usize) -> (Delta<'static>, Vec<usize>) {
    let least = pick(random, &[10, 12]);
    let sizes = Vec::from_iter((0..groups).map(|_| random.random_range(least..=12)));
    let labels = shuffled_labels(random, &sizes);
    let grids = Vec::from_iter((0..2).map(|_| Grid::read(&random_values(random, labels.len()))));
    let metric = Metric { p: pick(random, &[1.0, 2.0]), ..Metric::euclidean(1.0) };
    let weighting = pick(random, &[Weighting::Size, Weighting::Pairs, Weighting::Equal]);
    let design = Design::new(&labels, None).unwrap();
    let sizes = design.sizes.clone();
    (run(|job| Delta::of_grids(grids, &metric, design, weighting, job)), sizes)
}

#[test]
fn a_sliced_estimate_is_within_its_margin_or_overflows() {
    for_seeds(20, |random| {
        let groups = random.random_range(12..=32);
        let (delta, sizes) = many_groups(random, groups);
        let mut draws = Vec::from_iter((0..LANES).map(|_| shuffled_labels(random, &sizes)));
        // Groups of neighbours give the stretches as many columns as they can have.
        draws[0].sort_unstable();
        let lanes = |object: usize| Lanes(std::array::from_fn(|lane| draws[lane][object] as u8));
        let batch = Vec::from_iter((0..draws[0].len()).map(lanes));
        let (estimates, margin) = run(|job| {
            let Geometry::Pairwise(pairwise) = &delta.distances.geometry else { panic!() };
            let sliced = SlicedScreen::new(pairwise, &delta.design, &delta.weights, job)?;
            assert_eq!(sliced.is_some(), job.instructions.sliced().is_some());
            let screen = choose(&delta, job)?;
            Ok((screen.estimate(&batch, &mut Scratch::default(), job)?, screen.margin()))
        });
        assert!(estimates.0.iter().filter(|estimate| estimate.is_nan()).count() < LANES / 8);
        let mut arrangement = Arrangement::observed(&delta.design);
        for (labels, estimate) in draws.iter().zip(estimates.0) {
            arrangement.assign(labels.iter().map(|&label| label as usize));
            let value = delta.value(&arrangement, &mut Scratch::default()) as f64;
            assert!(estimate.is_nan() || (estimate - value).abs() <= margin);
        }
    });
}

#[test]
fn an_estimate_from_tiles_is_within_its_margin_at_any_size() {
    for_seeds(24, |random| {
        let (groups, most) = (random.random_range(2..=8), pick(random, &[3, 12, 300]));
        let sizes = Vec::from_iter((0..groups).map(|_| random.random_range(2..=most)));
        let labels = shuffled_labels(random, &sizes);
        let grids =
            Vec::from_iter((0..2).map(|_| Grid::read(&random_values(random, labels.len()))));
        let (metric, design) = (Metric::euclidean(1.0), Design::new(&labels, None).unwrap());
        let draws = Vec::from_iter((0..LANES).map(|_| shuffled_labels(random, &design.sizes)));
        let lanes = |object: usize| Lanes(std::array::from_fn(|lane| draws[lane][object] as u8));
        let batch = Vec::from_iter((0..labels.len()).map(lanes));
        run(|job| {
            let delta = Delta::of_grids(grids, &metric, design, Weighting::Size, job)?;
            let Geometry::Pairwise(pairwise) = &delta.distances.geometry else { return Ok(()) };
            let screen = TileScreen::new(pairwise, &delta.design, &delta.weights, job)?;
            let estimates = screen.estimate(&batch, &mut Scratch::default(), job)?;
            let mut arrangement = Arrangement::observed(&delta.design);
            for (labels, estimate) in draws.iter().zip(estimates.0).step_by(9) {
                arrangement.assign(labels.iter().map(|&label| label as usize));
                let value = delta.value(&arrangement, &mut Scratch::default()) as f64;
                assert!((estimate - value).abs() <= screen.margin());
            }
            Ok(())
        });
    });
}

#[test]
fn an_estimate_from_the_members_is_within_its_margin() {
    for_seeds(10, |random| {
        let delta = many_groups(random, 40).0;
        let (mut arrangement, mut scratch) =
            (Arrangement::observed(&delta.design), Scratch::default());
        rand::seq::SliceRandom::shuffle(&mut arrangement.objects[..], random);
        let value = delta.value(&arrangement, &mut scratch) as f64;
        run(|job| {
            let Geometry::Pairwise(pairwise) = &delta.distances.geometry else { panic!() };
            let (design, weights) = (&delta.design, &delta.weights);
            for (estimator, precision) in [
                (MemberEstimator::<u16>::boxed(pairwise, design, weights, job)?.unwrap(), 1e-4),
                (MemberEstimator::<u32>::boxed(pairwise, design, weights, job)?.unwrap(), 1e-8),
            ] {
                let error = estimator.estimate(&arrangement, &mut scratch, job) - value;
                assert!(
                    error.abs() <= estimator.margin() && estimator.margin() < precision * value
                );
            }
            Ok(())
        });
    });
}

#[test]
fn estimates_change_no_count_among_many_groups() {
    for_seeds(6, |random| {
        let groups = pick(random, &[13, 20, 35]);
        assert_screen_is_sound(&many_groups(random, groups).0, random_rule(random));
    });
}
