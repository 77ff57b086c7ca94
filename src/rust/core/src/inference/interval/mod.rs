//! Confidence intervals, as the shifts that a test does not reject.

pub(crate) mod differences;
pub(crate) mod large_sample;
pub(crate) mod medians;
pub(crate) mod odds;
pub(crate) mod risks;
pub(crate) mod shifts;
pub(crate) mod sums;
pub(crate) mod swaps;

use statrs::function::erf::erfc;

use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::contract::report::{Evidence, Report};
use crate::contract::request::{Counting, Method, Request};
use crate::contract::tail::{Alternative, Rule};
use crate::randomize::draws::Draws;

/// An interval takes many tests, so each must be this much cheaper for the whole to be cheap.
pub(crate) const TESTS_IN_AN_INTERVAL: f64 = 10.0;

/// Runs `test`, and then `interval` if one is wanted, counting in the same way so that they agree.
/// The interval is given the way of counting, or `None` if it is to use the large-sample P-value.
pub(crate) fn with_interval(
    request: &Request,
    job: &Job,
    test: impl Fn(&Request) -> Result<Report>,
    interval: impl Fn(Option<Counting>, Inversion) -> Result<Option<[f64; 2]>>,
) -> Result<Report> {
    let Some(confidence) = request.confidence else { return test(request) };
    let both = |method: Method| {
        let report = test(&Request { method, ..*request })?;
        let counting = match (method, &report.evidence) {
            (Method::Count(counting), Evidence::Tally(tally)) => {
                Some(match (counting, &tally.drawn) {
                    (Counting::Unique(..), None) => Counting::Exact,
                    (Counting::Unique(draws, _), Some(drawn)) => {
                        Counting::Unique(Draws { total: drawn.draws, ..draws }, None)
                    }
                    (Counting::Sequential(draws, _), _) => Counting::Resample(draws),
                    _ => counting,
                })
            }
            _ => None,
        };
        Ok(Report {
            interval: interval(
                counting,
                Inversion { rule: request.rule, alpha: 1.0 - confidence },
            )?,
            ..report
        })
    };
    let Method::Count(Counting::Auto(draws)) = request.method else { return both(request.method) };
    match both(Method::Count(Counting::ExactWithin(job.limits.cheap_work() / TESTS_IN_AN_INTERVAL)))
    {
        Err(Error::Limit(_)) => both(Method::Count(Counting::Resample(draws))),
        outcome => outcome,
    }
}

/// The test that is inverted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inversion {
    pub rule: Rule,
    pub alpha: f64,
}

/// The shifts to search, numbered in increasing order.
pub(crate) struct Shifts<'a> {
    pub first: i128,
    pub last: i128,
    /// Where a two-sided P-value is greatest.
    pub centre: i128,
    /// Where each end is expected, and how far off that may be.
    pub guesses: [i128; 2],
    pub doubt: i128,
    /// Where ties can make P rise again, gives the next different shift in a direction.
    pub onward: Option<&'a dyn Fn(i128, i128) -> i128>,
}

impl Inversion {
    /// `None` unless an interval is wanted.
    pub fn of(request: &Request) -> Option<Self> {
        request.confidence.map(|level| Self { rule: request.rule, alpha: 1.0 - level })
    }

    /// The chance that is allowed beyond each end. It is 0 for an end that is left open.
    pub fn tails(self) -> [f64; 2] {
        match self.rule.alternative {
            Alternative::Less => [0.0, self.alpha],
            Alternative::Greater => [self.alpha, 0.0],
            _ => [self.alpha / 2.0; 2],
        }
    }

    /// A P-value that equals alpha rejects, however either was rounded.
    pub fn accepts(self, p_value: f64) -> bool {
        p_value > self.alpha * (1.0 + 1e-10)
    }

    /// The least and the greatest shift that are accepted; `None` for an end that is never reached.
    pub fn ends(
        self,
        shifts: &Shifts,
        mut p_value: impl FnMut(i128) -> Result<f64>,
    ) -> Result<[Option<i128>; 2]> {
        let mut ends = [None, None];
        let sides = [
            (-1, shifts.first, shifts.last, Alternative::Less),
            (1, shifts.last, shifts.first, Alternative::Greater),
        ];
        for (side, (direction, far, opposite, endless)) in sides.into_iter().enumerate() {
            if self.rule.alternative != endless {
                let inside = if self.rule.alternative == endless.reversed() {
                    opposite
                } else {
                    shifts.centre
                };
                ends[side] =
                    self.end(shifts, (inside, shifts.guesses[side], far), direction, &mut p_value)?;
            }
        }
        Ok(ends)
    }

    /// Gallops from the `guess` until an end is bracketed, and then bisects.
    fn end(
        self,
        shifts: &Shifts,
        (mut inside, guess, far): (i128, i128, i128),
        direction: i128,
        p_value: &mut impl FnMut(i128) -> Result<f64>,
    ) -> Result<Option<i128>> {
        /// How many shifts past an end are tried, at most, and down to what part of alpha.
        const FURTHER: (usize, f64) = (24, 0.5);
        let (mut outside, mut next, mut step) = (far + direction, guess, shifts.doubt.max(1));
        while (outside - inside).abs() > 1 {
            let shift = next.clamp(inside.min(outside) + 1, inside.max(outside) - 1);
            let accepted = self.accepts(p_value(shift)?);
            *(if accepted { &mut inside } else { &mut outside }) = shift;
            next = shift
                + if accepted { direction } else { -direction }
                    * step.min((outside - inside).abs() / 2);
            step = step.saturating_mul(2);
        }
        let mut shift = inside;
        for onward in shifts.onward.iter().cycle().take(FURTHER.0) {
            shift = onward(shift, direction);
            let p_value = if (far - shift) * direction >= 0 { p_value(shift)? } else { 0.0 };
            if self.accepts(p_value) {
                inside = shift;
            } else if p_value <= FURTHER.1 * self.alpha {
                break;
            }
        }
        let endless = inside == far || shifts.onward.is_some() && self.accepts(p_value(far)?);
        Ok((!endless).then_some(inside))
    }

    /// The normal P-value of a sum that is `excess` above its mean, less a continuity `correction`.
    pub fn normal_p_value(self, (excess, deviation): (f64, f64), correction: f64) -> f64 {
        let beyond =
            |excess: f64| erfc((excess - correction) / deviation / std::f64::consts::SQRT_2) / 2.0;
        match self.rule.alternative {
            _ if deviation == 0.0 => 1.0,
            Alternative::Less => beyond(-excess),
            Alternative::Greater => beyond(excess),
            _ => 2.0 * beyond(excess.abs()),
        }
    }
}
