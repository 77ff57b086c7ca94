//! Sums whose distribution has a closed form, and so can be counted for millions of objects.

use super::Selection;
use crate::base::count::Count;
use crate::contract::collect::Distribution;

/// The hypergeometric distribution of one stratum with two distinct values, or the binomial one of
/// pairs that all differ by the same amount. Each stratum's least value must be 0.
pub(crate) fn distribution(strata: &[Selection]) -> Option<Distribution> {
    let step = strata.first().and_then(|stratum| stratum.values.last()).copied().unwrap_or(0);
    let (least, terms) = match strata {
        [Selection { values, chosen }]
            if values.iter().all(|&value| value == 0 || value == step) =>
        {
            let (chosen, low) =
                (*chosen as u64, values.partition_point(|&value| value == 0) as u64);
            let high = values.len() as u64 - low;
            hypergeometric(high, low, chosen)
        }
        _ if strata.iter().all(|stratum| stratum.values == [0, step] && stratum.chosen == 1) => {
            let pairs = strata.len() as u64;
            (0, terms(0..=pairs, |_| Count::ONE, |k| ((pairs - k) as f64, (k + 1) as f64)))
        }
        _ => return None,
    };
    Some((least..).map(|k| i128::from(k) * i128::from(step)).zip(terms).collect())
}

/// The fewest of `high` objects that can be among `chosen` of them and `low` others, and the ways
/// to have each number from there on.
pub(crate) fn hypergeometric(high: u64, low: u64, chosen: u64) -> (u64, Vec<Count>) {
    let least = chosen.saturating_sub(low);
    let term = |k: u64| Count::binomial(high, k) * Count::binomial(low, chosen - k);
    let ratio = |k: u64| {
        ((high - k) as f64 * (chosen - k) as f64, (k + 1) as f64 * (low + k + 1 - chosen) as f64)
    };
    (least, terms(least..=chosen.min(high), term, ratio))
}

/// `ratio(k)` is term k + 1 over term k, as a fraction. The terms rise to one peak, and each side
/// is built up from its own end, so that small terms are exact.
fn terms(
    range: std::ops::RangeInclusive<u64>,
    end: impl Fn(u64) -> Count,
    ratio: impl Fn(u64) -> (f64, f64),
) -> Vec<Count> {
    let (least, most) = range.into_inner();
    let (mut rising, mut falling) = (vec![end(least)], vec![end(most)]);
    for (above, below) in (least..most).map(&ratio).take_while(|(above, below)| above > below) {
        rising.push(rising[rising.len() - 1].scaled_whole(above, below));
    }
    for (above, below) in (least + rising.len() as u64 - 1..most).rev().map(&ratio) {
        falling.push(falling[falling.len() - 1].scaled_whole(below, above));
    }
    rising.pop();
    rising.extend(falling.into_iter().rev());
    rising
}
