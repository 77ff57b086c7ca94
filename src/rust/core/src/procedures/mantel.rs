//! The association of two sets of distances between the same objects.

use std::cmp::Ordering;

use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::tail::{Alternative, Rule};
use crate::counting::plan::Test;
use crate::data::distance::{triangle, Dissimilarities};
use crate::data::packed::Packed;
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use crate::statistics::mantel::{Mantel, SCALE};

impl Dissimilarities<'_> {
    /// Mantel's test, in which these objects are permuted. The statistic is the correlation of the
    /// distances, or of their `ranks`, with those of the first of the `others`; partial if there is
    /// a second. It is NaN if either side has no variation left. Figures of a partial test:
    /// the correlations `moved_with_control` and `other_with_control`.
    pub fn mantel(
        &self,
        others: &[Self],
        ranks: bool,
        scheme: Scheme,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let (design, mut matrices) = self.beside(others, scheme, job)?;
        let mut varies = Vec::new();
        for matrix in &mut matrices {
            if ranks {
                matrix.rank(job)?;
            }
            let before = matrix.inner(matrix);
            let sum: f64 = (0..matrix.size).map(|row| matrix.row(row).iter().sum::<f64>()).sum();
            let mean = sum / triangle(matrix.size) as f64;
            matrix.update(job, |a, b, distance| if a == b { 0.0 } else { distance - mean })?;
            varies.push(normalize(matrix, before, job)?);
        }
        let mut figures = Vec::new();
        if let [moved, other, control] = &mut matrices[..] {
            let shared = other.inner(control);
            figures =
                vec![("moved_with_control", moved.inner(control)), ("other_with_control", shared)];
            other.update(job, |a, b, entry| entry - shared * control.at(a, b))?;
            varies[1] = normalize(other, 1e10, job)? && 1.0 - figures[0].1.powi(2) > 1e-10;
        }
        let defined = if varies[0] && varies[1] { 1.0 } else { f64::NAN };
        let test = Mantel::new(design, matrices.remove(0), matrices);
        let r = |value: i128| (value as f64 / SCALE).clamp(-1.0, 1.0) * defined;
        Ok(test.report(request, r, job)?.with(figures))
    }

    /// The test of independence of Szekely, Rizzo and Bakirov (2007). The statistic is the distance
    /// correlation.
    pub fn distance_correlation(
        &self,
        other: Self,
        scheme: Scheme,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let (design, mut matrices) = self.beside(&[other], scheme, job)?;
        for matrix in &mut matrices {
            let before = matrix.inner(matrix);
            matrix.centre(&vec![0; matrix.size], job)?;
            normalize(matrix, before, job)?;
        }
        let request = Request {
            rule: Rule { alternative: Alternative::Greater, ..request.rule },
            ..*request
        };
        let test = Mantel::new(design, matrices.remove(0), matrices);
        // Distances that are not Euclidean can make the square negative.
        let root = |square: f64| square.abs().min(1.0).sqrt().copysign(square);
        test.report(&request, |value| root(value as f64 / SCALE), job)
    }

    /// The design, and the matrices of these and the `others` with the objects in its order.
    fn beside(&self, others: &[Self], scheme: Scheme, job: &Job) -> Result<(Design, Vec<Packed>)> {
        let (objects, all) = (self.objects(), [&[*self], others].concat());
        check_shape(others.len().clamp(1, 2), others.len())?;
        if objects < 3 {
            return Err(Error::Input(Flaw::FewObjects));
        }
        Packed::admit(objects, 2.0 * all.len() as f64, job)?;
        let design = Design::under(&vec![0; objects], scheme)?;
        let strata = design.stratum_of_objects();
        all.iter().try_for_each(|source| source.order(&strata).map(drop))?;
        let mut order = Vec::from_iter(0..objects as u32);
        order.sort_by(|&a, &b| {
            all.iter()
                .fold(Ordering::Equal, |known, source| known.then_with(|| source.compare(a, b)))
        });
        let matrices = all.iter().map(|source| Ok(source.matrix_of(&order, job)?.0));
        Ok((design.reordered(&order).of_places(), matrices.collect::<Result<_>>()?))
    }
}

/// Makes the sum of squares 1, or else 0 if it is only rounding error beside what it was `before`.
/// Says whether anything is left.
fn normalize(matrix: &mut Packed, before: f64, job: &Job) -> Result<bool> {
    let squares = matrix.inner(matrix);
    let scale = if squares > 1e-24 * before { squares.sqrt().recip() } else { 0.0 };
    matrix.update(job, |_, _, entry| entry * scale)?;
    Ok(scale > 0.0)
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use rand::Rng;

    use super::*;
    use crate::testing::{
        all_labellings, assert_screen_is_sound, for_seeds, pick, random_rule, run,
    };
    use crate::{Counting, Distance, Method};

    fn measured(values: &Array2<f64>) -> Dissimilarities<'_> {
        Dissimilarities::Measured { values: values.view(), distance: Distance::Manhattan }
    }

    #[test]
    fn the_count_is_that_of_every_order_in_whole_numbers() {
        for_seeds(40, |random| {
            let strata = pick(random, &[[0; 6], [0, 1, 0, 1, 0, 0]]);
            let mut values =
                || Array2::from_shape_fn((6, 1), |_| f64::from(random.random_range(0..4)));
            let (x, y) = (values(), values());
            let sum = |order: &Vec<u32>| -> f64 {
                let gap = |v: &Array2<f64>, a: usize, b: usize| (v[[a, 0]] - v[[b, 0]]).abs();
                let term = |at: usize| {
                    gap(&x, order[at / 6] as usize, order[at % 6] as usize)
                        * gap(&y, at / 6, at % 6)
                };
                (0..36).map(term).sum()
            };
            let identity = Vec::from_iter(0..6);
            let orders = all_labellings(&identity, &strata);
            let expected = orders.iter().filter(|order| sum(order) >= sum(&identity)).count();
            let rule = Rule { alternative: Alternative::Greater, mid_p: false };
            let request = Request { rule, ..Method::Count(Counting::Exact).into() };
            let scheme = Scheme::within(Some(&strata));
            let report =
                run(|job| measured(&x).mantel(&[measured(&y)], false, scheme, &request, job));
            assert_eq!(report.tally().unwrap().count.to_f64(), expected as f64);
        });
    }

    #[test]
    fn the_screen_never_changes_a_count() {
        for_seeds(8, |random| {
            let (rows, count) = (pick(random, &[5, 8, 21, 40]), random.random_range(2..4));
            let mut values =
                |_| Array2::from_shape_fn((rows, 2), |_| f64::from(random.random_range(0..3)));
            let values = Vec::from_iter((0..count).map(&mut values));
            let test = run(|job| {
                let others = Vec::from_iter(values[1..].iter().map(measured));
                let (design, mut matrices) =
                    measured(&values[0]).beside(&others, Scheme::default(), job)?;
                for matrix in &mut matrices {
                    matrix.centre(&vec![0; rows], job)?;
                    normalize(matrix, 1.0, job)?;
                }
                Ok(Mantel::new(design, matrices.remove(0), matrices))
            });
            assert_screen_is_sound(&test, random_rule(random));
        });
    }
}
