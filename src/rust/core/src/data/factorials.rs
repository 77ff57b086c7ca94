//! Logarithms of factorials.

/// Up to this many objects, logarithms of factorials are kept in a table.
pub(crate) const TABULATED: u64 = 1 << 16;

/// ln(a! / b!), to within a few roundings of itself however large `a` and `b` are.
pub(crate) fn ln_ratio(a: u64, b: u64) -> f64 {
    const SMALL: u64 = 24;
    if a < b {
        return -ln_ratio(b, a);
    }
    if b < SMALL {
        let product: f64 = (b + 1..=a.min(SMALL)).map(|factor| factor as f64).product();
        return product.ln() + if a > SMALL { ln_ratio(a, SMALL) } else { 0.0 };
    }
    // Stirling's series, with its leading terms rearranged so that nothing large cancels.
    let series = |n: f64| {
        let square = (n * n).recip();
        (1.0 / 12.0 - square * (1.0 / 360.0 - square * (1.0 / 1260.0 - square / 1680.0))) / n
    };
    let (gap, a, b) = ((a - b) as f64, a as f64, b as f64);
    (a + 0.5) * (gap / b).ln_1p() + gap * (b.ln() - 1.0) + (series(a) - series(b))
}

/// ln(n!) times `scale` for each n up to `last`, built from the rounded logarithms of primes. So
/// equal products of factorials have exactly equal sums.
pub(crate) fn in_whole_numbers(last: usize, scale: f64) -> Vec<i64> {
    let mut logs = vec![0_i64; last + 1];
    for n in 2..=last {
        if logs[n] == 0 {
            let log = ((n as f64).ln() * scale).round() as i64;
            for power in std::iter::successors(Some(n), |power| {
                power.checked_mul(n).filter(|&next| next <= last)
            }) {
                logs.iter_mut().step_by(power).skip(1).for_each(|sum| *sum += log);
            }
        }
    }
    (1..=last).for_each(|n| logs[n] += logs[n - 1]);
    logs
}

/// The last row of Pascal's triangle that is kept. It still fits in doubles.
pub(crate) const PASCAL_ROWS: u64 = 1000;

pub(crate) fn pascal(last_row: u64) -> Vec<Vec<f64>> {
    let next = |row: &Vec<f64>| {
        Some(
            [1.0]
                .into_iter()
                .chain(row.windows(2).map(|pair| pair[0] + pair[1]))
                .chain([1.0])
                .collect(),
        )
    };
    std::iter::successors(Some(vec![1.0]), next).take(last_row as usize + 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn ratios_of_factorials_match_sums_of_logarithms() {
        for (a, b) in [(5, 0), (30, 3), (24, 24), (100, 25), (1_000_000_000_007, 1_000_000_000_000)]
        {
            let expected: f64 = (b + 1..=a).map(|n| (n as f64).ln()).sum();
            assert_close(ln_ratio(a, b), expected, 1e-14);
            assert_close(ln_ratio(b, a), -expected, 1e-14);
        }
    }

    #[test]
    fn equal_products_have_equal_logarithms() {
        let logs = in_whole_numbers(10, 1e12);
        assert_eq!(logs[10], logs[7] + logs[6]);
        assert_close(logs[10] as f64 / 1e12, 3_628_800_f64.ln(), 1e-11);
    }
}
