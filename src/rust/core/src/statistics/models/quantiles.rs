//! Quantile fits of one response, beside any strata: their residuals, and their scores.
//!
//! A score is the slope of the loss at a residual: its sign plus the tilt, or something between for
//! a row that is fitted exactly. The scores of a best fit are orthogonal to its columns, as
//! least-squares residuals are, and can be tested in their place (Gutenbrunner and Jureckova,
//! 1992).

use std::cell::RefCell;

use super::fit::Loss;
use super::intercepts;
use super::simplex::{Simplex, NUDGE};
use crate::base::doubles::upper_median;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::randomize::design::Stratum;

#[derive(Clone, Copy)]
pub(super) struct Quantiles<'a> {
    pub loss: Loss,
    /// Those that each have a level of their own.
    pub strata: &'a [Stratum],
    /// The size of the rounding error in a residual.
    pub tolerance: f64,
    pub job: &'a Job,
}

pub(super) struct Scored {
    pub residuals: Vec<f64>,
    pub scores: Vec<f64>,
}

/// Takes from each of the `values` the mean of its stratum.
pub(super) fn centre(values: &mut [f64], strata: &[Stratum]) {
    for Stratum { objects, .. } in strata {
        let sum: f64 = objects.iter().map(|&row| values[row as usize]).sum();
        objects.iter().for_each(|&row| values[row as usize] -= sum / objects.len() as f64);
    }
}

impl Quantiles<'_> {
    fn tilted(&self, problem: (&Basis, &[f64]), values: Vec<f64>) -> Result<Scored> {
        let (residuals, mut scores) = if self.strata.is_empty() {
            let simplex = Simplex::solve(problem, values, self.tolerance, self.job)?;
            let weights = simplex.weights();
            (simplex.residuals, weights)
        } else {
            intercepts::solve(problem, self.strata, values, self.tolerance, self.job)?
        };
        add_scaled(&mut scores, 1.0, problem.1);
        Ok(Scored { residuals, scores })
    }

    pub fn fit(&self, basis: &Basis, values: Vec<f64>) -> Result<Scored> {
        self.tilted((basis, &self.loss.tilts(values.len())), values)
    }

    /// The residuals of the best fit whose last coordinate is midway between the least and the
    /// greatest that a best fit has. So two groups are fitted by their usual medians.
    pub fn midway(&self, basis: &Basis, values: &[f64]) -> Result<Vec<f64>> {
        let (last, mut mean) = (&basis.columns[basis.rank() - 1], vec![0.0; values.len()]);
        let nudge = NUDGE * (1.0 - self.loss.tilt().abs());
        for nudge in [-nudge, nudge] {
            let tilts = Vec::from_iter(last.iter().map(|entry| self.loss.tilt() + nudge * entry));
            add_scaled(&mut mean, 0.5, &self.tilted((basis, &tilts), values.to_vec())?.residuals);
        }
        Ok(mean)
    }

    /// The median size of the `residuals` that are not 0.
    pub fn typical(&self, residuals: &[f64]) -> f64 {
        let sizes = residuals.iter().map(|residual| residual.abs());
        let mut sizes = Vec::from_iter(sizes.filter(|&size| size > self.tolerance));
        if sizes.is_empty() {
            0.0
        } else {
            upper_median(&mut sizes)
        }
    }

    /// The fit when each value is spread evenly over a width, which is the limit of jittering
    /// (Machado and Santos Silva, 2005), starting from the `residuals` of the ordinary fit.
    ///
    /// For the median this is Huber's fit, with its scale from his second proposal. The width then
    /// holds about half of the residuals, which raises the efficiency for normal errors from 64% to
    /// 83%. It is narrower for other quantiles, which it would bias, but never below one `step`.
    pub fn smoothed(&self, basis: &Basis, residuals: Vec<f64>, step: f64) -> Result<Scored> {
        let (tilt, near_median) = (self.loss.tilt(), 1.0 - self.loss.tilt().abs());
        let first = step.max(2.0 * near_median * self.typical(&residuals));
        let fit = RefCell::new(Ok(Scored { residuals, scores: Vec::new() }));
        // How far the mean squared score is above its target, which falls as the width grows.
        let excess = |width: f64| {
            let start = fit.replace(Err(Error::Cancelled));
            *fit.borrow_mut() = start.and_then(|start| self.spread(basis, start.residuals, width));
            fit.borrow().as_ref().map_or(0.0, |Scored { scores, .. }| {
                let squares: f64 = scores.iter().map(|score| (score - tilt).powi(2)).sum();
                squares / scores.len() as f64 - (1.0 - near_median * near_median / 3.0)
            })
        };
        let mut least = first;
        while least > step && excess(least) <= 0.0 {
            least = step.max(least / 2.0);
        }
        excess(least + root(|more| excess(least + more), least / 2.0, 1e-8));
        fit.into_inner()
    }

    /// The same for one `width`. The loss is smooth, so conjugate gradients find its least value.
    fn spread(&self, basis: &Basis, mut residuals: Vec<f64>, width: f64) -> Result<Scored> {
        const MOST_ROUNDS: usize = 300;
        let score = |residual: f64| (2.0 * residual / width).clamp(-1.0, 1.0) + self.loss.tilt();
        let (mut direction, mut last) = (vec![0.0; residuals.len()], Vec::new());
        for round in 0.. {
            self.job.check()?;
            let mut fall = Vec::from_iter(residuals.iter().map(|&residual| score(residual)));
            let mut scores = fall.clone();
            centre(&mut scores, self.strata);
            basis.remove(&mut scores);
            add_scaled(&mut fall, -1.0, &scores);
            let size = dot(&fall, &fall);
            if size <= 1e-22 * fall.len() as f64 || round == MOST_ROUNDS {
                return Ok(Scored { residuals, scores });
            }
            let kept =
                if round == 0 { 0.0 } else { (size - dot(&fall, &last)) / dot(&last, &last) };
            direction.iter_mut().zip(&fall).for_each(|(to, new)| *to = new + kept.max(0.0) * *to);
            // The `scores` are orthogonal to the direction. Left in, their rounding would swamp it.
            let slope = |length: f64| {
                let rows = residuals.iter().zip(&direction).zip(&scores);
                rows.map(|((r, d), left)| d * (score(r - length * d) - left)).sum()
            };
            let length = root(slope, width / 2.0, 1e-3);
            add_scaled(&mut residuals, -length, &direction);
            last = fall;
        }
        unreachable!()
    }
}

/// Where a function that falls from 0 onward reaches 0, to within a `share` of its first value.
fn root(function: impl Fn(f64) -> f64, guess: f64, share: f64) -> f64 {
    let start = function(0.0);
    if start <= 0.0 {
        return 0.0;
    }
    let (mut low, mut high) = ((0.0, start), (guess, function(guess)));
    for _ in 0..200 {
        if high.1 <= 0.0 {
            break;
        }
        (low, high) = (high, (2.0 * high.0, function(2.0 * high.0)));
    }
    // False position. An end that stays twice has its value halved, so that it cannot stall.
    let mut last = 0.0;
    for _ in 0..60 {
        let at = low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1);
        let value = function(at);
        let kept = if value * last > 0.0 { 0.5 } else { 1.0 };
        if value.abs() <= share * start {
            return at;
        } else if value > 0.0 {
            (low, high.1) = ((at, value), kept * high.1);
        } else {
            (high, low.1) = ((at, value), kept * low.1);
        }
        last = value;
    }
    low.0
}
