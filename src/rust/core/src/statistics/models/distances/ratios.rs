//! The statistics of PERMANOVA, as functions of a few quadratic forms.

use std::ops::Range;

use crate::data::packed::Packed;

/// A sum of squares that is less than this share of the total is rounding error.
const NOTHING: f64 = 1e-12;

pub(super) enum Ratio {
    /// Pseudo-F. There is a form for each column of the model's basis, of which some are `tested`.
    /// The error is what they leave of the `left` sum of squares.
    Pooled { tested: Range<usize>, left: f64, scale: Scale },
    /// There are two forms, the term's and its error's.
    Signs(Scale),
    /// Welch's F, with distances between centroids in place of differences between means (Hamidi
    /// and others, 2019). The forms are the [`Packed`] sums of the squared distances between each
    /// two groups, less a common `level` for each pair and over the root of both `sizes`.
    Welch { sizes: Vec<f64>, level: f64 },
}

pub(super) struct Scale {
    /// The error's degrees of freedom over the term's.
    pub df_ratio: f64,
    /// The total sum of squares, beside which rounding error is judged.
    pub total: f64,
}

impl Scale {
    fn ratio(&self, [term, error]: [f64; 2], [of_term, of_error]: [f64; 2]) -> (f64, f64) {
        let nothing = NOTHING * self.total;
        let statistic = match (term.abs() > nothing, error.abs() > nothing) {
            (false, _) => 0.0,
            (true, false) => f64::INFINITY.copysign(term),
            (true, true) => self.df_ratio * term / error,
        };
        let least = (error.abs() - of_error - nothing).max(0.0);
        (statistic, (self.df_ratio * (of_term + nothing)).max(of_error) / least)
    }
}

impl Ratio {
    /// The statistic, and a bound on how far the logarithm of one more than its size can move if
    /// the forms of each matrix move by its `errors`.
    pub fn of(&self, forms: &[f64], errors: &[f64]) -> (f64, f64) {
        match self {
            Self::Pooled { tested, left, scale } => {
                let sums = [forms[tested.clone()].iter().sum(), left - forms.iter().sum::<f64>()];
                scale.ratio(sums, [tested.len(), forms.len()].map(|count| count as f64 * errors[0]))
            }
            Self::Signs(scale) => scale.ratio([forms[0], forms[1]], [errors[0], errors[1]]),
            Self::Welch { sizes, level } => welch(
                &Packed { size: sizes.len(), entries: forms.to_vec() },
                sizes,
                *level,
                errors[0],
            ),
        }
    }
}

fn welch(forms: &Packed, sizes: &[f64], level: f64, error: f64) -> (f64, f64) {
    let (groups, nothing) = (sizes.len(), NOTHING * level);
    if level == 0.0 {
        return (0.0, 0.0);
    }
    let variance = |a: usize| (forms.at(a, a) / (sizes[a] - 1.0) + level) / 2.0;
    let weights = Vec::from_iter((0..groups).map(|a| sizes[a] / variance(a).max(nothing)));
    let (total, mut between, mut magnitude, mut shift) =
        (weights.iter().sum::<f64>(), 0.0, 0.0, 0.0);
    for (a, b) in (1..groups).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let own = |a: usize| variance(a) * (1.0 - sizes[a].recip());
        let gap = forms.at(a, b) / (sizes[a] * sizes[b]).sqrt() + level - own(a) - own(b);
        let weight = weights[a] * weights[b] / total / (groups - 1) as f64;
        between += if gap.abs() > nothing { weight * gap } else { 0.0 };
        magnitude += weight * gap.abs();
        shift += weight * (error * (sizes[a].recip() + sizes[b].recip()) + nothing);
    }
    let unevenness: f64 =
        (0..groups).map(|a| (1.0 - weights[a] / total).powi(2) / (sizes[a] - 1.0)).sum();
    let correction = 1.0 + 2.0 * (groups - 2) as f64 / (groups * groups - 1) as f64 * unevenness;
    // A relative change in each variance moves the weights thrice as far, and the correction less.
    let doubt = |a: usize| error / (sizes[a] - 1.0) / 2.0 / (variance(a) - nothing).max(0.0);
    let doubt = (0..groups).map(doubt).fold(0.0, f64::max);
    let bound = 1.5 * (shift + 4.0 * doubt * magnitude / (1.0 + between.abs() / correction));
    (between / correction, if doubt < 0.01 { bound.max(6.0 * doubt) } else { f64::INFINITY })
}
