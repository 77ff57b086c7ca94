//! The power of a two-sample test: how often it rejects, on given errors, at each of some shifts.
//!
//! Every trial has draws of its own, which serve all the shifts. It ends once each decision is
//! certain.

mod splits;
mod statistic;

use ndarray::ArrayView2;

use crate::base::checks::{check_finite, check_shape};
use crate::base::count::Count;
use crate::base::doubles::largest_magnitude;
use crate::base::error::{Activity, Error, Result};
use crate::base::job::Job;
use crate::base::lanes::LANES;
use crate::contract::tail::{Alternative, Rule};
use crate::randomize::design::Design;
use crate::randomize::generator::Generator;
use crate::statistics::ranked_sets::check_ranks;
use splits::Splits;
pub use statistic::Contrast;
use statistic::Trial;

/// Simulated experiments.
#[derive(Clone, Copy, Debug)]
pub struct Trials<'a> {
    /// A row for each object, and a column for each trial, or one for all.
    pub errors: ArrayView2<'a, f64>,
    /// The number of trials. Each first shuffles its errors within the strata.
    pub count: usize,
    /// 0 for each object that is shifted, and 1 for the others.
    pub groups: &'a [u32],
    /// The stratum of each object, from 0.
    pub strata: Option<&'a [u32]>,
    /// The true effects.
    pub shifts: &'a [f64],
    /// The test's statistic.
    pub contrast: Contrast,
    /// Its tail.
    pub rule: Rule,
    /// Its level.
    pub alpha: f64,
    /// Its draws. With no more arrangements than this, the test is exact.
    pub resamples: u64,
}

/// The extreme values met so far on each side that is judged alone, in halves.
#[derive(Clone, Copy, Default)]
struct Hits([u64; 2]);

#[inline(always)]
fn halves(
    values: &[f64],
    observed: f64,
    slack: f64,
    mid_p: bool,
    side: impl Fn(f64) -> f64,
) -> u64 {
    let (weak, strict) =
        (side(observed) - slack, side(observed) + if mid_p { slack } else { -slack });
    let mut halves = 0;
    for &value in values {
        halves += u64::from(side(value) >= weak) + u64::from(side(value) >= strict);
    }
    halves
}

impl Hits {
    #[inline(always)]
    fn add(&mut self, values: &[f64], observed: f64, slack: f64, rule: Rule) {
        let first = self.0[0]
            + match rule.alternative {
                Alternative::Less => halves(values, observed, slack, rule.mid_p, |x| -x),
                Alternative::Absolute => halves(values, observed, slack, rule.mid_p, f64::abs),
                _ => halves(values, observed, slack, rule.mid_p, |x| x),
            };
        let doubled = rule.alternative == Alternative::Doubled;
        self.0 = [
            first,
            if doubled {
                self.0[1] + halves(values, observed, slack, rule.mid_p, |x| -x)
            } else {
                first
            },
        ];
    }

    fn least(self) -> f64 {
        self.0[0].min(self.0[1]) as f64 / 2.0
    }
}

impl Trials<'_> {
    /// For each shift, the number of trials in which the test rejects.
    pub fn rejections(&self, job: &Job) -> Result<Vec<u64>> {
        let design = Design::new(self.groups, self.strata)?;
        check_shape(self.errors.nrows(), design.objects())?;
        check_finite(self.errors.iter().chain(self.shifts.iter()))?;
        if design.groups() != 2 || self.errors.is_empty() {
            return Err(Error::input("Power needs two samples."));
        }
        if self.contrast == Contrast::Studentized {
            check_ranks(&design)?;
        }
        let passes = if self.contrast == Contrast::Mean { 1 } else { self.shifts.len() };
        job.limits.check_memory(
            Activity::Resample,
            (design.objects() * (2 * LANES + 16 * passes)) as f64,
        )?;
        job.limits.check_draws(
            self.resamples.saturating_mul(self.count as u64),
            (design.objects() * passes) as f64 / 4.0,
        )?;
        let all = (design.arrangements() <= Count::from(self.resamples.min(1 << 16) as f64 + 1.0))
            .then(|| Splits::all(&design));
        let seed = job.seed()?;
        let decisions = job.map(self.count, |trial| {
            job.instructions.run(
                #[inline(always)]
                || {
                    self.decide(
                        trial,
                        &design,
                        all.as_deref(),
                        &mut Generator::new(seed, trial as u64),
                        job,
                    )
                },
            )
        })?;
        Ok((0..self.shifts.len())
            .map(|shift| decisions.iter().filter(|trial| trial[shift]).count() as u64)
            .collect())
    }

    #[inline(always)]
    fn decide(
        &self,
        trial: usize,
        design: &Design,
        all: Option<&[Splits]>,
        generator: &mut Generator,
        job: &Job,
    ) -> Result<Vec<bool>> {
        let mut errors = self.errors.column(trial % self.errors.ncols()).to_vec();
        for stratum in &design.strata {
            let mut own: Vec<f64> =
                stratum.objects.iter().map(|&object| errors[object as usize]).collect();
            generator.shuffle(&mut own);
            stratum
                .objects
                .iter()
                .zip(own)
                .for_each(|(&object, error)| errors[object as usize] = error);
        }
        let (origin, unit) = (
            errors[0],
            largest_magnitude(&errors).max(largest_magnitude(self.shifts)).max(f64::MIN_POSITIVE),
        );
        errors.iter_mut().for_each(|error| *error = *error / unit - origin / unit);
        let mut trial = Trial::new(
            self.contrast,
            design,
            errors,
            self.shifts.iter().map(|shift| shift / unit).collect(),
        );
        let mut splits = Splits::observed(design);
        trial.prepare(&splits);
        let observed: Vec<f64> =
            (0..self.shifts.len()).map(|shift| trial.values(&splits, shift)[0]).collect();

        // The observed arrangement is one more draw, which ties with itself.
        let own = if self.rule.mid_p { 0.5 } else { 1.0 };
        let (mut left, whole, own) = all.map_or((self.resamples, 1.0, own), |all| {
            (all.iter().map(|batch| batch.lanes as u64).sum(), 0.0, 0.0)
        });
        let sides = if self.rule.alternative == Alternative::Doubled { 2.0 } else { 1.0 };
        let allowed = self.alpha * (left as f64 + whole) / sides - own + 1e-9;
        let (mut hits, mut listed) =
            (vec![Hits::default(); observed.len()], all.map(<[Splits]>::iter));
        let open =
            |hits: Hits, left: u64| hits.least() <= allowed && hits.least() + left as f64 > allowed;
        while hits.iter().any(|&hits| open(hits, left)) {
            job.check()?;
            let batch = match listed.as_mut().and_then(Iterator::next) {
                Some(batch) => batch,
                None => splits.deal(design, generator),
            };
            trial.prepare(batch);
            let lanes = batch.lanes.min(left as usize);
            for (shift, hits) in hits.iter_mut().enumerate() {
                if open(*hits, left) {
                    hits.add(
                        &trial.values(batch, shift)[..lanes],
                        observed[shift],
                        trial.slack(),
                        self.rule,
                    );
                }
            }
            left -= lanes as u64;
        }
        Ok(hits.iter().map(|hits| hits.least() <= allowed).collect())
    }
}
