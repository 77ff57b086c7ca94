//! What the property tests share: seeded inputs, and enumeration that uses nothing of the engine.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::lanes::{Batch, Lanes};
use crate::statistic::{Scratch, Screen};
use crate::{Instructions, Job, Result, Seeded, Settings};

pub type Random = ChaCha8Rng;

/// Runs `property` once for each of `cases` seeds, and names the seed on which it fails.
pub fn for_seeds(cases: u64, property: impl Fn(&mut Random)) {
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

pub fn run<T: Send>(work: impl FnOnce(&Job) -> Result<T> + Send) -> T {
    run_with(Settings { threads: 2, ..Settings::default() }, work)
}

pub fn run_with<T: Send>(settings: Settings, work: impl FnOnce(&Job) -> Result<T> + Send) -> T {
    Job::run(settings, &mut Seeded(42), work).unwrap()
}

/// Every instruction set of this processor, with 1, 2 and 5 threads.
pub fn all_settings() -> Vec<Settings> {
    let with = |instructions| {
        [1, 2, 5].map(|threads| Settings { threads, instructions, ..Settings::default() })
    };
    Instructions::available().into_iter().flat_map(with).collect()
}

pub fn pick<T: Copy>(random: &mut Random, options: &[T]) -> T {
    options[random.random_range(0..options.len())]
}

/// Labels in random order, with `sizes[k]` of label k.
pub fn shuffled_labels(random: &mut Random, sizes: &[usize]) -> Vec<u32> {
    let mut labels: Vec<u32> =
        (0..).zip(sizes).flat_map(|(label, &size)| vec![label; size]).collect();
    labels.shuffle(random);
    labels
}

/// The groups and the strata of a random design with at most a few thousand arrangements: free,
/// stratified or in blocks. Each group has at least two objects.
pub fn small_design(random: &mut Random) -> (Vec<u32>, Vec<u32>) {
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
pub fn all_labellings(groups: &[u32], strata: &[u32]) -> Vec<Vec<u32>> {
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
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

/// A screen that settles nothing.
pub struct Undecided;

impl Screen for Undecided {
    fn estimate(&self, _: &Batch, _: &mut Scratch, _: &Job) -> Result<Lanes<f64>> {
        Ok(Lanes::all(0.0))
    }

    fn margin(&self) -> f64 {
        f64::INFINITY
    }

    fn work(&self) -> f64 {
        0.0
    }
}
