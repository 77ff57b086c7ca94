//! Intervals from a normal approximation, for coefficients whose tests cannot be inverted.

use statrs::function::erf::erfc_inv;

use super::Inversion;
use crate::contract::report::Report;

impl Inversion {
    /// The standard score at each end: infinite for one that is left open.
    pub fn standard_scores(self) -> [f64; 2] {
        let [below, above] =
            self.tails().map(|tail| std::f64::consts::SQRT_2 * erfc_inv(2.0 * tail));
        [-below, above]
    }

    /// The estimate, plus or minus a multiple of its standard error, kept within a `range`.
    pub fn wald(self, estimate: f64, error: f64, range: [f64; 2]) -> [f64; 2] {
        let end = |z: f64| if z.is_infinite() { z } else { estimate + z * error };
        self.standard_scores().map(|z| end(z).clamp(range[0], range[1]))
    }

    /// The same for a correlation, on Fisher's scale, where it has this `error`.
    pub fn fisher(self, correlation: f64, error: f64) -> [f64; 2] {
        if error.is_infinite() {
            return [-1.0, 1.0];
        }
        self.wald(correlation.atanh(), error, [f64::NEG_INFINITY, f64::INFINITY]).map(f64::tanh)
    }
}

impl Report {
    /// Adds any such interval, and the figure `large_sample` to say what it is.
    pub(crate) fn with_approximate(self, interval: Option<[f64; 2]>) -> Self {
        Self { interval, ..self }.with(interval.map(|_| ("large_sample", 1.0)))
    }
}
