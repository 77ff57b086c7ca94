//! The arrangements of a design, one at a time.

use std::ops::Range;

use super::arrangement::Arrangement;
use super::design::{Design, Given};
use super::generator::Generator;
use super::numbering::Numbering;
use super::scrambler::Scrambler;
use super::shuffler::Shuffler;
use crate::base::error::Result;
use crate::base::job::Job;

/// Gives arrangements one at a time.
pub(crate) enum Source<'a> {
    /// Independent draws.
    Shuffled(Shuffler),
    /// All arrangements, in a fixed order or a scrambled one.
    Numbered(Numbering, Option<Scrambler>),
    /// Those that the caller's permutations make, in their order.
    Given(&'a Design, &'a Given),
}

impl<'a> Source<'a> {
    /// Past 2^127 arrangements, draws without `repeats` are independent ones: the chance that 1e12
    /// of them hold a repeat is below 1e-14.
    pub fn new(design: &'a Design, repeats: bool, job: &Job) -> Result<Self> {
        if let Some(given) = &design.given {
            return Ok(Self::Given(design, given));
        }
        let Some(numbering) = (!repeats).then(|| Numbering::new(design)).flatten() else {
            return Ok(Self::Shuffled(Shuffler::new(design)));
        };
        let scrambler = Scrambler::new(numbering.count, job.seed()?);
        Ok(Self::Numbered(numbering, Some(scrambler)))
    }

    /// Every arrangement, if there are few enough to number.
    pub fn in_order(design: &Design) -> Option<Self> {
        design.free_exchange()?;
        Numbering::new(design).map(|numbering| Self::Numbered(numbering, None))
    }

    /// Calls `visit` on the arrangements of one chunk.
    pub fn visit(
        &self,
        (mut generator, numbers): (Generator, Range<u64>),
        job: &Job,
        mut visit: impl FnMut(&Arrangement) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Shuffled(shuffler) => {
                let (mut arrangement, mut picks) = (shuffler.first.clone(), Vec::new());
                numbers.into_iter().try_for_each(|_| {
                    shuffler.shuffle(
                        &mut arrangement,
                        (&mut generator, &mut picks),
                        job.instructions,
                    );
                    visit(&arrangement)
                })
            }
            Self::Numbered(numbering, scrambler) => {
                let number =
                    |draw: u64| scrambler.as_ref().map_or(draw.into(), |s| s.scramble(draw.into()));
                numbering.visit(numbers.map(number), visit)
            }
            Self::Given(design, Given { permutations, objects }) => {
                let (mut arrangement, mut labels) =
                    (Arrangement::observed(design), vec![0; design.objects()]);
                numbers.into_iter().try_for_each(|number| {
                    for (&place, &row) in objects.iter().zip(permutations.order(number)) {
                        labels[objects[row as usize] as usize] = design.labels[place as usize];
                    }
                    arrangement.assign(labels.iter().map(|&label| label as usize));
                    visit(&arrangement)
                })
            }
        }
    }
}
