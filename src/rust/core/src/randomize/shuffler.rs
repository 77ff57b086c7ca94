//! Draws one arrangement at a time, for many groups or for a few objects against very many.

use super::arrangement::{Arrangement, Slots};
use super::design::Design;
use super::generator::Generator;
use crate::base::instructions::Instructions;

/// With fewer choices than this in a stratum, it is quicker to make them one by one.
const MANY: usize = 16;

pub(crate) struct Shuffler {
    /// Every chunk starts from this, so that its draws do not depend on the chunk before.
    pub first: Arrangement,
    strata: Vec<Slots>,
    /// Whether one stratum fills all the slots in their order, so that none need be looked up.
    in_order: bool,
}

impl Shuffler {
    pub fn new(design: &Design) -> Self {
        let (first, mut strata) = Arrangement::with_slots(design);
        let in_order = strata[0].slots.iter().copied().eq(0..design.objects() as u32);
        strata.retain(|stratum| stratum.free() > 0);
        Self { first, strata, in_order }
    }

    /// A Fisher-Yates shuffle of each stratum, stopped when only its largest group is left. `picks`
    /// is room to work in.
    pub fn shuffle(
        &self,
        arrangement: &mut Arrangement,
        (generator, picks): (&mut Generator, &mut Vec<u32>),
        instructions: Instructions,
    ) {
        let objects = &mut arrangement.objects[..];
        instructions.run(
            #[inline(always)]
            || {
                for stratum in &self.strata {
                    let (slots, free) = (&stratum.slots[..], stratum.free());
                    if free < MANY {
                        for placed in 0..free {
                            let pick = generator.below((slots.len() - placed) as u32) as usize;
                            objects.swap(slots[placed] as usize, slots[placed + pick] as usize);
                        }
                        continue;
                    }
                    let picks = generator.falling(slots.len() as u32, free, picks).iter();
                    let swaps = picks.enumerate().map(|(at, &pick)| (at, at + pick as usize));
                    if self.in_order {
                        swaps.for_each(|(a, b)| objects.swap(a, b));
                    } else {
                        swaps.for_each(|(a, b)| objects.swap(slots[a] as usize, slots[b] as usize));
                    }
                }
            },
        );
    }
}
