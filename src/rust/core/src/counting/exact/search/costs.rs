//! What each deal, and each pair of deals, adds to the statistic.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Mul, Sub};

use super::bundles::{Bundle, Deal};
use super::PairSum;
use crate::base::error::Result;
use crate::base::job::Job;

/// The last bundle is scanned this many deals at a time. Rows are padded to allow it.
pub(super) const STRIDE: usize = 8;

/// An integer wide enough for the sums of a search.
pub(super) trait Whole:
    Copy
    + Debug
    + Ord
    + Send
    + Sync
    + AddAssign
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
{
    const ZERO: Self;
    /// Greater than any sum, but small enough that adding a sum to it cannot overflow.
    const BEYOND: Self;
    /// The time of an operation, relative to one on 64 bits.
    const SLOWNESS: f64;

    fn of(value: i128) -> Self;
}

impl Whole for i64 {
    const ZERO: Self = 0;
    const BEYOND: Self = 1 << 62;
    const SLOWNESS: f64 = 1.0;

    fn of(value: i128) -> Self {
        value.clamp(-(1 << 60), 1 << 60) as Self
    }
}

impl Whole for i128 {
    const ZERO: Self = 0;
    const BEYOND: Self = 1 << 126;
    const SLOWNESS: f64 = 6.0;

    fn of(value: i128) -> Self {
        value.clamp(-(1 << 124), 1 << 124)
    }
}

/// The distances as `centre + effects[i] + effects[j] + residual(i, j)`.
///
/// The centre adds the same to every arrangement, and the effects add terms of one object each.
/// Bounds on the small residuals are far tighter than bounds on the distances would be.
pub(super) struct Centred<'a> {
    sum: &'a PairSum,
    sizes: &'a [usize],
    centre: i128,
    effects: Vec<i128>,
}

impl<'a> Centred<'a> {
    pub fn new(sum: &'a PairSum, sizes: &'a [usize]) -> Self {
        let objects = sizes.iter().sum::<usize>() as i128;
        let counts = || sum.classes.iter().map(|class| i128::from(class.count));
        let weighted = |values: &mut dyn Iterator<Item = i128>| -> i128 {
            values.zip(counts()).map(|(value, count)| value * count).sum()
        };
        let rows: Vec<i128> =
            sum.distances.outer_iter().map(|row| weighted(&mut row.iter().copied())).collect();
        let mean_row = weighted(&mut rows.iter().copied()) / objects;
        let effects = rows.iter().map(|row| (row - mean_row) / (objects - 2).max(2)).collect();
        Self { sum, sizes, centre: mean_row / (objects - 1).max(1), effects }
    }

    pub fn residual(&self, a: usize, b: usize) -> i128 {
        self.sum.distances[[a, b]] - self.centre - self.effects[a] - self.effects[b]
    }

    /// What the centre adds to the statistic.
    fn constant(&self) -> i128 {
        let pairs = |size: usize| (size * (size - 1) / 2) as i128;
        self.sizes.iter().zip(&self.sum.weights).map(|(&n, w)| w * pairs(n) * self.centre).sum()
    }

    /// What the effects of a deal's objects, and the pairs within it, add.
    fn own(&self, deal: &Deal) -> i128 {
        let mut total = 0;
        for (index, part) in deal.parts.iter().enumerate() {
            let (class, count) = (part.class, i128::from(part.count));
            let partners = deal.parts[..index].iter().filter(|other| other.group == part.group);
            let each = (self.sizes[part.group] as i128 - 1) * self.effects[class]
                + partners
                    .map(|o| i128::from(o.count) * self.residual(class, o.class))
                    .sum::<i128>();
            let within = count * (count - 1) / 2 * self.residual(class, class);
            total += self.sum.weights[part.group] * (count * each + within);
        }
        total
    }

    /// What one object of `class` in `group` adds with each deal of the `later` bundles.
    fn profile<V: Whole>(&self, class: usize, group: usize, later: &[Bundle]) -> Vec<V> {
        let with = |deal: &Deal| {
            let partners = deal.parts.iter().filter(|part| part.group == group);
            let sum: i128 =
                partners.map(|p| i128::from(p.count) * self.residual(class, p.class)).sum();
            V::of(self.sum.weights[group] * sum)
        };
        later.iter().flat_map(|bundle| &bundle.deals).map(with).collect()
    }
}

/// The deals of all bundles are numbered in one sequence, bundle after bundle.
pub(super) struct Costs<V> {
    /// The number of the first deal of each bundle, then the number of deals.
    pub starts: Vec<usize>,
    pub constant: V,
    pub own: Vec<V>,
    /// For each bundle, a row for each deal: what it adds with each deal of the later bundles.
    tables: Vec<Vec<V>>,
    /// The least and the most that each deal can add with all the later bundles.
    pub least: Vec<V>,
    pub most: Vec<V>,
}

impl<V: Whole> Costs<V> {
    pub fn new(centred: &Centred, bundles: &[Bundle], job: &Job) -> Result<Self> {
        let starts = starts(bundles);
        let tables = job.map(bundles.len(), |level| table(centred, &bundles[level..], job))?;
        let own = bundles
            .iter()
            .flat_map(|bundle| &bundle.deals)
            .map(|d| V::of(centred.own(d)))
            .collect();
        let constant = V::of(centred.constant());
        let mut costs = Self { starts, constant, own, tables, least: Vec::new(), most: Vec::new() };
        for (level, bundle) in bundles.iter().enumerate() {
            for deal in 0..bundle.deals.len() {
                let (row, first) = (costs.row(level, deal), costs.starts[level + 1]);
                let (mut least, mut most) = (V::ZERO, V::ZERO);
                for later in costs.starts[level + 1..].windows(2) {
                    let entries = &row[later[0] - first..later[1] - first];
                    let (low, high) = job.instructions.run(
                        #[inline(always)]
                        || extremes(entries),
                    );
                    least += low;
                    most += high;
                }
                costs.least.push(least);
                costs.most.push(most);
            }
        }
        Ok(costs)
    }

    /// The row of a deal of the bundle at `level`, and at least `STRIDE` entries beyond it.
    #[inline(always)]
    pub fn row(&self, level: usize, deal: usize) -> &[V] {
        &self.tables[level][deal * self.width(level + 1)..]
    }

    /// The number of deals in the bundles from `level` on.
    #[inline(always)]
    pub fn width(&self, level: usize) -> usize {
        self.starts[self.starts.len() - 1] - self.starts[level]
    }
}

pub(super) fn starts(bundles: &[Bundle]) -> Vec<usize> {
    let mut starts = vec![0];
    bundles.iter().for_each(|bundle| starts.push(starts[starts.len() - 1] + bundle.deals.len()));
    starts
}

fn table<V: Whole>(centred: &Centred, bundles: &[Bundle], job: &Job) -> Result<Vec<V>> {
    let (deals, later) = (&bundles[0].deals, &bundles[1..]);
    let width: usize = later.iter().map(|bundle| bundle.deals.len()).sum();
    let mut table = vec![V::ZERO; deals.len() * width + STRIDE];
    let mut profiles = std::collections::BTreeMap::new();
    for (index, deal) in deals.iter().enumerate() {
        job.check()?;
        for part in &deal.parts {
            let profile: &Vec<V> = profiles
                .entry((part.class, part.group))
                .or_insert_with(|| centred.profile(part.class, part.group, later));
            let (row, count) = (&mut table[index * width..], V::of(part.count.into()));
            job.instructions.run(
                #[inline(always)]
                || {
                    for (entry, &each) in row.iter_mut().zip(profile) {
                        *entry += count * each;
                    }
                },
            );
        }
    }
    Ok(table)
}

/// The least and the greatest of some values.
#[inline(always)]
pub(super) fn extremes<V: Whole>(values: &[V]) -> (V, V) {
    let (mut least, mut most) = (values[0], values[0]);
    for &value in values {
        least = least.min(value);
        most = most.max(value);
    }
    (least, most)
}
