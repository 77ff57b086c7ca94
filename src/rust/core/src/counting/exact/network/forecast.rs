//! Tells early that the lists of a network will outgrow the limits.
//!
//! A list can hold no more costs than there are paths to its node, or whole numbers in its band.
//! Merging and settling keep real lists below that ceiling, by a factor that is extrapolated from
//! the levels already crossed.

use super::lists::{Layer, List, BYTES_PER_ENTRY};
use super::{Network, Side};
use crate::base::error::{Activity, Resource, Result};
use crate::base::limits::check;

/// No forecast is made until this much work is done.
const FIRST_REVIEW: f64 = 1e7;
/// A forecast must pass a limit by this factor to be believed.
const DOUBT: f64 = 4.0;
/// The number of levels over which a trend is measured.
const LAG: usize = 4;

pub(super) struct Forecast<'a> {
    network: &'a Network,
    sign: i64,
    cutoff: Option<i64>,
    budget: f64,
    memory: f64,
    spent: f64,
    next_review: f64,
    /// For each side and step from it, the ceiling on the entries that cross.
    ceilings: Option<[Vec<f64>; 2]>,
    /// For each side and step taken: the entries that crossed, and the work and memory for each.
    steps: [Vec<(f64, f64, f64)>; 2],
}

impl<'a> Forecast<'a> {
    pub fn new(
        network: &'a Network,
        sign: i64,
        cutoff: Option<i64>,
        budget: f64,
        memory: f64,
    ) -> Self {
        let steps = [Vec::new(), Vec::new()];
        Self {
            network,
            sign,
            cutoff,
            budget,
            memory,
            spent: 0.0,
            next_review: FIRST_REVIEW,
            ceilings: None,
            steps,
        }
    }

    /// Fails if crossing `layer` would pass a limit, or if the layers after it surely will.
    pub fn admit(
        &mut self,
        side: Side,
        levels: [usize; 2],
        layer: &Layer,
        lists: &[Vec<List>; 2],
    ) -> Result<()> {
        let held = lists.iter().flatten().map(List::len).sum::<usize>() as f64;
        let memory = BYTES_PER_ENTRY * (held + 2.0 * layer.kept);
        self.spent += layer.work;
        self.steps[side as usize].push((
            layer.crossing,
            layer.work / layer.crossing,
            memory / layer.crossing,
        ));
        self.within(self.spent, memory)?;
        if self.spent >= self.next_review {
            self.next_review = 2.0 * self.spent;
            let (work, memory) = self.project(levels[1] - levels[0] - 1);
            self.within(self.spent + work / DOUBT, memory / DOUBT)?;
        }
        Ok(())
    }

    fn within(&self, work: f64, memory: f64) -> Result<()> {
        check(Activity::Exact, Resource::Work, work, self.budget)?;
        check(Activity::Exact, Resource::Memory, memory, self.memory)
    }

    /// The work and the peak memory of `left` more steps, each taken from the cheaper side.
    fn project(&mut self, left: usize) -> (f64, f64) {
        let ceilings = self
            .ceilings
            .take()
            .unwrap_or_else(|| [Side::Start, Side::End].map(|side| self.ceilings(side)));
        let ahead = |side: usize, further: usize| {
            let steps = &self.steps[side];
            let Some(last) = steps.len().checked_sub(1) else {
                let entries =
                    if self.cutoff.is_some() { ceilings[side][further] } else { f64::INFINITY };
                return (entries, entries);
            };
            let share = |step: usize| (steps[step].0 / ceilings[side][step]).min(1.0);
            let trend = (share(last) / share(last.saturating_sub(LAG)))
                .powf(1.0 / last.clamp(1, LAG) as f64)
                .min(1.0);
            let entries =
                ceilings[side][last + 1 + further] * share(last) * trend.powi(further as i32 + 1);
            (entries * steps[last].1, entries * steps[last].2)
        };
        let (mut taken, mut work, mut memory) = ([0, 0], 0.0, 0.0_f64);
        for _ in 0..left {
            let next = [ahead(0, taken[0]), ahead(1, taken[1])];
            let side = usize::from(next[1].0 < next[0].0);
            taken[side] += 1;
            work += next[side].0;
            memory = memory.max(next[side].1);
        }
        self.ceilings = Some(ceilings);
        (work, memory)
    }

    fn ceilings(&self, side: Side) -> Vec<f64> {
        let mut sizes = vec![1.0];
        let step = |level: usize| {
            let bands: Vec<_> =
                self.network.bands(side, side.next(level), self.sign, self.cutoff).collect();
            let mut reaching = vec![1.0; bands.len()];
            for arc in self.network.arcs[side.stage(level)].iter().map(|arc| side.oriented(arc, 1))
            {
                let to = arc.ends[1] as usize;
                reaching[to] += bands[to].width().min(sizes[arc.ends[0] as usize]);
            }
            sizes = reaching
                .iter()
                .zip(&bands)
                .map(|(&entries, band)| band.width().min(entries))
                .collect();
            reaching.iter().sum()
        };
        side.levels(self.network.arcs.len()).map(step).collect()
    }
}
