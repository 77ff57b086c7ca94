//! Permutations of the rows of the data that the caller has chosen.

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;

/// Some permutations of the rows. Under each, row `j` takes the response of row `order[j]`.
///
/// The identity is left out, because a test counts the observed order once in any case.
#[derive(Clone, Debug)]
pub struct Permutations {
    /// One permutation after another.
    orders: Arc<[u32]>,
    rows: usize,
}

impl Permutations {
    /// `orders` lists one permutation of `0..rows` after another.
    pub fn new(orders: &[u32], rows: usize) -> Result<Self> {
        let mut kept = Vec::with_capacity(orders.len());
        let mut seen_in = vec![usize::MAX; rows];
        for (index, order) in orders.chunks(rows.max(1)).enumerate() {
            let is_new = |&row: &u32| {
                seen_in.get_mut(row as usize).is_some_and(|s| std::mem::replace(s, index) != index)
            };
            if order.len() != rows || !order.iter().all(is_new) {
                return Err(Error::Input(Flaw::NotPermutation));
            }
            if !order.iter().copied().eq(0..rows as u32) {
                kept.extend_from_slice(order);
            }
        }
        Ok(Self { orders: kept.into(), rows })
    }

    /// The number of rows that each permutes.
    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn count(&self) -> u64 {
        (self.orders.len() / self.rows.max(1)) as u64
    }

    pub(crate) fn order(&self, number: u64) -> &[u32] {
        &self.orders[number as usize * self.rows..][..self.rows]
    }

    /// What each permutation does to some `rows`, which are in order and only trade places.
    pub(crate) fn of_rows(&self, rows: &[u32]) -> Self {
        let place = |row: u32| rows.partition_point(|&other| other < row) as u32;
        let orders = (0..self.count())
            .flat_map(|number| rows.iter().map(move |&row| self.order(number)[row as usize]));
        Self { orders: orders.map(place).collect(), rows: rows.len() }
    }

    /// Whether every row takes its response from its own stratum.
    pub(crate) fn stay_within(&self, strata: &[u32]) -> bool {
        self.orders
            .iter()
            .zip(strata.iter().cycle())
            .all(|(&row, &own)| strata[row as usize] == own)
    }
}
