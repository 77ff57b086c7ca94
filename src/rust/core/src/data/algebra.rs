//! The little linear algebra that the fits need.

use ndarray::ArrayView1;

/// As in R's `lm()`, a column is new if this share of its length lies outside the earlier ones.
const NEW_SHARE: f64 = 1e-7;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    ArrayView1::from(a).dot(&ArrayView1::from(b))
}

/// The same in whatever vector instructions the caller was compiled for.
#[inline(always)]
pub(crate) fn dot_in_lanes(a: &[f64], b: &[f64]) -> f64 {
    const WIDTH: usize = 16;
    let (a, b) = (a.chunks_exact(WIDTH), b.chunks_exact(WIDTH));
    let rest: f64 = a.remainder().iter().zip(b.remainder()).map(|(a, b)| a * b).sum();
    let mut sums = [0.0; WIDTH];
    for (a, b) in a.zip(b) {
        for lane in 0..WIDTH {
            sums[lane] += a[lane] * b[lane];
        }
    }
    rest + sums.iter().sum::<f64>()
}

#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// Orthonormal columns, found by Gram and Schmidt's process run twice.
#[derive(Clone, Default)]
pub(crate) struct Basis {
    pub columns: Vec<Vec<f64>>,
    /// Each column that was added, as a combination of these.
    triangle: Vec<Vec<f64>>,
}

impl Basis {
    pub fn rank(&self) -> usize {
        self.columns.len()
    }

    /// Takes from `values` their projection, and gives its coordinates.
    pub fn remove(&self, values: &mut [f64]) -> Vec<f64> {
        let remove = |column: &Vec<f64>| {
            let shared = dot(column, values);
            add_scaled(values, -shared, column);
            shared
        };
        self.columns.iter().map(remove).collect()
    }

    /// Adds the column if it is new, and says whether it was.
    pub fn extend(&mut self, mut column: Vec<f64>) -> bool {
        let whole = dot(&column, &column).sqrt();
        let mut parts = self.remove(&mut column);
        add_scaled(&mut parts, 1.0, &self.remove(&mut column));
        let length = dot(&column, &column).sqrt();
        let new = length > NEW_SHARE * whole;
        if new {
            column.iter_mut().for_each(|value| *value /= length);
            parts.push(length);
            self.columns.push(column);
            self.triangle.push(parts);
        }
        new
    }

    /// Adds to `values` the combination of the columns with these `coordinates`, times `factor`.
    pub fn add_to(&self, values: &mut [f64], factor: f64, coordinates: &[f64]) {
        // Taking four columns at once saves most of the passes over the values.
        for (columns, weights) in self.columns.chunks(4).zip(coordinates.chunks(4)) {
            let [(a, p), (b, q), (c, r), (d, s)] = [0, 1, 2, 3].map(|at| {
                (
                    &columns[at.min(columns.len() - 1)][..values.len()],
                    factor * weights.get(at).unwrap_or(&0.0),
                )
            });
            for (row, value) in values.iter_mut().enumerate() {
                *value += (p * a[row] + q * b[row]) + (r * c[row] + s * d[row]);
            }
        }
    }

    /// The coordinates of the column that was added at this place. The last is its new length.
    pub fn coordinates(&self, added: usize) -> &[f64] {
        &self.triangle[added]
    }

    pub fn row(&self, row: usize) -> Vec<f64> {
        self.columns.iter().map(|column| column[row]).collect()
    }

    /// The same combination, in terms of the columns that were added.
    pub fn coefficients(&self, mut coordinates: Vec<f64>) -> Vec<f64> {
        for (last, parts) in self.triangle.iter().enumerate().rev() {
            coordinates[last] /= parts[last];
            let factor = -coordinates[last];
            add_scaled(&mut coordinates[..last], factor, parts);
        }
        coordinates
    }

    /// Half the log determinant of the added columns' cross-products.
    pub fn ln_volume(&self) -> f64 {
        self.triangle.iter().enumerate().map(|(last, parts)| parts[last].ln()).sum()
    }
}

/// A symmetric matrix, of which only the lower triangle is used.
#[derive(Clone)]
pub(crate) struct Symmetric {
    size: usize,
    pub entries: Vec<f64>,
}

impl Symmetric {
    pub fn zeros(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    pub fn identity(size: usize) -> Self {
        Self { size, entries: (0..size * size).map(|at| f64::from(at % (size + 1) == 0)).collect() }
    }

    /// A row as far as the diagonal.
    pub fn row(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..=row * self.size + row]
    }

    pub fn diagonal(&self) -> impl Iterator<Item = f64> + '_ {
        self.entries.iter().step_by(self.size + 1).copied()
    }

    pub fn add_square(&mut self, factor: f64, vector: &[f64]) {
        (0..self.size).for_each(|row| add_scaled(self.row(row), factor * vector[row], vector));
    }

    /// Becomes its Cholesky factor. A column whose pivot is not above `floor` is left as zeros.
    pub fn factor(&mut self, floor: f64) {
        let (size, entries) = (self.size, &mut self.entries);
        for row in 0..size {
            for column in 0..=row {
                let shared: f64 =
                    (0..column).map(|k| entries[row * size + k] * entries[column * size + k]).sum();
                let (rest, pivot) =
                    (entries[row * size + column] - shared, entries[column * size + column]);
                entries[row * size + column] = match row == column {
                    true if rest > floor => rest.sqrt(),
                    false if pivot > 0.0 => rest / pivot,
                    _ => 0.0,
                };
            }
        }
    }

    /// Its eigenvalues, in no order, by Jacobi's rotations.
    pub fn eigenvalues(mut self) -> Vec<f64> {
        let size = self.size;
        let at = |row: usize, column: usize| row.max(column) * size + row.min(column);
        let negligible = f64::EPSILON * self.diagonal().map(f64::abs).sum::<f64>() / 16.0;
        let (entries, mut rotated) = (&mut self.entries, true);
        while std::mem::take(&mut rotated) {
            for (p, q) in (1..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
                let shared = std::mem::take(&mut entries[at(p, q)]);
                if shared.abs() > negligible {
                    let ratio = (entries[at(q, q)] - entries[at(p, p)]) / (2.0 * shared);
                    let tangent = ratio.signum() / (ratio.abs() + ratio.hypot(1.0));
                    let cosine = tangent.hypot(1.0).recip();
                    entries[at(p, p)] -= tangent * shared;
                    entries[at(q, q)] += tangent * shared;
                    for other in (0..size).filter(|&other| other != p && other != q) {
                        let (a, b) = (entries[at(other, p)], entries[at(other, q)]);
                        entries[at(other, p)] = cosine * (a - tangent * b);
                        entries[at(other, q)] = cosine * (tangent * a + b);
                    }
                    rotated = true;
                }
            }
        }
        self.diagonal().collect()
    }

    /// The quadratic form of its inverse in `values`. It is first made invertible, with at least
    /// `floor` on its diagonal, and is left as its factor.
    pub fn quadratic(&mut self, values: &[f64], floor: f64) -> f64 {
        let diagonal = self.entries.iter_mut().step_by(self.size + 1);
        diagonal.for_each(|entry| *entry = *entry * (1.0 + 1e-13) + floor);
        let mut solved = values.to_vec();
        self.factor(0.0);
        self.solve(&mut solved);
        dot(values, &solved)
    }

    /// Solves the system of which this is the factor, with 0 for each column of zeros.
    pub fn solve(&self, values: &mut [f64]) {
        let row = |row: usize| &self.entries[row * self.size..][..=row];
        let over = |value: f64, pivot: f64| if pivot > 0.0 { value / pivot } else { 0.0 };
        for at in 0..self.size {
            values[at] = over(values[at] - dot(&row(at)[..at], &values[..at]), row(at)[at]);
        }
        for at in (0..self.size).rev() {
            values[at] = over(values[at], row(at)[at]);
            let factor = -values[at];
            add_scaled(&mut values[..at], factor, row(at));
        }
    }
}
