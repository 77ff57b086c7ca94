//! Kappa when judges may have left some objects unrated, and its standard error.
//!
//! Every two ratings of one object are compared. Each judge's ratings are shuffled among the
//! objects that this judge rated, so the gaps stay where they are.

use ndarray::Array2;

use super::comparison::Comparison;
use crate::data::algebra::add_scaled;

/// One judge's rating of one object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rating {
    pub judge: usize,
    pub category: usize,
}

pub(crate) struct Ratings {
    /// The ratings of each object, by judge, and the number of objects that have just those.
    pub objects: Vec<(Vec<Rating>, f64)>,
    /// The disagreement of an earlier judge's category with a later one's.
    weights: Array2<f64>,
    /// For each judge, the objects rated and their shares in the categories.
    judges: Vec<(f64, Vec<f64>)>,
    /// For each two judges, the objects that both rated, and their null mean disagreement on one.
    pairs: Array2<(f64, f64)>,
    /// The null mean of all the disagreement.
    pub expected: f64,
}

fn pairs_of(ratings: &[Rating]) -> impl Iterator<Item = (Rating, Rating)> + '_ {
    (1..ratings.len()).flat_map(move |b| ratings[..b].iter().map(move |&a| (a, ratings[b])))
}

impl Ratings {
    pub fn new(objects: Vec<(Vec<Rating>, f64)>, judges: usize, weights: Array2<f64>) -> Self {
        let mut pairs = Array2::from_elem((judges, judges), (0.0, 0.0));
        let mut judges = vec![(0.0, vec![0.0; weights.nrows()]); judges];
        for (ratings, count) in &objects {
            pairs_of(ratings).for_each(|(a, b)| pairs[[a.judge, b.judge]].0 += count);
            for rating in ratings {
                judges[rating.judge].0 += count;
                judges[rating.judge].1[rating.category] += count;
            }
        }
        for (rated, shares) in &mut judges {
            shares.iter_mut().for_each(|share| *share /= f64::max(*rated, 1.0));
        }
        let shares = |judge: usize| ndarray::aview1(&judges[judge].1);
        for ((a, b), pair) in pairs.indexed_iter_mut().filter(|(_, pair)| pair.0 > 0.0) {
            pair.1 = shares(a).dot(&weights.dot(&shares(b)));
        }
        let expected = pairs.iter().map(|(shared, mean)| shared * mean).sum();
        Self { objects, weights, judges, pairs, expected }
    }

    fn disagreement(&self, ratings: &[Rating]) -> f64 {
        pairs_of(ratings).map(|(a, b)| self.weights[[a.category, b.category]]).sum()
    }

    /// Kappa's standard error by the delta method (Fleiss, Cohen and Everitt, 1969).
    pub fn standard_error(&self) -> f64 {
        // What one more rating by a judge in a category adds to the expected disagreement.
        let mut slopes = vec![vec![0.0; self.weights.nrows()]; self.judges.len()];
        for ((a, b), &(shared, mean)) in self.pairs.indexed_iter().filter(|(_, own)| own.0 > 0.0) {
            for (own, other, weights) in [(a, b, self.weights.view()), (b, a, self.weights.t())] {
                let against = weights.dot(&ndarray::aview1(&self.judges[other].1)) - mean;
                add_scaled(&mut slopes[own], shared / self.judges[own].0, &against.to_vec());
            }
        }
        let change = |ratings: &[Rating]| {
            pairs_of(ratings).map(|(a, b)| self.pairs[[a.judge, b.judge]].1).sum::<f64>()
                + ratings.iter().map(|own| slopes[own.judge][own.category]).sum::<f64>()
        };
        self.error_of_ratio(|ratings| self.disagreement(ratings), change, self.expected)
    }

    /// The same when an object disagrees unless all its ratings are alike. None may be missing.
    pub fn error_of_unanimity(&self) -> f64 {
        let chance = |category: usize, but: Option<usize>| -> f64 {
            let others = self.judges.iter().enumerate().filter(|(judge, _)| Some(*judge) != but);
            others.map(|(_, (_, shares))| shares[category]).product()
        };
        let unanimous: f64 = (0..self.weights.nrows()).map(|category| chance(category, None)).sum();
        let change = |ratings: &[Rating]| {
            let each = ratings.iter().map(|own| chance(own.category, Some(own.judge)) - unanimous);
            1.0 - unanimous - each.sum::<f64>()
        };
        let split =
            |all: &[Rating]| f64::from(all.iter().any(|own| own.category != all[0].category));
        self.error_of_ratio(split, change, self.judges[0].0 * (1.0 - unanimous))
    }

    /// The standard error of the sum of what is `observed` on each object over an `expected` sum,
    /// which one more such object would `change`.
    fn error_of_ratio(
        &self,
        observed: impl Fn(&[Rating]) -> f64,
        change: impl Fn(&[Rating]) -> f64,
        expected: f64,
    ) -> f64 {
        let sum = |term: &dyn Fn(&[Rating]) -> f64| -> f64 {
            self.objects.iter().map(|(ratings, count)| count * term(ratings)).sum()
        };
        let ratio = sum(&observed) / expected;
        sum(&|ratings| (observed(ratings) - ratio * change(ratings)).powi(2)).sqrt() / expected
    }
}

/// What is moved is the category of each rating, object after object. The `categories` give that
/// of each label. Each object must stand for one.
pub(crate) struct Shuffled<'a> {
    pub ratings: &'a Ratings,
    pub categories: Vec<usize>,
}

impl Comparison for Shuffled<'_> {
    fn of(&self, mut labels: &[u32]) -> f64 {
        let Ratings { objects, weights, expected, .. } = self.ratings;
        let mut disagreement = 0.0;
        for (ratings, _) in objects {
            let own;
            (own, labels) = labels.split_at(ratings.len());
            for (later, &b) in own.iter().enumerate() {
                let weight =
                    |&a: &u32| weights[[a, b].map(|label| self.categories[label as usize])];
                disagreement += own[..later].iter().map(weight).sum::<f64>();
            }
        }
        if *expected > 0.0 {
            1.0 - disagreement / expected
        } else {
            0.0
        }
    }

    fn error(&self) -> f64 {
        4.0 * f64::EPSILON * (self.work() + 64.0)
    }

    fn work(&self) -> f64 {
        self.ratings.objects.iter().map(|(ratings, _)| ratings.len().pow(2) as f64).sum()
    }

    fn is_signed(&self) -> bool {
        true
    }

    fn reported(&self, value: f64) -> f64 {
        value
    }
}
