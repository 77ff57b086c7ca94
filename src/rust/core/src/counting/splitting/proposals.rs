//! Which two objects a walk tries to swap. The choice never depends on the arrangement, so a swap
//! is as likely to be proposed as its undoing.

use crate::randomize::design::Design;
use crate::randomize::generator::Generator;

/// The objects of the strata in which a swap can change anything.
pub(super) struct Movable {
    objects: Vec<u32>,
    partners: Vec<Partners>,
    /// The objects, with twins counted once.
    pub kinds: usize,
}

/// Where in `objects` the partners of one object stand: they follow its twins, round the stratum.
#[derive(Clone, Copy)]
struct Partners {
    first: u32,
    count: u32,
    /// How many of them are twins of the first, and so equally close.
    closest: u32,
    stratum_end: u32,
    stratum_size: u32,
}

impl Movable {
    pub fn new(design: &Design, are_twins: impl Fn([usize; 2]) -> bool) -> Self {
        let mut movable = Self { objects: Vec::new(), partners: Vec::new(), kinds: 0 };
        for stratum in design.strata.iter().filter(|stratum| stratum.free() > 0) {
            let mut runs = vec![1];
            for pair in stratum.objects.windows(2) {
                match runs.last_mut() {
                    Some(run) if are_twins([pair[0] as usize, pair[1] as usize]) => *run += 1,
                    _ => runs.push(1),
                }
            }
            let (mut first, stratum_size) = (movable.count() as u32, stratum.objects.len() as u32);
            if runs.len() == 1 {
                runs = vec![1; stratum.objects.len()];
            }
            movable.kinds += runs.len();
            let stratum_end = first + stratum_size;
            movable.objects.extend(&stratum.objects);
            for (&run, &closest) in runs.iter().zip(runs.iter().cycle().skip(1)) {
                first += run;
                let own = Partners {
                    first,
                    count: stratum_size - run,
                    closest,
                    stratum_end,
                    stratum_size,
                };
                movable.partners.resize(first as usize, own);
            }
        }
        movable
    }

    pub fn count(&self) -> usize {
        self.objects.len()
    }

    /// Objects are mostly sorted by their values, and far out in a tail only close ones can trade
    /// places. So the second lies within a span of the first that is as often short as long.
    #[inline(always)]
    pub fn propose(&self, generator: &mut Generator) -> [usize; 2] {
        let first = generator.below(self.objects.len() as u32);
        let partners = self.partners[first as usize];
        let mut second = partners.first;
        if partners.count > 1 {
            let span = partners.count >> (2 * generator.below((partners.count.ilog2() + 2) / 2));
            second += generator.below(span.max(partners.closest));
        }
        second -= if second >= partners.stratum_end { partners.stratum_size } else { 0 };
        [first, second].map(|at| self.objects[at as usize] as usize)
    }
}
