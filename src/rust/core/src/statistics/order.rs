//! The difference between the trimmed means of two groups. The median is the most trimmed of means.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{lanes_where, masked, Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::exact::sweep::Sweep;
use crate::counting::plan::Test;
use crate::data::grid::{in_units, Grid};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// The screen passes over trimmed objects this many at a time.
const STRETCH: usize = 32;

/// The ranks, from 0, that are left of `size` when a share `trim` is cut from each end.
pub(crate) fn kept_ranks(size: usize, trim: f64) -> Range<usize> {
    let cut = ((size as f64 * trim).floor() as usize).min((size - 1) / 2);
    cut..size - cut
}

pub(crate) struct TrimmedDifference {
    design: Design,
    /// In increasing order.
    grid: Grid,
    /// For each group, the ranks that it keeps and the weight of a value among them.
    windows: [(Range<usize>, i64); 2],
    /// The product of the numbers kept, by which the difference is multiplied.
    scale: f64,
    observed: i128,
}

impl TrimmedDifference {
    /// The group that the caller numbers 0 comes first in the difference.
    pub fn new(grid: Grid, design: Design, trim: f64) -> Self {
        let kept = [0, 1].map(|group| kept_ranks(design.sizes[group], trim));
        let scale = (kept[0].len() * kept[1].len()) as f64;
        let (grid, design) =
            design.sorted_by_values(grid.on_any_lattice().within(2_f64.powi(59) / scale));
        let sign = |group: usize| if group == design.renumbered[0] { 1 } else { -1 };
        let windows =
            [0, 1].map(|group| (kept[group].clone(), sign(group) * kept[1 - group].len() as i64));
        let mut statistic = Self { design, grid, windows, scale, observed: 0 };
        statistic.observed = statistic.observe();
        statistic
    }

    pub fn difference(&self, value: i128) -> f64 {
        in_units(value as f64 / self.scale, self.grid.unit)
    }

    /// The value when each group keeps one or two ranks, from the places of the first and the last.
    pub fn of_middles(&self, places: [[u32; 2]; 2]) -> i128 {
        let weighted = |((kept, weight), places): (&(Range<usize>, i64), [u32; 2])| {
            let values = places[..kept.len()].iter().map(|&at| self.grid.whole[at as usize]);
            weight * values.sum::<i64>()
        };
        self.windows.iter().zip(places).map(weighted).sum::<i64>().into()
    }

    fn sweep(&self) -> Option<Sweep<impl Fn(usize, u64) -> i64 + '_>> {
        let weight = |group: usize, rank: u64| {
            let (kept, weight) = &self.windows[group];
            if kept.contains(&(rank as usize)) {
                *weight
            } else {
                0
            }
        };
        Sweep::new(&self.design, &[vec![0], vec![1]], self.grid.whole.clone(), weight)
    }
}

impl Statistic for TrimmedDifference {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        let weighted = |(group, (kept, weight)): (usize, &(Range<usize>, i64))| {
            scratch.objects.clear();
            scratch.objects.extend_from_slice(arrangement.members(group));
            scratch.objects.sort_unstable();
            weight
                * scratch.objects[kept.clone()]
                    .iter()
                    .map(|&at| self.grid.whole[at as usize])
                    .sum::<i64>()
        };
        self.windows.iter().enumerate().map(weighted).sum::<i64>().into()
    }

    fn work(&self) -> f64 {
        let objects = self.design.objects() as f64;
        objects * (2.0 + objects.log2())
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok(Some(Box::new(self)))
    }
}

/// Adds to `past_start` the members of `group` among the first objects, as far as no lane keeps
/// any of them, and gives the number of those objects.
#[inline(always)]
fn skip_trimmed(batch: &Batch, group: u8, past_start: &mut Lanes<u32>) -> usize {
    let mut skipped = 0;
    for stretch in batch.chunks_exact(STRETCH) {
        let (mut members, mut after) = (Lanes::all(0_u8), *past_start);
        for labels in stretch {
            for lane in 0..LANES {
                members.0[lane] += u8::from(labels.0[lane] == group);
            }
        }
        for lane in 0..LANES {
            after.0[lane] = after.0[lane].wrapping_add(members.0[lane].into());
        }
        if lanes_where(&after.0, |past| past as i32 > 0) != 0 {
            break;
        }
        (*past_start, skipped) = (after, skipped + STRETCH);
    }
    skipped
}

impl Screen for &TrimmedDifference {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let mut estimates = Lanes::all(0.0);
        for (group, (kept, weight)) in self.windows.iter().enumerate() {
            job.instructions.run(
                #[inline(always)]
                || {
                    let mut past_start = Lanes::all((kept.start as u32).wrapping_neg());
                    let first = skip_trimmed(batch, group as u8, &mut past_start);
                    let objects = batch.iter().zip(&self.grid.whole).skip(first);
                    for (at, (labels, &value)) in objects.enumerate() {
                        let is_open = |past: u32| (past as i32) < kept.len() as i32;
                        if at % STRETCH == 0 && lanes_where(&past_start.0, is_open) == 0 {
                            break;
                        }
                        let term = (weight * value) as f64;
                        for lane in 0..LANES {
                            let member = labels.0[lane] == group as u8;
                            estimates.0[lane] +=
                                masked(member & (past_start.0[lane] < kept.len() as u32), term);
                            past_start.0[lane] = past_start.0[lane].wrapping_add(member.into());
                        }
                    }
                },
            );
        }
        job.check().map(|()| estimates)
    }

    fn margin(&self) -> f64 {
        let terms = self.windows[0].0.len() + self.windows[1].0.len();
        2.0 * f64::EPSILON * terms as f64 * self.scale * self.grid.extremes().1 as f64
    }

    fn work(&self) -> f64 {
        0.4 * self.design.objects() as f64
    }
}

impl Test for TrimmedDifference {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        let slack = (4.0 * self.grid.error * self.scale) as i128;
        Tail::new(rule, TieWindow::around(self.observed, slack), || {
            TieWindow::around(-self.observed, slack)
        })
    }

    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        Some(Box::new(self.sweep()?))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::*;

    #[test]
    fn passing_over_trimmed_objects_changes_no_count() {
        for_seeds(12, |random| {
            let sizes = [random.random_range(20..150), random.random_range(100..200)];
            let design = Design::new(&shuffled_labels(random, &sizes), None).unwrap();
            let grid = Grid::read(&random_values(random, design.objects()));
            let test = TrimmedDifference::new(grid, design, pick(random, &[0.0, 0.2, 0.5]));
            assert_screen_is_sound(&test, random_rule(random));
        });
    }
}
