//! Ranks compared without assuming that the groups have one shape or spread.
//!
//! An object's placement is the number of objects in another group that lie below it. The variance
//! of a contrast of ranks follows from how the placements vary within each group. For two groups
//! this gives the statistic of Brunner and Munzel (2000), and for more a Wald statistic over its
//! degrees of freedom. Each stratum is ranked by itself, and a unit's rows together count as one.

use std::ops::Range;

use super::contrasts::{rows_in, whitening};
use super::weight;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{masked, Batch, Lanes, LANES};
use crate::data::algebra::{add_scaled, dot, Symmetric};
use crate::data::scores::{Key, Ranking};
use crate::randomize::design::Design;
use crate::statistics::comparison::{bounded, unbounded, Comparison, Kernel, TRUSTED_SHARE};

pub(crate) struct Placements {
    pub design: Design,
    strata: Vec<Ranked>,
    /// The mean rank of each object, about that of its stratum.
    ranks: Vec<f64>,
    pub df: usize,
    /// For t, the sign that puts the caller's group 0 first. `None` gives F.
    sign: Option<f64>,
    has_units: bool,
}

struct Ranked {
    /// Its place among the design's strata.
    index: usize,
    /// The object of each row and its share in that, in increasing order of their values.
    rows: Vec<(usize, f64)>,
    ties: Vec<Range<usize>>,
    /// For each group in turn, the weight of a rank in each contrast.
    weights: Vec<f64>,
}

/// The contrasts of the ranks.
struct Contrasts {
    effects: Vec<f64>,
    covariance: Symmetric,
    /// The sum that gives Satterthwaite's degrees of freedom to the first.
    satterthwaite: f64,
}

impl Placements {
    /// `members` lists the rows of each object, unless each is one row. `signed` needs two groups.
    pub fn new(
        (keys, members): (&[Key], Option<&[Vec<u32>]>),
        design: Design,
        signed: bool,
        job: &Job,
    ) -> Result<Self> {
        let mut objects = Vec::from_iter((0..keys.len()).map(|row| (row, 1.0)));
        let design = if let Some(members) = members {
            for (unit, rows) in members.iter().enumerate() {
                rows.iter()
                    .for_each(|&row| objects[row as usize] = (unit, 1.0 / rows.len() as f64));
            }
            design
        } else {
            // Sorted, so that the draws do not depend on the order of the rows.
            let (strata, mut order) =
                (design.stratum_of_objects(), Vec::from_iter(0..keys.len() as u32));
            order.sort_by(|&a, &b| {
                let (a, b) = (a as usize, b as usize);
                keys[a].value.total_cmp(&keys[b].value).then(strata[a].cmp(&strata[b]))
            });
            order.iter().enumerate().for_each(|(new, &old)| objects[old as usize].0 = new);
            design.reordered(&order)
        };
        let (whitening, stratum_of) = (whitening(&design, job)?, design.stratum_of_objects());
        let mut rows = vec![Vec::new(); design.strata.len()];
        (0..).zip(&objects).for_each(|(row, own)| rows[stratum_of[own.0] as usize].push(row));
        let (df, mut ranks, mut strata) =
            (whitening.nrows(), vec![0.0; design.objects()], Vec::new());
        for (index, stratum) in design.strata.iter().enumerate().filter(|own| own.1.quota.len() > 1)
        {
            let Ranking { order, ties } = Ranking::new(keys, rows[index].iter().copied());
            let rows = Vec::from_iter(order.iter().map(|&row| objects[row as usize]));
            let size = stratum.objects.len() as f64;
            let mut below = -size / 2.0;
            for tie in &ties {
                let tied: f64 = rows[tie.clone()].iter().map(|row| row.1).sum();
                rows[tie.clone()]
                    .iter()
                    .for_each(|row| ranks[row.0] += row.1 * (below + tied / 2.0));
                below += tied;
            }
            let mut weights = vec![0.0; design.groups() * df];
            for (&(group, _), row) in stratum.quota.iter().zip(rows_in(stratum, &whitening)) {
                add_scaled(&mut weights[group * df..][..df], size.recip(), &row);
            }
            strata.push(Ranked { index, rows, ties, weights });
        }
        let sign = signed.then_some(if design.renumbered[0] == 0 { 1.0 } else { -1.0 });
        Ok(Self { design, strata, ranks, df, sign, has_units: members.is_some() })
    }

    fn contrasts(&self, labels: &[u32]) -> Contrasts {
        let df = self.df;
        let (mut effects, mut covariance) = (vec![0.0; df], Symmetric::zeros(df));
        let mut room = vec![0.0; (labels.len() + self.design.groups() + 2) * df];
        let (influences, room) = room.split_at_mut(labels.len() * df);
        let (below, room) = room.split_at_mut(df);
        let (tied, means) = room.split_at_mut(df);
        let (mut satterthwaite, mut cells) = (0.0, vec![[0.0; 2]; self.design.groups()]);
        for Ranked { index, rows, ties, weights } in &self.strata {
            let weights = |object: usize| &weights[labels[object] as usize * df..][..df];
            below.fill(0.0);
            for tie in ties {
                tied.fill(0.0);
                rows[tie.clone()]
                    .iter()
                    .for_each(|row| add_scaled(tied, row.1 / 2.0, weights(row.0)));
                add_scaled(below, 1.0, tied);
                for &(object, share) in &rows[tie.clone()] {
                    add_scaled(&mut influences[object * df..][..df], -share, below);
                }
                add_scaled(below, 1.0, tied);
            }
            let stratum = &self.design.strata[*index];
            let objects =
                || stratum.objects.iter().map(|&at| (at as usize, labels[at as usize] as usize));
            means.fill(0.0);
            stratum.quota.iter().for_each(|&(group, count)| cells[group] = [f64::from(count), 0.0]);
            // An object that is alone in its group is measured from the null value, which is 0.
            for (object, group) in objects() {
                let (influence, count) = (&mut influences[object * df..][..df], cells[group][0]);
                add_scaled(&mut effects, self.ranks[object], weights(object));
                add_scaled(influence, self.ranks[object], weights(object));
                add_scaled(
                    &mut means[group * df..][..df],
                    f64::from(count > 1.0) / count,
                    influence,
                );
            }
            for (object, group) in objects() {
                let (influence, count) = (&mut influences[object * df..][..df], cells[group][0]);
                add_scaled(influence, -1.0, &means[group * df..][..df]);
                let inflation = count / (count - 1.0).max(1.0);
                covariance.add_square(inflation, influence);
                cells[group][1] += inflation * influence[0] * influence[0];
            }
            let term = |&(group, _): &(usize, u32)| {
                cells[group][1].powi(2) / (cells[group][0] - 1.0).max(1.0)
            };
            satterthwaite += stratum.quota.iter().map(term).sum::<f64>();
        }
        Contrasts { effects, covariance, satterthwaite }
    }

    /// For two groups: the chance that an object of the first lies above one of the second, ties
    /// counting a half; its standard error; and the degrees of freedom of that.
    pub fn relative_effect(&self) -> [f64; 3] {
        let Contrasts { effects, covariance, satterthwaite } = self.contrasts(&self.design.labels);
        let Some((effect, sign)) = effects.first().zip(self.sign) else { return [f64::NAN; 3] };
        // The whitening makes a contrast of unit variance, and so divides by this.
        let scale = self.design.strata.iter().map(weight).sum::<f64>().sqrt();
        let variance = Some(covariance.entries[0]).filter(|&x| x > self.rounding()).unwrap_or(0.0);
        let estimate = ((0.5 + sign * effect / scale) * 1e14).round() / 1e14;
        [estimate, variance.sqrt() / scale, variance * variance / satterthwaite]
    }

    /// A square below this is rounding error.
    fn rounding(&self) -> f64 {
        1e-28 * self.ranks.len() as f64
    }

    /// Each lane is a running count of the first group, so the sums are whole and exact.
    fn in_lanes(&self, batch: &Batch, job: &Job) -> Lanes<f64> {
        const WIDTH: usize = 32;
        let Some(sign) = self.sign.filter(|_| !self.has_units) else { return Lanes::all(f64::NAN) };
        job.instructions.run(
            #[inline(always)]
            || {
                let mut values = Lanes::all(0.0);
                for first in (0..LANES).step_by(WIDTH) {
                    let [mut effects, mut variances, mut most] = [[0.0; WIDTH]; 3];
                    for Ranked { index, rows, ties, .. } in &self.strata {
                        let [mut below, mut sums, mut xs, mut ys] = [[0.0; WIDTH]; 4];
                        for tie in ties {
                            let mut tied = [0.0; WIDTH];
                            for row in &rows[tie.clone()] {
                                let labels = &batch[row.0].0[first..first + WIDTH];
                                (0..WIDTH)
                                    .for_each(|lane| tied[lane] += masked(labels[lane] == 0, 1.0));
                            }
                            let (middle, size) =
                                ((tie.start + tie.end) as f64 / 2.0, tie.len() as f64);
                            for lane in 0..WIDTH {
                                let of_second = below[lane] + 0.5 * tied[lane];
                                let of_first = middle - of_second;
                                sums[lane] += tied[lane] * of_first;
                                xs[lane] += tied[lane] * of_first * of_first;
                                ys[lane] += (size - tied[lane]) * (of_second * of_second);
                                below[lane] += tied[lane];
                            }
                        }
                        let [m, n] =
                            [0, 1].map(|own| self.design.strata[*index].quota_of(own) as f64);
                        let (scale, pairs) = ((m + n).recip(), m * n);
                        for lane in 0..WIDTH {
                            let excess = sums[lane] - pairs / 2.0;
                            let part = |count: f64, sum: f64, squares: f64| {
                                let spread = (count * squares - sum * sum) / (count - 1.0);
                                if count > 1.0 {
                                    spread
                                } else {
                                    excess * excess
                                }
                            };
                            effects[lane] += scale * excess;
                            variances[lane] += scale
                                * scale
                                * (part(m, sums[lane], xs[lane])
                                    + part(n, pairs - sums[lane], ys[lane]));
                            most[lane] += scale * scale * (xs[lane] + ys[lane]);
                        }
                    }
                    for lane in 0..WIDTH {
                        let trusted = variances[lane] > TRUSTED_SHARE * most[lane];
                        let value = sign * bounded(effects[lane], variances[lane]);
                        values.0[first + lane] = if trusted { value } else { f64::NAN };
                    }
                }
                values
            },
        )
    }
}

impl Comparison for Placements {
    const IN_LANES: Option<Kernel<Self>> = Some(Self::in_lanes);

    fn of(&self, labels: &[u32]) -> f64 {
        let Contrasts { effects, mut covariance, .. } = self.contrasts(labels);
        if dot(&effects, &effects) <= self.rounding() {
            return 0.0;
        }
        if let [effect] = effects[..] {
            return bounded(
                self.sign.map_or(effect.abs(), |sign| sign * effect),
                covariance.entries[0],
            );
        }
        let ratio = covariance.quadratic(&effects, self.rounding()) / self.df as f64;
        // So large a value comes from a group that lies wholly beyond the others.
        if ratio < 1e9 {
            bounded(ratio.sqrt(), 1.0)
        } else {
            1.0
        }
    }

    fn error(&self) -> f64 {
        1e-11 + 8.0 * self.ranks.len() as f64 * f64::EPSILON
    }

    fn work(&self) -> f64 {
        let rows: usize = self.strata.iter().map(|stratum| stratum.rows.len()).sum();
        (200 + rows * (10 + 3 * self.df) + self.ranks.len() * (15 + self.df * self.df)) as f64
    }

    fn is_signed(&self) -> bool {
        self.sign.is_some()
    }

    fn reported(&self, value: f64) -> f64 {
        unbounded(value).powi(if self.is_signed() { 1 } else { 2 })
    }
}
