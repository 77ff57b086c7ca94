//! A quick first pass for signs and for two groups, whose keys follow from sums over one group.
//!
//! The residuals are rounded to whole numbers of 31 bits, which tables add up several at a time.

use super::forms::Form;
use crate::base::instructions::Instructions;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::family::Scale;
use crate::randomize::design::Design;

/// The whole number that no sum of residuals, or of their squares, can pass.
const WHOLE: f64 = (1 << 30) as f64;

#[derive(Clone, Copy)]
enum Key {
    /// A multiple of the sum less half of the total.
    Linear(f32),
    /// Welch's. With s the sum and q that of the squares, this is `a s` over the root of
    /// `b s s + c q + d`.
    Welch([f32; 4]),
}

#[derive(Default)]
pub(super) struct Tables {
    of_values: Vec<u32>,
    squares: Vec<u32>,
    of_squares: Vec<u32>,
}

pub(super) struct SumScreen {
    key: Key,
    set: Instructions,
    /// The objects for each row: 2 for signs.
    step: usize,
    /// The rows, rounded up to whole tables.
    pub width: usize,
    /// The whole number that stands for a residual of 1.
    factor: f64,
    pub margin: f64,
}

impl SumScreen {
    pub fn new(form: &Form, design: &Design, scale: Scale, set: Instructions) -> Option<Self> {
        let [first, second] =
            <[usize; 2]>::try_from(&design.sizes[..]).ok()?.map(|size| size as f64);
        let step = if matches!(form, Form::Signs) { 2 } else { 1 };
        let (rows, both) = (design.objects() / step, first.recip() + second.recip());
        let (factor, single) = (WHOLE / (rows as f64).sqrt(), f64::from(f32::EPSILON));
        let sum_error = rows as f64 / factor;
        let linear =
            |slope: f64| (Key::Linear((slope / factor) as f32), 2.0 * slope.abs() * sum_error);
        let (key, error) = match form {
            Form::Signs => linear(2.0 / first.sqrt()),
            Form::Groups { welch: false, direction } => linear(both.sqrt().copysign(*direction)),
            Form::Pooled(columns) if columns.len() == 1 => linear(columns[0][0] - columns[0][1]),
            Form::Groups { welch: true, direction } => {
                let [own, other] = [first, second].map(|n| scale.df_residual / (n * (n - 1.0)));
                let square = both * both - own / first - other / second;
                let terms = [
                    both.copysign(*direction) / factor,
                    square / factor / factor,
                    (own - other) / WHOLE,
                    other,
                ];
                // The square under the root is a mean of these three, weighted by sums of squares.
                let range = both.max(own).max(other) / both.min(own).min(other);
                let errors =
                    2.0 * both.sqrt() * sum_error + 2.0 * rows as f64 / WHOLE + 4.0 * single;
                (Key::Welch(terms.map(|term| term as f32)), 1.5 * range * errors)
            }
            _ => return None,
        };
        let (together, margin) = (set.table_bits(), error + 4.0 * single);
        let width = (rows + together - 1) / together * together;
        (margin < 1e-3).then_some(Self { key, set, step, width, factor, margin })
    }

    /// Writes the `residuals` as whole numbers, and then the total that the key is to lose.
    pub fn narrow(&self, residuals: &[f64], whole: &mut [u32]) {
        let rounded = |x: f64| (x * self.factor + 0.5_f64.copysign(x)) as i32 as u32;
        whole.iter_mut().zip(residuals).for_each(|(to, &x)| *to = rounded(x));
        whole[self.width] = rounded(residuals.iter().sum::<f64>() / 2.0);
    }

    /// For each table, the bits of its rows that are in the first group.
    pub fn members(&self, groups: &[Lanes<u32>]) -> Vec<Lanes<u32>> {
        let (rows, columns) = (groups.iter().step_by(self.step), self.set.table_bits());
        let mut members = vec![Lanes::all(0); self.width / columns];
        for (row, own) in rows.enumerate() {
            let bits = members[row / columns].0.iter_mut();
            bits.zip(own.0)
                .for_each(|(bits, group)| *bits |= u32::from(group == 0) << (row % columns));
        }
        members
    }

    /// Makes the tables of a response's `whole` numbers, and of their squares if its key needs
    /// them.
    #[inline(always)]
    pub fn tabulate(&self, whole: &[u32], tables: &mut Tables) {
        let whole = &whole[..self.width];
        self.set.tabulate(whole, &mut tables.of_values);
        if matches!(self.key, Key::Welch(_)) {
            let rows = (WHOLE * WHOLE / (self.factor * self.factor) + 0.5) as u64;
            tables.squares.resize(self.width, 0);
            for (square, &x) in tables.squares.iter_mut().zip(whole) {
                let size = u64::from((x as i32).unsigned_abs());
                *square = ((size * size * rows) >> 30) as u32;
            }
            self.set.tabulate(&tables.squares, &mut tables.of_squares);
        }
    }

    #[inline(always)]
    pub fn estimates(&self, whole: &[u32], tables: &Tables, members: &[Lanes<u32>]) -> Lanes<f32> {
        let (sums, half) = (self.set.pick(&tables.of_values, members), whole[self.width]);
        let mut keys = sums.map(|sum| sum.wrapping_sub(half) as i32 as f32);
        match self.key {
            Key::Linear(slope) => keys = keys.map(|sum| sum * slope),
            Key::Welch([a, b, c, d]) => {
                let squares = self.set.pick(&tables.of_squares, members);
                for lane in 0..LANES {
                    let (s, q) = (keys.0[lane], squares.0[lane] as i32 as f32);
                    keys.0[lane] = a * s / (b * s * s + c * q + d).sqrt();
                }
            }
        }
        keys
    }
}
