//! A ratio of quadratic forms, in vectors whose entries follow the objects' groups.

use super::forms::Forms;
use super::ratios::Ratio;
use crate::base::error::Result;
use crate::base::instructions::products::narrowed;
use crate::base::instructions::Instructions;
use crate::base::job::Job;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::statistic::{ListScreen, Scratch, Statistic};
use crate::data::algebra::dot_in_lanes;
use crate::data::packed::Packed;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::statistics::models::refit::{signed_whole, Refit, UNIT};

/// Welch's statistic needs all its vectors at once, so it is screened for only so many groups.
const MOST_GROUPS: usize = 64;
/// A wider margin, on the scale of logarithms, would settle few draws.
const WIDEST_MARGIN: f64 = 0.05;

pub(super) struct Traces {
    /// Its objects are the rows of the matrices, or else pairs that give each row a sign.
    pub design: Design,
    pub matrices: Vec<Packed>,
    /// For each vector, its entry for an object in each group. Every vector has length 1.
    pub vectors: Vec<Vec<f64>>,
    pub ratio: Ratio,
    pub instructions: Instructions,
}

impl Traces {
    fn is_welch(&self) -> bool {
        matches!(self.ratio, Ratio::Welch { .. })
    }

    /// Tells `put` the group of each row of the matrices.
    #[inline(always)]
    fn place(&self, arrangement: &Arrangement, mut put: impl FnMut(usize, u32)) {
        let paired = u32::from(self.design.objects() > self.matrices[0].size);
        for group in 0..self.design.groups() {
            for &object in arrangement.members(group).iter().filter(|&object| object & paired == 0)
            {
                put((object >> paired) as usize, group as u32);
            }
        }
    }

    pub fn forms(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> Vec<f64> {
        let Scratch { objects: groups, numbers, .. } = scratch;
        let size = self.matrices[0].size;
        groups.resize(size, 0);
        self.place(arrangement, |row, group| groups[row] = group);
        numbers.clear();
        if self.is_welch() {
            numbers
                .extend(groups.iter().map(|&group| self.vectors[group as usize][group as usize]));
            return self.matrices[0].pooled(groups, numbers).entries;
        }
        for vector in &self.vectors {
            numbers.extend(groups.iter().map(|&group| vector[group as usize]));
        }
        let mut forms = vec![0.0; self.matrices.len() * self.vectors.len()];
        self.instructions.run(
            #[inline(always)]
            || {
                for (matrix, forms) in
                    self.matrices.iter().zip(forms.chunks_mut(self.vectors.len()))
                {
                    for a in 0..size {
                        let row = matrix.row(a);
                        for (form, vector) in forms.iter_mut().zip(numbers.chunks(size)) {
                            let sum = 2.0 * dot_in_lanes(row, &vector[a..]) - row[0] * vector[a];
                            *form += vector[a] * sum;
                        }
                    }
                }
            },
        );
        forms
    }

    fn exactly(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> f64 {
        self.ratio.of(&self.forms(arrangement, scratch), &[0.0; 2]).0
    }
}

impl Statistic for Traces {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        signed_whole(self.exactly(arrangement, scratch))
    }

    fn work(&self) -> f64 {
        let size = self.matrices[0].size as f64;
        let forms = if self.is_welch() { 5 } else { self.matrices.len() * self.vectors.len() };
        100.0 + forms as f64 * size * (8.0 + 0.05 * size)
    }

    fn list_screen(&self, job: &Job) -> Result<Option<Box<dyn ListScreen + '_>>> {
        if self.is_welch() && self.vectors.len() > MOST_GROUPS {
            return Ok(None);
        }
        let narrow: Vec<Forms> =
            self.matrices.iter().map(|matrix| Forms::new(matrix, job)).collect::<Result<_>>()?;
        let errors = Vec::from_iter(narrow.iter().map(Forms::error));
        let observed = self.forms(&Arrangement::observed(&self.design), &mut Scratch::default());
        // In a small design the error's sum of squares varies widely, but the bound is tiny.
        let room = 1.5 + 100.0 / self.matrices[0].size as f64;
        let margin = (room * self.ratio.of(&observed, &errors).1).min(WIDEST_MARGIN);
        let vectors = self.vectors.iter().map(|own| own.iter().map(|&x| narrowed(x)).collect());
        Ok(Some(Box::new(Narrow {
            traces: self,
            vectors: vectors.collect(),
            narrow,
            errors,
            margin,
        })))
    }
}

impl Refit for Traces {
    fn statistic(&self) -> f64 {
        self.exactly(&Arrangement::observed(&self.design), &mut Scratch::default())
    }

    fn rows(&self) -> usize {
        self.matrices[0].size
    }

    fn whole(statistic: f64) -> i128 {
        signed_whole(statistic)
    }
}

struct Narrow<'a> {
    traces: &'a Traces,
    vectors: Vec<Vec<f32>>,
    narrow: Vec<Forms>,
    errors: Vec<f64>,
    /// A lane whose own bound is wider than this is left in doubt.
    margin: f64,
}

impl Narrow<'_> {
    /// The forms, in the order that the ratio takes them.
    fn forms(&self, scratch: &mut Scratch, job: &Job) -> Result<Vec<Lanes<f64>>> {
        let Scratch { narrow: groups, vectors, .. } = scratch;
        let (length, count) = (self.narrow[0].length, self.vectors.len());
        let fill = |vector: &mut [Lanes<f32>], entries: &[f32]| {
            for (to, groups) in vector.iter_mut().zip(&*groups) {
                to.0.iter_mut().zip(groups.0).for_each(|(to, group)| *to = entries[group as usize]);
            }
        };
        let mut forms = Vec::new();
        if self.traces.is_welch() {
            vectors.resize(length * count, Lanes::all(0.0));
            vectors.chunks_mut(length).zip(&self.vectors).for_each(|(to, from)| fill(to, from));
            let halves =
                vectors.chunks(length).map(|right| self.narrow[0].halves(vectors, right, job));
            let halves = halves.collect::<Result<Vec<_>>>()?;
            for (a, b) in (0..count).flat_map(|a| (a..count).map(move |b| (a, b))) {
                forms
                    .push(Lanes(std::array::from_fn(|at| halves[a][b].0[at] + halves[b][a].0[at])));
            }
            return Ok(forms);
        }
        vectors.resize(length, Lanes::all(0.0));
        for matrix in &self.narrow {
            for entries in &self.vectors {
                fill(vectors, entries);
                forms.push(matrix.halves(vectors, vectors, job)?[0].map(|half| 2.0 * half));
            }
        }
        Ok(forms)
    }
}

impl ListScreen for Narrow<'_> {
    fn estimate(
        &self,
        list: &[Arrangement],
        scratch: &mut Scratch,
        job: &Job,
    ) -> Result<Lanes<f64>> {
        scratch.narrow.resize(self.traces.matrices[0].size, Lanes::all(0));
        for (lane, drawn) in list.iter().enumerate() {
            self.traces.place(drawn, |row, group| scratch.narrow[row].0[lane % LANES] = group);
        }
        let (forms, mut estimates) = (self.forms(scratch, job)?, Lanes::all(f64::NAN));
        for lane in 0..list.len() {
            scratch.numbers.clear();
            scratch.numbers.extend(forms.iter().map(|form| form.0[lane]));
            let (statistic, bound) = self.traces.ratio.of(&scratch.numbers, &self.errors);
            if bound <= self.margin {
                estimates.0[lane] = statistic.abs().ln_1p().copysign(statistic) / UNIT;
            }
        }
        Ok(estimates)
    }

    fn margin(&self) -> f64 {
        (1.1 * self.margin + 1e-12) / UNIT
    }
}
