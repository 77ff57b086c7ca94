//! Scores that neighbouring responses share, each set against the greatest in an arrangement:
//! cluster mass (Maris and Oostenveld, 2007) and threshold-free cluster enhancement (Smith and
//! Nichols, 2009).

use super::neighbours::{Forest, Graph, Neighbours};
use super::pass::{Counts, Pass};
use super::step_down::STRETCH;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{lanes_where, marked, Lanes, LANES};
use crate::contract::family::{Statistics, TIED};
use crate::counting::sampled::batches::Prepared;

/// Scores that differ by no more than this part of their size tie.
const TIED_SCORES: f64 = 1e-9;
/// An infinite statistic counts as this, so that sums of them can be compared.
const TALLEST: f64 = 1e12;
/// Above this key, single precision leaves too few digits of the statistic.
const STEEPEST: f32 = 0.95;

/// What a response scores.
#[derive(Clone, Copy, Debug)]
pub(super) enum Score {
    /// The sum of the statistics in its cluster of those whose keys are above this.
    Mass(f64),
    /// The integral, up to its statistic, of its cluster's size and the height, to these powers.
    Enhanced([f64; 2]),
}

pub(super) struct Clustering<'a, S> {
    pass: &'a Pass<'a, S>,
    score: Score,
    graph: Graph,
    on_line: bool,
    /// Each size of a cluster, to its power.
    extents: Vec<f64>,
    /// The observed score of each response.
    pub scores: Vec<f64>,
    /// Its observed cluster, numbered from 1 in the order of the responses; 0 for none.
    pub clusters: Vec<u32>,
    /// The responses by their scores, and the least maximum that counts for each.
    order: Vec<u32>,
    edges: Vec<f64>,
}

impl<'a, S: Statistics> Clustering<'a, S> {
    pub fn new(pass: &'a Pass<'a, S>, score: Score, neighbours: Neighbours) -> Result<Self> {
        let observed = pass.statistics.observed();
        let extents = match score {
            Score::Enhanced([power, _]) => {
                (0..=observed.len()).map(|size| (size as f64).powf(power)).collect()
            }
            Score::Mass(_) => Vec::new(),
        };
        let mut own = Self {
            pass,
            score,
            graph: Graph::new(neighbours, observed.len())?,
            on_line: matches!((neighbours, score), (Neighbours::Line, Score::Mass(_))),
            extents,
            scores: vec![0.0; observed.len()],
            clusters: vec![0; observed.len()],
            order: pass.tested(),
            edges: Vec::new(),
        };
        let heights = own
            .order
            .iter()
            .map(|&at| (at, own.height(observed[at as usize], pass.observed(at as usize))));
        let (mut list, mut forest) =
            (Vec::from_iter(heights.filter(|own| own.1 != 0.0)), Forest::default());
        let (scores, mut numbers, mut count) =
            (own.scores_of(&mut list, &mut forest), vec![0; list.len()], 0);
        for (&(response, _), (root, score)) in
            list.iter().zip(forest.roots().into_iter().zip(scores))
        {
            if numbers[root as usize] == 0 {
                count += 1;
                numbers[root as usize] = count;
            }
            (own.scores[response as usize], own.clusters[response as usize]) =
                (score, numbers[root as usize]);
        }
        own.order.sort_by(|&a, &b| own.scores[a as usize].total_cmp(&own.scores[b as usize]));
        let edge = |score: f64| match pass.strict {
            true => score * (1.0 + TIED_SCORES) + f64::MIN_POSITIVE,
            false => score * (1.0 - TIED_SCORES),
        };
        own.edges = own.order.iter().map(|&at| edge(own.scores[at as usize])).collect();
        Ok(own)
    }

    /// The steps for each response, and the bytes of a worker.
    pub fn price(&self) -> (f64, f64) {
        let ([estimate, exact], count) = (self.pass.statistics.work(), self.scores.len() as f64);
        match self.score {
            Score::Mass(_) if self.on_line => (estimate + 0.5, 0.0),
            Score::Mass(_) => (estimate + 3.0, 200.0 * count),
            Score::Enhanced(_) => (exact + 60.0, 40.0 * LANES as f64 * count),
        }
    }

    fn floor(&self) -> f64 {
        TIED + if let Score::Mass(floor) = self.score { floor } else { 0.0 }
    }

    /// The statistic of a `key`, or 0 if it is too low once it is `turned`.
    #[inline(always)]
    fn height(&self, key: f64, turned: f64) -> f64 {
        let statistic = self.pass.statistics.scale().statistic(key).clamp(-TALLEST, TALLEST);
        if turned > self.floor() {
            statistic
        } else {
            0.0
        }
    }

    /// The score of each response in a `list` of heights, which may be reordered.
    fn scores_of(&self, list: &mut [(u32, f64)], forest: &mut Forest) -> Vec<f64> {
        let Score::Enhanced([_, power]) = self.score else {
            forest.grow(&self.graph, list);
            let masses = forest.totals(|place| list[place].1.abs());
            return forest.roots().into_iter().map(|root| masses[root as usize]).collect();
        };
        list.sort_unstable_by_key(|own| !own.1.abs().to_bits());
        forest.grow(&self.graph, list);
        let integral = |own: &(u32, f64)| {
            (if power == 2.0 { own.1.abs().powi(3) } else { own.1.abs().powf(power + 1.0) })
                / (power + 1.0)
        };
        let (integrals, mut scores) =
            (Vec::from_iter(list.iter().map(integral)), forest.totals(|_| 1.0));
        // A cluster keeps its size from one response's height down to that of the next to join it.
        for (place, &parent) in forest.parents.iter().enumerate().rev() {
            let parent = parent as usize;
            let (base, lower) =
                if parent == place { (0.0, 0.0) } else { (scores[parent], integrals[parent]) };
            scores[place] =
                base + self.extents[scores[place] as usize] * (integrals[place] - lower);
        }
        scores
    }

    /// Adds a `chunk` to the raw counts. Each arrangement adds 1 to the adjusted count of the
    /// highest score that it reaches: see [`Self::accumulate`].
    pub fn add(&self, chunk: &[Prepared<S::Batch>], counts: &mut Counts, job: &Job) -> Result<()> {
        let floor = self.floor();
        let slope =
            (floor * (1.0 - floor * floor)).min(f64::from(STEEPEST * (1.0 - STEEPEST * STEEPEST)));
        let error =
            self.pass.statistics.scale().df.min(2.0) * f64::from(self.pass.margin()) / slope + 4e-6;
        let reach = |score: f64| self.edges.partition_point(|&edge| edge <= score);
        for own in chunk {
            let rough = matches!(self.score, Score::Mass(_)) && error < 1e-3;
            let mut maxima = self.maxima(own, rough, Some(&mut counts.raw), job)?;
            let is_clear =
                |&score: &f64| reach(score * (1.0 - error)) == reach(score * (1.0 + error));
            if rough && !maxima.0[..own.count].iter().all(is_clear) {
                maxima = self.maxima(own, false, None, job)?;
            }
            for reach in
                maxima.0[..own.count].iter().filter_map(|&score| reach(score).checked_sub(1))
            {
                counts.adjusted[self.order[reach] as usize] += 1;
            }
        }
        Ok(())
    }

    /// An arrangement that reaches one score reaches all lower ones.
    pub fn accumulate(&self, adjusted: &mut [u64]) {
        self.order
            .windows(2)
            .rev()
            .for_each(|pair| adjusted[pair[0] as usize] += adjusted[pair[1] as usize]);
    }

    /// The greatest score in each lane. If it may be `rough`, it is found from the estimates.
    fn maxima(
        &self,
        own: &Prepared<S::Batch>,
        rough: bool,
        mut raw: Option<&mut [u64]>,
        job: &Job,
    ) -> Result<Lanes<f64>> {
        let (mut room, mut lists) = (S::Room::default(), vec![Vec::new(); LANES]);
        let (mut running, mut maxima) = (Lanes::all(0.0), Lanes::all(0.0));
        let observed = self.pass.statistics.observed();
        for (first, stretch) in (0..).step_by(STRETCH).zip(observed.chunks(STRETCH)) {
            job.check()?;
            job.instructions.run(
                #[inline(always)]
                || {
                    for (index, observed) in (first..).zip(stretch) {
                        if observed.is_nan() {
                            running = Lanes::all(0.0);
                            continue;
                        }
                        let (heights, count) = self.heights(index, own, rough, &mut room);
                        raw.iter_mut().for_each(|raw| raw[index] += count);
                        if self.on_line {
                            extend_runs(&mut running, &mut maxima, &heights);
                        } else {
                            for lane in marked(lanes_where(&heights.0, |height| height != 0.0)) {
                                lists[lane].push((index as u32, heights.0[lane]));
                            }
                        }
                    }
                },
            );
        }
        let mut forest = Forest::default();
        for (maximum, list) in maxima.0.iter_mut().zip(&mut lists).filter(|own| !own.1.is_empty()) {
            job.check()?;
            *maximum = self.scores_of(list, &mut forest).into_iter().fold(0.0, f64::max);
        }
        Ok(maxima)
    }

    /// The heights of one response, and its raw count. Whether each is 0 is always exact.
    #[inline(always)]
    fn heights(
        &self,
        index: usize,
        own: &Prepared<S::Batch>,
        rough: bool,
        room: &mut S::Room,
    ) -> (Lanes<f64>, u64) {
        let (pass, mut heights) = (self.pass, Lanes::all(0.0));
        if rough {
            let (keys, margin) =
                (pass.statistics.estimates(index, &own.batch, room), pass.margin());
            let (turned, floor, mut doubt) =
                (pass.turn_estimates(index, &keys, own.count), self.floor() as f32, false);
            turned
                .0
                .iter()
                .for_each(|&key| doubt |= ((key - floor).abs() <= margin) | (key > STEEPEST));
            if !doubt {
                let scale = pass.statistics.scale();
                let (ratio, signed) = ((scale.df_residual / scale.df) as f32, scale.df == 1.0);
                let mut narrow = keys.map(|key| ratio * key * key / (1.0 - key * key));
                if signed {
                    (0..LANES).for_each(|lane| {
                        narrow.0[lane] = narrow.0[lane].sqrt().copysign(keys.0[lane])
                    });
                }
                for lane in 0..LANES {
                    heights.0[lane] =
                        f64::from(if turned.0[lane] > floor { narrow.0[lane] } else { 0.0 });
                }
                return (heights, pass.settle((index, &turned), own, room, margin));
            }
        }
        let keys = pass.statistics.keys(index, &own.batch, room);
        let turned = pass.turn(index, &keys, own.count);
        for lane in 0..LANES {
            heights.0[lane] = self.height(keys.0[lane], turned.0[lane]);
        }
        (heights, pass.count(index, &turned))
    }
}

/// On a line, a cluster is a run of heights with one sign.
#[inline(always)]
fn extend_runs(running: &mut Lanes<f64>, maxima: &mut Lanes<f64>, heights: &Lanes<f64>) {
    for lane in 0..LANES {
        let (mass, height) = (running.0[lane], heights.0[lane]);
        running.0[lane] = height + if mass * height > 0.0 { mass } else { 0.0 };
        let size = running.0[lane].abs();
        maxima.0[lane] = if size > maxima.0[lane] { size } else { maxima.0[lane] };
    }
}
