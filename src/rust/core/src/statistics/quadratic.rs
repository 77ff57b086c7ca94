//! The quadratic form of the groups' sums of some scores, in the inverse of their exact covariance
//! within strata (Birch, 1965). It is the Cochran-Mantel-Haenszel statistic for indicators of
//! categories, and the logrank statistic for logrank scores.

use std::ops::Range;

use ndarray::Array2;

use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::base::runs::runs_by;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::exact::group_sums::{GroupSums, OfSums};
use crate::counting::plan::Test;
use crate::data::algebra::{add_scaled, dot, Symmetric};
use crate::data::grid::Grid;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// The statistic is held as a whole multiple of this.
pub(crate) const UNIT: f64 = 1.0 / (1_u64 << 50) as f64;
/// Values tie within this share of their size.
const TIED: f64 = 1e-10;
/// A sum adds a degree of freedom if this share of its variance is its own.
const OWN_SHARE: f64 = 1e-9;

/// The last group is left out, since its sums follow from the others.
pub(crate) struct Quadratic {
    design: Design,
    /// A row for each object and a column for each score, from 0 up.
    scores: Array2<i64>,
    /// Whether the scores have no rounding error.
    whole: bool,
    /// The null mean of each group's sum of each score.
    means: Vec<f64>,
    /// Each row turns the first so many sums into a contrast of unit variance.
    contrasts: Vec<Vec<f64>>,
    observed: i128,
}

impl Quadratic {
    pub fn new(scores: Vec<Grid>, design: Design, job: &Job) -> Result<Self> {
        let (scores, design) = design.sorted_by_rows(scores);
        // A double must hold every sum exactly.
        let largest = 2_f64.powi(53) / design.objects() as f64;
        let scores =
            Vec::from_iter(scores.into_iter().map(|own| own.on_any_lattice().within(largest)));
        let (width, whole) = (scores.len(), scores.iter().all(Grid::is_exact));
        let size = (design.groups() - 1) * width;
        job.limits.check_memory(Activity::Moments, 24.0 * (size as f64).powi(2))?;
        job.limits.check_work(Activity::Moments, (size as f64).powi(3))?;
        let scores =
            Array2::from_shape_fn((design.objects(), width), |(at, own)| scores[own].whole[at]);
        let (means, covariance) = null_moments(&scores, &design, job)?;
        let contrasts = whitening(covariance, job)?;
        let mut test = Self { design, scores, whole, means, contrasts, observed: 0 };
        test.observed = test.observe();
        Ok(test)
    }

    pub fn degrees_of_freedom(&self) -> f64 {
        self.contrasts.len() as f64
    }

    fn of_sums(&self, excesses: &mut [f64]) -> i128 {
        add_scaled(excesses, -1.0, &self.means);
        let square = |contrast: &Vec<f64>| dot(contrast, &excesses[..contrast.len()]).powi(2);
        (self.contrasts.iter().map(square).sum::<f64>() / UNIT) as i128
    }

    fn group_sums(&self) -> Option<GroupSums<'_>> {
        let twins = self.design.twins(|_| ());
        self.whole.then(|| GroupSums::new(&self.design, &twins, self.scores.clone()))?
    }
}

/// The means and the covariances of the sums, group after group.
fn null_moments(scores: &Array2<i64>, design: &Design, job: &Job) -> Result<(Vec<f64>, Symmetric)> {
    let (width, last) = (scores.ncols(), design.groups() - 1);
    let (mut means, mut covariance) = (vec![0.0; last * width], Symmetric::zeros(last * width));
    for stratum in &design.strata {
        let count = stratum.objects.len() as f64;
        let row = |at: u32| scores.row(at as usize).into_iter().map(|&score| score as f64);
        let (mut mean, mut products) = (vec![0.0; width], Symmetric::zeros(width));
        for &object in &stratum.objects {
            mean.iter_mut().zip(row(object)).for_each(|(sum, score)| *sum += score);
        }
        mean.iter_mut().for_each(|sum| *sum /= count);
        let alike = |a: &u32, b: &u32| scores.row(*a as usize) == scores.row(*b as usize);
        for run in runs_by(&stratum.objects, alike) {
            let centred = row(stratum.objects[run.start]).zip(&mean).map(|(x, mean)| x - mean);
            products
                .add_square(run.len() as f64 / (count - 1.0).max(1.0), &Vec::from_iter(centred));
            job.check()?;
        }
        for &(group, size) in stratum.quota.iter().filter(|quota| quota.0 < last) {
            add_scaled(&mut means[group * width..], size.into(), &mean);
            for &(other, its_size) in stratum.quota.iter().filter(|quota| quota.0 <= group) {
                let shared =
                    f64::from(size) * (f64::from(group == other) - f64::from(its_size) / count);
                for own in 0..width {
                    let entries = covariance.row(group * width + own)[other * width..].iter_mut();
                    for (its, entry) in entries.take(width).enumerate() {
                        *entry += shared * products.row(own.max(its))[own.min(its)];
                    }
                }
            }
            job.check()?;
        }
    }
    Ok((means, covariance))
}

/// The rows of the inverse of a Cholesky factor, leaving out the sums that depend on earlier ones.
fn whitening(mut covariance: Symmetric, job: &Job) -> Result<Vec<Vec<f64>>> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (sum, variance) in Vec::from_iter(covariance.diagonal()).into_iter().enumerate() {
        let (mut row, mut rest) = (vec![0.0; sum + 1], variance);
        row[sum] = 1.0;
        for earlier in &rows {
            let shared = dot(earlier, &covariance.row(sum)[..earlier.len()]);
            add_scaled(&mut row, -shared, earlier);
            rest -= shared * shared;
        }
        if rest > OWN_SHARE * variance {
            rows.push(row.into_iter().map(|entry| entry / rest.sqrt()).collect());
        }
        job.check()?;
    }
    Ok(rows)
}

impl OfSums for Quadratic {
    fn value(&self, sums: &[i64]) -> i128 {
        self.of_sums(&mut Vec::from_iter(sums[..self.means.len()].iter().map(|&sum| sum as f64)))
    }
}

impl Statistic for Quadratic {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        scratch.numbers.clear();
        scratch.numbers.resize(self.means.len(), 0.0);
        for (group, sums) in scratch.numbers.chunks_mut(self.scores.ncols()).enumerate() {
            for &object in arrangement.members(group) {
                let scores = self.scores.row(object as usize);
                sums.iter_mut().zip(scores).for_each(|(sum, &score)| *sum += score as f64);
            }
        }
        self.of_sums(&mut scratch.numbers)
    }

    fn work(&self) -> f64 {
        (self.scores.len() + self.means.len() * self.contrasts.len()) as f64 + 20.0
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        let objects = Vec::from_iter(0..self.design.objects());
        let runs = runs_by(&objects, |&a, &b| self.scores.row(a) == self.scores.row(b));
        let short = |run: Range<usize>| {
            run.clone()
                .step_by(u8::MAX.into())
                .map(move |at| at..run.end.min(at + usize::from(u8::MAX)))
        };
        Ok(Some(Box::new(Runs { test: self, runs: runs.flat_map(short).collect() })))
    }
}

/// Objects with the same scores are counted together, in bytes.
struct Runs<'a> {
    test: &'a Quadratic,
    runs: Vec<Range<usize>>,
}

impl Screen for Runs<'_> {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let Quadratic { scores, means, contrasts, .. } = self.test;
        let mut sums = vec![Lanes::all(0.0); means.len()];
        job.check()?;
        Ok(job.instructions.run(
            #[inline(always)]
            || {
                for (group, sums) in (0..).zip(sums.chunks_mut(scores.ncols())) {
                    for run in &self.runs {
                        let mut counts = Lanes::all(0_u8);
                        for labels in &batch[run.clone()] {
                            for lane in 0..LANES {
                                counts.0[lane] += u8::from(labels.0[lane] == group);
                            }
                        }
                        let counts = counts.map(f64::from);
                        for (sum, &score) in sums.iter_mut().zip(scores.row(run.start)) {
                            if score != 0 {
                                add_scaled(&mut sum.0, score as f64, &counts.0);
                            }
                        }
                    }
                }
                for (sum, mean) in sums.iter_mut().zip(means) {
                    *sum = sum.map(|sum| sum - mean);
                }
                let mut total = Lanes::all(0.0);
                for contrast in contrasts {
                    let mut own = Lanes::all(0.0);
                    for (&factor, sum) in contrast.iter().zip(&sums) {
                        add_scaled(&mut own.0, factor, &sum.0);
                    }
                    add_scaled(&mut total.0, UNIT.recip(), &own.map(|own| own * own).0);
                }
                total
            },
        ))
    }

    /// Only values near the observed one are ever compared with a cutoff.
    fn margin(&self) -> f64 {
        10.0 * TIED * (self.test.observed as f64 + UNIT.recip())
    }

    fn work(&self) -> f64 {
        let Quadratic { design, means, .. } = self.test;
        0.02 * (design.objects() * design.groups()) as f64
            + 0.1 * ((self.runs.len() + means.len()) * means.len()) as f64
    }
}

impl Test for Quadratic {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        let slack = TIED * (self.observed as f64 + UNIT.recip());
        Tail::upper(rule, TieWindow::around(self.observed, slack as i128))
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        let job = plans.job;
        plans.attempt_if(move |budget| Some(self.group_sums()?.count(self, regions, budget, job)));
        Ok(())
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        let job = plans.job;
        plans.attempt_if(move |budget| Some(self.group_sums()?.distribution(self, budget, job)));
        Ok(())
    }
}
