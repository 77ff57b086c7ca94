//! The moments of delta when objects are dealt freely into groups.

use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::dense;
use super::dense::Dense;
use super::invariants::{effects, Invariants, Sums};
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::data::distance::{Geometry, Points};
use crate::statistics::delta::Delta;

/// The variance and the third central moment of delta, with distances in units of `scale`.
pub(super) fn moments(delta: &Delta, scale: f64, job: &Job) -> Result<(f64, f64)> {
    let objects = delta.design.objects();
    let distances = match &delta.distances.geometry {
        Geometry::Line(values) => of_line(values, scale),
        Geometry::Squares(points) if 8 * points.dimensions().pow(3) < objects.pow(2) => {
            of_squares(points, scale, job)?
        }
        _ => of_any(delta, scale, job)?,
    };
    Ok(distances.moments_with(&of_weights(delta), objects))
}

/// The matrix that gives each pair of slots in a group its weight.
fn of_weights(delta: &Delta) -> Invariants {
    let sizes = &delta.design.sizes;
    let weight = |group: usize| delta.weights.of_pair(group) / delta.weights.total;
    let each_slot = |term: &dyn Fn(f64, f64) -> f64| -> Array1<f64> {
        let slots =
            |(group, &size)| std::iter::repeat(term(weight(group), size as f64 - 1.0)).take(size);
        sizes.iter().enumerate().flat_map(slots).collect()
    };
    let times = |x: &Array1<f64>| {
        let (mut product, mut rest) = (Vec::new(), x.view());
        for (group, &size) in sizes.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at(Axis(0), size);
            let total = own.sum();
            product.extend(own.iter().map(|x| weight(group) * (total - x)));
        }
        product.into()
    };
    let sums = Sums {
        rows: each_slot(&|w, others| w * others),
        squares: each_slot(&|w, others| w * w * others),
        cubes: each_slot(&|w, others| w.powi(3) * others).sum(),
        triangles: each_slot(&|w, others| w.powi(3) * others * (others - 1.0)).sum(),
        times,
    };
    Invariants::new(sums, &Array1::zeros(delta.design.objects()))
}

/// With t the distance from the median, two values on one side of it are t + t' - 2 min(t, t')
/// apart, and two on opposite sides t + t'.
fn of_line(values: &[i64], scale: f64) -> Invariants {
    let (count, middle) = (values.len(), values.len() / 2);
    let t: Array1<f64> =
        values.iter().map(|value| (value - values[middle]).abs() as f64 / scale).collect();
    let sides: [Vec<usize>; 2] = [(0..middle).rev().collect(), (middle..count).collect()];
    // The product of x with the matrix of k^power, where k = -2 min(t, t') on one side.
    let product = |power: i32, x: &Array1<f64>| {
        let mut product = Array1::zeros(count);
        for side in &sides {
            let (mut nearer, mut farther) = (0.0, 0.0);
            for &i in side {
                product[i] = nearer;
                nearer += (-2.0 * t[i]).powi(power) * x[i];
            }
            for &i in side.iter().rev() {
                product[i] += (-2.0 * t[i]).powi(power) * farther;
                farther += x[i];
            }
        }
        product
    };
    let mut triangles = 0.0;
    for side in &sides {
        let mut nearer_squares = 0.0;
        for (passed, &i) in side.iter().enumerate() {
            triangles -= 48.0 * nearer_squares * t[i] * (side.len() - passed - 1) as f64;
            nearer_squares += t[i] * t[i];
        }
    }
    let ones = Array1::ones(count);
    let (rows, squares, cubes) = (product(1, &ones), product(2, &ones), product(3, &ones).sum());
    Invariants::new(Sums { rows, squares, cubes, triangles, times: |x: &_| product(1, x) }, &t)
}

/// Two points are |x|^2 + |y|^2 + k apart, where k = -2 x.y. Sums of powers of k follow from
/// running sums of the points' outer products.
fn of_squares(points: &Points, scale: f64, job: &Job) -> Result<Invariants> {
    let (count, r) = points.coordinates.dim();
    job.limits.check_work(Activity::Moments, count as f64 * (r as f64).powi(3))?;
    job.limits.check_memory(Activity::Moments, 8.0 * (r as f64).powi(3))?;
    let median = |column: ArrayView1<i64>| *column.to_vec().select_nth_unstable(count / 2).1;
    let medians = points.coordinates.map_axis(Axis(0), median);
    let x = (&points.coordinates - &medians).mapv(|value| value as f64 / scale.sqrt());
    let outer =
        |a: ArrayView1<f64>, b: ArrayView1<f64>| &a.insert_axis(Axis(1)) * &b.insert_axis(Axis(0));

    let (mut squares, mut cubes, mut triangles) = (Array1::zeros(count), 0.0, 0.0);
    let (mut second, mut paths) = (Array2::<f64>::zeros((r, r)), Array2::<f64>::zeros((r, r)));
    let mut third = vec![second.clone(); r];
    for (i, point) in x.outer_iter().enumerate() {
        let (own, pulled) = (outer(point, point), second.dot(&point));
        squares[i] = 4.0 * pulled.dot(&point);
        triangles -= 48.0 * paths.dot(&point).dot(&point);
        paths += &outer(pulled.view(), point);
        for (slice, &coordinate) in third.iter_mut().zip(point) {
            cubes -= 16.0 * coordinate * slice.iter().zip(&own).map(|(a, b)| a * b).sum::<f64>();
            slice.scaled_add(coordinate, &own);
        }
        second += &own;
        job.check()?;
    }
    second.fill(0.0);
    for (i, point) in x.outer_iter().enumerate().rev() {
        squares[i] += 4.0 * second.dot(&point).dot(&point);
        second += &outer(point, point);
        job.check()?;
    }
    let times = |y: &Array1<f64>| {
        let mut product = Array1::zeros(count);
        for column in x.columns() {
            let (mut before, mut after) = (0.0, 0.0);
            for (i, j) in (0..count).zip((0..count).rev()) {
                product[i] -= 2.0 * column[i] * before;
                product[j] -= 2.0 * column[j] * after;
                before += column[i] * y[i];
                after += column[j] * y[j];
            }
        }
        product
    };
    let sums = Sums { rows: times(&Array1::ones(count)), squares, cubes, triangles, times };
    Ok(Invariants::new(sums, &x.map_axis(Axis(1), |point| point.dot(&point))))
}

fn of_any(delta: &Delta, scale: f64, job: &Job) -> Result<Invariants> {
    let size = delta.design.objects();
    dense::admit(size, job)?;
    let distances = |i: usize, entries: &mut [f64]| {
        delta.distances.row(i, entries);
        entries.iter_mut().for_each(|entry| *entry /= scale);
    };
    let (a, half) = effects(&Dense { size, row: distances, job }.row_sums(|entry, _| entry)?);
    let u = &a + half;
    let row = |i: usize, entries: &mut [f64]| {
        distances(i, entries);
        entries.iter_mut().zip(&u).for_each(|(entry, effect)| *entry -= effect + u[i]);
    };
    let residuals = Dense { size, row, job };
    let sums = Sums {
        rows: residuals.row_sums(|entry, _| entry)?,
        squares: residuals.row_sums(|entry, _| entry * entry)?,
        cubes: residuals.row_sums(|entry, _| entry.powi(3))?.sum(),
        triangles: residuals.triangles()?,
        times: |x: &Array1<f64>| {
            residuals.row_sums(|entry, j| entry * x[j]).unwrap_or_else(|_| x.clone())
        },
    };
    let invariants = Invariants::new(sums, &a);
    job.check().map(|()| invariants)
}
