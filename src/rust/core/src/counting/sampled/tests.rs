use super::*;
use crate::contract::collect::Counter;
use crate::data::permutations::Permutations;
use crate::randomize::scheme::{Moves, Scheme};
use crate::randomize::scrambler::Scrambler;
use crate::testing::*;
use crate::Settings;
use std::collections::HashMap;
use std::sync::Mutex;

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// Records every arrangement that is drawn.
struct Recorder<'a> {
    design: &'a Design,
    seen: Mutex<HashMap<Vec<u32>, u64>>,
}

impl Statistic for Recorder<'_> {
    fn design(&self) -> &Design {
        self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        let mut labels = vec![u32::MAX; self.design.objects()];
        for (group, &new) in self.design.renumbered.iter().enumerate() {
            arrangement.members(new).iter().for_each(|&at| labels[at as usize] = group as u32);
        }
        *self.seen.lock().unwrap().entry(labels).or_default() += 1;
        0
    }

    fn work(&self) -> f64 {
        1.0
    }
}

type Seen = HashMap<Vec<u32>, u64>;

fn drawn(design: &Design, batched: bool, draws: Draws, settings: Settings) -> Seen {
    let recorder = Recorder { design, seen: Mutex::default() };
    run_with(settings, |job| match (batched, Counter::new(&[])) {
        (true, counter) => resample(&recorder, counter, draws, job).map(drop),
        (false, counter) => {
            let source = Source::new(design, draws.repeats, job)?;
            one_by_one(&recorder, &source, &counter, draws, job).map(drop)
        }
    });
    recorder.seen.into_inner().unwrap()
}

#[test]
fn draws_are_uniform_over_the_reference_set() {
    for_seeds(24, |random| {
        let (groups, strata) = small_design(random);
        let (design, all) =
            (Design::new(&groups, Some(&strata)).unwrap(), all_labellings(&groups, &strata));
        let (expected, total) = (20.0, 20 * all.len() as u64);
        for batched in [true, false] {
            let seen = drawn(&design, batched, Draws::all(total), Settings::default());
            let times = all.iter().map(|labels| seen.get(labels).copied().unwrap_or(0));
            assert_eq!(times.clone().sum::<u64>(), total);
            let statistic: f64 = times.map(|n| (n as f64 - expected).powi(2) / expected).sum();
            if all.len() > 1 {
                let p_value = ChiSquared::new(all.len() as f64 - 1.0).unwrap().sf(statistic);
                assert!(p_value > 1e-4, "{p_value}");
            }
        }
    });
}

#[test]
fn draws_do_not_depend_on_threads_instructions_or_shares() {
    let groups: Vec<u32> = (0..700).map(|object| object % 3).collect();
    let design = Design::new(&groups, None).unwrap();
    for batched in [true, false] {
        let whole = drawn(&design, batched, Draws::all(1501), Settings::default());
        assert_eq!(whole.len(), 1501);
        for settings in all_settings() {
            assert!(drawn(&design, batched, Draws::all(1501), settings) == whole);
        }
        let share = |share| {
            drawn(
                &design,
                batched,
                Draws { share, shares: 3, ..Draws::all(1501) },
                Settings::default(),
            )
        };
        assert!(share(3).is_empty());
        assert_eq!((0..3).map(|index| share(index).len()).sum::<usize>(), 1501);
        assert!((0..3).flat_map(share).collect::<Seen>() == whole);
    }
}

fn without_repeats(total: u64) -> Draws {
    Draws { repeats: false, ..Draws::all(total) }
}

#[test]
fn unique_draws_meet_each_arrangement_once() {
    for_seeds(40, |random| {
        let (groups, strata) = small_design(random);
        let (design, all) =
            (Design::new(&groups, Some(&strata)).unwrap(), all_labellings(&groups, &strata));
        let (total, settings) = (all.len() as u64, pick(random, &all_settings()));
        let mut seen = drawn(&design, true, without_repeats(total / 3), settings);
        seen.extend(drawn(
            &design,
            true,
            Draws { before: total / 3, ..without_repeats(total - total / 3) },
            settings,
        ));
        assert!(seen == all.into_iter().map(|labels| (labels, 1)).collect());
    });
}

#[test]
fn unique_draws_of_large_designs_are_distinct_and_fair() {
    for sizes in [&[2, 1000][..], &[60, 60], &[200, 100]] {
        let groups = shuffled_labels(&mut rand::SeedableRng::seed_from_u64(1), sizes);
        let seen = drawn(
            &Design::new(&groups, None).unwrap(),
            true,
            without_repeats(20_000),
            Settings::default(),
        );
        assert_eq!(seen.len(), 20_000);
        let share = sizes[0] as f64 / groups.len() as f64;
        for object in [0, groups.len() / 2, groups.len() - 1] {
            let times = seen.keys().filter(|labels| labels[object] == 0).count() as f64;
            assert!((times - 2e4 * share).abs() < 4.5 * (2e4 * share * (1.0 - share)).sqrt());
        }
    }
}

#[test]
fn the_first_two_scrambled_numbers_are_a_uniform_pair() {
    let mut times = [[0.0_f64; 10]; 10];
    for seed in 0..18_000 {
        let scrambler = Scrambler::new(10, seed);
        times[scrambler.scramble(0) as usize][scrambler.scramble(1) as usize] += 1.0;
    }
    let cells = (0..100).filter(|cell| cell % 11 != 0).map(|cell| times[cell / 10][cell % 10]);
    let statistic: f64 = cells.map(|n| (n - 200.0).powi(2) / 200.0).sum();
    assert!(ChiSquared::new(89.0).unwrap().sf(statistic) > 1e-3);
}

#[test]
fn given_permutations_are_each_used_once_however_the_objects_are_sorted() {
    let permutations = Permutations::new(&[1, 2, 3, 0, 0, 1, 2, 3, 3, 2, 1, 0], 4).unwrap();
    let scheme = Scheme { strata: None, moves: Moves::Given(&permutations) };
    let design = Design::under(&[0, 1, 1, 2], scheme).unwrap().reordered(&[2, 0, 3, 1]);
    // The rows 0 to 3 have the groups 2, 0, 1, 1 under the first, and 2, 1, 1, 0 under the last.
    let expected = Seen::from([(vec![1, 2, 1, 0], 1), (vec![1, 2, 0, 1], 1)]);
    assert_eq!(
        drawn(&design, true, Draws::all(permutations.count()), Settings::default()),
        expected
    );
    assert!(design.free_exchange().is_none() && Source::in_order(&design).is_none());
    for orders in [&[0, 1, 1, 3][..], &[0, 1, 2, 4], &[0, 1, 2]] {
        assert!(Permutations::new(orders, 4).is_err());
    }
}
