//! Splits of the objects into two samples, one in each lane.

use crate::base::instructions::Instructions;
use crate::base::lanes::{masked, Lanes, LANES};
use crate::counting::exact::subsets;
use crate::randomize::dealer::{Dealer, Room};
use crate::randomize::design::Design;
use crate::randomize::generator::Generator;

pub(super) struct Splits {
    /// For each object and lane, 0 if it is in the first sample, and otherwise 1.
    pub samples: Vec<Lanes<u8>>,
    /// The lanes that are in use.
    pub lanes: usize,
}

impl Splits {
    pub fn observed(design: &Design) -> Self {
        let sample = |&label: &u32| Lanes::all(u8::from(label as usize != design.renumbered[0]));
        Self { samples: design.labels.iter().map(sample).collect(), lanes: LANES }
    }

    /// Every split of a small design.
    pub fn all(design: &Design) -> Vec<Self> {
        let choices: Vec<_> = design
            .strata
            .iter()
            .map(|stratum| subsets(&stratum.objects, stratum.quota_of(design.renumbered[0])))
            .collect();
        let count: usize = choices.iter().map(Vec::len).product();
        let batch = |start: usize| {
            let (mut samples, lanes) =
                (vec![Lanes::all(1); design.objects()], LANES.min(count - start));
            for lane in 0..lanes {
                choices.iter().fold(start + lane, |number, own| {
                    own[number % own.len()].iter().for_each(|&at| samples[at as usize].0[lane] = 0);
                    number / own.len()
                });
            }
            Self { samples, lanes }
        };
        (0..count).step_by(LANES).map(batch).collect()
    }

    #[inline(always)]
    pub fn deal(
        &mut self,
        (dealer, room): (&Dealer, &mut Room),
        generator: &mut Generator,
        instructions: Instructions,
    ) -> &Self {
        dealer.deal(&mut self.samples, room, generator, instructions);
        self
    }

    /// Adds the `value` to each lane that has the `object` in its first sample.
    #[inline(always)]
    pub fn add(&self, sums: &mut [f64; LANES], object: usize, value: f64) {
        for (sum, &sample) in sums.iter_mut().zip(&self.samples[object].0) {
            *sum += masked(sample == 0, value);
        }
    }
}
