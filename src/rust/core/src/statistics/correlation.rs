//! Correlations over standard errors that do not assume the two variables to be independent.
//!
//! The values of one variable are the groups, and those of the other the objects.

use std::ops::Range;

use super::comparison::{bounded, unbounded, Comparison};
use crate::data::grid::Grid;

/// The sum of products over the root of the sum of their squares (DiCiccio and Romano, 2017).
pub(crate) struct StudentizedProducts {
    /// The value of each group and of each object, about their means.
    values: [Vec<f64>; 2],
    error: f64,
}

impl StudentizedProducts {
    /// The `grids` hold the values of each object, whose groups are its `labels`.
    pub fn new(grids: [&Grid; 2], labels: &[u32]) -> Self {
        let count = labels.len() as i128;
        let [(own, first), (objects, second)] = grids.map(|grid| {
            let sum: i128 = grid.whole.iter().copied().map(i128::from).sum();
            let centred = |&x: &i64| (count * i128::from(x) - sum) as f64 / count as f64;
            let rounded = |x: f64| if x.abs() > 2.0 * grid.error { x } else { 0.0 };
            let values = Vec::from_iter(grid.whole.iter().map(centred).map(rounded));
            let spread = (values.iter().map(|x| x * x).sum::<f64>() / count as f64).sqrt();
            (values, if spread > 0.0 { grid.error / spread } else { 0.0 })
        });
        let mut groups = vec![0.0; labels.len()];
        labels.iter().zip(own).for_each(|(&group, value)| groups[group as usize] = value);
        Self { values: [groups, objects], error: 1e-13 + 8.0 * (first + second) }
    }
}

impl Comparison for StudentizedProducts {
    fn of(&self, labels: &[u32]) -> f64 {
        const WIDTH: usize = 4;
        let ([groups, objects], [mut sums, mut squares]) = (&self.values, [[0.0; WIDTH]; 2]);
        for (labels, values) in labels.chunks(WIDTH).zip(objects.chunks(WIDTH)) {
            for (at, (&group, value)) in labels.iter().zip(values).enumerate() {
                let product = groups[group as usize] * value;
                sums[at] += product;
                squares[at] += product * product;
            }
        }
        let squares = squares.iter().sum::<f64>() * labels.len() as f64;
        sums.iter().sum::<f64>() / squares.sqrt().max(f64::MIN_POSITIVE)
    }

    fn error(&self) -> f64 {
        self.error
    }

    fn work(&self) -> f64 {
        20.0 + self.values[1].len() as f64
    }

    fn is_signed(&self) -> bool {
        true
    }

    fn reported(&self, value: f64) -> f64 {
        value * (self.values[1].len() as f64).sqrt()
    }
}

/// Kendall's S over its jackknife standard error.
pub(crate) struct StudentizedConcordance {
    /// The place of each group in the order of their values.
    places: Vec<usize>,
    /// For each place, the objects in higher groups less those in lower ones.
    balances: Vec<i64>,
    /// The stretches of objects that tie. The objects are in increasing order.
    ties: Vec<Range<usize>>,
}

/// Counts by place, with quick sums of those below and above any one (Fenwick, 1994).
struct Counts {
    tree: Vec<i64>,
    total: i64,
}

impl Counts {
    fn add(&mut self, place: usize) {
        let mut at = place + 1;
        while at < self.tree.len() {
            self.tree[at] += 1;
            at += at & at.wrapping_neg();
        }
        self.total += 1;
    }

    fn before(&self, mut at: usize) -> i64 {
        let mut sum = 0;
        while at > 0 {
            sum += self.tree[at];
            at &= at - 1;
        }
        sum
    }

    /// Those in lower places less those in higher ones.
    fn balance(&self, place: usize) -> i64 {
        self.before(place) + self.before(place + 1) - self.total
    }
}

impl StudentizedConcordance {
    pub fn new(places: Vec<usize>, labels: &[u32], ties: Vec<Range<usize>>) -> Self {
        let mut all = Counts { tree: vec![0; places.len() + 1], total: 0 };
        labels.iter().for_each(|&group| all.add(places[group as usize]));
        Self {
            balances: (0..places.len()).map(|place| -all.balance(place)).collect(),
            places,
            ties,
        }
    }
}

impl Comparison for StudentizedConcordance {
    fn of(&self, labels: &[u32]) -> f64 {
        let mut passed = Counts { tree: vec![0; self.places.len() + 1], total: 0 };
        let (mut sum, mut squares, mut before) = (0_i128, 0_i128, Vec::new());
        for tie in &self.ties {
            let places = labels[tie.clone()].iter().map(|&group| self.places[group as usize]);
            before.clear();
            before.extend(places.clone().map(|place| passed.balance(place)));
            places.clone().for_each(|place| passed.add(place));
            for (place, before) in places.zip(&before) {
                // The objects that agree with this one, less those that disagree.
                let own = i128::from(before + self.balances[place] + passed.balance(place));
                (sum, squares) = (sum + own, squares + own * own);
            }
        }
        let count = labels.len() as f64;
        let spread = (labels.len() as i128 * squares - sum * sum) as f64;
        bounded(sum as f64, 4.0 * spread * (count - 1.0) / (count - 2.0).max(1.0).powi(2))
    }

    fn error(&self) -> f64 {
        8.0 * f64::EPSILON
    }

    fn work(&self) -> f64 {
        let objects = self.ties.last().map_or(0, |tie| tie.end) as f64;
        50.0 + 5.0 * objects * (1.0 + (self.places.len() as f64).log2())
    }

    fn is_signed(&self) -> bool {
        true
    }

    fn reported(&self, value: f64) -> f64 {
        unbounded(value)
    }
}
