//! A trial of one sample, of several groups or of several responses.
//!
//! Signs are the design of pairs, in which each value is set against its negative. So every such
//! test is a sum of squares between groups, of scores that are orthonormal: F, the Kruskal-Wallis
//! statistic, Pillai's trace or Hotelling's. One response of one sample keeps its sign instead.

use super::splits::Splits;
use super::statistic::{midranks, Contrast, Values, TIE};
use crate::base::checks::{check_finite, check_shape};
use crate::base::doubles::largest_magnitude;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::lanes::{masked, LANES};
use crate::contract::tail::{Alternative, Rule};
use crate::data::algebra::Basis;
use crate::randomize::dealer::MOST_GROUPS;
use crate::randomize::design::Design;
use crate::randomize::generator::Generator;

/// The effects in a design. With a single group, the test changes signs.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    /// What a shift of 1 adds to each error. Both list all the objects for one response after
    /// another.
    pub effects: &'a [f64],
    /// Whether the errors of one sample are first given random signs, as those of groups are
    /// shuffled.
    pub symmetrized: bool,
}

impl Pattern<'_> {
    pub(super) fn design(&self, groups: &[u32], strata: Option<&[u32]>) -> Result<Design> {
        check_finite(self.effects.iter())?;
        check_shape(self.effects.len() % groups.len().max(1), 0)?;
        if groups.iter().all(|&group| group == 0) {
            return Design::of_pairs(groups.len(), |_| true);
        }
        let design = Design::new(groups, strata)?;
        if design.groups() > MOST_GROUPS || !design.is_proportional() {
            return Err(Error::Input(Flaw::UnsuitedPower));
        }
        Ok(design)
    }
}

pub(super) struct PatternTrial<'a> {
    design: &'a Design,
    of_signs: bool,
    /// Whether the statistic has a sign.
    signed: bool,
    /// The scores at each shift.
    scores: Vec<Basis>,
}

impl<'a> PatternTrial<'a> {
    pub fn new(
        (pattern, objects): (Pattern, usize),
        (contrast, design, shifts): (Contrast, &'a Design, &[f64]),
        mut errors: Vec<f64>,
        generator: &mut Generator,
    ) -> Self {
        let of_signs = design.objects() > objects;
        let mut moves = Vec::from_iter((0..objects).map(|at| (at, 1.0)));
        for (at, stratum) in design.strata.iter().enumerate() {
            let mut order = stratum.objects.clone();
            generator.shuffle(&mut order);
            if !of_signs {
                stratum
                    .objects
                    .iter()
                    .zip(order)
                    .for_each(|(&to, from)| moves[to as usize].0 = from as usize);
            } else if pattern.symmetrized && order != stratum.objects {
                moves[at].1 = -1.0;
            }
        }
        for response in errors.chunks_mut(objects) {
            let moved = Vec::from_iter(moves.iter().map(|&(from, sign)| sign * response[from]));
            response.copy_from_slice(&moved);
        }
        let at_shift = |shift: &f64| {
            let mut basis = Basis::default();
            for (errors, effects) in errors.chunks(objects).zip(pattern.effects.chunks(objects)) {
                let unit = largest_magnitude(errors).max(largest_magnitude(effects) * shift.abs());
                let unit = unit.max(f64::MIN_POSITIVE);
                let value = |(error, effect): (&f64, &f64)| error / unit + shift * effect / unit;
                let values = errors.iter().zip(effects).map(value).collect();
                basis.extend(if of_signs {
                    signed(contrast, values)
                } else {
                    centred(contrast, values, design)
                });
            }
            basis
        };
        let signed = of_signs && errors.len() == objects;
        Self { design, of_signs, signed, scores: shifts.iter().map(at_shift).collect() }
    }
}

/// The scores of one sample. Zeros score 0, and are not ranked.
fn signed(contrast: Contrast, mut values: Vec<f64>) -> Vec<f64> {
    values.iter_mut().filter(|value| value.abs() < TIE / 100.0).for_each(|value| *value = 0.0);
    let sign = |value: &f64| f64::from(*value > 0.0) - f64::from(*value < 0.0);
    match contrast {
        Contrast::Mean | Contrast::Studentized => values,
        Contrast::Median => values.iter().map(sign).collect(),
        Contrast::Wilcoxon => {
            let zeros = values.iter().filter(|&&value| value == 0.0).count() as f64;
            let ranks = midranks(&Vec::from_iter(values.iter().map(|value| value.abs())));
            values.iter().zip(ranks).map(|(value, rank)| sign(value) * (rank - zeros)).collect()
        }
    }
}

/// The scores of groups, about the mean of each stratum.
fn centred(contrast: Contrast, mut values: Vec<f64>, design: &Design) -> Vec<f64> {
    if contrast == Contrast::Wilcoxon {
        values = midranks(&values);
    }
    for objects in design.strata.iter().map(|stratum| &stratum.objects) {
        let first = values[objects[0] as usize];
        let sum: f64 = objects.iter().map(|&at| values[at as usize] - first).sum();
        let mean = sum / objects.len() as f64;
        objects.iter().for_each(|&at| values[at as usize] = values[at as usize] - first - mean);
    }
    values
}

impl Values for PatternTrial<'_> {
    fn slack(&self) -> f64 {
        TIE * self.design.objects() as f64
    }

    #[inline(always)]
    fn values(&self, splits: &Splits, shift: usize) -> [f64; LANES] {
        let (mut values, last) = ([0.0; LANES], self.design.groups() - 1);
        for scores in &self.scores[shift].columns {
            // The sums add up to 0, which gives the last of them.
            let mut rest = [0.0; LANES];
            for group in 0..last {
                let mut sums =
                    [if self.of_signs { -scores.iter().sum::<f64>() / 2.0 } else { 0.0 }; LANES];
                let objects = splits.samples.iter().step_by(1 + usize::from(self.of_signs));
                for (labels, &score) in objects.zip(scores) {
                    for (sum, &label) in sums.iter_mut().zip(&labels.0) {
                        *sum += masked(label == group as u8, score);
                    }
                }
                if self.signed {
                    return sums;
                }
                let weight = (self.design.sizes[group] as f64).recip();
                for lane in 0..LANES {
                    values[lane] += weight * sums[lane] * sums[lane];
                    rest[lane] -= sums[lane];
                }
            }
            let weight = (self.design.sizes[last] as f64).recip();
            values.iter_mut().zip(rest).for_each(|(value, sum)| *value += weight * sum * sum);
        }
        values
    }

    fn rule(&self, asked: Rule) -> Rule {
        Rule {
            alternative: if self.signed { asked.alternative } else { Alternative::Greater },
            ..asked
        }
    }
}
