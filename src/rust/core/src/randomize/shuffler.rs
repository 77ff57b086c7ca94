//! Draws one arrangement at a time, for many groups or for a few objects against very many.

use super::arrangement::{Arrangement, Slots};
use super::design::Design;
use super::generator::Generator;
use crate::base::instructions::Instructions;

pub(crate) struct Shuffler {
    /// Every chunk starts from this, so that its draws do not depend on the chunk before.
    pub first: Arrangement,
    strata: Vec<Slots>,
}

impl Shuffler {
    pub fn new(design: &Design) -> Self {
        let (first, mut strata) = Arrangement::with_slots(design);
        strata.retain(|stratum| stratum.free() > 0);
        Self { first, strata }
    }

    /// A Fisher-Yates shuffle of each stratum, stopped when only its largest group is left.
    pub fn shuffle(
        &self,
        arrangement: &mut Arrangement,
        generator: &mut Generator,
        instructions: Instructions,
    ) {
        instructions.run(
            #[inline(always)]
            || {
                for stratum in &self.strata {
                    for placed in 0..stratum.free() {
                        let open = &stratum.slots[placed..];
                        let chosen = open[generator.below(open.len() as u32) as usize];
                        arrangement.objects.swap(open[0] as usize, chosen as usize);
                    }
                }
            },
        );
    }
}
