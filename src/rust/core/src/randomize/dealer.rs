//! Draws a batch of arrangements in vector lanes, for designs with few groups.
//!
//! Each object in turn goes to a group with probability proportional to the room left in it.

use std::ops::{AddAssign, SubAssign};

use super::design::Design;
use super::generator::{Generator, NARROW_BOUND};
use crate::base::instructions::Instructions;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::randomize::design::Stratum;

/// The most groups for which dealing beats shuffling.
pub(crate) const MOST_GROUPS: usize = 32;

pub(crate) struct Dealer<'a> {
    design: &'a Design,
    /// For each stratum, the places in groups `0..=k`, for every group `k` but the last.
    places: Vec<u32>,
    /// The objects at the end of a stratum that take their places with no random number.
    undrawn: usize,
}

/// The same counts as a deal goes on. They move to 16 bits once few enough objects are left.
pub(crate) struct Room {
    wide: Vec<Lanes<u32>>,
    narrow: Vec<Lanes<u16>>,
}

impl<'a> Dealer<'a> {
    pub fn suits(design: &Design) -> bool {
        (2..=MOST_GROUPS).contains(&design.groups()) && !design.is_sparse()
    }

    pub fn new(design: &'a Design) -> Self {
        let mut places = Vec::new();
        for stratum in &design.strata {
            let mut total = 0;
            for count in &stratum.full_quota(design.groups())[..design.groups() - 1] {
                total += count;
                places.push(total);
            }
        }
        Self { design, places, undrawn: 1 }
    }

    /// A dealer of two groups, which it labels as the caller does, for simulations of power.
    pub fn of_two_samples(design: &'a Design) -> Self {
        let quota = |stratum: &Stratum| stratum.quota_of(design.renumbered[0]) as u32;
        Self { design, places: design.strata.iter().map(quota).collect(), undrawn: 0 }
    }

    pub fn room(&self) -> Room {
        let boundaries = self.design.groups() - 1;
        Room { wide: vec![Lanes::all(0); boundaries], narrow: vec![Lanes::all(0); boundaries] }
    }

    /// The steps for each arrangement.
    pub fn work(&self) -> f64 {
        self.design.objects() as f64 * (0.15 + 0.03 * self.design.groups() as f64)
    }

    pub fn deal(
        &self,
        batch: &mut Batch,
        room: &mut Room,
        generator: &mut Generator,
        instructions: Instructions,
    ) {
        let Room { wide, narrow } = room;
        instructions.run(
            #[inline(always)]
            || {
                for (stratum, places) in
                    self.design.strata.iter().zip(self.places.chunks(wide.len()))
                {
                    let mut left = stratum.objects.len();
                    let (many, few) = stratum.objects.split_at(left.saturating_sub(NARROW_BOUND));
                    if many.is_empty() {
                        for (narrow, &count) in narrow.iter_mut().zip(places) {
                            *narrow = Lanes::all(count as u16);
                        }
                    } else {
                        wide.iter_mut()
                            .zip(places)
                            .for_each(|(wide, &count)| *wide = Lanes::all(count));
                        for &object in many {
                            let groups = take_places(&generator.lanes_below(left as u32), wide);
                            batch[object as usize] = groups.map(|group| group as u8);
                            left -= 1;
                        }
                        narrow
                            .iter_mut()
                            .zip(&*wide)
                            .for_each(|(to, from)| *to = from.map(|count| count as u16));
                    }
                    for &object in few {
                        let place = if left > self.undrawn {
                            generator.narrow_lanes_below(left as u16)
                        } else {
                            Lanes::all(0)
                        };
                        batch[object as usize] =
                            take_places(&place, narrow).map(|group| group as u8);
                        left -= 1;
                    }
                }
            },
        );
    }
}

/// The group that owns each free `place`. The place is removed from `room`.
#[inline(always)]
fn take_places<T>(place: &Lanes<T>, room: &mut [Lanes<T>]) -> Lanes<T>
where
    T: Copy + Ord + From<bool> + AddAssign + SubAssign,
{
    let mut group = Lanes::all(T::from(false));
    for room in room {
        for lane in 0..LANES {
            let within = place.0[lane] < room.0[lane];
            room.0[lane] -= within.into();
            group.0[lane] += (!within).into();
        }
    }
    group
}
