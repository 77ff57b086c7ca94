//! Permutational analysis of variance of distances.

use super::anova::odds;
use super::read;
use crate::base::checks::check_shape;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::distance::{Dissimilarities, Distance, Distances, Metric, Response};
use crate::data::packed::Packed;
use crate::randomize::design::Design;
use crate::statistics::delta::{Delta, Weighting};
use crate::statistics::models::layout::{Effect, Layout, Mixture};

/// The test of one term.
#[derive(Clone, Debug)]
pub struct Permanova<'a> {
    /// The distances between the objects.
    pub objects: Dissimilarities<'a>,
    /// `None` if each object is a row of the model.
    pub mixture: Option<Mixture<'a>>,
    /// The model and its term.
    pub term: Effect<'a>,
}

impl Permanova<'_> {
    /// The statistic is the pseudo-F. Figures: `df`, `df_residual`, the term's `sum_squares`, the
    /// `total` of the objects, and `r_squared`.
    ///
    /// A row that stands for several objects counts as many as the average row does.
    pub fn test(&self, request: &Request, job: &Job) -> Result<Report> {
        let layout = Layout::new(&self.term, job)?;
        let figures = |report: Report, share: f64, total: f64| {
            report.with([("sum_squares", share * total), ("total", total), ("r_squared", share)])
        };
        if layout.is_one_way() && self.mixture.is_none() {
            let (distances, design, blurred) = self.squares(layout.design.clone(), job)?;
            let (report, share, total) = one_way(&layout, distances, design, request, job)?;
            return Ok(figures(report.blurred_if(blurred), share, total));
        }
        let (products, total, unit) = self.products(job)?;
        let (own, replicates) =
            (products.trace(), self.objects.objects() as f64 / products.size as f64);
        let distances =
            if layout.is_one_way() { between_points(&products, total, job)? } else { None };
        let (report, sum_squares) = match distances {
            Some(distances) => {
                let (report, share, _) =
                    one_way(&layout, distances, layout.design.clone(), request, job)?;
                (report, if own > 0.0 { share * own } else { 0.0 })
            }
            None => layout.test(products, total / replicates, request, job)?,
        };
        Ok(figures(report, sum_squares * replicates / total, total * unit * unit))
    }

    /// The length of each row's residual from the whole model, scaled for its leverage, in an
    /// arbitrary unit.
    pub fn residual_lengths(&self, job: &Job) -> Result<Vec<f64>> {
        let layout = Layout::new(&self.term, job)?;
        let squares = match self.objects.points()?.filter(|_| self.mixture.is_none()) {
            Some(points) => layout.residual_squares_of(&points.rows, job)?,
            None => layout.residual_squares(self.products(job)?.0, job)?,
        };
        Ok(squares.into_iter().map(|square| square.max(0.0).sqrt()).collect())
    }

    /// The squared distances, the design in their order, and whether rounding error blurs them. A
    /// few responses with Euclidean distances need no matrix.
    fn squares(&self, design: Design, job: &Job) -> Result<(Distances<'_>, Design, bool)> {
        const OBJECTS_PER_RESPONSE: usize = 16;
        let (metric, objects) = (Metric::euclidean(2.0), design.objects());
        match self.objects {
            Dissimilarities::Measured { values, distance: Distance::Euclidean }
                if values.ncols() <= 3.max(objects / OBJECTS_PER_RESPONSE) =>
            {
                let (grids, blurred) = read(values, 0.0, objects, job)?;
                let responses = Vec::from_iter(grids.into_iter().map(Response::linear));
                let (distances, design) = Delta::distances(&responses, &metric, design, job)?;
                Ok((distances, design, blurred))
            }
            source => {
                let (distances, design) = Delta::distances_of(source, &metric, design, job)?;
                Ok((distances, design, false))
            }
        }
    }

    /// Gower's matrix of the rows, the total sum of squares of the objects, and the unit of both.
    fn products(&self, job: &Job) -> Result<(Packed, f64, f64)> {
        Packed::admit(self.objects.objects(), if self.mixture.is_some() { 2.0 } else { 1.5 }, job)?;
        let (mut products, unit) = self.objects.products(job)?;
        let total = products.trace();
        if let Some(mixture @ Mixture { removed, rows, weights }) = self.mixture {
            mixture.count(products.size)?;
            if let Some(both) = removed {
                let [left, right] =
                    both.map(|x| Vec::from_iter(x.columns().into_iter().map(|x| x.to_vec())));
                products.remove(&left, &right, job)?;
            }
            products = products.pooled(rows, weights);
            products.centre(&vec![0; products.size], job)?;
        }
        check_shape(products.size, self.term.predictors.nrows())?;
        Ok((products, total, unit))
    }
}

/// The squared distances between the points whose `products` these are; `None` if some are
/// negative, or if they have lost too many digits of the `total` to tie.
fn between_points(products: &Packed, total: f64, job: &Job) -> Result<Option<Distances<'static>>> {
    let (own, mut squares) = (products.diagonal(), products.clone());
    let mean = products.trace() / products.size as f64;
    squares.update(job, |a, b, product| own[a] + own[b] - 2.0 * product)?;
    let usable = squares.entries.iter().all(|&square| square >= -1e-14 * mean)
        && mean > 1e-4 * total / own.len() as f64;
    squares.update(job, |_, _, square| square.max(0.0))?;
    usable.then(|| Distances::of_matrix(squares, 1.0, &Metric::euclidean(1.0), job)).transpose()
}

/// One factor is a case of MRPP, with its exact algorithms. Gives the report, the groups' share of
/// the total sum of squares, and that total.
fn one_way(
    layout: &Layout,
    squares: Distances,
    design: Design,
    request: &Request,
    job: &Job,
) -> Result<(Report, f64, f64)> {
    let sum_of_squares =
        |members: &[u32]| Ok(squares.within_long(members, job)? as f64 / members.len() as f64);
    let total = sum_of_squares(&Vec::from_iter(0..design.objects() as u32))?;
    let in_strata = match &design.strata[..] {
        [_] => total,
        strata => strata.iter().map(|own| sum_of_squares(&own.objects)).sum::<Result<f64>>()?,
    };
    let (in_units, free) =
        (squares.precision.in_data_units(total), (design.objects() - design.groups()) as f64);
    let delta = Delta::new(design, squares, Weighting::DegreesOfFreedom, None, job)?;
    let between = |value: i128| {
        let between = total - delta.in_whole_distances(value) * free / 2.0;
        if between.abs() > 1e-14 * total {
            between
        } else {
            0.0
        }
    };
    let ratio = layout.df_residual / layout.df;
    let f = |value: i128| match between(value) / in_strata {
        share if share.is_nan() => 0.0,
        share => odds(share) * ratio,
    };
    let report = delta.report(request, f, job)?;
    let figures = [("df", layout.df), ("df_residual", layout.df_residual)];
    Ok((report.with(figures), between(delta.observed()) / total, in_units))
}
