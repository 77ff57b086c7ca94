//! All the eigenvalues and eigenvectors of a large symmetric matrix.
//!
//! Reflections make it tridiagonal, and shifted QR steps diagonal (Golub and Van Loan, *Matrix
//! Computations*, section 8.3). Both are recorded, and then replayed on a few rows of the identity
//! at a time, which stay in the cache. No digit depends on the threads or the instructions.

use super::algebra::{add_scaled, dot_in_lanes};
use super::packed::Packed;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;

/// The rows that are replayed together.
const WIDTH: usize = 32;

pub(crate) struct Eigen {
    /// In no order.
    pub values: Vec<f64>,
    /// For each row of the matrix, its entry in each eigenvector.
    pub rows: Vec<Vec<f64>>,
}

/// One QR step: its first column, and the cosine and sine that turn each column with the next.
struct Sweep(usize, Vec<[f64; 2]>);

impl Eigen {
    pub fn of(mut matrix: Packed, job: &Job) -> Result<Self> {
        let size = matrix.size;
        Packed::admit(size, 8.0, job)?;
        job.limits.check_work(Activity::Distances, (size as f64).powi(3) / 4.0)?;
        let beside = reflect(&mut matrix, job)?;
        let mut values = matrix.diagonal();
        let sweeps = diagonalize(&mut values, beside, job)?;
        let band = |band: usize| {
            let first = band * WIDTH;
            let mut columns = vec![[0.0; WIDTH]; size];
            columns[first..].iter_mut().take(WIDTH).enumerate().for_each(|(at, x)| x[at] = 1.0);
            job.instructions.run(
                #[inline(always)]
                || replay(&matrix, &sweeps, &mut columns, job),
            )?;
            let row = |at: usize| columns.iter().map(|column| column[at]).collect();
            Ok(Vec::from_iter((0..WIDTH.min(size - first)).map(row)))
        };
        let rows = job.map((size + WIDTH - 1) / WIDTH, band)?.into_iter().flatten().collect();
        Ok(Self { values, rows })
    }
}

/// Leaves the diagonal of the tridiagonal form in place, with the direction of a reflection after
/// each entry. Gives the entries beside the diagonal.
fn reflect(matrix: &mut Packed, job: &Job) -> Result<Vec<f64>> {
    let size = matrix.size;
    // Each reflection's change to the later rows is made in the pass that prepares the next.
    let (mut direction, mut change, mut beside) = (vec![0.0; size], vec![0.0; size], Vec::new());
    job.begin(size as u64);
    for first in 0..size {
        job.advance(1)?;
        let pending = (&direction[..], &change[..]);
        let row = matrix.row_mut(first);
        apply(pending, row);
        beside.extend(to_direction(&mut row[1..]));
        let next = [&vec![0.0; first + 1][..], &row[1..]].concat();
        let of_part = |rows: &mut [&mut [f64]]| {
            let mut product = vec![0.0; size];
            job.instructions.run(
                #[inline(always)]
                || {
                    for row in rows {
                        let a = size - row.len();
                        apply(pending, row);
                        product[a] += dot_in_lanes(row, &next[a..]);
                        add_scaled(&mut product[a + 1..], next[a], &row[1..]);
                    }
                },
            );
            product
        };
        // The upper 29% of the rows hold half of the entries.
        let mut rows = matrix.rows_from(first + 1);
        let (upper, lower) = rows.split_at_mut((size - first - 1) * 29 / 100);
        let (mut product, more) = if upper.len() < 50 {
            (of_part(upper), of_part(lower))
        } else {
            rayon::join(|| of_part(upper), || of_part(lower))
        };
        add_scaled(&mut product, 1.0, &more);
        let along = dot_in_lanes(&next, &product);
        change = product.iter().zip(&next).map(|(p, x)| 2.0 * (p - along * x)).collect();
        direction = next;
    }
    Ok(beside)
}

/// Makes a reflection's change to a `row`.
#[inline(always)]
fn apply((direction, change): (&[f64], &[f64]), row: &mut [f64]) {
    let own = direction.len() - row.len();
    let (own_x, own_y) = (direction[own], change[own]);
    for ((entry, x), y) in row.iter_mut().zip(&direction[own..]).zip(&change[own..]) {
        *entry -= own_x * y + own_y * x;
    }
}

/// Replaces `values` by the unit normal of the mirror that takes them to their first axis, and
/// gives their place on that axis.
fn to_direction(values: &mut [f64]) -> Option<f64> {
    let (first, length) = (*values.first()?, dot_in_lanes(values, values).sqrt());
    if length < 1e-100 {
        values.fill(0.0);
        return Some(0.0);
    }
    values[0] += length.copysign(first);
    let scale = (2.0 * length * (length + first.abs())).sqrt();
    values.iter_mut().for_each(|value| *value /= scale);
    Some(-length.copysign(first))
}

fn diagonalize(values: &mut [f64], mut beside: Vec<f64>, job: &Job) -> Result<Vec<Sweep>> {
    let largest = values.iter().chain(&beside).fold(0.0, |a: f64, x| a.max(x.abs()));
    let (negligible, mut sweeps) = (f64::EPSILON * largest, Vec::new());
    for last in (1..values.len()).rev() {
        while beside[last - 1].abs() > negligible {
            job.check()?;
            let first =
                (0..last).rfind(|&at| beside[at].abs() <= negligible).map_or(0, |at| at + 1);
            let (gap, link) = ((values[last - 1] - values[last]) / 2.0, beside[last - 1]);
            let shift = values[last] - link * link / (gap + gap.hypot(link).copysign(gap));
            let (mut x, mut bulge, mut turns) = (values[first] - shift, beside[first], Vec::new());
            turns.reserve_exact(last - first);
            for at in first..last {
                let length = (x * x + bulge * bulge).sqrt();
                let (c, s) = if length > 0.0 { (x / length, bulge / length) } else { (1.0, 0.0) };
                if at > first {
                    beside[at - 1] = length;
                }
                let (p, q, link) = (values[at], values[at + 1], beside[at]);
                values[at] = c * c * p + 2.0 * c * s * link + s * s * q;
                values[at + 1] = s * s * p - 2.0 * c * s * link + c * c * q;
                beside[at] = c * s * (q - p) + (c * c - s * s) * link;
                if at + 1 < last {
                    (x, bulge) = (beside[at], s * beside[at + 1]);
                    beside[at + 1] *= c;
                }
                turns.push([c, s]);
            }
            sweeps.push(Sweep(first, turns));
        }
    }
    Ok(sweeps)
}

#[inline(always)]
fn replay(
    mirrors: &Packed,
    sweeps: &[Sweep],
    columns: &mut [[f64; WIDTH]],
    job: &Job,
) -> Result<()> {
    for first in 1..mirrors.size {
        job.check()?;
        let (direction, mut along) = (&mirrors.row(first - 1)[1..], [0.0; WIDTH]);
        for (column, &entry) in columns[first..].iter().zip(direction) {
            add_scaled(&mut along, entry, column);
        }
        for (column, &entry) in columns[first..].iter_mut().zip(direction) {
            add_scaled(column, -2.0 * entry, &along);
            // Without this the compiler vectorises across the columns, which is many times slower.
            std::hint::black_box(());
        }
    }
    for Sweep(first, turns) in sweeps {
        job.check()?;
        let mut carried = columns[*first];
        for (at, &[c, s]) in (*first..).zip(turns) {
            let (next, mut done) = (columns[at + 1], [0.0; WIDTH]);
            for lane in 0..WIDTH {
                done[lane] = c * carried[lane] + s * next[lane];
                carried[lane] = c * next[lane] - s * carried[lane];
            }
            columns[at] = done;
        }
        columns[first + turns.len()] = carried;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::data::algebra::dot;
    use crate::testing::{all_settings, assert_close, for_seeds, pick, run_with};

    #[test]
    fn the_vectors_are_orthonormal_and_rebuild_the_matrix() {
        for_seeds(40, |random| {
            let (size, levels) = (random.random_range(1..45), pick(random, &[1, 2, 1000]));
            let entry = |_| f64::from(random.random_range(0..levels));
            let matrix = Packed { size, entries: (0..size * (size + 1) / 2).map(entry).collect() };
            let with = |settings| run_with(settings, |job| Eigen::of(matrix.clone(), job));
            let all = Vec::from_iter(all_settings().into_iter().step_by(4).map(with));
            let Eigen { values, rows } = &all[0];
            assert!(all.iter().all(|other| other.rows == *rows));
            for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
                let scaled = Vec::from_iter(rows[a].iter().zip(values).map(|(x, value)| x * value));
                assert_close(dot(&scaled, &rows[b]), matrix.at(a, b), 1e-9);
                assert_close(dot(&rows[a], &rows[b]), f64::from(a == b), 1e-12);
            }
        });
    }
}
