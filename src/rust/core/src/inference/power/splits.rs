//! Splits of the objects into two samples, one in each lane.

use crate::base::lanes::LANES;
use crate::counting::exact::subsets;
use crate::randomize::design::Design;
use crate::randomize::generator::{Generator, NARROW_BOUND};

pub(super) struct Splits {
    /// For each object and lane, 1 if it is in the first sample, and otherwise 0.
    pub first: Vec<[u16; LANES]>,
    /// The lanes that are in use.
    pub lanes: usize,
}

impl Splits {
    pub fn observed(design: &Design) -> Self {
        let first = design
            .labels
            .iter()
            .map(|&label| [u16::from(label as usize == design.renumbered[0]); LANES]);
        Self { first: first.collect(), lanes: LANES }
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
            let mut splits =
                Self { first: vec![[0; LANES]; design.objects()], lanes: LANES.min(count - start) };
            for lane in 0..splits.lanes {
                choices.iter().fold(start + lane, |number, own| {
                    own[number % own.len()]
                        .iter()
                        .for_each(|&object| splits.first[object as usize][lane] = 1);
                    number / own.len()
                });
            }
            splits
        };
        (0..count).step_by(LANES).map(batch).collect()
    }

    /// Each object in turn joins the first sample with the chance of the places left in it.
    #[inline(always)]
    pub fn deal(&mut self, design: &Design, generator: &mut Generator) -> &Self {
        for stratum in &design.strata {
            let mut wanted = [stratum.quota_of(design.renumbered[0]) as u32; LANES];
            for (done, &object) in stratum.objects.iter().enumerate() {
                let (left, first) =
                    (stratum.objects.len() - done, &mut self.first[object as usize]);
                let mut places = [0; LANES];
                if left <= NARROW_BOUND {
                    places
                        .iter_mut()
                        .zip(&generator.narrow_lanes_below(left as u16).0)
                        .for_each(|(wide, &narrow)| *wide = narrow.into());
                } else {
                    places = generator.lanes_below(left as u32).0;
                }
                for lane in 0..LANES {
                    first[lane] = u16::from(places[lane] < wanted[lane]);
                    wanted[lane] -= u32::from(first[lane]);
                }
            }
        }
        self
    }

    /// Adds the `value` to each lane that has the `object` in its first sample.
    #[inline(always)]
    pub fn add(&self, sums: &mut [f64; LANES], object: usize, value: f64) {
        for (sum, &first) in sums.iter_mut().zip(&self.first[object]) {
            *sum += if first != 0 { value } else { 0.0 };
        }
    }
}
