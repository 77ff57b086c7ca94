//! What the property tests share: seeded inputs, and enumeration that uses nothing of the engine.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::contract::collect::{Counter, Distribution, Histogram};
use crate::contract::shortlist::Shortlist;
use crate::contract::statistic::{Scratch, Statistic};
use crate::counting::exact::listing;
use crate::counting::plan::{outcomes, Test};
use crate::counting::sampled::resample;
use crate::data::algebra::Basis;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::{Alternative, Count, Draws, Instructions, Job, Result, Rule, Seeded, Settings};

pub type Random = ChaCha8Rng;

/// Runs `property` once for each of `cases` seeds, and names the seed on which it fails.
pub(crate) fn for_seeds(cases: u64, property: impl Fn(&mut Random)) {
    struct Witness(u64);
    impl Drop for Witness {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the property failed with seed {}", self.0);
            }
        }
    }
    for seed in 0..cases {
        let _witness = Witness(seed);
        property(&mut Random::seed_from_u64(seed));
    }
}

pub(crate) fn run<T: Send>(work: impl FnOnce(&Job) -> Result<T> + Send) -> T {
    run_with(Settings { threads: 2, ..Settings::default() }, work)
}

pub(crate) fn run_with<T: Send>(
    settings: Settings,
    work: impl FnOnce(&Job) -> Result<T> + Send,
) -> T {
    Job::run(settings, &mut Seeded(42), work).unwrap()
}

/// Every instruction set of this processor, with 1, 2 and 5 threads.
pub(crate) fn all_settings() -> Vec<Settings> {
    let with = |instructions| {
        [1, 2, 5].map(|threads| Settings { threads, instructions, ..Settings::default() })
    };
    Instructions::available().into_iter().flat_map(with).collect()
}

pub(crate) fn pick<T: Copy>(random: &mut Random, options: &[T]) -> T {
    options[random.random_range(0..options.len())]
}

/// Labels in random order, with `sizes[k]` of label k.
pub(crate) fn shuffled_labels(random: &mut Random, sizes: &[usize]) -> Vec<u32> {
    let mut labels: Vec<u32> =
        (0..).zip(sizes).flat_map(|(label, &size)| vec![label; size]).collect();
    labels.shuffle(random);
    labels
}

/// The groups and the strata of a random design with at most a few thousand arrangements: free,
/// stratified or in blocks. Each group has at least two objects.
pub(crate) fn small_design(random: &mut Random) -> (Vec<u32>, Vec<u32>) {
    let sizes: &[&[usize]] =
        &[&[2, 2], &[3, 5], &[6, 6], &[2, 9], &[3, 3, 3], &[2, 3, 4], &[2, 2, 2, 2], &[4, 2, 2]];
    let (sizes, kind) = (pick(random, sizes), random.random_range(0..4));
    let groups = shuffled_labels(random, sizes);
    let objects = groups.len();
    match kind {
        0 => {
            let (treatments, blocks) =
                pick(random, &[(2, 2), (2, 9), (3, 2), (3, 4), (4, 2), (4, 3), (5, 2)]);
            let cells = shuffled_labels(random, &vec![1; treatments * blocks]);
            cells.iter().map(|cell| (cell % treatments as u32, cell / treatments as u32)).unzip()
        }
        1 => (groups, shuffled_labels(random, &[1, objects / 2, objects - objects / 2 - 1])),
        _ => (groups, vec![0; objects]),
    }
}

/// Every distinct way to deal `groups` within `strata`.
pub(crate) fn all_labellings(groups: &[u32], strata: &[u32]) -> Vec<Vec<u32>> {
    fn extend(at: usize, labels: &mut Vec<u32>, strata: &[u32], found: &mut Vec<Vec<u32>>) {
        if at == labels.len() {
            return found.push(labels.clone());
        }
        let mut tried = Vec::new();
        for other in (at..labels.len()).filter(|&other| strata[other] == strata[at]) {
            if !tried.contains(&labels[other]) {
                tried.push(labels[other]);
                labels.swap(at, other);
                extend(at + 1, labels, strata, found);
                labels.swap(at, other);
            }
        }
    }
    let mut found = Vec::new();
    extend(0, &mut groups.to_vec(), strata, &mut found);
    found
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

/// The same statistic with no vector kernel, so that every draw is worked out exactly.
struct Unscreened<'a, S>(&'a S);

impl<S: Statistic> Statistic for Unscreened<'_, S> {
    fn design(&self) -> &Design {
        self.0.design()
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        self.0.value(arrangement, scratch)
    }

    fn work(&self) -> f64 {
        self.0.work()
    }
}

/// Checks that neither the kernel, the instructions nor the threads change a count.
pub(crate) fn assert_screen_is_sound(test: &(impl Test + Statistic), rule: Rule) {
    let regions = test.tail(rule).regions();
    let (counter, draws) = (|| Counter::new(&regions), Draws::all(300));
    let expected = run(|job| Ok(resample(&Unscreened(test), counter(), draws, job)?.counts));
    for settings in all_settings() {
        assert_eq!(
            run_with(settings, |job| Ok(resample(test, counter(), draws, job)?.counts)),
            expected
        );
    }
}

/// The counts of the regions of `rule`, by visiting every arrangement.
pub(crate) fn listed(test: &(impl Test + Statistic), rule: Rule) -> Vec<Count> {
    let regions = test.tail(rule).regions();
    run(|job| Ok(listing::visit(test, Counter::new(&regions), job)?.into_counts()))
}

/// Checks each exact algorithm that `test` offers against listing, and gives their number.
pub(crate) fn assert_algorithms_agree(test: &(impl Test + Statistic), rule: Rule) -> usize {
    let (tail, expected) = (test.tail(rule), listed(test, rule));
    let regions = tail.regions();
    let (counts, distributions, whole) = run(|job| {
        let (mut counts, mut distributions) =
            (Shortlist::exhaustive(job), Shortlist::exhaustive(job));
        test.offer_counts(&regions, &mut counts)?;
        test.offer_distribution(&mut distributions)?;
        Ok((
            counts.run_each()?,
            distributions.run_each()?,
            listing::visit(test, Histogram::default(), job)?.into_distribution(),
        ))
    });
    counts.iter().for_each(|counts| assert_eq!(*counts, expected));
    let shares = |values: &Distribution| {
        Vec::from_iter(
            outcomes(values, &tail, &|value| value as f64)
                .iter()
                .map(|o| (o.probability, o.extreme)),
        )
    };
    distributions.iter().for_each(|values| assert_eq!(shares(values), shares(&whole)));
    counts.len() + distributions.len()
}

pub(crate) fn random_rule(random: &mut Random) -> Rule {
    use Alternative::*;
    Rule {
        alternative: pick(random, &[Absolute, Absolute, Doubled, Less, Greater]),
        mid_p: random.random(),
    }
}

/// Heavily tied decimals, heavily tied irrational numbers, or numbers with no ties.
pub(crate) fn random_values(random: &mut Random, count: usize) -> Vec<f64> {
    let (levels, unit) = pick(
        random,
        &[(2, 1.0), (4, 0.1), (9, 0.1), (40, 1.0), (5, 1.0 / 3.0), (1 << 30, 1e-9 / 0.7)],
    );
    let curved = random.random_ratio(1, 6);
    let value = |level: f64| if curved { (level * unit).sqrt() } else { level * unit };
    (0..count).map(|_| value(random.random_range(0..levels).into())).collect()
}

/// A small design with two groups.
pub(crate) fn two_sample_design(random: &mut Random) -> (Vec<u32>, Vec<u32>) {
    let mut designs = std::iter::repeat_with(|| small_design(random));
    designs.find(|(groups, _)| groups.iter().all(|&group| group < 2)).unwrap()
}

/// The basis of an effect for each stratum and some `columns`, and the part of it that the columns
/// add.
pub(crate) fn absorbed_bases(
    strata: &[u32],
    columns: impl Iterator<Item = Vec<f64>>,
) -> (Basis, Basis) {
    let (mut dense, mut own) = (Basis::default(), Basis::default());
    for stratum in 0..=strata.iter().copied().max().unwrap() {
        dense.extend(strata.iter().map(|&other| f64::from(other == stratum)).collect());
    }
    for column in columns {
        if dense.extend(column) {
            own.extend(dense.columns[dense.rank() - 1].clone());
        }
    }
    (dense, own)
}
