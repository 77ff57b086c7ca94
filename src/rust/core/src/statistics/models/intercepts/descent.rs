//! The least loss beside levels in one descent, along which each level follows its median.
//!
//! The steps are those of the plain simplex, on the differences from the keys. But in a stratum
//! with no pinned row, a row that meets the key takes its place, so no second round is needed. Ties
//! are broken by nudging the responses. The last vertex counts only if its signs prove it the best
//! for the responses as they were given.

use std::collections::BinaryHeap;

use super::keyed::{sign, Keyed};
use crate::base::job::Job;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::randomize::design::Stratum;
use crate::statistics::models::simplex::{LEVEL, STILL};

/// The loss must be proved to within this share of itself.
const PROVED: f64 = 2e-14;
/// Each meeting takes a pass over its stratum, which does not pay in a larger one.
const LARGEST_STRATUM: usize = 256;
/// The steps for each column after which the descent is given up.
const PATIENCE: usize = 50;

/// A row that is held level with the key of its unit.
#[derive(Clone, Copy)]
struct Pin {
    unit: usize,
    row: usize,
}

struct Descent {
    keyed: Keyed,
    /// The pinned rows, and for each the direction that raises its fit by 1 and leaves the others.
    /// At the start a coordinate stands in for each row.
    pins: Vec<Option<Pin>>,
    edges: Vec<Vec<f64>>,
    /// How fast each row's fit changes along the present edge, and that over its residual.
    change: Vec<f64>,
    rates: Vec<f64>,
    /// Each unit in which the present step has passed a meeting, and its key after that.
    passed: Vec<(usize, usize)>,
}

/// The least sum of absolute residuals, or `None` if it was not found and proved. A residual within
/// `tolerance` may stand for 0.
pub(super) fn least(
    basis: &Basis,
    strata: &[Stratum],
    responses: &[f64],
    tolerance: f64,
    job: &Job,
) -> Option<f64> {
    if strata.iter().any(|stratum| stratum.objects.len() > LARGEST_STRATUM) {
        return None;
    }
    let rank = basis.rank();
    let coordinate = |edge: usize| (0..rank).map(|at| f64::from(at == edge)).collect();
    job.instructions.run(
        #[inline(always)]
        || {
            let mut descent = Descent {
                keyed: Keyed::new(basis, strata, responses),
                pins: vec![None; rank],
                edges: (0..rank).map(coordinate).collect(),
                change: vec![0.0; responses.len()],
                rates: vec![0.0; responses.len()],
                passed: Vec::new(),
            };
            for _ in 0..PATIENCE * (rank + 1) {
                job.check().ok()?;
                let Some((slot, fall)) = descent.steepest() else {
                    return descent.proved_loss(tolerance);
                };
                let (pin, length) = descent.lowest_point(slot, fall)?;
                descent.step(slot, pin, length);
            }
            None
        },
    )
}

/// The sum of `term` over two slices, in an order that no instruction set changes.
#[inline(always)]
fn sum_over(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    const WIDTH: usize = 16;
    let (mut sums, whole) = ([0.0; WIDTH], a.len() / WIDTH * WIDTH);
    for (a, b) in a.chunks_exact(WIDTH).zip(b.chunks_exact(WIDTH)) {
        for at in 0..WIDTH {
            sums[at] += term(a[at], b[at]);
        }
    }
    let rest = a[whole..].iter().zip(&b[whole..]).map(|(&a, &b)| term(a, b));
    sums.into_iter().chain(rest).sum()
}

impl Descent {
    /// The slots of the rows that are pinned in a unit.
    fn slots(&self, unit: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.pins.len()).filter(move |&slot| self.pins[slot].is_some_and(|p| p.unit == unit))
    }

    /// The slot to free and how fast the loss then falls, unless the vertex is a best one. Its edge
    /// is turned downhill.
    #[inline(always)]
    fn steepest(&mut self) -> Option<(usize, f64)> {
        let mut pull = Vec::with_capacity(self.edges.len());
        for column in &self.keyed.columns {
            pull.push(sum_over(column, &self.keyed.residuals, |x, residual| x * sign(residual)));
        }
        let mut pulls = Vec::from_iter(self.edges.iter().map(|edge| dot(&pull, edge)));
        for slot in 0..pulls.len() {
            // A key must balance the other rows, and can be freed only once it is a pinned row.
            let Some(Pin { unit, .. }) = self.pins[slot] else { continue };
            let of_pins: f64 = self.slots(unit).map(|slot| pulls[slot]).sum();
            let of_key = self.keyed.units[unit].lean - of_pins;
            if of_key.abs() > pulls[slot].abs().max(1.0 + LEVEL) {
                self.trade_with_key(slot, unit);
                pulls[slot] = of_key;
            }
        }
        let rate = |slot: usize| {
            let (edge, pinned) = (&self.edges[slot], self.pins[slot].is_some());
            let fall = pulls[slot].abs() - f64::from(pinned);
            (!pinned || fall > LEVEL)
                .then(|| ((!pinned, fall / dot(edge, edge).sqrt()), slot, fall))
        };
        let (_, slot, fall) =
            (0..pulls.len()).filter_map(rate).reduce(|a, b| if b.0 > a.0 { b } else { a })?;
        self.edges[slot].iter_mut().for_each(|value| *value *= pulls[slot].signum());
        Some((slot, fall))
    }

    /// Makes the row in a slot the key of its unit, and pins the old key there.
    fn trade_with_key(&mut self, slot: usize, unit: usize) {
        let mut edge = vec![0.0; self.edges.len()];
        self.slots(unit).for_each(|slot| add_scaled(&mut edge, -1.0, &self.edges[slot]));
        self.edges[slot] = edge;
        if let Some(pin) = self.pins[slot].replace(Pin { unit, row: self.keyed.units[unit].key }) {
            self.keyed.set_key(unit, pin.row);
        }
    }

    /// The row that meets its key where the edge stops falling, and the distance to it.
    #[inline(always)]
    fn lowest_point(&mut self, slot: usize, mut fall: f64) -> Option<(Pin, f64)> {
        let edge = &self.edges[slot];
        let still = STILL * dot(edge, edge).sqrt();
        self.change.fill(0.0);
        for (column, &factor) in self.keyed.columns.iter().zip(edge) {
            add_scaled(&mut self.change, factor, column);
        }
        for (rate, (&change, &residual)) in
            self.rates.iter_mut().zip(self.change.iter().zip(&self.keyed.residuals))
        {
            *rate = meeting_rate(change, residual, still);
        }
        // The bits of doubles that are not negative are in the order of their values.
        let mut meetings = Vec::with_capacity(self.keyed.units.len());
        for (index, unit) in self.keyed.units.iter().enumerate() {
            let rates = self.rates[unit.rows.clone()].iter();
            let soonest = rates.fold(0.0, |a, &b| if b > a { b } else { a });
            meetings.push((soonest.to_bits(), index as u32, unit.key as u32));
        }
        let mut meetings = BinaryHeap::from(meetings);
        self.passed.clear();
        loop {
            let (rate, unit, key) = meetings.pop().filter(|meeting| meeting.0 > 0)?;
            let (rate, unit, key) = (f64::from_bits(rate), unit as usize, key as usize);
            let own = &self.keyed.units[unit];
            let row = own.rows.clone().find(|&row| self.rates[row] == rate)?;
            let (change, held) =
                (self.change[row] - self.change[key], self.slots(unit).next().is_some());
            // The row's weight changes its sign, or else trades places with that of the key.
            fall -= change.abs() * if held { 2.0 } else { (sign(change) + own.lean).abs() };
            let next_key = if held || fall <= LEVEL / 2.0 { key } else { row };
            self.passed.push((unit, next_key));
            if fall <= LEVEL / 2.0 {
                return Some((Pin { unit, row }, rate.recip()));
            }
            let next = self.next_meeting(unit, next_key, rate, still);
            meetings.push((next.to_bits(), unit as u32, next_key as u32));
        }
    }

    /// Sets the rates of a unit's rows against a `key`, and gives the greatest below `last`.
    #[inline(always)]
    fn next_meeting(&mut self, unit: usize, key: usize, last: f64, still: f64) -> f64 {
        let (change, residuals, mut next) = (&self.change, &self.keyed.residuals, 0.0);
        for row in self.keyed.units[unit].rows.clone() {
            let rate =
                meeting_rate(change[row] - change[key], residuals[row] - residuals[key], still);
            self.rates[row] = rate;
            next = if (rate < last) & (rate > next) { rate } else { next };
        }
        next
    }

    /// Moves along the edge of a slot, and puts the `pin` there.
    #[inline(always)]
    fn step(&mut self, slot: usize, pin: Pin, length: f64) {
        add_scaled(&mut self.keyed.residuals, -length, &self.change);
        let freed = self.pins[slot].replace(pin).map(|freed| freed.unit);
        self.passed.extend(freed.map(|unit| (unit, self.keyed.units[unit].key)));
        for &(unit, key) in &self.passed {
            self.keyed.set_key(unit, key);
        }
        self.pins.iter().flatten().for_each(|pin| self.keyed.residuals[pin.row] = 0.0);
        self.pins.iter().flatten().for_each(|pin| self.keyed.weigh(pin.unit));
        for &(unit, _) in &self.passed {
            if self.slots(unit).next().is_none() {
                self.keyed.centre(unit);
            }
        }
        let (edge, own) = (self.edges[slot].clone(), self.keyed.row(pin.row));
        let change = dot(&own, &edge);
        for (other, direction) in self.edges.iter_mut().enumerate() {
            let factor = (f64::from(other == slot) - dot(&own, direction)) / change;
            add_scaled(direction, factor, &edge);
        }
    }

    /// The loss of the responses as given, when the fit passes through the pinned rows. No loss is
    /// below their sum with the signs of the nudged residuals, and the two must agree.
    #[inline(always)]
    fn proved_loss(mut self, tolerance: f64) -> Option<f64> {
        let mut fit = vec![0.0; self.edges.len()];
        for (pin, edge) in self.pins.iter().flatten().zip(&self.edges) {
            add_scaled(&mut fit, self.keyed.responses[pin.row], edge);
        }
        for (column, &factor) in self.keyed.columns.iter().zip(&fit) {
            add_scaled(&mut self.keyed.responses, -factor, column);
        }
        let Keyed { responses: left, residuals: nudged, units, .. } = &self.keyed;
        let loss = sum_over(left, nudged, |left, _| left.abs());
        let doubt = sum_over(left, nudged, |left, nudged| {
            let sure = left * sign(nudged) > tolerance;
            f64::from(!sure) * left.abs()
        });
        let balanced =
            |unit: usize| units[unit].lean.abs() <= 1.0 || self.slots(unit).next().is_some();
        (doubt <= PROVED * loss && (0..units.len()).all(balanced)).then_some(loss)
    }
}

/// One over the distance at which a row meets the key. It is not positive if they never meet.
#[inline(always)]
fn meeting_rate(change: f64, residual: f64, still: f64) -> f64 {
    if (residual != 0.0) & (change.abs() > still) {
        change / residual
    } else {
        0.0
    }
}
