//! The t or z of some pairs of groups, on arrangements of all the groups together.
//!
//! Groups that do differ must not disturb the null distribution of those that do not. So means are
//! compared on permuted residuals (Westfall and Young, 1993), and each pair is ranked by itself
//! (Steel, 1960).

use std::ops::Range;

use crate::base::lanes::{Lanes, LANES};
use crate::base::runs::runs;
use crate::contract::family::{Scale, Statistics};
use crate::data::algebra::{add_scaled, Basis};
use crate::data::grid::Grid;
use crate::randomize::design::Design;

/// Only the order of the keys matters, so any degrees of freedom will do.
const SCALE: Scale = Scale { df: 1.0, df_residual: 30.0 };

/// How two groups are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    /// By their pooled t, within any strata.
    Means,
    /// By Welch's t. Strata only restrict the arrangements.
    Welch,
    /// By the standardized rank sum. Strata only restrict the arrangements.
    Ranks,
}

pub(crate) struct PairsOfGroups {
    /// Its objects are in increasing order.
    design: Design,
    compare: Compare,
    pairs: Vec<[usize; 2]>,
    /// What is permuted, and for each group the scale that it then takes.
    residuals: Vec<f64>,
    scales: Vec<f64>,
    strata: Vec<u32>,
    ties: Vec<Range<usize>>,
    observed: Vec<f64>,
}

impl PairsOfGroups {
    /// `pairs` are in the caller's numbering of the groups.
    pub fn new(grid: Grid, design: Design, pairs: &[[usize; 2]], compare: Compare) -> Self {
        let (grid, design) = design.sorted_by_values(grid.within(f64::INFINITY));
        let (strata, groups) = (design.stratum_of_objects(), design.groups());
        let mut statistics = Self {
            pairs: pairs.iter().map(|pair| pair.map(|group| design.renumbered[group])).collect(),
            residuals: grid.whole.iter().map(|&value| value as f64).collect(),
            scales: vec![1.0; groups],
            strata: if compare == Compare::Means { strata } else { vec![0; design.objects()] },
            ties: runs(&grid.whole).collect(),
            observed: Vec::new(),
            design,
            compare,
        };
        statistics.residuals = statistics.centred(statistics.residuals.clone());
        statistics.observed = statistics.of(&statistics.design.labels);
        statistics.take_out_groups();
        statistics
    }

    fn centred(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mut sums = vec![[0.0; 2]; self.design.strata.len()];
        self.strata
            .iter()
            .zip(&values)
            .for_each(|(&at, &x)| add_scaled(&mut sums[at as usize], 1.0, &[x, 1.0]));
        values
            .iter_mut()
            .zip(&self.strata)
            .for_each(|(x, &at)| *x -= sums[at as usize][0] / sums[at as usize][1]);
        values
    }

    /// For Welch's t the residuals are standardized, and take the spread of the group that they
    /// join.
    fn take_out_groups(&mut self) {
        let (labels, mut basis) = (&self.design.labels, Basis::default());
        for group in 1..self.design.groups() as u32 {
            basis.extend(
                self.centred(labels.iter().map(|&label| f64::from(label == group)).collect()),
            );
        }
        basis.remove(&mut self.residuals);
        if self.compare == Compare::Welch {
            self.scales.fill(0.0);
            labels
                .iter()
                .zip(&self.residuals)
                .for_each(|(&at, x)| self.scales[at as usize] += x * x);
            let floor = 1e-12 * self.scales.iter().sum::<f64>() + f64::MIN_POSITIVE;
            for (scale, &size) in self.scales.iter_mut().zip(&self.design.sizes) {
                *scale = (scale.max(floor) / (size as f64 - 1.0)).sqrt();
            }
            labels
                .iter()
                .zip(&mut self.residuals)
                .for_each(|(&at, x)| *x /= self.scales[at as usize]);
        }
    }

    fn of(&self, labels: &[u32]) -> Vec<f64> {
        if self.compare == Compare::Ranks {
            return self.of_ranks(labels);
        }
        let groups = self.design.groups();
        let mut cells =
            vec![
                [0.0; 3];
                groups * if self.compare == Compare::Means { self.design.strata.len() } else { 1 }
            ];
        for ((&label, &stratum), residual) in labels.iter().zip(&self.strata).zip(&self.residuals) {
            let value = residual * self.scales[label as usize];
            add_scaled(
                &mut cells[stratum as usize * groups + label as usize],
                1.0,
                &[1.0, value, value * value],
            );
        }
        let welch = |&[a, b]: &[usize; 2]| {
            let part = |[n, sum, squares]: [f64; 3]| {
                (sum / n, (squares - sum * sum / n) / (n * (n - 1.0)))
            };
            let (a, b) = (part(cells[a]), part(cells[b]));
            SCALE.key((a.0 - b.0).powi(2), a.1 + b.1, a.0 - b.0)
        };
        let pooled = |&[a, b]: &[usize; 2]| {
            let (mut gap, mut weight, mut total, mut free) = (0.0, 0.0, 0.0, -1.0);
            for (a, b) in
                cells.chunks(groups).map(|own| (own[a], own[b])).filter(|(a, b)| a[0] + b[0] > 0.0)
            {
                let (count, sum) = (a[0] + b[0], a[1] + b[1]);
                gap += a[1] - a[0] * sum / count;
                weight += a[0] * b[0] / count;
                total += a[2] + b[2] - sum * sum / count;
                free += count - 1.0;
            }
            SCALE.key(gap * gap * free.max(0.0), total * weight - gap * gap, gap)
        };
        self.pairs
            .iter()
            .map(|pair| if self.compare == Compare::Welch { welch(pair) } else { pooled(pair) })
            .collect()
    }

    fn of_ranks(&self, labels: &[u32]) -> Vec<f64> {
        let groups = self.design.groups();
        // For each two groups: the first one's wins, and its part of the sum of the cubes of the
        // ties.
        let (mut sums, mut below, mut tied) =
            (vec![[0.0; 2]; groups * groups], vec![0.0; groups], vec![0.0; groups]);
        for tie in &self.ties {
            labels[tie.clone()].iter().for_each(|&label| tied[label as usize] += 1.0);
            for &label in &labels[tie.clone()] {
                for (other, sum) in sums[label as usize * groups..][..groups].iter_mut().enumerate()
                {
                    let both: f64 = tied[label as usize] + tied[other];
                    *sum = [sum[0] + below[other] + tied[other] / 2.0, sum[1] + both * both];
                }
            }
            below
                .iter_mut()
                .zip(&mut tied)
                .for_each(|(below, tied)| *below += std::mem::take(tied));
        }
        let key = |&[a, b]: &[usize; 2]| {
            let ([wins, cubes], pairs, all) =
                (sums[a * groups + b], below[a] * below[b], below[a] + below[b]);
            let variance = pairs * (all.powi(3) - cubes - sums[b * groups + a][1])
                / (12.0 * all * (all - 1.0));
            SCALE.key((wins - pairs / 2.0).powi(2), variance, wins - pairs / 2.0)
        };
        self.pairs.iter().map(key).collect()
    }
}

impl Statistics for PairsOfGroups {
    type Batch = Vec<Lanes<f64>>;
    type Room = ();

    fn design(&self) -> &Design {
        &self.design
    }

    fn observed(&self) -> &[f64] {
        &self.observed
    }

    fn scale(&self) -> Scale {
        SCALE
    }

    fn prepare(&self, groups: &[Lanes<u32>]) -> Self::Batch {
        let mut batch = vec![Lanes::all(0.0); self.pairs.len()];
        for lane in 0..LANES {
            let keys = self.of(&Vec::from_iter(groups.iter().map(|own| own.0[lane])));
            batch.iter_mut().zip(keys).for_each(|(to, key)| to.0[lane] = key);
        }
        batch
    }

    fn keys(&self, index: usize, batch: &Self::Batch, _: &mut ()) -> Lanes<f64> {
        batch[index]
    }

    fn work(&self) -> [f64; 2] {
        let each =
            (self.design.objects() * (3 + self.design.groups())) as f64 / self.pairs.len() as f64;
        [each + 10.0 * self.design.strata.len() as f64; 2]
    }

    fn batch_bytes(&self) -> f64 {
        (8 * LANES * self.pairs.len()) as f64
    }
}
