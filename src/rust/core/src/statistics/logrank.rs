//! The logrank statistic over the variance that its own risk sets give it, worked out anew for each
//! arrangement. That keeps its level when the groups are censored differently (Neuhaus, 1993).

use super::comparison::{bounded, unbounded, Comparison, Kernel};
use crate::base::job::Job;
use crate::base::lanes::{masked, Batch, Lanes, LANES};
use crate::data::algebra::{dot, Symmetric};
use crate::data::scores::logrank::Moment;

/// The objects are in the order of the moments.
pub(crate) struct RiskSets {
    strata: Vec<Vec<Moment>>,
    groups: usize,
    /// The dose of each group, for a signed statistic. Otherwise it is chi-squared.
    doses: Option<Vec<f64>>,
    /// A variance below this is only rounding error.
    floor: f64,
}

/// The factor of a moment's variance.
#[inline(always)]
fn spread(moment: &Moment) -> f64 {
    let (n, d) = (moment.at_risk as f64, moment.events as f64);
    moment.weight * moment.weight * d * (n - d) / (n - 1.0).max(1.0)
}

impl RiskSets {
    /// The statistic rises if the higher `doses` live longer.
    pub fn new(strata: Vec<Vec<Moment>>, groups: usize, doses: Option<Vec<f64>>) -> Self {
        let doses = doses.map(|doses| {
            let least = doses.iter().copied().fold(f64::INFINITY, f64::min);
            let span = doses.iter().fold(f64::MIN_POSITIVE, |span, dose| span.max(dose - least));
            doses.iter().map(|dose| (dose - least) / span).collect()
        });
        let floor = 1e-12 * strata.iter().flatten().map(spread).sum::<f64>();
        Self { strata, groups, doses, floor }
    }

    /// The signed statistic of several arrangements. `doses` gives those that an object has in them.
    #[inline(always)]
    fn signed<const N: usize>(&self, doses: impl Fn(usize) -> [f64; N]) -> [f64; N] {
        let (mut excess, mut variance) = ([0.0; N], [0.0; N]);
        for moments in &self.strata {
            let (mut sums, mut squares) = ([0.0; N], [0.0; N]);
            for moment in moments.iter().rev() {
                for (place, object) in moment.places.clone().enumerate() {
                    let (own, weight) =
                        (doses(object), masked(place < moment.events, moment.weight));
                    for lane in 0..N {
                        sums[lane] += own[lane];
                        squares[lane] += own[lane] * own[lane];
                        excess[lane] -= weight * own[lane];
                    }
                }
                if moment.events > 0 {
                    let (share, spread) = ((moment.at_risk as f64).recip(), spread(moment));
                    for lane in 0..N {
                        let mean = share * sums[lane];
                        excess[lane] += moment.weight * moment.events as f64 * mean;
                        variance[lane] += spread * (share * squares[lane] - mean * mean);
                    }
                }
            }
        }
        for lane in 0..N {
            let own = bounded(excess[lane], variance[lane].max(0.0));
            excess[lane] = masked(variance[lane] > self.floor, own);
        }
        excess
    }

    /// The chi-squared of all the groups, and its degrees of freedom.
    pub fn chi_squared(&self, labels: &[u32]) -> (f64, f64) {
        let (mut excess, mut covariance) = (vec![0.0; self.groups], Symmetric::zeros(self.groups));
        let mut at_risk = vec![0.0; self.groups];
        for moments in &self.strata {
            at_risk.fill(0.0);
            for moment in moments.iter().rev() {
                for (place, &group) in labels[moment.places.clone()].iter().enumerate() {
                    at_risk[group as usize] += 1.0;
                    excess[group as usize] -= masked(place < moment.events, moment.weight);
                }
                if moment.events > 0 {
                    let (share, spread) = ((moment.at_risk as f64).recip(), spread(moment));
                    covariance.add_square(-spread * share * share, &at_risk);
                    for (group, own) in at_risk.iter().enumerate() {
                        excess[group] += moment.weight * moment.events as f64 * share * own;
                        covariance.row(group)[group] += spread * share * own;
                    }
                }
            }
        }
        covariance.factor(100.0 * self.floor);
        for group in 0..self.groups {
            let row = covariance.row(group);
            let rest = excess[group] - dot(&row[..group], &excess[..group]);
            excess[group] = if row[group] > 0.0 { rest / row[group] } else { 0.0 };
        }
        (dot(&excess, &excess), covariance.diagonal().filter(|&pivot| pivot > 0.0).count() as f64)
    }

    fn in_lanes(&self, batch: &Batch, job: &Job) -> Lanes<f64> {
        let Some(doses) = &self.doses else { return Lanes::all(f64::NAN) };
        Lanes(job.instructions.run(
            #[inline(always)]
            || {
                self.signed(
                    #[inline(always)]
                    |object| {
                        let mut own = [0.0; LANES];
                        for (group, &dose) in (0..).zip(doses).filter(|(_, &dose)| dose != 0.0) {
                            for (own, &label) in own.iter_mut().zip(&batch[object].0) {
                                *own += masked(label == group, dose);
                            }
                        }
                        own
                    },
                )
            },
        ))
    }
}

impl Comparison for RiskSets {
    const IN_LANES: Option<Kernel<Self>> = Some(Self::in_lanes);

    fn of(&self, labels: &[u32]) -> f64 {
        match &self.doses {
            Some(doses) => self.signed(|object| [doses[labels[object] as usize]])[0],
            None => bounded(self.chi_squared(labels).0, 1.0),
        }
    }

    fn error(&self) -> f64 {
        1e-12
    }

    fn work(&self) -> f64 {
        let each = if self.doses.is_some() { 4 } else { 4 + self.groups * self.groups };
        (each * self.strata.iter().flatten().map(|own| own.places.len()).sum::<usize>()) as f64
    }

    fn is_signed(&self) -> bool {
        self.doses.is_some()
    }

    fn reported(&self, value: f64) -> f64 {
        unbounded(value)
    }
}
