//! Splits of the objects into samples, one in each lane.

use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::instructions::Instructions;
use crate::base::job::Job;
use crate::base::lanes::{masked, Lanes, LANES};
use crate::counting::exact::subsets;
use crate::randomize::dealer::{Dealer, Room};
use crate::randomize::design::Design;
use crate::randomize::generator::Generator;
use crate::randomize::source::Source;

pub(super) struct Splits {
    /// For each object and lane, its sample: of two, as the caller numbers them, and otherwise as
    /// the design does.
    pub samples: Vec<Lanes<u8>>,
    /// The lanes that are in use.
    pub lanes: usize,
}

impl Splits {
    pub fn observed(design: &Design) -> Self {
        let sample = |&label: &u32| Lanes::all(u8::from(label as usize != design.renumbered[0]));
        Self { samples: design.labels.iter().map(sample).collect(), lanes: LANES }
    }

    pub fn as_labelled(design: &Design) -> Self {
        let samples = design.labels.iter().map(|&label| Lanes::all(label as u8)).collect();
        Self { samples, lanes: LANES }
    }

    /// Every split of a small design, with its own labels.
    pub fn listed(design: &Design, job: &Job) -> Result<Vec<Self>> {
        let (source, mut all) = (Source::in_order(design), Vec::<Self>::new());
        let chunk = (Generator::new(0, 0), 0..design.arrangements().to_f64() as u64);
        source.ok_or(Error::Input(Flaw::Unlistable))?.visit(chunk, job, |arrangement| {
            if all.last().map_or(true, |last| last.lanes == LANES) {
                all.push(Self { lanes: 0, ..Self::as_labelled(design) });
            }
            let last = all.len() - 1;
            let Self { samples, lanes } = &mut all[last];
            for group in 0..design.groups() {
                for &at in arrangement.members(group) {
                    samples[at as usize].0[*lanes] = group as u8;
                }
            }
            *lanes += 1;
            Ok(())
        })?;
        Ok(all)
    }

    /// The same for two samples, as the caller numbers them.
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
