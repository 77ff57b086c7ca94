//! Visits every arrangement. This works for any statistic, and is the cheapest way when the
//! reference set is small or when a few objects are set against very many.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::statistic::{Scratch, Statistic};
use crate::randomize::arrangement::Arrangement;

const STEPS_PER_VISIT: f64 = 12.0;
/// Workers share out the subtrees that are about this many levels of choice down.
const SHARED_SUBTREES: f64 = 2000.0;

pub(crate) fn work(statistic: &dyn Statistic) -> f64 {
    statistic.design().arrangements().to_f64() * (STEPS_PER_VISIT + statistic.work())
}

/// The choice of an object for one slot.
struct Choice<'a> {
    slot: usize,
    candidates: &'a [u32],
    /// Whether the slot before is of the same group and stratum. Objects then fill the two in
    /// increasing order, so that each set is met once.
    continues: bool,
    /// The slots of that group and stratum that come after this one.
    still_to_fill: usize,
}

/// Gives the `collector` the value of `statistic` on each arrangement.
pub(crate) fn visit<C: Collector>(statistic: &dyn Statistic, collector: C, job: &Job) -> Result<C> {
    let design = statistic.design();
    let (first, strata) = Arrangement::with_slots(design);
    let (mut choices, mut subtrees, mut shared_depth) = (Vec::new(), 1.0, 0);
    for (stratum, slots) in design.strata.iter().zip(&strata) {
        for (open, size) in slots.choices() {
            for filled in 0..size {
                if subtrees < SHARED_SUBTREES {
                    subtrees *= (open.len() - size + 1 + filled) as f64 / (filled + 1) as f64;
                    shared_depth = choices.len();
                }
                let (slot, still_to_fill) = (open[filled] as usize, size - filled - 1);
                let candidates = &stratum.objects[..];
                choices.push(Choice { slot, candidates, continues: filled > 0, still_to_fill });
            }
        }
    }
    job.begin(subtrees as u64);
    let next_subtree = AtomicU64::new(0);
    let parts = job.on_workers(job.limits.memory, 16.0 * design.objects() as f64, || {
        let mut slot_of = vec![0; design.objects()];
        first
            .objects
            .iter()
            .enumerate()
            .for_each(|(slot, &object)| slot_of[object as usize] = slot);
        let mut walk = Walk {
            choices: &choices,
            shared_depth: (shared_depth + 1).min(choices.len()),
            next_subtree: &next_subtree,
            claimed: next_subtree.fetch_add(1, Relaxed),
            passed: 0,
            arrangement: first.clone(),
            slot_of,
            placed: vec![false; design.objects()],
            job,
        };
        let (mut collector, mut scratch) = (collector.clone(), Scratch::default());
        walk.enter(0, 0, &mut |listed| {
            collector.record(statistic.value(listed, &mut scratch), job)
        })?;
        Ok(collector)
    })?;
    Ok(collector.merged(parts))
}

/// One worker's walk. Every worker passes all the shared subtrees and enters those that it claims.
struct Walk<'a> {
    choices: &'a [Choice<'a>],
    shared_depth: usize,
    next_subtree: &'a AtomicU64,
    claimed: u64,
    passed: u64,
    arrangement: Arrangement,
    slot_of: Vec<usize>,
    placed: Vec<bool>,
    job: &'a Job,
}

impl Walk<'_> {
    fn enter(
        &mut self,
        depth: usize,
        from: usize,
        visit: &mut dyn FnMut(&Arrangement) -> Result<()>,
    ) -> Result<()> {
        if depth != self.shared_depth {
            return self.choose(depth, from, visit);
        }
        self.passed += 1;
        if self.passed > self.claimed {
            self.choose(depth, from, visit)?;
            self.claimed = self.next_subtree.fetch_add(1, Relaxed);
            self.job.advance(1)?;
        }
        Ok(())
    }

    fn choose(
        &mut self,
        depth: usize,
        from: usize,
        visit: &mut dyn FnMut(&Arrangement) -> Result<()>,
    ) -> Result<()> {
        let Some(choice) = self.choices.get(depth) else {
            return visit(&self.arrangement);
        };
        let start = if choice.continues { from } else { 0 };
        let mut end = choice.candidates.len();
        let mut to_spare = choice.still_to_fill;
        while to_spare > 0 {
            end -= 1;
            to_spare -= usize::from(!self.placed[choice.candidates[end] as usize]);
        }
        for index in start..end {
            let object = choice.candidates[index] as usize;
            if !self.placed[object] {
                self.put(object, choice.slot);
                self.placed[object] = true;
                self.enter(depth + 1, index + 1, visit)?;
                self.placed[object] = false;
            }
        }
        Ok(())
    }

    #[inline]
    fn put(&mut self, object: usize, slot: usize) {
        let displaced = self.arrangement.objects[slot] as usize;
        self.arrangement.objects.swap(slot, self.slot_of[object]);
        self.slot_of.swap(object, displaced);
    }
}
