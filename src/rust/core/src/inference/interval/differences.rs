//! The shifts at which ranks change, in order but never stored, and the interval of a rank test.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use super::{Inversion, Shifts};
use crate::base::error::Result;

/// The differences x - y between two samples, or the averages of pairs of one sample (Walsh's).
pub(crate) struct Differences {
    /// Both in increasing order. A difference is the sum of one of each.
    rows: Vec<f64>,
    columns: Vec<f64>,
    /// Whether a row is paired only with the columns from its own on.
    triangular: bool,
    /// The number up to each double that a search has tried. Searches for near ranks share most.
    counted: RefCell<HashMap<i128, i128>>,
}

/// Gives a test at a shift: the excess of its sum and that sum's deviation, or its P-value.
pub(crate) trait Shifted {
    fn deviation(&self, shift: f64) -> Result<(f64, f64)>;
    fn p_value(&self, shift: f64) -> Option<Result<f64>>;
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Infinities that cancel tie, as they do in a ranking.
#[inline]
fn add(a: f64, b: f64) -> f64 {
    if a == -b {
        0.0
    } else {
        a + b
    }
}

impl Differences {
    pub fn between(x: impl Iterator<Item = f64>, y: impl Iterator<Item = f64>) -> Self {
        let (rows, columns) = (sorted(x), sorted(y.map(|y| -y)));
        Self { rows, columns, triangular: false, counted: RefCell::default() }
    }

    pub fn averages(values: impl Iterator<Item = f64>) -> Self {
        let rows = sorted(values.map(|value| value / 2.0));
        Self { columns: rows.clone(), rows, triangular: true, counted: RefCell::default() }
    }

    /// For each row, the columns for which `within` holds, when it holds up to some point.
    fn spans<'a>(
        &'a self,
        within: impl Fn(f64) -> bool + 'a,
    ) -> impl Iterator<Item = Range<usize>> + 'a {
        let mut end = self.columns.len();
        self.rows.iter().enumerate().map(move |(index, &row)| {
            while end > 0 && !within(add(row, self.columns[end - 1])) {
                end -= 1;
            }
            let start = if self.triangular { index } else { 0 };
            start..end.max(start)
        })
    }

    fn count(&self, within: impl Fn(f64) -> bool) -> i128 {
        self.spans(within).map(|span| span.len() as i128).sum()
    }

    /// Those that are not up to `lower`, but are up to `upper`.
    fn listed(&self, lower: f64, upper: f64) -> Vec<f64> {
        let spans = self.spans(|x| x <= lower).zip(self.spans(|x| x <= upper));
        let mut listed = Vec::new();
        for (&row, (before, through)) in self.rows.iter().zip(spans) {
            listed.extend(self.columns[before.end..through.end].iter().map(|&y| add(row, y)));
        }
        listed
    }

    /// The one with `rank` others before it, by bisection on the doubles in their order until few
    /// enough are left to list.
    fn at(&self, rank: i128) -> f64 {
        let value =
            |place: i128| f64::from_bits(place.unsigned_abs() as u64).copysign(place as f64);
        let up_to = |place: i128| {
            let mut counted = self.counted.borrow_mut();
            let limit = value(place);
            *counted.entry(place).or_insert_with(|| self.count(|x| x <= limit))
        };
        let infinity = i128::from(f64::INFINITY.to_bits());
        let (mut below, mut reached) = (-infinity - 1, infinity);
        while reached - below > 1 {
            let ranks = up_to(below)..up_to(reached);
            if ranks.contains(&rank) && ranks.end - ranks.start <= self.rows.len() as i128 / 4 + 8 {
                let mut listed = self.listed(value(below), value(reached));
                let rank = (rank - ranks.start) as usize;
                return *listed.select_nth_unstable_by(rank, f64::total_cmp).1;
            }
            let middle = (below + reached) >> 1;
            *(if up_to(middle) > rank { &mut reached } else { &mut below }) = middle;
        }
        value(reached)
    }

    /// The Hodges-Lehmann estimate.
    pub fn median(&self) -> f64 {
        let count = self.count(|_| true);
        add(self.at((count - 1) / 2) / 2.0, self.at(count / 2) / 2.0)
    }

    /// The finite differences are numbered 2k + 1, and the gaps beside them 2k and 2k + 2.
    fn numbers(&self) -> (i128, i128) {
        (2 * self.count(|x| x == f64::NEG_INFINITY), 2 * self.count(|x| x < f64::INFINITY))
    }

    fn shift(&self, number: i128) -> f64 {
        let (first, last) = self.numbers();
        let beyond = |end: f64, direction: f64| {
            let finite = self.rows.iter().chain(&self.columns).filter(|x| x.is_finite());
            end + direction * finite.fold(f64::MIN_POSITIVE, |largest: f64, x| largest.max(x.abs()))
        };
        match number {
            _ if first == last => 0.0,
            _ if number == first => beyond(self.at(number / 2), -1.0),
            _ if number == last => beyond(self.at(number / 2 - 1), 1.0),
            _ if number % 2 == 1 => self.at(number / 2),
            _ => self.at(number / 2 - 1) / 2.0 + self.at(number / 2) / 2.0,
        }
    }

    /// The shift at which the test's sum meets its null mean, and its number.
    pub fn centre(&self, test: &impl Shifted) -> Result<(f64, i128)> {
        let (first, last) = self.numbers();
        let first_without = |sign: fn(f64) -> bool| -> Result<i128> {
            let (mut with, mut without) = (first - 1, last + 1);
            while without - with > 1 {
                let middle = (with + without) / 2;
                let (excess, deviation) = test.deviation(self.shift(middle))?;
                let excess = if excess.abs() <= 1e-12 * deviation { 0.0 } else { excess };
                *(if sign(excess) { &mut with } else { &mut without }) = middle;
            }
            Ok(without)
        };
        let (start, end) =
            (first_without(|excess| excess > 0.0)?, first_without(|excess| excess >= 0.0)?);
        let edge = |number: i128| match number {
            _ if number <= first => f64::NEG_INFINITY,
            _ if number > last => f64::INFINITY,
            _ => self.at((number - 1) / 2),
        };
        // If the sum jumps past its mean, it does so at a difference and not in a gap.
        let number = if start == end { (start - 1) | 1 } else { (start + end - 1) / 2 };
        Ok((add(edge(start) / 2.0, edge(end) / 2.0), number.clamp(first, last)))
    }

    /// The least interval that holds every shift that `test` accepts. Without a P-value of its own,
    /// the test is taken to be normal, with a continuity `correction`.
    pub fn interval(
        &self,
        test: &impl Shifted,
        inversion: Inversion,
        correction: f64,
    ) -> Result<[f64; 2]> {
        let ((first, last), centre) = (self.numbers(), self.centre(test)?.1);
        let normal = |shift: f64| {
            test.deviation(shift).map(|moments| inversion.normal_p_value(moments, correction))
        };
        let mut shifts = Shifts {
            first,
            last,
            centre,
            guesses: [centre; 2],
            doubt: (last - first) / 64,
            onward: None,
        };
        let [lower, upper] = inversion.ends(&shifts, |number| normal(self.shift(number)))?;

        let onward = |number: i128, direction: i128| {
            let shift = self.shift(number);
            let (before, through) = (2 * self.count(|x| x < shift), 2 * self.count(|x| x <= shift));
            if before == through {
                number + direction
            } else if direction < 0 {
                before
            } else {
                through
            }
        };
        let tied = [&self.rows, &self.columns]
            .iter()
            .any(|values| values.windows(2).any(|pair| pair[0] == pair[1]));
        let few = self.rows.len() + self.columns.len() <= 200;
        (shifts.guesses, shifts.doubt) = ([lower.unwrap_or(first), upper.unwrap_or(last)], 2);
        shifts.onward = (few && (tied || last - first < 400)).then_some(&onward);
        let mut known = HashMap::new();
        let [lower, upper] = inversion.ends(&shifts, |number| {
            let shift = self.shift(number);
            known
                .entry(shift.to_bits())
                .or_insert_with(|| test.p_value(shift).unwrap_or_else(|| normal(shift)))
                .clone()
        })?;
        Ok([
            lower.map_or(f64::NEG_INFINITY, |number| self.at((number - 1).max(first) / 2)),
            upper.map_or(f64::INFINITY, |number| self.at(number.min(last - 1) / 2)),
        ])
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn every_order_statistic_matches_the_sorted_list() {
        for_seeds(20, |random| {
            let mut sample = |size| {
                Vec::from_iter((0..size).map(|_| f64::from(random.random_range(-9..9)) / 7.0))
            };
            let (x, y) = (sample(9), sample(6));
            let between = sorted(x.iter().flat_map(|x| y.iter().map(move |y| x - y)));
            let averages = sorted(
                (0..9)
                    .flat_map(|i| (0..=i).map(move |j| (i, j)))
                    .map(|(i, j)| x[i] / 2.0 + x[j] / 2.0),
            );
            let (x, y) = (x.into_iter(), y.into_iter());
            for (lazy, listed) in [
                (Differences::between(x.clone(), y), between),
                (Differences::averages(x), averages),
            ] {
                assert_eq!(
                    Vec::from_iter((0..listed.len()).map(|rank| lazy.at(rank as i128))),
                    listed
                );
            }
        });
    }
}
