//! Each exact algorithm and kernel against listing. `procedures::tests` checks listing itself.

use rand::Rng;

use super::order::TrimmedDifference;
use super::smirnov::Smirnov;
use super::studentized::{Form, Studentized};
use super::sum::Sum;
use crate::counting::exact::lattice::Lattice;
use crate::counting::exact::Selection;
use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::scores::{Keys, Ranking};
use crate::randomize::design::Design;
use crate::testing::*;
use crate::{Alternative, Count, Counting, Rule};

fn two_samples(random: &mut Random, large: bool) -> (Vec<f64>, Design) {
    let (groups, strata) = if large {
        (shuffled_labels(random, &[90, 70]), shuffled_labels(random, &[160]))
    } else {
        two_sample_design(random)
    };
    (random_values(random, groups.len()), Design::new(&groups, Some(&strata)).unwrap())
}

/// Runs `check` on each statistic of two samples.
macro_rules! for_each_statistic {
    ($random:ident, $large:expr, $check:path) => {
        let ((values, design), rule) = (two_samples($random, $large), random_rule($random));
        let grid = Grid::read(&values);
        $check(&Sum::new(grid.clone(), design.clone()), rule);
        $check(
            &TrimmedDifference::new(grid.clone(), design.clone(), pick($random, &[0.5, 0.25])),
            rule,
        );
        $check(
            &Smirnov::new(
                &Ranking::of_all(&Keys::read(&values).keys),
                design.clone(),
                rule.alternative,
            ),
            rule,
        );
        $check(&Studentized::new(Studentized::prepare(grid), design, Form::WelchT).unwrap(), rule);
    };
}

#[test]
fn exact_algorithms_for_two_samples_agree_with_listing() {
    for_seeds(400, |random| {
        for_each_statistic!(random, false, assert_algorithms_agree);
    });
}

#[test]
fn screens_for_two_samples_change_no_count() {
    for_seeds(40, |random| {
        let large = random.random();
        for_each_statistic!(random, large, assert_screen_is_sound);
    });
}

#[test]
fn welchs_f_agrees_with_listing() {
    for_seeds(100, |random| {
        let (groups, strata) = small_design(random);
        let grid = Studentized::prepare(Grid::read(&random_values(random, groups.len())));
        let statistic =
            Studentized::new(grid, Design::new(&groups, Some(&strata)).unwrap(), Form::WelchF)
                .unwrap();
        assert_algorithms_agree(&statistic, random_rule(random));
        assert_screen_is_sound(&statistic, random_rule(random));
    });
}

#[test]
fn a_sum_of_small_whole_numbers_has_three_algorithms() {
    let design = Design::new(&[0, 1, 1, 0, 1, 0, 1, 1], None).unwrap();
    let sum = Sum::new(Grid::read(&[1.0, 2.0, 2.0, 5.0, 7.0, 7.0, 8.0, 9.0]), design);
    assert_eq!(assert_algorithms_agree(&sum, Rule::default()), 3);
}

/// The signs of 1..n whose plus sum is at most s <= n are the partitions of 0..s into distinct
/// parts.
#[test]
fn a_tail_of_1e_minus_300_keeps_its_digits() {
    let (count, cutoff) = (1100, 1000);
    let mut partitions = vec![0_u128; cutoff + 1];
    partitions[0] = 1;
    for part in 1..=cutoff {
        (part..=cutoff).rev().for_each(|sum| partitions[sum] += partitions[sum - part]);
    }
    let expected = partitions.iter().sum::<u128>() as f64 * 0.5_f64.powi(550) * 0.5_f64.powi(550);
    let sizes = Grid::read(&Vec::from_iter((1..=count).map(f64::from)));
    let sum = Sum::of_signs(sizes, |at| at + 1 == cutoff).unwrap();
    let rule = Rule { alternative: Alternative::Less, mid_p: false };
    let p_value = run(|job| sum.count(rule, Counting::Exact, job)).p_value;
    assert!(expected < 1e-300);
    assert_close(p_value / expected, 1.0, 1e-12);
}

#[test]
fn the_lattice_rescales_counts_that_overflow_a_double() {
    let pairs = vec![Selection { values: vec![0, 1], chosen: 1 }; 5000];
    for cutoff in [10, 1700, 2500] {
        let expected: Count = (0..=cutoff).map(|k| Count::binomial(5000, k)).sum();
        let cutoff = i128::from(cutoff);
        let found =
            run(|job| Lattice::tail(pairs.clone(), cutoff..=cutoff).count(&[cutoff], job))[0];
        assert_close(found.ratio(expected), 1.0, 1e-11);
    }
}
