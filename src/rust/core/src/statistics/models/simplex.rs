//! The least sum of absolute residuals, by descent along the edges of its graph.
//!
//! At a vertex, as many rows as there are columns are pinned to a residual of 0. A step frees the
//! row whose edge is steepest, and follows that edge to its lowest point, past any number of other
//! vertices. Rows that are 0 without being pinned take their signs from an infinitesimal shift of
//! the data. Every step lowers the shifted sum, so ties cannot cause a cycle.
//!
//! Each residual may also be added with a weight between -1 and 1, its tilt. A tilt of 2 tau - 1 on
//! every row fits the quantile tau.

use crate::base::error::{Error, Result};
use crate::base::hashing::mix;
use crate::base::job::Job;
use crate::data::algebra::{add_scaled, dot, Basis};

/// An edge with a slope this near to 0 is level.
pub(super) const LEVEL: f64 = 1e-9;
/// A row whose share of a step is below this does not move.
pub(super) const STILL: f64 = 1e-11;
/// An extra tilt of this size turns a level edge downhill, and changes no other.
pub(super) const NUDGE: f64 = 1e-6;

pub(super) struct Simplex<'a> {
    basis: &'a Basis,
    pub residuals: Vec<f64>,
    /// The coordinates of the fit so far.
    pub fit: Vec<f64>,
    /// A residual within this is 0.
    tolerance: f64,
    /// 1 or -1, or 0 for a pinned row.
    pub signs: Vec<f64>,
    /// The sum of the rows times their signs.
    pull: Vec<f64>,
    /// The tilt of each row, unless all are 0, and the sum of the rows times their tilts.
    tilts: &'a [f64],
    tilt: Vec<f64>,
    /// The pinned rows, and for each the direction that raises its fit by 1 and leaves the others.
    /// At the start a coordinate stands in for each row.
    pinned: Vec<Option<usize>>,
    edges: Vec<Vec<f64>>,
    /// The infinitesimal shifts, unless they are those of `shift`, and the fit to them.
    shifts: Option<&'a [f64]>,
    shifted_fit: Vec<f64>,
    /// About how far a step goes for each unit of slope.
    reach: f64,
    change: Vec<f64>,
}

/// The shift of a row's response, which stands in no relation to any other.
pub(super) fn shift(row: usize) -> f64 {
    (mix(row as u64 + 1) >> 11) as f64 / (1_u64 << 53) as f64 + 0.5
}

pub(super) fn lost() -> Error {
    Error::Internal("The search for the least absolute deviations lost its way.".into())
}

impl<'a> Simplex<'a> {
    /// Starts from a fit of 0, and ends at an optimal vertex.
    pub fn solve(
        problem: (&'a Basis, &'a [f64]),
        responses: Vec<f64>,
        tolerance: f64,
        job: &Job,
    ) -> Result<Self> {
        Self::with_shifts(problem, responses, None, tolerance, job)
    }

    pub fn with_shifts(
        (basis, tilts): (&'a Basis, &'a [f64]),
        responses: Vec<f64>,
        shifts: Option<&'a [f64]>,
        tolerance: f64,
        job: &Job,
    ) -> Result<Self> {
        let (rank, rows) = (basis.rank(), responses.len());
        let mut simplex = Self {
            basis,
            fit: vec![0.0; rank],
            tolerance,
            signs: vec![1.0; rows],
            pull: basis.columns.iter().map(|column| column.iter().sum()).collect(),
            tilts,
            tilt: basis.columns.iter().map(|column| dot(&column[..tilts.len()], tilts)).collect(),
            pinned: vec![None; rank],
            edges: (0..rank)
                .map(|edge| (0..rank).map(|at| f64::from(at == edge)).collect())
                .collect(),
            shifts,
            shifted_fit: vec![0.0; rank],
            reach: responses.iter().map(|value| value.abs()).sum::<f64>() / rows as f64 + tolerance,
            residuals: responses,
            change: vec![0.0; rows],
        };
        simplex.find_signs();
        simplex.descend(&simplex.tilt.clone(), |_| false, job)?;
        Ok(simplex)
    }

    /// Whether no other fit is as good. If one is, a slight tilt makes it better.
    pub fn stands_alone(mut self, job: &Job) -> Result<bool> {
        let weight = |row: usize| {
            let tilt = self.tilts.get(row).unwrap_or(&0.0);
            tilt + if self.residuals[row] == 0.0 { 0.0 } else { NUDGE * (self.signs[row] + tilt) }
        };
        let weights: Vec<f64> = (0..self.signs.len()).map(weight).collect();
        let tilt: Vec<f64> =
            self.basis.columns.iter().map(|column| dot(column, &weights)).collect();
        Ok(!self.descend(&tilt, |length| length > 0.0, job)?)
    }

    /// The coordinates of the fit that passes through `values` in the pinned rows.
    pub fn through(&self, values: &[f64]) -> Vec<f64> {
        let mut fit = vec![0.0; self.edges.len()];
        self.pinned
            .iter()
            .flatten()
            .zip(&self.edges)
            .for_each(|(&row, edge)| add_scaled(&mut fit, values[row], edge));
        fit
    }

    /// The weights that make the rows add up to 0: each row's sign, or for a pinned row what is
    /// needed to balance the others and the tilts.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = self.signs.clone();
        for (&row, edge) in self.pinned.iter().flatten().zip(&self.edges) {
            weights[row] = -dot(&self.pull, edge) - dot(&self.tilt, edge);
        }
        weights
    }

    /// What the fit leaves of each row's shift.
    pub fn shifted_residuals(&self) -> Vec<f64> {
        (0..self.signs.len()).map(|row| self.shifted(row) * self.signs[row].abs()).collect()
    }

    /// Says whether it ended early, at a step whose length is `enough`.
    fn descend(&mut self, tilt: &[f64], enough: impl Fn(f64) -> bool, job: &Job) -> Result<bool> {
        for _ in 0..1000 * (self.edges.len() + 1) + self.signs.len() {
            job.check()?;
            let rate = |(slot, edge): (usize, &Vec<f64>)| {
                let (pull, pinned) =
                    (dot(&self.pull, edge) + dot(tilt, edge), self.pinned[slot].is_some());
                let fall = pull.abs() - f64::from(pinned);
                (!pinned || fall > LEVEL)
                    .then(|| ((!pinned, fall / dot(edge, edge).sqrt()), slot, pull.signum(), fall))
            };
            let steepest = self.edges.iter().enumerate().filter_map(rate).reduce(|a, b| {
                if b.0 > a.0 {
                    b
                } else {
                    a
                }
            });
            let Some((_, slot, direction, fall)) = steepest else { return Ok(false) };
            self.edges[slot].iter_mut().for_each(|value| *value *= direction);
            let Some((row, length)) = self.lowest_point(slot, fall) else { break };
            if enough(length) {
                return Ok(true);
            }
            self.step(slot, row, length);
        }
        Err(lost())
    }

    /// The row that the edge meets where it stops falling, and the distance to it.
    fn lowest_point(&mut self, slot: usize, fall: f64) -> Option<(usize, f64)> {
        let edge = &self.edges[slot];
        self.change.fill(0.0);
        self.basis.add_to(&mut self.change, 1.0, edge);
        let squared = dot(edge, edge);
        let (still, scale) = (STILL * squared.sqrt(), (fall + 1.0) / squared);
        let (mut limit, mut met) = (2.0 * self.reach * scale, Vec::new());
        for widening in [4.0, 8.0, 64.0, 1e4, f64::INFINITY, 0.0] {
            met.clear();
            for (row, ((&residual, &change), &sign)) in
                self.residuals.iter().zip(&self.change).zip(&self.signs).enumerate()
            {
                if (sign * residual <= limit * (sign * change)) & (sign * change > still) {
                    // The rows at 0 come first, in the order of their shifted residuals.
                    met.push((
                        if residual == 0.0 {
                            -(change / self.shifted(row)).abs()
                        } else {
                            residual / change
                        },
                        row,
                    ));
                }
            }
            met.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let mut left = fall;
            for &(length, row) in &met {
                left -= 2.0 * self.change[row].abs();
                if left <= LEVEL / 2.0 {
                    self.reach = 0.5 * (self.reach + length.max(0.0) / scale);
                    return Some((row, length.max(0.0)));
                }
            }
            limit = (limit + f64::MIN_POSITIVE) * widening;
        }
        None
    }

    /// Moves along an edge, and pins `row` in its slot.
    fn step(&mut self, slot: usize, row: usize, length: f64) {
        let (edge, change, own) = (self.edges[slot].clone(), self.change[row], self.basis.row(row));
        let shifted_length = self.shifted(row) / change;
        add_scaled(&mut self.shifted_fit, shifted_length, &edge);
        add_scaled(&mut self.fit, length, &edge);
        add_scaled(&mut self.residuals, -length, &self.change);
        for (other, direction) in self.edges.iter_mut().enumerate() {
            let factor = (f64::from(other == slot) - dot(&own, direction)) / change;
            add_scaled(direction, factor, &edge);
        }
        if let Some(freed) = self.pinned[slot].replace(row) {
            self.set_sign(freed, -self.change[freed].signum());
        }
        self.set_sign(row, 0.0);
        self.pinned.iter().flatten().for_each(|&row| self.residuals[row] = 0.0);
        self.find_signs();
    }

    fn shifted(&self, row: usize) -> f64 {
        self.shifts.map_or_else(|| shift(row), |shifts| shifts[row])
            - self
                .basis
                .columns
                .iter()
                .zip(&self.shifted_fit)
                .map(|(column, fit)| column[row] * fit)
                .sum::<f64>()
    }

    fn find_signs(&mut self) {
        for row in 0..self.signs.len() {
            let (residual, sign) = (self.residuals[row], self.signs[row]);
            if residual * sign <= self.tolerance && sign != 0.0 {
                if residual.abs() <= self.tolerance {
                    self.residuals[row] = 0.0;
                    self.set_sign(row, self.shifted(row).signum());
                } else {
                    self.set_sign(row, -sign);
                }
            }
        }
    }

    fn set_sign(&mut self, row: usize, sign: f64) {
        let change = sign - std::mem::replace(&mut self.signs[row], sign);
        self.pull
            .iter_mut()
            .zip(&self.basis.columns)
            .for_each(|(pull, column)| *pull += change * column[row]);
    }
}
