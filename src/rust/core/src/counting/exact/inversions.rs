//! The orders of n objects by their number of inversions: the null distribution of Kendall's S when
//! nothing ties.
//!
//! The k-th object adds from 0 to k - 1 inversions, so each count is the sum of a window of the
//! counts before it, and a difference of two running sums.

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::shortlist::CountPlans;
use crate::contract::tail::Region;

/// The counts of one stage share a scale. With more objects, some that matter could underflow.
pub(crate) const MOST_OBJECTS: u64 = 1500;
const STEPS_PER_COUNT: f64 = 3.0;

fn pairs(objects: usize) -> usize {
    objects * objects.saturating_sub(1) / 2
}

/// Offers to count the orders whose S lies in each of the `regions`.
pub(crate) fn offer_counts(objects: usize, regions: &[Region], plans: &mut CountPlans) {
    let (job, most) = (plans.job, pairs(objects) as i128);
    // S is symmetric about 0, so each region holds the orders with up to so many inversions.
    let limit = |region: &Region| (most + region.as_lower_tail().1).div_euclid(2).clamp(-1, most);
    let limits = Vec::from_iter(regions.iter().map(limit));
    let nearer_end = move |limit: i128| limit.min(most - 1 - limit);
    let last = limits.iter().copied().map(nearer_end).fold(0, i128::max) as usize;
    let counts: usize = (1..=objects).map(|placed| last.min(pairs(placed))).sum();
    plans.offer(STEPS_PER_COUNT * counts as f64, 16.0 * last as f64, move |_| {
        let (sums, scale) = cumulative_counts(objects, last, job)?;
        let all = Count::factorial(objects as u64);
        let count = |&limit: &i128| {
            let end = usize::try_from(nearer_end(limit))
                .map_or(Count::ZERO, |at| scale * Count::from(sums[at]));
            if nearer_end(limit) == limit {
                end
            } else {
                all.excess_over(end).unwrap_or(Count::ZERO)
            }
        };
        Ok(limits.iter().map(count).collect())
    });
}

/// The orders with at most 0, 1, ..., `last` inversions, as multiples of a scale.
fn cumulative_counts(objects: usize, last: usize, job: &Job) -> Result<(Vec<f64>, Count)> {
    const STEP: f64 = (1_u128 << 64) as f64;
    let (mut sums, mut counts, mut scale) = (vec![1.0], Vec::new(), Count::ONE);
    for placed in 2..=objects {
        job.check()?;
        let (most, known) = (pairs(placed), sums.len() - 1);
        // Only the rising half is found by subtraction, which there loses few digits.
        let window =
            |at: usize| sums[at.min(known)] - at.checked_sub(placed).map_or(0.0, |b| sums[b]);
        counts.clear();
        counts.extend((0..=last.min(most / 2)).map(window));
        (counts.len()..=last.min(most)).for_each(|at| counts.push(counts[most - at]));
        if sums[known] > 1e270 {
            counts.iter_mut().for_each(|n| *n = if *n > 1e-280 { *n / STEP } else { 0.0 });
            scale = scale * STEP;
        }
        let mut sum = 0.0;
        sums.clear();
        sums.extend(counts.iter().map(|count| {
            sum += count;
            sum
        }));
    }
    Ok((sums, scale))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::shortlist::Shortlist;
    use crate::testing::run;

    /// The same counts with no subtraction and no shared scale.
    fn by_addition(objects: usize, last: usize) -> Vec<Count> {
        (1..=objects).fold(vec![Count::ONE], |counts, placed| {
            let window = |at: usize| {
                counts.iter().take(at + 1).skip((at + 1).saturating_sub(placed)).copied().sum()
            };
            (0..=last.min(pairs(placed))).map(window).collect()
        })
    }

    #[test]
    fn counts_match_plain_addition_even_past_the_range_of_doubles() {
        for (objects, last) in [(1, 0), (2, 1), (3, 3), (9, 36), (40, 780), (260, 1400)] {
            let counts = by_addition(objects, last);
            for limit in [0, last / 3, last / 2, last - last / 5, last] {
                let score = pairs(objects) as i128 - 2 * limit as i128;
                let regions = [Region::AtLeast(score), Region::AtMost(1 - score)];
                let found = run(|job| {
                    let mut plans = Shortlist::exhaustive(job);
                    offer_counts(objects, &regions, &mut plans);
                    plans.run()
                });
                let expected: Count = counts[..=limit].iter().copied().sum();
                assert!(found.iter().all(|count| count.ln_ratio(expected).abs() < 1e-11));
            }
        }
    }
}
