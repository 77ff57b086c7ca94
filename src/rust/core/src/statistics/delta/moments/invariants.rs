//! The few sums of a symmetric matrix on which the moments of a permuted sum of pairs depend.
//!
//! Off its diagonal, such a matrix is a constant, plus an effect a(i) + a(j) with the effects
//! adding up to 0, plus a residual e(i, j) whose rows add up to 0. Working with these parts avoids
//! the cancellation that ruins the raw moments when there are many objects.

use ndarray::Array1;

/// Sums of a symmetric matrix k with a zero diagonal. Pairs and triples are ordered.
pub(super) struct Sums<F> {
    /// For each row, the sum of k.
    pub rows: Array1<f64>,
    /// For each row, the sum of k^2.
    pub squares: Array1<f64>,
    /// The sum of k^3.
    pub cubes: f64,
    /// The sum of k(i, j) k(j, l) k(l, i).
    pub triangles: f64,
    /// Multiplies a vector by the matrix.
    pub times: F,
}

/// Sums of the effects a and the residuals e.
#[derive(Clone, Copy, Debug)]
pub(super) struct Invariants {
    a2: f64,
    a3: f64,
    e2: f64,
    e3: f64,
    /// The sum of a(i) e(i, j) a(j).
    aea: f64,
    /// The sum of a(i) e(i, j)^2.
    ae2: f64,
    triangles: f64,
}

/// The effects of a matrix with these row sums, and half of its constant.
pub(super) fn effects(rows: &Array1<f64>) -> (Array1<f64>, f64) {
    let n = rows.len() as f64;
    let shifted = rows - rows[0];
    let shift = shifted.sum() / n;
    ((shifted - shift) / (n - 2.0), (rows[0] + shift) / (n - 1.0) / 2.0)
}

impl Invariants {
    /// The invariants of the matrix with entries `extra(i) + extra(j) + k(i, j)`.
    pub fn new(k: Sums<impl Fn(&Array1<f64>) -> Array1<f64>>, extra: &Array1<f64>) -> Self {
        let n = k.rows.len() as f64;
        let (own, half) = effects(&k.rows);
        let a = effects(&(extra * (n - 2.0))).0 + &own;
        // From here on k(i, j) = u(i) + u(j) + e(i, j).
        let u = own + half;
        let (u1, u2, u3) = (u.sum(), u.dot(&u), u.dot(&(&u * &u)));
        let form = |x: &Array1<f64>, kx: &Array1<f64>| {
            x.dot(kx) - 2.0 * (x.dot(&u) * x.sum() - u.dot(&(x * x)))
        };
        let ku = (k.times)(&u);
        let squares =
            &k.squares - 2.0 * (&u * &k.rows + &ku) + (n - 4.0) * &u * &u + 2.0 * u1 * &u + u2;
        let (a2, a3, e2) = (a.dot(&a), a.dot(&(&a * &a)), squares.sum());
        if e2 <= 1e-13 * k.squares.sum() {
            return Self { a2, a3, e2: 0.0, e3: 0.0, aea: 0.0, ae2: 0.0, triangles: 0.0 };
        }
        let (ue2, ueu) = (u.dot(&squares), form(&u, &ku));
        let e3 = k.cubes - 6.0 * (ue2 + ueu + u1 * u2) - (2.0 * n - 8.0) * u3;
        let of_effects = 2.0 * u1.powi(3) + (6.0 * n - 18.0) * u1 * u2 + (16.0 - 6.0 * n) * u3;
        let triangles = k.triangles + 6.0 * ue2 - 3.0 * (n - 4.0) * ueu - of_effects;
        Self { a2, a3, e2, e3, aea: form(&a, &(k.times)(&a)), ae2: a.dot(&squares), triangles }
    }

    /// For each pattern in which three pairs can share objects: how often it arises, the objects
    /// that it involves, and the sum of the product of residuals over such triples.
    fn patterns(&self) -> [(f64, usize, f64); 8] {
        let (cubes, triangles) = (self.e3, self.triangles);
        [
            (4.0, 2, cubes),                          // one pair three times
            (24.0, 3, -cubes),                        // a pair twice, and one that touches it
            (8.0, 3, triangles),                      // a triangle
            (6.0, 4, 2.0 * cubes),                    // a pair twice, and one apart
            (8.0, 4, 2.0 * cubes),                    // a star
            (24.0, 4, cubes - triangles),             // a path
            (12.0, 5, 2.0 * triangles - 4.0 * cubes), // two that touch, and one apart
            (1.0, 6, 16.0 * cubes - 8.0 * triangles), // all apart
        ]
    }

    /// The second and third central moments of the sum over pairs of one matrix times the other,
    /// when the `objects` of one are put in random order.
    pub fn moments_with(&self, other: &Self, objects: usize) -> (f64, f64) {
        let n = objects as f64;
        // One over the number of ordered choices of k objects; 0 if there are none.
        let per = |k: usize| {
            if k > objects {
                0.0
            } else {
                (0..k).map(|i| (n - i as f64).recip()).product()
            }
        };
        // The effects add (n - 2) times a linear statistic L, and the residuals a quadratic one, Q.
        let m = n - 2.0;
        let ll = m * m * self.a2 * other.a2 / (n - 1.0);
        let qq = 0.5 * self.e2 * other.e2 * (per(2) + 2.0 * per(3) + 2.0 * per(4));
        let lll = m * m * n * self.a3 * other.a3 / (n - 1.0);
        let llq = m * m * self.aea * other.aea * (per(2) + 2.0 * per(3) + 2.0 * per(4));
        let lqq =
            m * self.ae2 * other.ae2 * (per(2) + 5.0 * per(3) + 13.0 * per(4) + 16.0 * per(5));
        let patterns = self.patterns().into_iter().zip(other.patterns());
        let qqq: f64 =
            patterns.map(|((times, k, a), (_, _, b))| times * per(k) * a * b / 8.0).sum();
        (ll + qq, lll + 3.0 * (llq + lqq) + qqq)
    }
}
