//! The likelihood of a linear model with a random intercept, as a function of one variance ratio.

use crate::data::algebra::{add_scaled, Symmetric};

/// The search is over ln(1 + ratio x mean size), at points that grow by a factor.
const FIRST_POINT: f64 = 0.02;
const GROWTH: f64 = 1.35;
const POINTS: i32 = 25;
const SECTIONS: usize = 36;
/// With this share of the sum of squares left within clusters, the likelihood has no bound.
const NOTHING_WITHIN: f64 = 1e-12;

/// Which likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likelihood {
    /// The likelihood of the responses (ML).
    Full,
    /// The likelihood of their residuals (REML).
    Restricted,
}

/// The cross-products of orthonormal columns and, last, the response.
pub(super) struct Products {
    pub rows: usize,
    /// The cross-products of the deviations from the clusters' means.
    pub within: Symmetric,
    /// For each size of cluster: the size, how many have it, and the part that is due to their
    /// means.
    pub between: Vec<(f64, f64, Symmetric)>,
}

/// The likelihood at some ratio of the variance between clusters to that within.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub ratio: f64,
    /// The generalised sum of squared residuals.
    pub squares: f64,
    /// Minus twice the log likelihood, less a constant.
    pub deviance: f64,
}

impl Products {
    /// `clusters` come in order of size, each with its column sums over the root of that size.
    pub fn between(
        width: usize,
        clusters: impl Iterator<Item = (usize, Vec<f64>)>,
    ) -> Vec<(f64, f64, Symmetric)> {
        let mut between: Vec<(f64, f64, Symmetric)> = Vec::new();
        for (size, sums) in clusters {
            if between.last().map(|last| last.0) != Some(size as f64) {
                between.push((size as f64, 0.0, Symmetric::zeros(width)));
            }
            let last = between.len() - 1;
            between[last].1 += 1.0;
            between[last].2.add_square(1.0, &sums);
        }
        between
    }

    fn at(&self, ratio: f64, likelihood: Likelihood, matrix: &mut Symmetric) -> Point {
        matrix.entries.copy_from_slice(&self.within.entries);
        let mut deviance = 0.0;
        for (size, count, products) in &self.between {
            add_scaled(&mut matrix.entries, (1.0 + size * ratio).recip(), &products.entries);
            deviance += count * (size * ratio).ln_1p();
        }
        matrix.factor(0.0);
        let (mut rows, mut squares) = (self.rows as f64, 1.0_f64);
        // Each pivot but the last belongs to a column of the model.
        for (index, pivot) in matrix.diagonal().enumerate() {
            if index > 0 && likelihood == Likelihood::Restricted {
                (rows, deviance) = (rows - 1.0, deviance + squares.ln());
            }
            squares = (pivot * pivot).max(f64::MIN_POSITIVE);
        }
        Point { ratio, squares, deviance: deviance + rows * squares.ln() }
    }

    /// The likelihood with no variance between clusters, and at its maximum. It can have several
    /// peaks, one of them at 0, so each that a scan finds is refined.
    pub fn maximise(&self, likelihood: Likelihood) -> [Point; 2] {
        let mean_size = self.rows as f64 / self.between.iter().map(|sizes| sizes.1).sum::<f64>();
        let mut matrix = self.within.clone();
        let mut at = |place: f64| self.at(place.exp_m1() / mean_size, likelihood, &mut matrix);
        let places: Vec<f64> = [0.0]
            .into_iter()
            .chain((0..POINTS).map(|step| FIRST_POINT * GROWTH.powi(step)))
            .collect();
        let scan: Vec<Point> = places.iter().map(|&place| at(place)).collect();
        let mut best = scan[0];
        for (index, point) in scan.iter().enumerate() {
            let (before, after) = (index.saturating_sub(1), (index + 1).min(scan.len() - 1));
            if point.deviance <= scan[before].deviance.min(scan[after].deviance) {
                let peak = golden_section(places[before], places[after], &mut at);
                best = if peak.deviance < best.deviance { peak } else { best };
            }
        }
        let rounding = 16.0 * f64::EPSILON * (self.rows as f64 + scan[0].deviance.abs());
        if scan[0].deviance - best.deviance <= rounding {
            best = scan[0];
        } else if best.squares < 10.0 * NOTHING_WITHIN * scan[0].squares {
            best.deviance = f64::NEG_INFINITY;
        }
        [scan[0], best]
    }

    /// Twice the log of the likelihood ratio.
    pub fn statistic(&self, likelihood: Likelihood) -> f64 {
        let [null, best] = self.maximise(likelihood);
        null.deviance - best.deviance
    }
}

fn golden_section(mut from: f64, mut to: f64, at: &mut impl FnMut(f64) -> Point) -> Point {
    let share = (5_f64.sqrt() - 1.0) / 2.0;
    let mut inner = from + share * (to - from);
    let mut best = at(inner);
    for _ in 0..SECTIONS {
        let place = to - share * (to - from);
        let point = at(place);
        if point.deviance < best.deviance {
            (to, inner, best) = (inner, place, point);
        } else {
            (from, to) = (to, place);
        }
    }
    best
}
