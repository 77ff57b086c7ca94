//! P-values of many statistics, each by itself and adjusted for the others.

mod clusters;
mod neighbours;
mod pass;
mod ranks;
mod step_down;

pub use neighbours::Neighbours;
pub use ranks::Combination;

use statrs::function::beta::inv_beta_reg;

use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::job::Job;
use crate::base::limits::check;
use crate::contract::family::Statistics;
use crate::contract::request::Counting;
use crate::contract::tail::{Alternative, Pooling};
use crate::counting::sampled::batches::{visit_chunks, Visit};
use crate::counting::sequential::rounds;
use crate::randomize::draws::Draws;
use crate::randomize::scheme::Exchange;
use clusters::{Clustering, Score};
use pass::{Counts, Pass};

/// How each P-value allows for the other statistics. All but the first control the familywise
/// error.
#[derive(Clone, Copy, Debug)]
pub enum Adjustment<'a> {
    /// It does not.
    None,
    /// Step-down, by the greatest statistic.
    MaxT,
    /// Step-down, by the least P-value; perhaps with a combination of them all.
    MinP(Option<Combination>),
    /// By the greatest mass of a cluster of statistics above a threshold. The default for that is
    /// the 5% point of t or F.
    Cluster(Neighbours<'a>, Option<f64>),
    /// By the greatest threshold-free enhancement, with these powers of extent and height.
    Tfce(Neighbours<'a>, [f64; 2]),
}

/// What is asked of a family of tests.
#[derive(Clone, Copy, Debug)]
pub struct FamilyRequest<'a> {
    /// How to allow for their number.
    pub adjustment: Adjustment<'a>,
    /// One for each test, or one for all. If the first is doubled, all are.
    pub alternatives: &'a [Alternative],
    /// Whether ties count a half.
    pub mid_p: bool,
    /// Splitting does not apply, and no test without repeats stops early.
    pub counting: Counting,
    /// The sums of the [`Verdicts::counts`] of all the shares of the draws, if those have been
    /// made. Empty to ask for the counts of one share.
    pub counted: Option<&'a [u64]>,
}

/// What was found for each test of a family.
#[derive(Clone, Debug, Default)]
pub struct Verdicts {
    /// t or F; NaN where there is nothing to test, and both P-values are then 1.
    pub statistics: Vec<f64>,
    /// The P-value of each test by itself.
    pub p_values: Vec<f64>,
    /// The same once it is adjusted; empty if it is not.
    pub adjusted: Vec<f64>,
    /// The draws behind each P-value, or one number for all; empty if they are exact.
    pub draws: Vec<f64>,
    /// The mass of each test's cluster, or its enhanced statistic.
    pub scores: Vec<f64>,
    /// Its cluster, from 1; 0 for none.
    pub clusters: Vec<u32>,
    /// Any combination, on the data and then on each arrangement.
    pub combined: Vec<f64>,
    /// The counts of this share of the draws, if they were asked for.
    pub counts: Vec<u64>,
    /// `df`, `df_residual`, `log_arrangements`, and any `threshold`.
    pub figures: Vec<(&'static str, f64)>,
}

/// Tests each of the `statistics`.
pub(crate) fn judge<S: Statistics>(
    statistics: &S,
    request: &FamilyRequest,
    job: &Job,
) -> Result<Verdicts> {
    let (scale, design) = (statistics.scale(), statistics.design());
    let pooling = Pooling {
        doubled: scale.df == 1.0 && request.alternatives[0] == Alternative::Doubled,
        mid_p: request.mid_p,
    };
    let sides = match pooling.doubled {
        true => vec![vec![Alternative::Less], vec![Alternative::Greater]],
        false if scale.df == 1.0 => vec![request.alternatives.to_vec()],
        false => vec![vec![Alternative::Absolute]],
    };
    // These are in the order of the regions of a tail.
    let looks = [false, true].into_iter().take(1 + usize::from(pooling.mid_p));
    let passes = looks.flat_map(|strict| {
        sides.iter().map(move |sides| Pass {
            statistics,
            sides: sides.clone(),
            strict,
            instructions: job.instructions,
        })
    });
    let passes = Vec::from_iter(passes);
    let mut verdicts = Verdicts {
        statistics: statistics.observed().iter().map(|&key| scale.statistic(key)).collect(),
        figures: vec![("df", scale.df), ("df_residual", scale.df_residual)],
        ..Verdicts::default()
    };
    let clusterings = cluster(&passes, request.adjustment, &mut verdicts)?;
    let family =
        Family { passes: &passes, clusterings, adjustment: request.adjustment, pooling, job };
    let arrangements = match design.exchange() {
        Exchange::Free(_) => design.arrangements(),
        Exchange::Given(count) => Count::from(count as f64 + 1.0),
    };
    verdicts.figures.push(("log_arrangements", arrangements.ln()));
    match (request.counting, design.exchange()) {
        (Counting::Sequential(draws, exceedances), Exchange::Free(_)) => {
            family.in_rounds((draws.total, exceedances), &mut verdicts)?;
        }
        _ => family.at_once(
            family.plan(request.counting, arrangements)?,
            request.counted,
            &mut verdicts,
        )?,
    }
    Ok(verdicts)
}

/// The clustering of each pass, if there is any. The `verdicts` get the observed clusters.
fn cluster<'a, S: Statistics>(
    passes: &'a [Pass<'a, S>],
    adjustment: Adjustment,
    verdicts: &mut Verdicts,
) -> Result<Vec<Clustering<'a, S>>> {
    let (first, scale) = (&passes[0], passes[0].statistics.scale());
    let doubled = passes.get(1).is_some_and(|second| second.sides != first.sides);
    let (score, neighbours) = match adjustment {
        Adjustment::Cluster(neighbours, threshold) => {
            let level = if doubled || first.side(0) == Alternative::Absolute { 0.05 } else { 0.1 };
            let usual =
                || (1.0 - inv_beta_reg(scale.df_residual / 2.0, scale.df / 2.0, level)).sqrt();
            let floor = threshold.map_or_else(usual, |threshold| scale.key_of(threshold));
            verdicts.figures.push(("threshold", threshold.unwrap_or(scale.statistic(floor))));
            (Score::Mass(floor), neighbours)
        }
        Adjustment::Tfce(neighbours, powers) => (Score::Enhanced(powers), neighbours),
        Adjustment::None | Adjustment::MaxT | Adjustment::MinP(_) => return Ok(Vec::new()),
    };
    let sides = if doubled { vec![Alternative::Absolute] } else { first.sides.clone() };
    let shown = Pass { sides, ..*first };
    let Clustering { scores, clusters, .. } = Clustering::new(&shown, score, neighbours)?;
    (verdicts.scores, verdicts.clusters) = (scores, clusters);
    passes.iter().map(|pass| Clustering::new(pass, score, neighbours)).collect()
}

struct Family<'a, S> {
    passes: &'a [Pass<'a, S>],
    clusterings: Vec<Clustering<'a, S>>,
    adjustment: Adjustment<'a>,
    pooling: Pooling,
    job: &'a Job,
}

impl<S: Statistics> Family<'_, S> {
    fn size(&self) -> usize {
        self.passes[0].statistics.observed().len()
    }

    /// The steps for each arrangement, and the bytes of a worker.
    fn price(&self) -> (f64, f64) {
        let (statistics, size) = (self.passes[0].statistics, self.size() as f64);
        let (steps, bytes) = match self.adjustment {
            Adjustment::MinP(_) => (2.0 * statistics.work()[1] + 40.0, 0.0),
            _ => self.clusterings.first().map_or((statistics.work()[0], 0.0), Clustering::price),
        };
        let each = 20.0 + steps * size + statistics.batch_bytes() / 200.0;
        (each * self.passes.len() as f64, bytes + 16.0 * size)
    }

    fn plan(&self, counting: Counting, arrangements: Count) -> Result<Visit> {
        let (all, ranked) = (arrangements.to_f64(), matches!(self.adjustment, Adjustment::MinP(_)));
        let statistics = self.passes[0].statistics;
        // A list is no more work than as many draws, whatever the limit on cheap work.
        let few = matches!(counting, Counting::Auto(draws) if all <= draws.total as f64);
        let exact = |_, budget: f64| {
            let budget = if few { self.job.limits.allowed_work() } else { budget };
            let listing = 5.0 * statistics.design().objects() as f64;
            check(Activity::Exact, Resource::Work, all * (self.price().0 + listing), budget)?;
            let kept = if ranked { all * (statistics.batch_bytes() / 64.0 + 320.0) } else { 0.0 };
            self.job.limits.check_memory(Activity::Exact, kept)?;
            Ok(Visit::Listed(all as u64))
        };
        counting.choose(
            (statistics.design().exchange(), arrangements),
            self.job,
            exact,
            |draws, _| Ok(Visit::Drawn(draws)),
        )
    }

    /// The counts of each pass, and any combination. Unless they are adjusted, only the `wanted`
    /// statistics are worked out.
    fn count(
        &self,
        visit: Visit,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<(Vec<Counts>, Vec<f64>)> {
        let ((steps, bytes), job) = (self.price(), self.job);
        if let Visit::Drawn(draws) = visit {
            job.limits.check_draws(draws.total, steps)?;
        }
        let (mut all, mut combined) = (Vec::new(), Vec::new());
        for (at, pass) in self.passes.iter().enumerate() {
            if let Adjustment::MinP(combination) = self.adjustment {
                let (counts, values) =
                    pass.by_ranks(visit, combination.filter(|_| at == 0), job)?;
                all.push(counts);
                combined.extend(values);
                continue;
            }
            let stepwise = matches!(self.adjustment, Adjustment::MaxT);
            let mut order = if stepwise { pass.rising() } else { pass.tested() };
            order.retain(|&index| stepwise || wanted(index as usize));
            let add = |counts: &mut Counts, _, chunk: Vec<_>| match self.clusterings.get(at) {
                Some(clustering) => clustering.add(&chunk, counts, job),
                None => pass.step_down((&order, stepwise), &chunk, counts, job),
            };
            let mut parts = visit_chunks(
                pass.statistics,
                (visit, bytes),
                job,
                || Counts::zeros(self.size()),
                add,
            )?;
            let mut counts = parts.swap_remove(0);
            parts.iter().for_each(|part| counts.add(part));
            self.clusterings.get(at).iter().for_each(|own| own.accumulate(&mut counts.adjusted));
            all.push(counts);
        }
        Ok((all, combined))
    }

    /// In a step-down test, no statistic is more significant than a more extreme one.
    fn stepped(&self, mut counts: Vec<Counts>) -> Vec<Counts> {
        for (pass, counts) in self
            .passes
            .iter()
            .zip(&mut counts)
            .filter(|_| matches!(self.adjustment, Adjustment::MaxT))
        {
            for pair in pass.rising().windows(2).rev() {
                let [lower, higher] = [0, 1].map(|at| pair[at] as usize);
                counts.adjusted[lower] = counts.adjusted[lower].max(counts.adjusted[higher]);
            }
        }
        counts
    }

    /// The raw or `adjusted` counts of one statistic, for each pass; `None` if it is not tested.
    fn of_one(&self, counts: &[Counts], index: usize, adjusted: bool) -> Option<Vec<u64>> {
        let own =
            counts.iter().map(|own| if adjusted { own.adjusted[index] } else { own.raw[index] });
        (!self.passes[0].observed(index).is_nan()).then(|| own.collect())
    }

    fn is_adjusted(&self) -> bool {
        !matches!(self.adjustment, Adjustment::None)
    }

    fn at_once(
        &self,
        visit: Visit,
        counted: Option<&[u64]>,
        verdicts: &mut Verdicts,
    ) -> Result<()> {
        let size = self.size();
        let of_pass =
            |both: &[u64]| Counts { raw: both[..size].to_vec(), adjusted: both[size..].to_vec() };
        let counts;
        (counts, verdicts.combined) = match counted.filter(|counted| !counted.is_empty()) {
            Some(counted) => (counted.chunks_exact(2 * size).map(of_pass).collect(), Vec::new()),
            None => self.count(visit, |_| true)?,
        };
        let (visited, all) = match visit {
            Visit::Drawn(Draws { total, .. }) => {
                verdicts.draws = vec![total as f64];
                if counted.is_some_and(<[u64]>::is_empty) {
                    verdicts.counts = counts
                        .iter()
                        .flat_map(|own| own.raw.iter().chain(&own.adjusted))
                        .copied()
                        .collect();
                }
                (total, false)
            }
            Visit::Listed(count) => (count, true),
        };
        let counts = self.stepped(counts);
        let p_values = |adjusted: bool| {
            let p_value = |own: Vec<u64>| self.pooling.visited(own, visited, all).p_value;
            (0..size)
                .map(|index| self.of_one(&counts, index, adjusted).map_or(1.0, p_value))
                .collect()
        };
        verdicts.p_values = p_values(false);
        verdicts.adjusted = if self.is_adjusted() { p_values(true) } else { Vec::new() };
        Ok(())
    }

    /// Each P-value, raw or adjusted, is that of the first round that leaves it enough exceedances.
    fn in_rounds(&self, (most, exceedances): (u64, u64), verdicts: &mut Verdicts) -> Result<()> {
        let size = self.size();
        let kinds = 1 + usize::from(self.is_adjusted());
        let (mut open, mut p_values) = (vec![true; kinds * size], vec![1.0; kinds * size]);
        let mut totals = vec![Counts::zeros(size); self.passes.len()];
        verdicts.draws = vec![0.0; size];
        for draws in rounds(most) {
            let made = draws.before + draws.total;
            if matches!(self.adjustment, Adjustment::MinP(_)) {
                // Ranks are among all the draws, so those are made again.
                (totals, verdicts.combined) =
                    self.count(Visit::Drawn(Draws::all(made)), |_| true)?;
            } else {
                let (more, _) = self.count(Visit::Drawn(draws), |index| open[index])?;
                totals.iter_mut().zip(&more).for_each(|(total, more)| total.add(more));
            }
            let counts = self.stepped(totals.clone());
            for (at, open) in open.iter_mut().enumerate().filter(|own| *own.1) {
                let tally = self
                    .of_one(&counts, at % size, at >= size)
                    .map(|own| self.pooling.sampled(own, made));
                *open = tally.as_ref().is_some_and(|tally| !tally.has_reached(exceedances));
                p_values[at] = tally.map_or(1.0, |tally| tally.p_value);
                verdicts.draws[at % size] = made as f64;
            }
            let extreme = |values: &[f64]| {
                values[1..].iter().filter(|&&value| value >= values[0]).count() as u64
            };
            if !open.contains(&true)
                && (verdicts.combined.is_empty() || extreme(&verdicts.combined) >= exceedances)
            {
                break;
            }
        }
        verdicts.adjusted = p_values.split_off(size);
        if matches!(self.adjustment, Adjustment::MaxT | Adjustment::MinP(_)) {
            verdicts.adjusted.iter_mut().zip(&p_values).for_each(|(own, &raw)| *own = own.max(raw));
        }
        verdicts.p_values = p_values;
        Ok(())
    }
}
