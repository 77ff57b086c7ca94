//! Pruned enumeration of a weighted sum of within-group distances, for any distance.
//!
//! Identical objects are merged into classes, and the classes are split into a few bundles. Every
//! way to deal one bundle to the groups is listed once, with what it adds to the sum by itself and
//! with each deal of a later bundle. The search then chooses a deal for each bundle in turn. Bounds
//! accept or reject whole subtrees, groups that can be exchanged are dealt in one order only, and
//! the last two bundles are counted with vector instructions.

mod bundles;
mod costs;
mod run;
mod states;
mod walk;

use ndarray::Array2;

use crate::base::error::Result;
use crate::contract::shortlist::CountPlans;
use crate::randomize::design::Design;
use bundles::Bundle;
use costs::{Centred, Costs, Whole};
use states::{States, STEPS_PER_MOVE};
use walk::Tree;

/// Past these sizes, no search that is worth planning can finish.
pub(crate) const MOST_CLASSES: usize = 400;
pub(crate) const MOST_GROUPS: usize = 64;
pub(crate) const MOST_OBJECTS: usize = 10_000;
/// The part of the budget that may go on preparing a search that may prove too long.
const PLANNING_SHARE: f64 = 0.02;
const MOST_PLANNING: f64 = 4e8;
/// Work so slight that it is not worth forecasting.
const SLIGHT_WORK: f64 = 2e7;

/// Identical objects of one stratum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub stratum: usize,
    pub count: u32,
}

/// The statistic: over the groups, a weight times the sum of the distances within the group.
pub(crate) struct PairSum {
    pub classes: Vec<Class>,
    pub distances: Array2<i128>,
    pub weights: Vec<i128>,
}

impl PairSum {
    /// The number of bits that holds any sum or bound that the search forms.
    pub fn bits(&self, design: &Design) -> u32 {
        let bits = |largest: Option<&i128>| i128::BITS - largest.map_or(0, |&x| x).leading_zeros();
        let pairs = (design.objects() as i128).pow(2);
        bits(self.distances.iter().max()) + bits(self.weights.iter().max()) + bits(Some(&pairs)) + 2
    }
}

/// The most bits that the fast search and the wide search can hold.
pub(crate) const FAST_BITS: u32 = 60;
pub(crate) const WIDE_BITS: u32 = 124;

/// Offers to count the arrangements in which `sum` is at most each of the `cutoffs`.
pub(crate) fn offer<'a>(
    design: &Design,
    sum: &PairSum,
    cutoffs: Vec<i128>,
    plans: &mut CountPlans<'a>,
) -> Result<()> {
    if sum.bits(design) <= FAST_BITS {
        offer_in::<i64>(design, sum, cutoffs, plans)
    } else {
        offer_in::<i128>(design, sum, cutoffs, plans)
    }
}

fn offer_in<'a, V: Whole + 'a>(
    design: &Design,
    sum: &PairSum,
    cutoffs: Vec<i128>,
    plans: &mut CountPlans<'a>,
) -> Result<()> {
    let job = plans.job;
    let centred = Centred::new(sum, &design.sizes);
    let planning = (PLANNING_SHARE * plans.to_beat()).min(MOST_PLANNING);
    let Some(bundles) = arrange_bundles(design, sum, &centred) else { return Ok(()) };
    let starts = costs::starts(&bundles);
    let later = |pair: &[usize]| ((pair[1] - pair[0]) * (starts[bundles.len()] - pair[1])) as f64;
    let entries: f64 = starts.windows(2).map(later).sum();
    let setup = 4.0 * V::SLOWNESS * entries;
    // Each bundle at least doubles the work, so with many there is no hope without pruning.
    if setup > planning && bundles.len() as f64 > plans.to_beat().log2() {
        return Ok(());
    }
    let twins = design.twins(|group| sum.weights[group]);
    let most_moves = (planning.max(SLIGHT_WORK) / STEPS_PER_MOVE) as usize;
    let Some(network) = States::new(&bundles, &twins, design.groups(), most_moves) else {
        return Ok(());
    };

    let memory = entries * std::mem::size_of::<V>() as f64 + 32.0 * network.moves as f64;
    let searches = cutoffs.len() as f64;
    let mut work = searches
        * network
            .unpruned(|level, state| walk::expansion_work::<V>(&network, &starts, level, state));
    let worth_trying = setup <= planning || setup + work <= plans.to_beat();
    if !worth_trying || !plans.admits(setup, memory) {
        return Ok(());
    }

    let tree =
        Tree::new(network, Costs::<V>::new(&centred, &bundles, job)?, &bundles[bundles.len() - 1]);
    if work > SLIGHT_WORK {
        work = work.min(searches * tree.forecast(cutoffs[0], plans.to_beat(), job)?);
    }
    plans.offer(work, memory, move |most_work| {
        cutoffs.iter().map(|&cutoff| tree.count(cutoff, most_work / searches, job)).collect()
    });
    Ok(())
}

/// Orders the bundles so that the strata and classes that vary the sum most come first. The bounds
/// can then prune early.
fn arrange_bundles(design: &Design, sum: &PairSum, centred: &Centred) -> Option<Vec<Bundle>> {
    let mut classes: Vec<(usize, &Class)> = sum.classes.iter().enumerate().collect();
    let influence = |&(a, class): &(usize, &Class)| {
        let with = |&(b, other): &(usize, &Class)| {
            f64::from(class.count)
                * f64::from(other.count)
                * (centred.residual(a, b) as f64).powi(2)
        };
        classes.iter().map(with).sum::<f64>()
    };
    let of_class: Vec<f64> = classes.iter().map(influence).collect();
    let mut of_stratum = vec![0.0; design.strata.len()];
    classes.iter().for_each(|&(index, class)| of_stratum[class.stratum] += of_class[index]);
    classes.sort_by(|&(a, first), &(b, second)| {
        (of_stratum[second.stratum].total_cmp(&of_stratum[first.stratum]))
            .then(first.stratum.cmp(&second.stratum))
            .then(of_class[b].total_cmp(&of_class[a]))
    });
    // Large bundles make good use of vector instructions, but building their tables must cost less
    // than the search itself.
    let side = design.arrangements().to_f64().cbrt().clamp(4.0, 256.0) as usize;
    let leaf_deals = [5 * side, side / 2];
    bundles::bundles(design, &classes, leaf_deals)
}
