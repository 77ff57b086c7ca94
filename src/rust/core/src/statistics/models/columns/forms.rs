//! The statistic of one response on a batch of arrangements, in double precision.

use super::reading::Column;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::family::Scale;
use crate::data::algebra::Basis;
use crate::randomize::design::Design;
use crate::statistics::models::layout::{Against, Layout};
use crate::statistics::models::sandwich::{ByRows, ByStrata, Projector, Sandwich};

/// A group's variance is taken to be at least this, the response's sum of squares being 1.
const LEAST_VARIANCE: f64 = 1e-14;

pub(super) enum Form {
    /// One sample's t, whose values have their signs changed.
    Signs,
    /// t or F of one factor, or Welch's, on the values that are present. `direction` is positive if
    /// the term is the first group less the second.
    Groups { welch: bool, direction: f64 },
    /// t or F of any other term. Each column of the basis has an entry for each group, and the
    /// term's come last.
    Pooled(Vec<Vec<f64>>),
    /// Wald's statistic with the HC3 covariance. The rows have their signs changed, or are moved.
    Rows { sandwich: Sandwich, term: Vec<f64> },
    /// F against the strata's own effects. `signs` has the sign, if any, that each row takes.
    Strata { fit: Projector, effects: Vec<Vec<f64>>, signs: Vec<Option<usize>> },
}

impl Form {
    /// Also gives the reference set.
    pub fn new(layout: Option<&Layout>, rows: usize) -> Result<(Self, Design)> {
        let signs = |count: usize| Design::of_pairs(count, |_| true);
        let Some(layout) = layout else { return Ok((Self::Signs, signs(rows)?)) };
        let (design, term) = (layout.design.clone(), &layout.basis[layout.tested.clone()]);
        let columns = [layout.others(), term.to_vec()].concat();
        let fit = |mut columns: Vec<Vec<f64>>| {
            if !layout.absorbed {
                columns.insert(0, vec![(rows as f64).sqrt().recip(); rows]);
            }
            Projector { probes: columns.clone(), columns, tested: term.len() }
        };
        let (alone, direction) =
            (layout.has_one_factor() && !layout.absorbed, layout.by_group(&term[0])[0]);
        Ok(match layout.error {
            Against::Groups if !alone || design.sizes[0] < 2 => {
                return Err(Error::Input(Flaw::LoneValue))
            }
            Against::Groups => (Self::Groups { welch: true, direction }, design),
            Against::Residuals | Against::Raw if alone => {
                (Self::Groups { welch: false, direction }, design)
            }
            Against::Residuals | Against::Raw => (
                Self::Pooled(columns.iter().map(|column| layout.by_group(column)).collect()),
                design,
            ),
            Against::Rows => {
                let levels = if layout.absorbed { &design.strata[..] } else { &[] };
                let sandwich =
                    Sandwich::Rows(ByRows::new(&fit(columns), levels, &vec![1.0; rows], 1.0));
                // Each row is a group of its own, so that a moved residual can be told where it is.
                let design = if design.given.is_some() { design.of_places() } else { signs(rows)? };
                (Self::Rows { sandwich, term: term[0].clone() }, design)
            }
            Against::Strata(effects) => {
                let effects = Vec::from_iter(effects.chunks(rows).map(<[f64]>::to_vec));
                let (mut of_rows, mut count) = (vec![None; rows], 0);
                for objects in design.strata.iter().map(|stratum| &stratum.objects) {
                    if effects
                        .iter()
                        .any(|effect| objects.iter().any(|&at| effect[at as usize] != 0.0))
                    {
                        objects.iter().for_each(|&at| of_rows[at as usize] = Some(count));
                        count += 1;
                    }
                }
                if design.given.is_some() || count == 0 {
                    return Err(Error::Input(Flaw::FewUnits));
                }
                (Self::Strata { fit: fit(columns), effects, signs: of_rows }, signs(count)?)
            }
        })
    }

    /// What one response needs of its own, if the term is judged against the strata's effects.
    pub fn own(&self, layout: Option<&Layout>, residuals: &[f64]) -> Option<ByStrata> {
        let (Self::Strata { fit, effects, .. }, Some(layout)) = (self, layout) else { return None };
        let mut model = Basis::default();
        model.columns.clone_from(&fit.columns);
        Some(ByStrata::new((fit, &model), &layout.design.strata, effects, &[residuals.to_vec()]))
    }

    /// The number of vectors that `weights` gives.
    pub fn vectors(&self, design: &Design) -> usize {
        match self {
            Self::Groups { .. } => design.groups() - 1,
            Self::Pooled(columns) => columns.len(),
            Self::Signs | Self::Rows { .. } | Self::Strata { .. } => 1,
        }
    }

    /// Vectors with an entry for each row, or each sign, in each lane.
    pub fn weights(&self, design: &Design, groups: &[Lanes<u32>]) -> Vec<Vec<Lanes<f64>>> {
        let vector = |entries: &[f64], step: usize| {
            Vec::from_iter(
                groups.iter().step_by(step).map(|own| own.map(|group| entries[group as usize])),
            )
        };
        match self {
            Self::Groups { .. } => {
                let indicator =
                    |of: u32| groups.iter().map(|own| own.map(|at| f64::from(at == of))).collect();
                (0..design.groups() as u32 - 1).map(indicator).collect()
            }
            Self::Pooled(columns) => columns.iter().map(|column| vector(column, 1)).collect(),
            Self::Rows { .. } if design.given.is_some() => {
                let mut sources = vec![Lanes::all(0.0); groups.len()];
                for (row, places) in groups.iter().enumerate() {
                    (0..LANES)
                        .for_each(|lane| sources[places.0[lane] as usize].0[lane] = row as f64);
                }
                vec![sources]
            }
            Self::Signs | Self::Rows { .. } | Self::Strata { .. } => vec![vector(&[1.0, -1.0], 2)],
        }
    }

    #[inline(always)]
    pub fn keys(
        &self,
        (column, own): (&Column, Option<&Sandwich>),
        weights: &[Vec<Lanes<f64>>],
        (design, scale): (&Design, Scale),
    ) -> Lanes<f64> {
        let (values, mut keys) = (&column.residuals[..], Lanes::all(0.0));
        match self {
            Self::Signs => {
                let count = if column.present.is_empty() {
                    values.len() as f64
                } else {
                    column.present.iter().sum()
                };
                let sums = weighted(values, &weights[0]);
                for (key, sum) in keys.0.iter_mut().zip(sums.0) {
                    let effect = sum * sum / count;
                    *key = scale.key(effect * (count - 1.0), 1.0 - effect, sum);
                }
            }
            Self::Groups { welch, direction } => {
                let sums = GroupSums::new(column, weights, &design.sizes, *welch);
                keys = if *welch {
                    sums.welch(scale, *direction)
                } else {
                    sums.pooled(scale, *direction)
                };
            }
            Self::Pooled(columns) => {
                let (mut explained, mut last) = ([Lanes::all(0.0); 2], Lanes::all(0.0));
                for (at, vector) in weights.iter().enumerate() {
                    last = weighted(values, vector);
                    let part = &mut explained[usize::from((columns.len() - at) as f64 <= scale.df)];
                    part.0.iter_mut().zip(last.0).for_each(|(sum, x)| *sum += x * x);
                }
                for lane in 0..LANES {
                    let (left, effect) = (1.0 - explained[0].0[lane], explained[1].0[lane]);
                    let key = scale.key(
                        effect / scale.df,
                        (left - effect) / scale.df_residual,
                        last.0[lane],
                    );
                    keys.0[lane] = if left > 1e-12 { key } else { 0.0 };
                }
            }
            Self::Rows { sandwich, term } => {
                let mut moved = Vec::with_capacity(values.len());
                for (value, weights) in values.iter().zip(&weights[0]) {
                    moved.push(match design.given {
                        Some(_) => weights.map(|source| values[source as usize]),
                        None => weights.map(|sign| sign * value),
                    });
                }
                let ratios = sandwich.statistic(
                    #[inline(always)]
                    |row| moved[row].0,
                );
                keys = of_ratios(ratios, weighted(term, &moved), scale);
            }
            Self::Strata { fit, signs, .. } => {
                let mut parts = vec![0.0; weights[0].len()];
                for ((sign, value), x) in
                    signs.iter().zip(values).zip(&fit.columns[fit.columns.len() - 1])
                {
                    sign.iter().for_each(|&sign| parts[sign] += value * x);
                }
                if let Some(own) = own {
                    let ratios = own.statistic(
                        #[inline(always)]
                        |at| weights[0][at].0,
                    );
                    keys = of_ratios(ratios, weighted(&parts, &weights[0]), scale);
                }
            }
        }
        keys
    }
}

/// The group of each object in every lane, as it was observed.
pub(super) fn observed_groups(design: &Design) -> Vec<Lanes<u32>> {
    design.labels.iter().map(|&label| Lanes::all(label)).collect()
}

#[inline(always)]
fn of_ratios(ratios: [f64; LANES], directions: Lanes<f64>, scale: Scale) -> Lanes<f64> {
    Lanes(std::array::from_fn(|lane| scale.key(ratios[lane].min(1e30), 1.0, directions.0[lane])))
}

/// In each lane, the sum of the `values` times their `weights`, taken in their order.
#[inline(always)]
fn weighted(values: &[f64], weights: &[Lanes<f64>]) -> Lanes<f64> {
    const WIDTH: usize = 32;
    let mut sums = Lanes::all(0.0);
    for first in (0..LANES).step_by(WIDTH) {
        let mut own = [0.0; WIDTH];
        for (value, weights) in values.iter().zip(weights) {
            own.iter_mut()
                .zip(&weights.0[first..first + WIDTH])
                .for_each(|(sum, x)| *sum += value * x);
        }
        sums.0[first..first + WIDTH].copy_from_slice(&own);
    }
    sums
}

/// For each group, the number of its values, their sum, and if it is wanted the sum of their
/// squares.
struct GroupSums(Vec<[Lanes<f64>; 3]>);

impl GroupSums {
    #[inline(always)]
    fn new(
        column: &Column,
        indicators: &[Vec<Lanes<f64>>],
        sizes: &[usize],
        squared: bool,
    ) -> Self {
        let Column { residuals, present, .. } = column;
        let squares = Vec::from_iter(residuals.iter().filter(|_| squared).map(|x| x * x));
        let count = if present.is_empty() { residuals.len() as f64 } else { present.iter().sum() };
        let (mut groups, mut rest) =
            (Vec::with_capacity(sizes.len()), [count, 0.0, 1.0].map(Lanes::all));
        for (indicator, &size) in indicators.iter().zip(sizes) {
            let count = if present.is_empty() {
                Lanes::all(size as f64)
            } else {
                weighted(present, indicator)
            };
            let own = [count, weighted(residuals, indicator), weighted(&squares, indicator)];
            for (rest, own) in rest.iter_mut().zip(&own) {
                (0..LANES).for_each(|lane| rest.0[lane] -= own.0[lane]);
            }
            groups.push(own);
        }
        groups.push(rest);
        Self(groups)
    }

    /// A lane in which some group has no value has the key 0.
    #[inline(always)]
    fn pooled(&self, scale: Scale, direction: f64) -> Lanes<f64> {
        let (mut between, mut free, mut fewest) = ([0.0; LANES], [0.0; LANES], [f64::MAX; LANES]);
        for [count, sum, _] in &self.0 {
            for lane in 0..LANES {
                between[lane] += sum.0[lane] * sum.0[lane] / count.0[lane];
                free[lane] += count.0[lane] - 1.0;
                fewest[lane] =
                    if count.0[lane] < fewest[lane] { count.0[lane] } else { fewest[lane] };
            }
        }
        let mut keys = Lanes::all(0.0);
        for lane in 0..LANES {
            let effect = between[lane] / scale.df * free[lane];
            let key = scale.key(effect, 1.0 - between[lane], direction * self.0[0][1].0[lane]);
            keys.0[lane] = if fewest[lane] > 0.0 { key } else { 0.0 };
        }
        keys
    }

    /// A lane in which some group has under two values has the key 0.
    #[inline(always)]
    fn welch(&self, scale: Scale, direction: f64) -> Lanes<f64> {
        let mut parts = Vec::with_capacity(self.0.len());
        let (mut total, mut centre, mut fewest) = ([0.0; LANES], [0.0; LANES], [f64::MAX; LANES]);
        for [count, sum, squares] in &self.0 {
            let (mut means, mut weights) = ([0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                let count = count.0[lane];
                means[lane] = sum.0[lane] / count;
                let within = squares.0[lane] - sum.0[lane] * means[lane];
                weights[lane] = count * (count - 1.0)
                    / if within > LEAST_VARIANCE { within } else { LEAST_VARIANCE };
                total[lane] += weights[lane];
                centre[lane] += weights[lane] * means[lane];
                fewest[lane] = if count < fewest[lane] { count } else { fewest[lane] };
            }
            parts.push((means, weights, count));
        }
        let (mut between, mut unevenness) = ([0.0; LANES], [0.0; LANES]);
        for (means, weights, count) in &parts {
            for lane in 0..LANES {
                between[lane] += weights[lane] * (means[lane] - centre[lane] / total[lane]).powi(2);
                unevenness[lane] +=
                    (1.0 - weights[lane] / total[lane]).powi(2) / (count.0[lane] - 1.0);
            }
        }
        let (mut keys, factor) =
            (Lanes::all(0.0), 2.0 * (scale.df - 1.0) / (scale.df * (scale.df + 2.0)));
        for lane in 0..LANES {
            let (error, gap) =
                (1.0 + factor * unevenness[lane], parts[0].0[lane] - parts[1].0[lane]);
            let key = scale.key(between[lane] / scale.df, error, direction * gap);
            keys.0[lane] = if fewest[lane] > 1.0 && between[lane] > 1e-15 { key } else { 0.0 };
        }
        keys
    }
}
