//! The greatest standardized sum of the scores above a cut, over the cuts of an ordered variable
//! (Lausen and Schumacher, 1992).

use std::ops::RangeInclusive;

use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::contract::statistic::{Scratch, Statistic};
use crate::contract::tail::{Alternative, Rule, Tail, TieWindow};
use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::spread::Spread;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// The statistic is held as a whole multiple of this.
pub(crate) const UNIT: f64 = 1.0 / (1_u64 << 50) as f64;
/// Standard scores tie within this.
const TIED: f64 = 1e-10;

/// A cut just above one of the ordered groups.
struct Cut {
    /// The objects up to it.
    below: usize,
    /// The null mean of their sum, and one over its deviation: 0 if it cannot vary.
    mean: f64,
    precision: f64,
}

pub(crate) struct Cutpoint {
    design: Design,
    /// About their mean, and small enough for a double to hold their sums.
    scores: Vec<i64>,
    /// The groups in their order.
    cuts: Vec<Cut>,
    /// The cuts that are tried.
    tried: RangeInclusive<usize>,
    alternative: Alternative,
    observed: i128,
}

impl Cutpoint {
    /// The caller's groups are in increasing order. A cut must leave a share of the objects below
    /// it that is `within` two bounds.
    pub fn new(
        scores: Grid,
        design: Design,
        within: [f64; 2],
        alternative: Alternative,
    ) -> Result<Self> {
        let objects = design.objects() as f64;
        let (scores, design) = design.sorted_by_values(scores.within(2_f64.powi(53) / objects));
        let centre = Spread::of(scores.whole.iter().copied()).mean as i64;
        let scores = Vec::from_iter(scores.whole.iter().map(|score| score - centre));
        let cuts = null_moments(&scores, &design);
        let allowed = |cut: &Cut| {
            (within[0] - TIED..=within[1] + TIED).contains(&(cut.below as f64 / objects))
                && cut.below < design.objects()
        };
        let ends = cuts.iter().position(allowed).zip(cuts.iter().rposition(allowed));
        let tried = ends.map(|(first, last)| first..=last).ok_or(Error::Input(Flaw::NoCut))?;
        let mut test = Self { design, scores, cuts, tried, alternative, observed: 0 };
        test.observed = test.observe();
        Ok(test)
    }

    /// Gives the standard score of the sum above each cut that is tried.
    #[inline]
    fn scan(&self, arrangement: &Arrangement, mut visit: impl FnMut(usize, f64)) {
        let mut sum = 0;
        for (place, cut) in self.cuts[..=*self.tried.end()].iter().enumerate() {
            let members = arrangement.members(self.design.renumbered[place]);
            sum += members.iter().map(|&object| self.scores[object as usize]).sum::<i64>();
            if place >= *self.tried.start() {
                visit(place, (cut.mean - sum as f64) * cut.precision);
            }
        }
    }

    /// How extreme the least and the greatest of some standard scores are.
    fn extremity(&self, least: f64, greatest: f64) -> f64 {
        match self.alternative {
            Alternative::Less => -least,
            Alternative::Greater => greatest,
            _ => greatest.max(-least),
        }
    }

    /// The last group below the best cut, which is the lowest if several tie; the objects up to it;
    /// and its standard score.
    pub fn best(&self) -> (usize, usize, f64) {
        let (mut best, bar) = (None, self.observed as f64 * UNIT - TIED);
        self.scan(&Arrangement::observed(&self.design), |place, z| {
            best = best.or((self.extremity(z, z) >= bar).then_some((
                place,
                self.cuts[place].below,
                z,
            )));
        });
        best.unwrap_or_default()
    }
}

fn null_moments(scores: &[i64], design: &Design) -> Vec<Cut> {
    let spread = |objects: &[u32]| Spread::of(objects.iter().map(|&at| scores[at as usize]));
    let spreads = Vec::from_iter(design.strata.iter().map(|stratum| spread(&stratum.objects)));
    let (supplies, mut taken) = (design.supplies(), vec![0.0; spreads.len()]);
    // `split` counts the strata whose sum varies, since rounding never takes a variance back to 0.
    let (mut below, mut mean, mut variance, mut split) = (0, 0.0, 0.0, 0);
    let cut = |&group: &usize| {
        for &(stratum, count) in &supplies[group] {
            let own = spreads[stratum];
            let part = |taken: f64| {
                taken * (own.count - taken) / own.count * own.squares / (own.count - 1.0).max(1.0)
            };
            let before = part(taken[stratum]);
            taken[stratum] += f64::from(count);
            variance += part(taken[stratum]) - before;
            split += i32::from(part(taken[stratum]) > 0.0) - i32::from(before > 0.0);
            mean += f64::from(count) * own.mean;
        }
        below += design.sizes[group];
        Cut { below, mean, precision: if split > 0 { variance.sqrt().recip() } else { 0.0 } }
    };
    design.renumbered.iter().map(cut).collect()
}

impl Statistic for Cutpoint {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        self.scan(arrangement, |_, z| {
            least = if z < least { z } else { least };
            greatest = if z > greatest { z } else { greatest };
        });
        (self.extremity(least, greatest) / UNIT) as i128
    }

    fn work(&self) -> f64 {
        (self.design.objects() + 3 * self.design.groups()) as f64
    }
}

impl Test for Cutpoint {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::upper(rule, TieWindow::around(self.observed, (TIED / UNIT) as i128))
    }
}
