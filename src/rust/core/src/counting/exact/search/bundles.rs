//! Splits the objects into bundles, and lists the ways in which each bundle can be dealt to the
//! groups.

use std::ops::Range;

use super::Class;
use crate::base::count::Count;
use crate::base::runs::runs_by;
use crate::randomize::design::Design;

/// A single class may have this many deals before the search is given up.
const MOST_DEALS: usize = 6000;
/// A whole stratum stays in one bundle up to this many deals, since that makes its bounds tight.
const WHOLE_STRATUM_DEALS: usize = 256;
/// Small bundles near the root give many chances to prune.
const UPPER_BUNDLE_DEALS: usize = 32;

/// `count` objects of a class go to a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub class: usize,
    pub group: usize,
    pub count: u32,
}

/// One way to deal the objects of a bundle.
#[derive(Clone, Debug)]
pub(super) struct Deal {
    pub parts: Vec<Part>,
    /// How much of each group's quota it uses, if the bundle is a piece of a stratum.
    pub uses: Vec<u32>,
    /// The number of labelled arrangements of the bundle that it stands for.
    pub ways: Count,
}

/// Either some whole strata, or a piece of one.
#[derive(Clone, Debug)]
pub(super) struct Bundle {
    pub deals: Vec<Deal>,
    /// The quota of the stratum, if the bundle is its first piece.
    pub opens: Option<Vec<u32>>,
}

impl Bundle {
    fn empty(groups: usize) -> Self {
        let deal = Deal { parts: Vec::new(), uses: vec![0; groups], ways: Count::ONE };
        Self { deals: vec![deal], opens: None }
    }

    /// The stretches of deals that use the same quota.
    pub fn slices(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        runs_by(&self.deals, |a, b| a.uses == b.uses)
    }

    fn is_empty(&self) -> bool {
        self.deals[0].parts.is_empty()
    }

    /// This bundle with `classes` added, unless it would have more than `most` deals.
    fn with(&self, classes: &[(usize, &Class)], quota: &[u32], most: usize) -> Option<Self> {
        let mut deals = self.deals.clone();
        for &(class, &Class { count, .. }) in classes {
            let mut longer = Vec::new();
            for mut deal in deals {
                spread(&mut deal, Part { class, group: 0, count }, quota, &mut longer, most)?;
            }
            deals = longer;
        }
        // The search adds the ways of a bundle's deals as doubles, unless the bundle is of one
        // class.
        let one_class = self.is_empty() && classes.len() == 1;
        let summable = one_class || deals.iter().all(|deal| deal.ways.to_f64() < 1e300);
        summable.then_some(Self { deals, opens: None })
    }

    fn with_stratum(
        &self,
        classes: &[(usize, &Class)],
        quota: &[u32],
        most: usize,
    ) -> Option<Self> {
        let mut bundle = self.with(classes, quota, most)?;
        bundle.deals.iter_mut().for_each(|deal| deal.uses.fill(0));
        Some(bundle)
    }
}

/// Adds to `deals` each extension of `deal` that puts `rest` in its group or later ones.
fn spread(
    deal: &mut Deal,
    rest: Part,
    quota: &[u32],
    deals: &mut Vec<Deal>,
    most: usize,
) -> Option<()> {
    if rest.count == 0 {
        deals.push(deal.clone());
        return (deals.len() <= most).then_some(());
    }
    let room = |group: usize| quota[group] - deal.uses[group];
    let later: u32 = (rest.group + 1..quota.len()).map(room).sum();
    let (ways, length) = (deal.ways, deal.parts.len());
    for count in rest.count.saturating_sub(later)..=rest.count.min(room(rest.group)) {
        deal.parts.extend((count > 0).then_some(Part { count, ..rest }));
        deal.uses[rest.group] += count;
        deal.ways = ways * Count::binomial(rest.count.into(), count.into());
        spread(
            deal,
            Part { group: rest.group + 1, count: rest.count - count, ..rest },
            quota,
            deals,
            most,
        )?;
        deal.uses[rest.group] -= count;
        deal.parts.truncate(length);
    }
    deal.ways = ways;
    Some(())
}

/// At least two bundles that hold `classes` in their order, the last and the one before it with up
/// to `leaf_deals` deals. The classes of a stratum must be adjacent.
pub(super) fn bundles(
    design: &Design,
    classes: &[(usize, &Class)],
    leaf_deals: [usize; 2],
) -> Option<Vec<Bundle>> {
    let empty = Bundle::empty(design.groups());
    let most =
        |bundles: &[Bundle]| leaf_deals.get(bundles.len()).copied().unwrap_or(UPPER_BUNDLE_DEALS);
    let strata: Vec<_> = runs_by(classes, |a, b| a.1.stratum == b.1.stratum).collect();
    // The bundles are made from the last to the first, so that the last two are full.
    let (mut bundles, mut open) = (Vec::new(), empty.clone());
    for members in strata.into_iter().rev().map(|run| &classes[run]) {
        let quota = design.strata[members[0].1.stratum].full_quota(design.groups());
        if let Some(larger) = open.with_stratum(members, &quota, most(&bundles)) {
            open = larger;
            continue;
        }
        bundles.extend(Some(std::mem::replace(&mut open, empty.clone())).filter(|c| !c.is_empty()));
        if let Some(alone) = empty.with_stratum(members, &quota, WHOLE_STRATUM_DEALS) {
            open = alone;
            continue;
        }
        let mut piece = empty.clone();
        for class in members.chunks(1).rev() {
            piece = match piece.with(class, &quota, most(&bundles)) {
                Some(larger) => larger,
                None => {
                    bundles.extend(Some(piece).filter(|bundle| !bundle.is_empty()));
                    empty.with(class, &quota, MOST_DEALS)?
                }
            };
        }
        bundles.push(Bundle { opens: Some(quota), ..piece });
    }
    bundles.extend(Some(open).filter(|bundle| !bundle.is_empty()));
    bundles.resize(bundles.len().max(2), empty);
    bundles.reverse();
    bundles.iter_mut().for_each(|bundle| bundle.deals.sort_by(|a, b| a.uses.cmp(&b.uses)));
    Some(bundles)
}
