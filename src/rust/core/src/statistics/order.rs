//! The difference between the trimmed means of two groups. The median is the most trimmed of means.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{masked, Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::exact::sweep::Sweep;
use crate::counting::plan::Test;
use crate::data::grid::{in_units, Grid};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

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

impl Screen for &TrimmedDifference {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let mut estimates = Lanes::all(0.0);
        for (group, (kept, weight)) in self.windows.iter().enumerate() {
            job.instructions.run(
                #[inline(always)]
                || {
                    let mut past_start = Lanes::all((kept.start as u32).wrapping_neg());
                    for (labels, &value) in batch.iter().zip(&self.grid.whole) {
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
