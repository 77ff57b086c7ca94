//! Censored times: who is at risk when, and the scores of the logrank family.

use std::ops::Range;

use super::{Keys, Ranking, Ties};
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::runs::partition;

/// How the events at one time are weighted, when d of them befall n at risk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeWeights {
    /// Equally.
    Logrank,
    /// By n.
    Gehan,
    /// By the product of n / (n + d) up to that time, which estimates the share that survives.
    Prentice,
    /// By the root of n.
    TaroneWare,
}

/// Times, each of which ends in an event or is censored on the right.
#[derive(Clone, Copy, Debug)]
pub struct Lifetimes<'a> {
    /// The times.
    pub times: &'a [f64],
    /// 1 for an event, and 0 for a time that is censored.
    pub events: &'a [f64],
    /// The weight of each time.
    pub weights: TimeWeights,
}

/// The objects of a stratum that share a time.
pub(crate) struct Moment {
    /// Their places in the order of the times. The first `events` of them are events.
    pub places: Range<usize>,
    pub events: usize,
    /// These and all later objects of the stratum.
    pub at_risk: usize,
    pub weight: f64,
}

impl TimeWeights {
    /// `surviving` is carried from each time to the next, starting at 1.
    fn at(self, at_risk: usize, events: usize, surviving: &mut f64) -> f64 {
        *surviving *= at_risk as f64 / (at_risk + events) as f64;
        match self {
            Self::Logrank => 1.0,
            Self::Gehan => at_risk as f64,
            Self::Prentice => *surviving,
            Self::TaroneWare => (at_risk as f64).sqrt(),
        }
    }
}

impl Lifetimes<'_> {
    /// The objects by stratum and then by time, and the moments of each stratum.
    pub(crate) fn moments(&self, strata: Option<&[u32]>) -> Result<(Vec<u32>, Vec<Vec<Moment>>)> {
        let count = self.times.len();
        check_shape(self.events.len(), count)?;
        check_shape(strata.map_or(count, <[u32]>::len), count)?;
        if self.times.iter().any(|time| time.is_nan()) {
            return Err(Error::Input(Flaw::NotFinite));
        }
        let keys = Keys::read(self.times).keys;
        let is_censored = |&object: &u32| self.events[object as usize] == 0.0;
        let (mut order, mut moments) = (Vec::new(), Vec::new());
        for objects in partition(strata.unwrap_or(&vec![0; count]))? {
            let (mut ranking, mut surviving) = (Ranking::new(&keys, objects.iter().copied()), 1.0);
            let moment = |tie: &Range<usize>| {
                ranking.order[tie.clone()].sort_by_key(is_censored);
                let events = ranking.order[tie.clone()].partition_point(|at| !is_censored(at));
                let at_risk = objects.len() - tie.start;
                let weight = self.weights.at(at_risk, events, &mut surviving);
                let places = order.len() + tie.start..order.len() + tie.end;
                Moment { places, events, at_risk, weight }
            };
            moments.push(ranking.ties.iter().map(moment).collect());
            order.extend(ranking.order);
        }
        Ok((order, moments))
    }

    /// The weighted events that each object was expected to have, less those that it had. So long
    /// lives score high. With `strata`, only objects of one stratum are at risk together.
    ///
    /// [`Ties::Midrank`] has tied events happen at once. [`Ties::Average`] has them happen one after
    /// another, and share their scores.
    pub fn scores(&self, strata: Option<&[u32]>, ties: Ties) -> Result<Vec<f64>> {
        let (order, strata) = self.moments(strata)?;
        let mut scores = vec![0.0; order.len()];
        for moments in strata {
            let (mut hazard, mut surviving) = (0.0, 1.0);
            for Moment { places, events, at_risk, weight } in moments {
                let mut of_events = 0.0;
                if ties == Ties::Midrank {
                    hazard += weight * events as f64 / at_risk as f64;
                    of_events = hazard - weight;
                } else {
                    for left in (at_risk - events + 1..=at_risk).rev() {
                        let weight = self.weights.at(left, 1, &mut surviving);
                        hazard += weight / left as f64;
                        of_events += (hazard - weight) / events as f64;
                    }
                }
                for (place, &object) in order[places].iter().enumerate() {
                    scores[object as usize] = if place < events { of_events } else { hazard };
                }
            }
        }
        Ok(scores)
    }
}
