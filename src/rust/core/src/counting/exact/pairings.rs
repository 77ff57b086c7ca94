//! A sum over the treatments of a block design, by recursion on the objects already placed.
//!
//! The first block is held fixed. Each stage gives one of its objects a partner from every other
//! block, and a state says how many objects of each kind the other blocks have used.

use super::network::Stages;
use crate::base::count::Count;

pub(crate) struct Pairings<F> {
    /// The kind of each object of the first block.
    fixed: Vec<usize>,
    /// For each other block: each kind in it, its count, and the position of its field in a state.
    others: Vec<Vec<(usize, u32, u32)>>,
    /// What a treatment adds when it holds these kinds, one from each block in order.
    cost: F,
    labelled: bool,
}

impl<F: Fn(&[usize]) -> i64> Pairings<F> {
    /// `blocks` lists each block's kinds of object with their counts.
    pub fn new(blocks: &[Vec<(usize, u32)>], cost: F) -> Option<Self> {
        const MOST_ARCS: f64 = 1e5;
        let repeated = |&(kind, count): &(usize, u32)| std::iter::repeat(kind).take(count as usize);
        let (fixed, mut bits) = (blocks[0].iter().flat_map(repeated).collect(), 0);
        let mut field = |&(kind, count): &(usize, u32)| {
            bits += width(count);
            (kind, count, bits - width(count))
        };
        let others: Vec<Vec<_>> =
            blocks[1..].iter().map(|block| block.iter().map(&mut field).collect()).collect();
        let arcs: f64 = others.iter().map(|block| block.len() as f64).product();
        (bits <= u128::BITS && arcs <= MOST_ARCS).then_some(Self {
            fixed,
            others,
            cost,
            labelled: false,
        })
    }

    /// Counts the orders of the first block too.
    pub fn labelled(self) -> Self {
        Self { labelled: true, ..self }
    }

    fn extend(
        &self,
        kinds: &mut Vec<usize>,
        state: u128,
        ways: f64,
        arc: &mut dyn FnMut(u128, i64, Count),
    ) {
        let Some(block) = self.others.get(kinds.len() - 1) else {
            return arc(state, (self.cost)(kinds), ways.into());
        };
        for &(kind, count, position) in block {
            let left = count - ((state >> position) as u64 & ((1 << width(count)) - 1)) as u32;
            if left > 0 {
                kinds.push(kind);
                self.extend(kinds, state + (1 << position), ways * f64::from(left), arc);
                kinds.pop();
            }
        }
    }
}

fn width(count: u32) -> u32 {
    u32::BITS - count.leading_zeros()
}

impl<F: Fn(&[usize]) -> i64> Stages for Pairings<F> {
    fn stages(&self) -> usize {
        self.fixed.len()
    }

    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        self.extend(
            &mut vec![self.fixed[stage]],
            state,
            if self.labelled { (self.fixed.len() - stage) as f64 } else { 1.0 },
            arc,
        );
    }
}
