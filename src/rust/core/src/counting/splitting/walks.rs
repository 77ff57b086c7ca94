//! A statistic that follows an arrangement through swaps of two objects.

use crate::contract::statistic::{Scratch, Statistic};
use crate::randomize::arrangement::Arrangement;

/// `labels` always gives the group of each object before the swap.
pub(super) trait Walk: Sync {
    /// What is kept of an arrangement besides its labels.
    type Sums: Clone + Send;

    /// The sums of an arrangement, and its value.
    fn start(&self, labels: &[u32], room: &mut Room) -> (Self::Sums, f64);

    /// The value if two objects of different groups were swapped.
    fn after(&self, sums: &Self::Sums, labels: &[u32], pair: [usize; 2], room: &mut Room) -> f64;

    /// Makes that swap in the sums.
    fn swap(&self, sums: &mut Self::Sums, labels: &[u32], pair: [usize; 2]);

    /// The steps of `after` and of `swap`.
    fn work(&self) -> [f64; 2];

    /// Whether two objects are known to be equal, so that to swap them would mix nothing.
    fn are_twins(&self, _: [usize; 2]) -> bool {
        false
    }
}

/// The means to work out a statistic afresh.
pub(super) struct Room<'a> {
    statistic: &'a dyn Statistic,
    arrangement: Arrangement,
    scratch: Scratch,
}

impl<'a> Room<'a> {
    pub fn new(statistic: &'a dyn Statistic) -> Self {
        Self {
            statistic,
            arrangement: Arrangement::observed(statistic.design()),
            scratch: Scratch::default(),
        }
    }

    pub fn value(&mut self, labels: impl Iterator<Item = u32>) -> i128 {
        self.arrangement.assign(labels.map(|label| label as usize));
        self.statistic.value(&self.arrangement, &mut self.scratch)
    }
}

pub(super) struct SumWalk {
    pub scores: Vec<i64>,
    pub group: u32,
    pub unit: f64,
}

impl SumWalk {
    #[inline(always)]
    fn change(&self, labels: &[u32], [a, b]: [usize; 2]) -> i64 {
        let leaving = i64::from(labels[a] == self.group) - i64::from(labels[b] == self.group);
        leaving * (self.scores[b] - self.scores[a])
    }
}

impl Walk for SumWalk {
    type Sums = i64;

    fn start(&self, labels: &[u32], _: &mut Room) -> (i64, f64) {
        let inside = labels.iter().zip(&self.scores).filter(|own| *own.0 == self.group);
        let sum = inside.map(|own| own.1).sum();
        (sum, sum as f64 * self.unit)
    }

    #[inline(always)]
    fn after(&self, sum: &i64, labels: &[u32], pair: [usize; 2], _: &mut Room) -> f64 {
        (sum + self.change(labels, pair)) as f64 * self.unit
    }

    #[inline(always)]
    fn swap(&self, sum: &mut i64, labels: &[u32], pair: [usize; 2]) {
        *sum += self.change(labels, pair);
    }

    fn work(&self) -> [f64; 2] {
        [4.0, 4.0]
    }

    fn are_twins(&self, [a, b]: [usize; 2]) -> bool {
        self.scores[a] == self.scores[b]
    }
}

pub(super) struct PairWalk {
    pub distances: Vec<i32>,
    pub weights: Vec<f64>,
    pub objects: usize,
}

#[derive(Clone)]
pub(super) struct PairSums {
    /// For each group, the sum of each object's distances to its members.
    to_groups: Vec<i64>,
    within: Vec<i64>,
}

impl PairWalk {
    fn row(&self, object: usize) -> &[i32] {
        &self.distances[object * self.objects..][..self.objects]
    }

    /// What the swap adds to the sums within the groups of the two objects.
    #[inline(always)]
    fn changes(&self, sums: &PairSums, labels: &[u32], [a, b]: [usize; 2]) -> [i64; 2] {
        let to =
            |object: usize, of: usize| sums.to_groups[labels[of] as usize * self.objects + object];
        let between = i64::from(self.row(a)[b]);
        [to(b, a) - to(a, a) - between, to(a, b) - to(b, b) - between]
    }

    #[inline(always)]
    fn value(&self, within: impl Fn(usize) -> i64) -> f64 {
        self.weights.iter().enumerate().map(|(group, weight)| weight * within(group) as f64).sum()
    }
}

impl Walk for PairWalk {
    type Sums = PairSums;

    fn start(&self, labels: &[u32], _: &mut Room) -> (PairSums, f64) {
        let (mut to_groups, mut within) =
            (vec![0; self.weights.len() * self.objects], vec![0; self.weights.len()]);
        for (object, &group) in labels.iter().enumerate() {
            let sums = &mut to_groups[group as usize * self.objects..][..self.objects];
            within[group as usize] += sums[object];
            sums.iter_mut().zip(self.row(object)).for_each(|(sum, &x)| *sum += i64::from(x));
        }
        let value = self.value(|group| within[group]);
        (PairSums { to_groups, within }, value)
    }

    #[inline(always)]
    fn after(&self, sums: &PairSums, labels: &[u32], pair: [usize; 2], _: &mut Room) -> f64 {
        let changes = self.changes(sums, labels, pair);
        let change =
            |group: usize, at: usize| changes[at] * i64::from(labels[pair[at]] as usize == group);
        self.value(|group| sums.within[group] + change(group, 0) + change(group, 1))
    }

    #[inline(always)]
    fn swap(&self, sums: &mut PairSums, labels: &[u32], [a, b]: [usize; 2]) {
        for ((leaves, joins), change) in
            [(a, b), (b, a)].into_iter().zip(self.changes(sums, labels, [a, b]))
        {
            let group = labels[leaves] as usize;
            sums.within[group] += change;
            let own = sums.to_groups[group * self.objects..][..self.objects].iter_mut();
            for ((sum, &lost), &gained) in own.zip(self.row(leaves)).zip(self.row(joins)) {
                *sum += i64::from(gained - lost);
            }
        }
    }

    fn work(&self) -> [f64; 2] {
        [8.0 + 2.0 * self.weights.len() as f64, 20.0 + 0.3 * self.objects as f64]
    }

    fn are_twins(&self, [a, b]: [usize; 2]) -> bool {
        self.row(a) == self.row(b)
    }
}

/// Any statistic, worked out afresh for each swap. This holds the steps of that.
pub(super) struct Afresh(pub f64);

impl Walk for Afresh {
    type Sums = ();

    fn start(&self, labels: &[u32], room: &mut Room) -> ((), f64) {
        ((), room.value(labels.iter().copied()) as f64)
    }

    fn after(&self, _: &(), labels: &[u32], [a, b]: [usize; 2], room: &mut Room) -> f64 {
        let swapped = |at: usize| {
            labels[if at == a {
                b
            } else if at == b {
                a
            } else {
                at
            }]
        };
        room.value((0..labels.len()).map(swapped)) as f64
    }

    fn swap(&self, _: &mut (), _: &[u32], _: [usize; 2]) {}

    fn work(&self) -> [f64; 2] {
        [self.0, 0.0]
    }
}
