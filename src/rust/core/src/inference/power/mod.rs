//! The power of a test: how often it rejects, on given errors, at each of some shifts.
//!
//! Every trial has draws of its own, which serve all the shifts. It ends once each decision is
//! certain.
//!
//! Power shares the dealer, the ranking and the tail rule of the tests. For two samples it differs
//! in three ways, because a seed must give the draws and the decisions of release 0.1.0:
//!
//! - Its dealer numbers the samples as the caller does, and spends a random number on the last
//!   object of each stratum.
//! - Objects stay in the caller's order, where a test sorts them by their values.
//! - Values are doubles that tie within a fixed tolerance, where a test has whole numbers. That
//!   also lets one pair of sums serve every shift of a mean.

mod patterns;
mod splits;
mod statistic;

use ndarray::ArrayView2;

use crate::base::checks::{check_finite, check_shape};
use crate::base::count::Count;
use crate::base::doubles::largest_magnitude;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::lanes::LANES;
use crate::contract::tail::{Alternative, Pooling, Region, Rule, Tail, TieWindow};
use crate::randomize::dealer::Dealer;
use crate::randomize::design::Design;
use crate::randomize::generator::Generator;
use crate::statistics::ranked_sets::check_ranks;
pub use patterns::Pattern;
use patterns::PatternTrial;
use splits::Splits;
pub use statistic::Contrast;
use statistic::{Trial, Values};

/// Simulated experiments.
#[derive(Clone, Copy, Debug)]
pub struct Trials<'a> {
    /// A row for each object, and a column for each trial, or one for all.
    pub errors: ArrayView2<'a, f64>,
    /// The number of trials. Each first shuffles its errors within the strata, but see [`Pattern`].
    pub count: usize,
    /// The group of each object. Without a `pattern`, 0 is shifted and 1 is not.
    pub groups: &'a [u32],
    /// The stratum of each object, from 0.
    pub strata: Option<&'a [u32]>,
    /// The true effects.
    pub shifts: &'a [f64],
    /// What a shift of 1 adds, for any design but two samples of one response.
    pub pattern: Option<Pattern<'a>>,
    /// For a test of equivalence, the null values that the effect must be shown to lie between.
    /// Either may be infinite. The `rule` then has no say in the tails.
    pub margin: Option<[f64; 2]>,
    /// The test's statistic.
    pub contrast: Contrast,
    /// Its tail.
    pub rule: Rule,
    /// Its level.
    pub alpha: f64,
    /// Its draws. With no more arrangements than this, the test is exact.
    pub resamples: u64,
}

/// The extreme values met so far at one shift.
struct Hits {
    /// A value is in a region if it is at most the edge, once it has been given the sign.
    regions: Vec<(f64, f64)>,
    counts: [f64; 4],
    pooling: Pooling,
    /// The count behind the P-value.
    pooled: f64,
}

impl Hits {
    /// Values within `slack` tie. The null distribution is centred on 0.
    fn new(observed: f64, slack: f64, rule: Rule) -> Self {
        const PARTS: i128 = 1024;
        let unit = slack / PARTS as f64;
        let whole = (observed / unit).clamp(-1e36, 1e36) as i128;
        let tail =
            Tail::new(rule, TieWindow::around(whole, PARTS), || TieWindow::around(-whole, PARTS));
        let in_values = |region: Region| {
            // Half a unit leaves no gap between two regions that meet.
            let (sign, cutoff) = region.as_lower_tail();
            (sign as f64, (cutoff as f64 + 0.5) * unit)
        };
        let regions = tail.regions().into_iter().map(in_values).collect();
        Self { regions, counts: [0.0; 4], pooling: tail.pooling, pooled: 0.0 }
    }

    #[inline(always)]
    fn add(&mut self, values: &[f64]) {
        for (count, &(sign, edge)) in self.counts.iter_mut().zip(&self.regions) {
            let mut inside = 0_i64;
            for &value in values {
                inside += i64::from(sign * value <= edge);
            }
            *count += inside as f64;
        }
        self.pooled = self.pooling.pool(&self.counts[..self.regions.len()]).1;
    }
}

/// What all the trials share.
struct Plan {
    design: Design,
    /// Every arrangement, if the test is exact.
    all: Option<Vec<Splits>>,
    /// The shift and the rule of each test. A margin makes one for each of its finite ends.
    shifts: Vec<f64>,
    rules: Vec<Rule>,
}

impl Trials<'_> {
    /// For each shift, the number of trials in which the test rejects.
    pub fn rejections(&self, job: &Job) -> Result<Vec<u64>> {
        let (plan, seed) = (self.plan(job)?, job.seed()?);
        let decisions = job.map(self.count, |trial| {
            let generator = &mut Generator::new(seed, trial as u64);
            let errors = self.errors.column(trial % self.errors.ncols()).to_vec();
            job.instructions.run(
                #[inline(always)]
                || match self.pattern {
                    Some(pattern) => {
                        let given = (self.contrast, &plan.design, &plan.shifts[..]);
                        let trial = PatternTrial::new(
                            (pattern, self.groups.len()),
                            given,
                            errors,
                            generator,
                        );
                        self.decide(trial, &plan, generator, job)
                    }
                    None => self.decide(
                        self.two_samples(errors, &plan, generator),
                        &plan,
                        generator,
                        job,
                    ),
                },
            )
        })?;
        let each = plan.shifts.len() / self.shifts.len();
        let rejected = |shift: usize| {
            decisions.iter().filter(|own| !own[shift * each..][..each].contains(&false)).count()
        };
        Ok((0..self.shifts.len()).map(|shift| rejected(shift) as u64).collect())
    }

    fn plan(&self, job: &Job) -> Result<Plan> {
        let design = match self.pattern {
            Some(pattern) => pattern.design(self.groups, self.strata)?,
            None => Design::new(self.groups, self.strata)?,
        };
        let rows = self.pattern.map_or(design.objects(), |pattern| pattern.effects.len());
        check_shape(self.errors.nrows(), rows)?;
        check_finite(self.errors.iter().chain(self.shifts.iter()))?;
        if design.groups() != 2 && self.pattern.is_none() {
            return Err(Error::Input(Flaw::NotTwoSamples));
        }
        if self.contrast == Contrast::Studentized {
            check_ranks(&design)?;
        }
        let sides = match self.margin {
            Some([low, high]) => vec![(low, Alternative::Greater), (high, Alternative::Less)],
            None => vec![(0.0, self.rule.alternative)],
        };
        let tests = |&shift: &f64| {
            let finite = sides.iter().filter(|side| side.0.is_finite());
            finite
                .map(move |&(null, alternative)| (shift - null, Rule { alternative, ..self.rule }))
        };
        let (shifts, rules): (Vec<_>, Vec<_>) = self.shifts.iter().flat_map(tests).unzip();
        if shifts.is_empty() || self.errors.is_empty() {
            return Err(Error::Input(Flaw::NoData));
        }
        let is_linear = self.contrast == Contrast::Mean && self.pattern.is_none();
        let terms = rows * if is_linear { 1 } else { shifts.len() };
        let bytes = design.objects() * 2 * LANES + 16 * terms;
        job.limits.check_memory(Activity::Resample, bytes as f64)?;
        let draws = self.resamples.saturating_mul(self.count as u64);
        job.limits.check_draws(draws, (terms * (design.groups() - 1)) as f64 / 4.0)?;
        let few = design.arrangements() <= Count::from(self.resamples.min(1 << 16) as f64 + 1.0);
        let all = match (few, self.pattern) {
            (false, _) => None,
            (true, Some(_)) => Some(Splits::listed(&design, job)?),
            (true, None) => Some(Splits::all(&design)),
        };
        Ok(Plan { design, all, shifts, rules })
    }

    #[inline(always)]
    fn two_samples<'a>(
        &self,
        mut errors: Vec<f64>,
        plan: &'a Plan,
        generator: &mut Generator,
    ) -> Trial<'a> {
        for stratum in &plan.design.strata {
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
            largest_magnitude(&errors).max(largest_magnitude(&plan.shifts)).max(f64::MIN_POSITIVE),
        );
        errors.iter_mut().for_each(|error| *error = *error / unit - origin / unit);
        let shifts = plan.shifts.iter().map(|shift| shift / unit).collect();
        Trial::new(self.contrast, &plan.design, errors, shifts)
    }

    /// Whether each of the plan's tests rejects.
    #[inline(always)]
    fn decide(
        &self,
        mut trial: impl Values,
        Plan { design, all, rules, .. }: &Plan,
        generator: &mut Generator,
        job: &Job,
    ) -> Result<Vec<bool>> {
        let (mut splits, dealer) = match self.pattern {
            Some(_) => (Splits::as_labelled(design), Dealer::new(design)),
            None => (Splits::observed(design), Dealer::of_two_samples(design)),
        };
        trial.prepare(&splits);
        let start = |(shift, &rule): (usize, &Rule)| {
            Hits::new(trial.values(&splits, shift)[0], trial.slack(), trial.rule(rule))
        };
        let mut hits = Vec::from_iter(rules.iter().enumerate().map(start));

        // The observed arrangement is one more draw, which ties with itself.
        let own = if self.rule.mid_p { 0.5 } else { 1.0 };
        let (mut left, whole, own) = all.as_ref().map_or((self.resamples, 1.0, own), |all| {
            (all.iter().map(|batch| batch.lanes as u64).sum(), 0.0, 0.0)
        });
        let sides = if hits[0].pooling.doubled { 2.0 } else { 1.0 };
        let allowed = self.alpha * (left as f64 + whole) / sides - own + 1e-9;
        let (mut room, mut listed) = (dealer.room(), all.as_ref().map(|all| all.iter()));
        let open =
            |hits: &Hits, left: u64| hits.pooled <= allowed && hits.pooled + left as f64 > allowed;
        while hits.iter().any(|hits| open(hits, left)) {
            job.check()?;
            let batch = match listed.as_mut().and_then(Iterator::next) {
                Some(batch) => batch,
                None => splits.deal((&dealer, &mut room), generator, job.instructions),
            };
            trial.prepare(batch);
            let lanes = batch.lanes.min(left as usize);
            for (shift, hits) in hits.iter_mut().enumerate() {
                if open(hits, left) {
                    hits.add(&trial.values(batch, shift)[..lanes]);
                }
            }
            left -= lanes as u64;
        }
        Ok(hits.iter().map(|hits| hits.pooled <= allowed).collect())
    }
}
