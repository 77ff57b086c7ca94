//! One member of the reference set.

use super::design::{Design, Stratum};

/// The objects listed group by group. Each position in the list is a slot of one group.
#[derive(Clone, Debug)]
pub(crate) struct Arrangement {
    pub objects: Vec<u32>,
    /// The first slot of each group, then the number of objects.
    starts: Vec<usize>,
    cursors: Vec<usize>,
}

impl Arrangement {
    fn empty(design: &Design) -> Self {
        let mut starts = vec![0];
        design.sizes.iter().for_each(|size| starts.push(starts[starts.len() - 1] + size));
        Self { objects: vec![0; design.objects()], cursors: starts.clone(), starts }
    }

    pub fn observed(design: &Design) -> Self {
        let mut arrangement = Self::empty(design);
        arrangement.assign(design.labels.iter().map(|&label| label as usize));
        arrangement
    }

    /// A first arrangement that does not depend on the observed one, and the slots of each stratum.
    pub fn with_slots(design: &Design) -> (Self, Vec<Slots>) {
        let mut first = Self::empty(design);
        let mut deal = |stratum: &Stratum| {
            let mut quota = stratum.quota.clone();
            quota.sort_by_key(|&(_, count)| count);
            let mut slots = Vec::with_capacity(stratum.objects.len());
            for &(group, count) in &quota {
                let start = first.cursors[group] as u32;
                slots.extend(start..start + count);
                first.cursors[group] += count as usize;
            }
            for (&slot, &object) in slots.iter().zip(&stratum.objects) {
                first.objects[slot as usize] = object;
            }
            Slots { slots, counts: quota.iter().map(|&(_, count)| count as usize).collect() }
        };
        let slots = design.strata.iter().map(&mut deal).collect();
        (first, slots)
    }

    /// Puts each object in the group that `labels` gives for it.
    pub fn assign(&mut self, labels: impl Iterator<Item = usize>) {
        self.cursors.copy_from_slice(&self.starts);
        for (object, label) in labels.enumerate() {
            self.objects[self.cursors[label]] = object as u32;
            self.cursors[label] += 1;
        }
    }

    /// Writes the group of each object.
    pub fn label(&self, labels: &mut [u32]) {
        for group in 0..self.starts.len() - 1 {
            self.members(group).iter().for_each(|&object| labels[object as usize] = group as u32);
        }
    }

    /// The objects in `group`, in no particular order.
    #[inline]
    pub fn members(&self, group: usize) -> &[u32] {
        &self.objects[self.starts[group]..self.starts[group + 1]]
    }

    /// The objects in all the groups before `group`.
    #[inline]
    pub fn before(&self, group: usize) -> &[u32] {
        &self.objects[..self.starts[group]]
    }
}

/// The slots that one stratum fills, group by group, with its largest group last.
#[derive(Clone, Debug)]
pub(crate) struct Slots {
    pub slots: Vec<u32>,
    /// How many of the slots each successive group has.
    pub counts: Vec<usize>,
}

impl Slots {
    /// For each group but the largest, the slots that are still open and how many of them it takes.
    pub fn choices(&self) -> impl Iterator<Item = (&[u32], usize)> {
        let mut taken = 0;
        self.counts[..self.counts.len() - 1].iter().map(move |&size| {
            taken += size;
            (&self.slots[taken - size..], size)
        })
    }

    /// The number of slots before those of the largest group.
    pub fn free(&self) -> usize {
        self.slots.len() - self.counts[self.counts.len() - 1]
    }
}
