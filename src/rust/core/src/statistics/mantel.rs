//! The correlation between the entries of two symmetric matrices, when the objects of the first
//! are permuted: Mantel's test, and the distance correlation.

use crate::base::error::{Activity, Result};
use crate::base::instructions::products::{narrowed, ROUNDING};
use crate::base::instructions::{Tile, SIDE};
use crate::base::job::Job;
use crate::base::lanes::Lanes;
use crate::contract::statistic::{ListScreen, Scratch, Statistic};
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::plan::Test;
use crate::data::algebra::dot_in_lanes;
use crate::data::packed::Packed;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// The whole number that stands for a correlation of 1.
pub(crate) const SCALE: f64 = (1_u64 << 50) as f64;
/// Correlations that differ by less than this tie.
const SLACK: f64 = 1e-11;
/// The columns that are added up in single precision.
const STRETCH: usize = 256;
/// The screen leaves a draw in doubt if the control explains more than this share of it.
const MOST_EXPLAINED: f64 = 0.75;

/// Each matrix has a sum of squares of 1, or is all 0.
pub(crate) struct Mantel {
    /// Each object is a group of its own.
    design: Design,
    moved: Packed,
    /// The other matrix and, for a partial correlation, the control, to which it is orthogonal.
    fixed: Vec<Packed>,
    centre: f64,
    observed: i128,
}

impl Mantel {
    pub fn new(design: Design, moved: Packed, fixed: Vec<Packed>) -> Self {
        let centre = mean_within(&design, &moved, &fixed[0]);
        let mut statistic = Self { design, moved, fixed, centre, observed: 0 };
        statistic.observed = statistic.observe();
        statistic
    }
}

/// The mean sum of products over the reference set. Without strata it is taken as 0, which it is
/// for matrices that are centred off their diagonals.
fn mean_within(design: &Design, moved: &Packed, fixed: &Packed) -> f64 {
    if design.strata.len() == 1 {
        return 0.0;
    }
    let (strata, ones) = (design.stratum_of_objects(), vec![1.0; moved.size]);
    let (mut means, size) =
        (moved.pooled(&strata, &ones), |at: usize| design.strata[at].objects.len());
    for a in 0..means.size {
        for (b, mean) in (a..).zip(means.row_mut(a)) {
            *mean /= (size(a) * (size(b) - usize::from(a == b))).max(1) as f64;
        }
    }
    means.inner(&fixed.pooled(&strata, &ones))
}

/// The partial correlation, from the sums of products with the other matrix and the control.
fn partial([with_other, with_control]: [f64; 2]) -> f64 {
    let left = 1.0 - with_control * with_control;
    if left > 1e-10 {
        with_other / left.sqrt()
    } else {
        0.0
    }
}

impl Statistic for Mantel {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        let (order, moved, mut sums) = (&arrangement.objects, &mut scratch.numbers, [0.0; 2]);
        for (a, &object) in order.iter().enumerate() {
            moved.clear();
            moved.extend(order[a..].iter().map(|&b| self.moved.at(object as usize, b as usize)));
            moved[0] /= 2.0;
            for (sum, fixed) in sums.iter_mut().zip(&self.fixed) {
                *sum += 2.0 * dot_in_lanes(moved, fixed.row(a));
            }
        }
        (partial(sums) * SCALE).round() as i64 as i128
    }

    fn work(&self) -> f64 {
        self.moved.size as f64 * (12.0 + self.moved.size as f64)
    }

    fn list_screen(&self, job: &Job) -> Result<Option<Box<dyn ListScreen + '_>>> {
        let (size, tiles) = (self.moved.size, (self.moved.size + SIDE - 1) / SIDE);
        Packed::admit(size, 2.0 + 2.0 * self.fixed.len() as f64, job)?;
        job.limits.check_work(Activity::Distances, 4.0 * (size as f64).powi(2))?;
        let tile = |matrix: &Packed, row: usize, tile: usize| {
            let entry = |column| if column < size { narrowed(matrix.at(row, column)) } else { 0.0 };
            Tile(std::array::from_fn(|at| entry(tile * SIDE + at)))
        };
        let rows =
            job.map(size, |row| Ok((0..tiles).map(|at| tile(&self.moved, row, at)).collect()))?;
        let bands =
            |matrix| job.map(tiles, |at| Ok((0..size).map(|row| tile(matrix, row, at)).collect()));
        Ok(Some(Box::new(Narrow {
            rows,
            bands: self.fixed.iter().map(bands).collect::<Result<_>>()?,
        })))
    }
}

impl Test for Mantel {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        let tied = TieWindow::around(self.observed, (SLACK * SCALE) as i128);
        Tail::about_mean(rule, tied, self.centre * SCALE)
    }
}

/// The whole squares, in single precision.
struct Narrow {
    /// Those of the moved matrix.
    rows: Vec<Vec<Tile>>,
    /// For each fixed matrix and each band of its rows, the columns of that band.
    bands: Vec<Vec<Vec<Tile>>>,
}

impl ListScreen for Narrow {
    fn estimate(
        &self,
        list: &[Arrangement],
        scratch: &mut Scratch,
        job: &Job,
    ) -> Result<Lanes<f64>> {
        let (size, width) = (self.rows.len(), SIDE * self.rows[0].len());
        let (places, mut sums) = (&mut scratch.objects, Lanes::all([0.0; 2]));
        places.clear();
        places.resize(list.len() * width, 0);
        for (drawn, places) in list.iter().zip(places.chunks_mut(width)) {
            (0..).zip(&drawn.objects).for_each(|(at, &object)| places[object as usize] = at);
        }
        // A band is read in a random order, which is slow until it is in the cache. So all the
        // draws use it in turn.
        for band in 0..width / SIDE {
            job.check()?;
            for ((drawn, places), sums) in list.iter().zip(places.chunks(width)).zip(&mut sums.0) {
                let object = |at: usize| drawn.objects[(band * SIDE + at).min(size - 1)] as usize;
                let rows: [&[Tile]; SIDE] = std::array::from_fn(|at| &self.rows[object(at)][..]);
                for (first, places) in (0..).step_by(STRETCH / SIDE).zip(places.chunks(STRETCH)) {
                    let rows = rows.map(|row| &row[first..]);
                    for (sum, bands) in sums.iter_mut().zip(&self.bands) {
                        *sum += f64::from(job.instructions.matched(rows, &bands[band], places));
                    }
                }
            }
        }
        let is_clear = |sums: [f64; 2]| sums[1] * sums[1] <= MOST_EXPLAINED;
        Ok(sums.map(|sums| if is_clear(sums) { partial(sums) * SCALE } else { f64::NAN }))
    }

    /// No sum of the absolute products passes 1. Dividing by what the control leaves can double the
    /// error of one sum, and more than treble that of the other.
    fn margin(&self) -> f64 {
        let roundings = (STRETCH.min(self.rows.len()) + 2 * SIDE + 4) as f64;
        SCALE * 1.01 * roundings * ROUNDING * if self.bands.len() > 1 { 5.5 } else { 1.0 }
    }
}
