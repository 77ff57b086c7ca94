//! A trial's statistic, at any of its shifts, for a batch of splits.

use super::splits::Splits;
use crate::base::lanes::LANES;
use crate::contract::tail::Rule;
use crate::data::scores::{Key, Ranking};
use crate::randomize::design::Design;
use crate::statistics::ranked_sets::standardized;

/// Values this close tie, where the largest of the data is about 1.
pub(super) const TIE: f64 = 1e-13;

/// How a test compares its samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contrast {
    /// By their means.
    Mean,
    /// By their midranks in the whole.
    Wilcoxon,
    /// By their medians; or, for one sample, by the signs alone.
    Median,
    /// By the sum over the strata of the difference in means over the pooled standard deviation.
    Studentized,
}

/// What a decision needs of one trial.
pub(super) trait Values {
    /// How far apart two values can be and tie.
    fn slack(&self) -> f64;

    /// Does the work that all shifts share.
    fn prepare(&mut self, _splits: &Splits) {}

    /// The statistic in each lane. If it has a sign, its null distribution is centred on 0.
    fn values(&self, splits: &Splits, shift: usize) -> [f64; LANES];

    /// The rule that applies when this one is asked for.
    fn rule(&self, asked: Rule) -> Rule {
        asked
    }
}

/// Two samples of one response.
pub(super) struct Trial<'a> {
    contrast: Contrast,
    design: &'a Design,
    shifts: Vec<f64>,
    /// For the mean, the errors and the indicator of a shift, and otherwise the scores at each
    /// shift. Those that are to be added are centred in their strata.
    scores: Vec<Vec<f64>>,
    /// For the median, the objects in order at each shift.
    orders: Vec<Vec<usize>>,
    /// For the mean, which is linear in the shift, the sums of both its scores.
    sums: [[f64; LANES]; 2],
}

fn in_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

pub(super) fn midranks(values: &[f64]) -> Vec<f64> {
    let keys = Vec::from_iter(values.iter().map(|&value| Key { value, error: TIE / 200.0 }));
    Ranking::of_all(&keys).midranks()
}

impl<'a> Trial<'a> {
    pub fn new(contrast: Contrast, design: &'a Design, errors: Vec<f64>, shifts: Vec<f64>) -> Self {
        let shifted: Vec<f64> = design
            .labels
            .iter()
            .map(|&label| f64::from(label as usize == design.renumbered[0]))
            .collect();
        let data = |shift: &f64| {
            Vec::from_iter(
                errors.iter().zip(&shifted).map(|(error, shifted)| error + shift * shifted),
            )
        };
        let centred = |mut values: Vec<f64>| {
            for objects in design.strata.iter().map(|stratum| &stratum.objects) {
                let mean = objects.iter().map(|&object| values[object as usize]).sum::<f64>()
                    / objects.len() as f64;
                objects.iter().for_each(|&object| values[object as usize] -= mean);
            }
            values
        };
        let scores: Vec<Vec<f64>> = match contrast {
            Contrast::Mean => vec![centred(errors.clone()), centred(shifted.clone())],
            Contrast::Wilcoxon => {
                shifts.iter().map(|shift| centred(midranks(&data(shift)))).collect()
            }
            Contrast::Median => shifts.iter().map(data).collect(),
            Contrast::Studentized => shifts.iter().map(data).map(centred).collect(),
        };
        let orders = scores
            .iter()
            .filter(|_| contrast == Contrast::Median)
            .map(|values| in_order(values))
            .collect();
        Self { contrast, design, shifts, scores, orders, sums: [[0.0; LANES]; 2] }
    }

    #[inline(always)]
    fn sum(&self, splits: &Splits, scores: usize) -> [f64; LANES] {
        let mut sums = [0.0; LANES];
        for (object, &score) in self.scores[scores].iter().enumerate() {
            splits.add(&mut sums, object, score);
        }
        sums
    }

    /// Twice the difference in medians, from one walk up the values.
    #[inline(always)]
    fn medians(&self, splits: &Splits, shift: usize) -> [f64; LANES] {
        let sizes = [0, 1].map(|sample| self.design.sizes[self.design.renumbered[sample]] as i32);
        let weight = |rank: i32, size: i32| {
            i32::from(rank == (size + 1) / 2) + i32::from(rank == size / 2 + 1)
        };
        let (mut seen, mut values) = ([0; LANES], [0.0; LANES]);
        for (passed, &object) in (1..).zip(&self.orders[shift]) {
            for lane in 0..LANES {
                let first = i32::from(splits.samples[object].0[lane] == 0);
                seen[lane] += first;
                let weight = first * weight(seen[lane], sizes[0])
                    - (1 - first) * weight(passed - seen[lane], sizes[1]);
                values[lane] += f64::from(weight) * self.scores[shift][object];
            }
        }
        values
    }

    #[inline(always)]
    fn studentized(&self, splits: &Splits, shift: usize) -> [f64; LANES] {
        let mut values = [0.0; LANES];
        for stratum in &self.design.strata {
            let (mut sums, mut squares) = ([0.0; LANES], 0.0);
            for &object in &stratum.objects {
                let score = self.scores[shift][object as usize];
                splits.add(&mut sums, object as usize, score);
                squares += score * score;
            }
            let (all, first) =
                (stratum.objects.len() as f64, stratum.quota_of(self.design.renumbered[0]) as f64);
            let (scale, total) = (
                all / (first * (all - first)),
                if squares > TIE * TIE { squares } else { f64::INFINITY },
            );
            for (value, sum) in values.iter_mut().zip(sums) {
                *value += standardized(scale * sum, total - scale * sum * sum, total, all);
            }
        }
        values
    }
}

impl Values for Trial<'_> {
    fn slack(&self) -> f64 {
        match self.contrast {
            Contrast::Mean => TIE * self.design.objects() as f64 / 10.0,
            Contrast::Wilcoxon => 1e-9 * self.design.objects() as f64,
            Contrast::Median => TIE / 10.0,
            Contrast::Studentized => 1e-8,
        }
    }

    #[inline(always)]
    fn prepare(&mut self, splits: &Splits) {
        if self.contrast == Contrast::Mean {
            self.sums = [self.sum(splits, 0), self.sum(splits, 1)];
        }
    }

    #[inline(always)]
    fn values(&self, splits: &Splits, shift: usize) -> [f64; LANES] {
        match self.contrast {
            Contrast::Mean => {
                let mut values = self.sums[0];
                values
                    .iter_mut()
                    .zip(&self.sums[1])
                    .for_each(|(value, shifted)| *value += self.shifts[shift] * shifted);
                values
            }
            Contrast::Wilcoxon => self.sum(splits, shift),
            Contrast::Median => self.medians(splits, shift),
            Contrast::Studentized => self.studentized(splits, shift),
        }
    }
}
