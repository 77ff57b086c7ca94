//! Drawing a table with given margins, cell by cell (Patefield, 1981), at a cost that does not grow
//! with the number of objects.

use super::generator::Generator;
use crate::data::factorials::{ln_ratio, pascal, PASCAL_ROWS};

pub(crate) const STEPS_PER_CELL: f64 = 60.0;

pub(crate) struct TableDrawer {
    /// Pascal's triangle, as far as it is needed and fits.
    binomials: Vec<Vec<f64>>,
}

impl TableDrawer {
    pub fn new(total: u64) -> Self {
        Self { binomials: pascal(total.min(PASCAL_ROWS)) }
    }

    /// Deals `objects` among the columns, and takes them from the `left` of each, which add up to
    /// `remaining`. Calls `cell` with each column that gets some.
    #[inline]
    pub fn deal_row(
        &self,
        mut objects: u64,
        left: &mut [u64],
        mut remaining: u64,
        generator: &mut Generator,
        mut cell: impl FnMut(usize, u64),
    ) {
        for (column, left) in left.iter_mut().enumerate() {
            if objects == 0 {
                break;
            }
            remaining -= *left;
            let count = self.hypergeometric(*left, remaining, objects, generator);
            (objects, *left) = (objects - count, *left - count);
            if count > 0 {
                cell(column, count);
            }
        }
    }

    /// How many of `marked` objects are among `chosen` of them and `others`.
    #[inline]
    pub fn hypergeometric(
        &self,
        marked: u64,
        others: u64,
        chosen: u64,
        generator: &mut Generator,
    ) -> u64 {
        let (least, most) = (chosen.saturating_sub(others), chosen.min(marked));
        if least == most {
            return least;
        }
        let (m, n, all) =
            (marked as i64 as f64, chosen as i64 as f64, (marked + others) as i64 as f64);
        let mode = (((n + 1.0) * (m + 1.0) / (all + 2.0)) as i64 as u64).clamp(least, most);
        let Some(whole) = self.binomials.get((marked + others) as usize) else {
            let cells = |k: u64| [k, marked - k, chosen - k, others + k - chosen];
            let (mean, variance) =
                (n * m / all, n * m * (all - m) * (all - n) / (all * all * (all - 1.0)));
            let ln_weight = |k: u64| {
                cells(mode).into_iter().zip(cells(k)).map(|(peak, own)| ln_ratio(peak, own)).sum()
            };
            return by_ratio_of_uniforms((least, most), (mean, variance), ln_weight, generator);
        };
        // The ways to get each number are used up in turn, outward from the mode.
        let (of_marked, of_others) =
            (&self.binomials[marked as usize], &self.binomials[others as usize]);
        let ways = |k: u64| {
            of_marked.get(k as usize).unwrap_or(&0.0)
                * of_others.get(chosen.wrapping_sub(k) as usize).unwrap_or(&0.0)
        };
        loop {
            let mut left = generator.uniform() * whole[chosen as usize];
            for step in 0..=most - least {
                let (low, high) = (mode.wrapping_sub(step), mode + step + 1);
                let (below, above) = (ways(low), ways(high));
                if left < below + above {
                    return if left < below { low } else { high };
                }
                // Only rounding can leave some over at the end.
                left = (left - (below + above)).max(0.0);
            }
        }
    }
}

/// Draws from a log-concave distribution on a range of whole numbers (Stadlober, 1990). `ln_weight`
/// is the logarithm of a number's chance over that of the mode.
pub(crate) fn by_ratio_of_uniforms(
    (least, most): (u64, u64),
    (mean, variance): (f64, f64),
    ln_weight: impl Fn(u64) -> f64,
    generator: &mut Generator,
) -> u64 {
    let e = std::f64::consts::E;
    let width = (8.0 / e * (variance + 0.5)).sqrt() + 3.0 - (12.0 / e).sqrt();
    loop {
        let (u, v) = (1.0 - generator.uniform(), generator.uniform());
        let candidate = (mean + 0.5 + width * (v - 0.5) / u).floor();
        if (least as f64..=most as f64).contains(&candidate)
            && 2.0 * u.ln() <= ln_weight(candidate as u64)
        {
            return candidate as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ChiSquared, ContinuousCDF};

    use super::*;

    #[test]
    fn both_methods_draw_the_hypergeometric_distribution() {
        const DRAWS: f64 = 100_000.0;
        let cases = [
            (3, 5, 4),
            (1, 90, 2),
            (30, 98, 32),
            (9, 2, 8),
            (400, 600, 500),
            (2000, 3000, 2500),
            (4, 1_000_000_000, 300_000_000),
            (2_000_000, 3_000_000, 900),
        ];
        for (case, (marked, others, chosen)) in (0..).zip(cases) {
            for drawer in [TableDrawer::new(marked + others), TableDrawer::new(0)] {
                let (least, mut generator) =
                    (u64::saturating_sub(chosen, others), Generator::new(5, case));
                let ln_weight = |k: u64| {
                    -[k, marked - k, chosen - k, others + k - chosen]
                        .iter()
                        .zip([least, marked - least, chosen - least, others + least - chosen])
                        .map(|(&a, b)| ln_ratio(a, b))
                        .sum::<f64>()
                };
                let logs: Vec<f64> = (least..=marked.min(chosen)).map(ln_weight).collect();
                let peak = logs.iter().copied().fold(f64::MIN, f64::max);
                let total: f64 = logs.iter().map(|log| (log - peak).exp()).sum();
                let mut seen = vec![0.0; logs.len()];
                (0..DRAWS as usize).for_each(|_| {
                    seen[(drawer.hypergeometric(marked, others, chosen, &mut generator) - least)
                        as usize] += 1.0
                });
                let cells = logs
                    .iter()
                    .map(|log| DRAWS * (log - peak).exp() / total)
                    .zip(seen)
                    .filter(|cell| cell.0 > 5.0);
                let terms: Vec<f64> =
                    cells.map(|(expected, seen)| (seen - expected).powi(2) / expected).collect();
                assert!(
                    ChiSquared::new(terms.len() as f64).unwrap().sf(terms.iter().sum()) > 1e-4,
                    "{case}"
                );
            }
        }
    }
}
