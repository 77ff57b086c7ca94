//! Two groups compared within strata by the order of their values.

use std::ops::Range;

use super::weight;
use crate::base::job::Job;
use crate::base::lanes::{masked, Batch, Lanes, LANES};
use crate::contract::tail::Alternative;
use crate::data::grid::{in_units, Grid};
use crate::data::scores::Ranking;
use crate::randomize::design::Design;
use crate::statistics::comparison::{Comparison, Kernel};
use crate::statistics::order::kept_ranks;

/// The weighted average over the strata of the difference in trimmed means.
pub(crate) struct StratifiedTrimmed {
    strata: Vec<Sorted>,
    /// The values are divided by this many of the grid's units.
    span: f64,
    unit: f64,
    error: f64,
}

struct Sorted {
    /// Each object and its value, in increasing order.
    values: Vec<(usize, f64)>,
    /// For each group, the ranks that it keeps and the weight of a value among them.
    windows: [(Range<usize>, f64); 2],
}

impl StratifiedTrimmed {
    /// The group that the caller numbers 0 comes first in the difference.
    pub fn new(grid: &Grid, design: &Design, trim: f64) -> Self {
        let grid = grid.about_medians(design.strata.iter().map(|stratum| &stratum.objects));
        let largest = grid.whole.iter().fold(1, |largest, value| value.unsigned_abs().max(largest));
        let span = largest.next_power_of_two() as f64;
        let total: f64 = design.strata.iter().map(weight).sum();
        let mut strata = Vec::new();
        for stratum in design.strata.iter().filter(|stratum| weight(stratum) > 0.0) {
            let value = |&at: &u32| (at as usize, grid.whole[at as usize] as f64 / span);
            let mut values = Vec::from_iter(stratum.objects.iter().map(value));
            values.sort_by(|a, b| a.1.total_cmp(&b.1));
            let windows = [0, 1].map(|group| {
                let kept = kept_ranks(stratum.quota_of(group), trim);
                let sign = if group == design.renumbered[0] { 1.0 } else { -1.0 };
                (kept.clone(), sign * weight(stratum) / total / kept.len() as f64)
            });
            strata.push(Sorted { values, windows });
        }
        let error = 2.0 * (grid.error / span + f64::EPSILON * design.objects() as f64);
        Self { strata, span, unit: grid.unit, error }
    }

    fn in_lanes(&self, batch: &Batch, job: &Job) -> Lanes<f64> {
        let mut sums = Lanes::all(0.0);
        job.instructions.run(
            #[inline(always)]
            || {
                for Sorted { values, windows } in &self.strata {
                    for (group, (kept, weight)) in windows.iter().enumerate() {
                        let mut past_start = Lanes::all((kept.start as u32).wrapping_neg());
                        for &(object, value) in values {
                            let (labels, term) = (&batch[object], weight * value);
                            for lane in 0..LANES {
                                let (member, rank) =
                                    (labels.0[lane] == group as u8, &mut past_start.0[lane]);
                                sums.0[lane] += masked(member & (*rank < kept.len() as u32), term);
                                *rank = rank.wrapping_add(member.into());
                            }
                        }
                    }
                }
            },
        );
        sums
    }
}

impl Comparison for StratifiedTrimmed {
    const IN_LANES: Option<Kernel<Self>> = Some(Self::in_lanes);

    fn of(&self, labels: &[u32]) -> f64 {
        let mut sum = 0.0;
        for Sorted { values, windows } in &self.strata {
            let mut ranks = [0, 0];
            for &(object, value) in values {
                let group = labels[object] as usize;
                sum += masked(windows[group].0.contains(&ranks[group]), windows[group].1 * value);
                ranks[group] += 1;
            }
        }
        sum
    }

    fn error(&self) -> f64 {
        self.error
    }

    fn work(&self) -> f64 {
        3.0 * self.strata.iter().map(|stratum| stratum.values.len()).sum::<usize>() as f64
    }

    fn is_signed(&self) -> bool {
        true
    }

    fn reported(&self, value: f64) -> f64 {
        in_units(value * self.span, self.unit)
    }
}

/// Smirnov's statistic: the greatest weighted average, over the strata, of the gap between the
/// two groups' distribution functions.
pub(crate) struct StratifiedGap {
    /// In increasing order: each object, its step in either group, and whether it ends its tie.
    steps: Vec<(usize, [f64; 2], bool)>,
    alternative: Alternative,
}

impl StratifiedGap {
    /// With `Less`, a gap counts where the caller's group 0 has more of the smaller values. The
    /// objects of the `design` must be in the order of the `ranking`.
    pub fn new(ranking: &Ranking, design: &Design, alternative: Alternative) -> Self {
        let total = design.strata.iter().map(weight).sum::<f64>().max(f64::MIN_POSITIVE);
        let (first, stratum_of) = (design.renumbered[0], design.stratum_of_objects());
        let mut steps = Vec::new();
        for tie in &ranking.ties {
            for object in tie.clone() {
                let stratum = &design.strata[stratum_of[object] as usize];
                let share = stratum.quota_of(first) as f64 / stratum.objects.len() as f64;
                let step = [0, 1].map(|group| (f64::from(group == first) - share) / total);
                steps.push((object, step, object + 1 == tie.end));
            }
        }
        Self { steps, alternative }
    }
}

impl Comparison for StratifiedGap {
    fn of(&self, labels: &[u32]) -> f64 {
        let (mut gap, mut highest, mut lowest) = (0.0, 0_f64, 0_f64);
        for &(object, step, ends_tie) in &self.steps {
            gap += step[labels[object] as usize];
            if ends_tie {
                (highest, lowest) = (highest.max(gap), lowest.min(gap));
            }
        }
        match self.alternative {
            Alternative::Less => highest,
            Alternative::Greater => -lowest,
            Alternative::Absolute | Alternative::Doubled => highest.max(-lowest),
        }
    }

    fn error(&self) -> f64 {
        4.0 * f64::EPSILON * self.steps.len() as f64
    }

    fn work(&self) -> f64 {
        3.0 * self.steps.len() as f64
    }

    fn reported(&self, value: f64) -> f64 {
        value
    }
}
