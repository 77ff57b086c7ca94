//! Solving an equation in one unknown.

use super::error::Result;

/// Where a `rising` function crosses 0 between `least` and `most`, or else the nearer of those.
/// The search strides out from a `guess`, and then closes in by the Illinois form of false position.
pub(crate) fn crossing(
    (least, most): (f64, f64),
    (guess, mut stride): (f64, f64),
    mut rising: impl FnMut(f64) -> Result<f64>,
) -> Result<f64> {
    const MOST_STEPS: usize = 200;
    let mut evaluate = |x: f64| rising(x).map(|y| (x, y));
    let mut new = evaluate(guess.clamp(least, most))?;
    let (mut old, direction) = (new, -new.1.signum());
    while new.1 * direction < 0.0 {
        let further = (new.0 + direction * stride).clamp(least, most);
        if further == new.0 {
            return Ok(further);
        }
        (old, new, stride) = (new, evaluate(further)?, 2.0 * stride);
    }
    for step in 0..MOST_STEPS {
        if new.1 == 0.0 || (new.0 - old.0).abs() <= 1e-14 * (new.0.abs() + 1e-3 * stride) {
            break;
        }
        // Halving now and then bounds the work where the function is far from straight.
        let share = new.1 / (new.1 - old.1);
        let share = if step % 4 == 3 || !(share > 0.0 && share < 1.0) { 0.5 } else { share };
        let next = evaluate(new.0 + share * (old.0 - new.0))?;
        old = if (next.1 < 0.0) == (new.1 < 0.0) { (old.0, old.1 / 2.0) } else { new };
        new = next;
    }
    Ok(new.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn finds_roots_of_steep_and_flat_functions_from_afar() {
        let solve =
            |f: fn(f64) -> f64| crossing((-99.0, 99.0), (40.0, 0.01), |x| Ok(f(x))).unwrap();
        assert_close(solve(|x| x.exp() - 2.0), 2_f64.ln(), 1e-13);
        assert_close(
            solve(|x| (1e6 * (x + 3.0)).tanh() - 0.5),
            -3.0 + 0.5_f64.atanh() / 1e6,
            1e-13,
        );
        assert_close(solve(|x| if x < 7.0 { -1e300 } else { 1.0 }), 7.0, 1e-13);
        assert_eq!((solve(|_| 1.0), solve(|_| -1.0)), (-99.0, 99.0));
    }
}
