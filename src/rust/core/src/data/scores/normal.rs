//! Quantiles and expected order statistics of the standard normal distribution.

use statrs::function::erf::erfc_inv;

/// The quantile that has the given odds of lying below it. Odds keep both tails precise.
pub(super) fn quantile_at_odds(below: f64, above: f64) -> f64 {
    let size = std::f64::consts::SQRT_2 * erfc_inv(2.0 * below.min(above) / (below + above));
    if below < above {
        -size
    } else {
        size
    }
}

/// The expected value of the `rank`-th smallest of `count` standard normal values.
///
/// That value is the quantile at a beta variable, whose log-odds have a smooth density with light
/// tails. For such an integrand the trapezoid rule converges geometrically.
pub(super) fn expected_order_statistic(rank: usize, count: usize) -> f64 {
    const NEGLIGIBLE: f64 = 1e-17;
    let (a, b) = (rank as f64, (count + 1 - rank) as f64);
    if a >= b {
        return if a == b { 0.0 } else { -expected_order_statistic(count + 1 - rank, count) };
    }
    let step = (0.7 * (a.recip() + b.recip()).sqrt()).min(0.7 / (a + 8.0).sqrt());
    let (mut mass, mut moment) = (1.0, quantile_at_odds(a, b));
    for direction in [-step, step] {
        for shift in (1..).map(|steps| f64::from(steps) * direction) {
            let density = (a * shift - (a + b) * (a / (a + b) * shift.exp_m1()).ln_1p()).exp();
            if density < NEGLIGIBLE {
                break;
            }
            mass += density;
            moment += density * quantile_at_odds(a * shift.exp(), b);
        }
    }
    moment / mass
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_of_a_few_matches_its_closed_form() {
        let root_pi = std::f64::consts::PI.sqrt();
        let of_four = 6.0 * 2_f64.sqrt().atan() / root_pi.powi(3);
        for (count, expected) in [(2, 1.0 / root_pi), (3, 1.5 / root_pi), (4, of_four)] {
            assert!((expected_order_statistic(count, count) - expected).abs() < 1e-14);
        }
    }

    #[test]
    fn order_statistics_satisfy_their_recurrence() {
        for (i, n) in [(1, 10), (7, 20), (3, 1000), (400, 1000), (1, 1_000_000)] {
            let mixed = (n - i) as f64 * expected_order_statistic(i, n)
                + i as f64 * expected_order_statistic(i + 1, n);
            assert!((mixed / n as f64 - expected_order_statistic(i, n - 1)).abs() < 1e-13);
        }
    }
}
