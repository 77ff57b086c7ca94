use ndarray::Array2;
use rand::Rng;

use super::*;
use crate::base::count::Count;
use crate::contract::shortlist::Shortlist;
use crate::testing::*;

const MID_P: Rule = Rule { alternative: crate::Alternative::Less, mid_p: true };

#[derive(Clone, Debug)]
struct Problem {
    values: Array2<f64>,
    groups: Vec<u32>,
    strata: Vec<u32>,
    metric: Metric,
    period: Option<f64>,
    weighting: Weighting,
    excess: Option<usize>,
}

impl Problem {
    fn small(random: &mut Random) -> Self {
        let (groups, strata) = small_design(random);
        Self::on(groups, strata, random)
    }

    fn free(sizes: &[usize], random: &mut Random) -> Self {
        let groups = shuffled_labels(random, sizes);
        Self::on(groups.clone(), vec![0; groups.len()], random)
    }

    /// Heavily tied decimals, heavily tied irrational numbers, or numbers with no ties.
    fn on(groups: Vec<u32>, strata: Vec<u32>, random: &mut Random) -> Self {
        let (levels, unit) =
            pick(random, &[(2, 1.0), (4, 0.1), (9, 0.1), (5, 1.0 / 3.0), (1 << 30, 1e-9 / 0.7)]);
        let shape = (groups.len(), pick(random, &[1, 1, 2, 3]));
        let shift = pick(random, &[0, 0, levels / 2]);
        let value = |(row, _): (usize, _)| {
            f64::from(random.random_range(0..levels) + shift * (groups[row] % 2)) * unit
        };
        let values = Array2::from_shape_fn(shape, value);
        let metric = Metric {
            v: pick(random, &[1.0, 1.0, 1.0, 2.0, 2.0, 0.5, 3.0]),
            p: pick(random, &[2.0, 2.0, 2.0, 1.0, 1.5, f64::INFINITY]),
            truncate: if random.random_ratio(1, 8) { 0.45 } else { f64::INFINITY },
        };
        let weighting = pick(
            random,
            &[Weighting::Size, Weighting::DegreesOfFreedom, Weighting::Pairs, Weighting::Equal],
        );
        let (period, excess) =
            (random.random_ratio(1, 8).then_some(0.7), random.random_ratio(1, 5).then_some(1));
        Self { values, groups, strata, metric, period, weighting, excess }
    }

    fn distance(&self, a: usize, b: usize) -> f64 {
        let Metric { v, p, truncate } = self.metric;
        let arc =
            |gap: f64| self.period.map_or(gap, |period| (gap % period).min(period - gap % period));
        let gaps = (&self.values.row(a) - &self.values.row(b)).mapv(|gap| arc(gap.abs()));
        let length = if p.is_finite() {
            gaps.mapv(|gap| gap.powf(p)).sum().powf(1.0 / p)
        } else {
            gaps.fold(0.0, |a, &b| b.max(a))
        };
        if length < 1e-14 {
            0.0
        } else {
            length.min(truncate).powf(v)
        }
    }

    /// Delta by its definition, for each of the `labellings`.
    fn deltas(&self, labellings: &[Vec<u32>]) -> Vec<f64> {
        let objects = self.groups.len();
        let distances = Array2::from_shape_fn((objects, objects), |(a, b)| self.distance(a, b));
        let delta = |labels: &Vec<u32>| {
            let (mut total, mut total_weight) = (0.0, 0.0);
            for group in
                (0..=*labels.iter().max().unwrap()).filter(|&k| Some(k as usize) != self.excess)
            {
                let members: Vec<usize> = (0..objects).filter(|&at| labels[at] == group).collect();
                let sum: f64 = members
                    .iter()
                    .map(|&a| members.iter().map(|&b| distances[[a, b]]).sum::<f64>())
                    .sum();
                let n = members.len() as f64;
                let weight = match self.weighting {
                    Weighting::Size => n,
                    Weighting::DegreesOfFreedom => n - 1.0,
                    Weighting::Pairs => n * (n - 1.0),
                    Weighting::Equal => 1.0,
                };
                total += weight * sum / (n * (n - 1.0));
                total_weight += weight;
            }
            total / total_weight
        };
        labellings.iter().map(delta).collect()
    }

    fn observed(&self) -> f64 {
        self.deltas(std::slice::from_ref(&self.groups))[0]
    }

    fn all_deltas(&self) -> Vec<f64> {
        self.deltas(&all_labellings(&self.groups, &self.strata))
    }

    /// The arrangements at or below the observed delta, and strictly below it.
    fn enumerated_counts(&self) -> Vec<Count> {
        let (observed, all) = (self.observed(), self.all_deltas());
        let up_to =
            |cutoff: f64| Count::from(all.iter().filter(|&&delta| delta <= cutoff).count() as f64);
        vec![up_to(observed + 1e-12), up_to(observed - 1e-12)]
    }

    fn build(&self, job: &Job) -> Result<Delta<'static>> {
        let read = |column: ndarray::ArrayView1<f64>| Response::read(&column.to_vec(), self.period);
        let responses: Vec<Response> = self.values.columns().into_iter().map(read).collect();
        let design = Design::new(&self.groups, Some(&self.strata))?;
        let (distances, design) = Delta::distances(&responses, &self.metric, design, job)?;
        Delta::new(design, distances, self.weighting, self.excess, job)
    }

    fn delta(&self) -> Delta<'static> {
        run(|job| self.build(job))
    }

    fn agreement(&self) -> Agreement {
        run(|job| self.build(job)?.analyse(&Method::Describe.into(), |_| 0.0, job))
            .agreement
            .unwrap()
    }

    /// The counts by listing, once every other exact algorithm has been seen to give them too.
    fn counts(&self) -> Vec<Count> {
        let delta = self.delta();
        assert!(assert_algorithms_agree(&delta, MID_P) > 0);
        listed(&delta, MID_P)
    }
}

#[test]
fn every_exact_algorithm_agrees_with_plain_enumeration() {
    for_seeds(600, |random| {
        let problem = Problem::small(random);
        assert_eq!(problem.counts(), problem.enumerated_counts(), "{problem:?}");
    });
}

#[test]
fn changes_of_sign_agree_with_plain_enumeration() {
    for_seeds(40, |random| {
        let mut problem = Problem::on(
            Vec::from_iter((0..18).map(|at| at % 2)),
            Vec::from_iter((0..18).map(|at| at / 2)),
            random,
        );
        let differences =
            random_values(random, 9).into_iter().map(|size| size * pick(random, &[-1.0, 1.0]));
        problem.values =
            Array2::from_shape_vec((18, 1), differences.flat_map(|d| [d, -d]).collect()).unwrap();
        (problem.metric, problem.period, problem.excess) = (Metric::euclidean(1.0), None, None);
        assert_eq!(problem.counts(), problem.enumerated_counts(), "{problem:?}");
    });
}

#[test]
fn deep_recursions_agree_with_listing() {
    for_seeds(60, |random| {
        let blocks = |g: u32, b: u32| (0..g * b).map(|cell| (cell % g, cell / g)).unzip();
        let sizes: &[&[usize]] =
            &[&[10, 10], &[7, 13], &[4, 4, 5], &[2, 2, 3, 3], &[2; 5], &[3, 60]];
        let problem = if random.random_ratio(1, 3) {
            let (groups, strata) =
                pick(random, &[&blocks(2, 17), &blocks(3, 7), &blocks(6, 2), &blocks(4, 4)])
                    .clone();
            Problem::on(groups, strata, random)
        } else {
            Problem::free(pick(random, sizes), random)
        };
        let (delta, settings) = (problem.delta(), pick(random, &all_settings()));
        let regions = delta.tail(MID_P).regions();
        let answers = run_with(settings, |job| {
            let mut plans = Shortlist::exhaustive(job);
            delta.offer_counts(&regions, &mut plans)?;
            plans.run_each()
        });
        let expected = listed(&delta, MID_P);
        assert!(
            !answers.is_empty() && answers.iter().all(|counts| *counts == expected),
            "{problem:?}"
        );
    });
}

#[test]
fn a_few_objects_against_many_agree_with_plain_enumeration() {
    for_seeds(12, |random| {
        let problem = Problem::free(&[2, 52], random);
        assert!(problem.delta().design.is_sparse());
        assert_eq!(listed(&problem.delta(), MID_P), problem.enumerated_counts());
    });
}

#[test]
fn whole_numbers_are_told_apart_beside_a_vast_outlier() {
    for_seeds(10, |random| {
        let mut problem = Problem::free(&[5, 5], random);
        problem.values = Array2::from_shape_fn((10, 1), |_| f64::from(random.random_range(0..20)));
        (problem.period, problem.excess) = (None, None);
        for v in [1.0, 2.0] {
            // Once the outlier outweighs all the rest, moving it further cannot reorder anything.
            problem.metric = Metric::euclidean(v);
            problem.values[[0, 0]] = 1e5;
            let near = problem.counts();
            problem.values[[0, 0]] = 8e15;
            assert_eq!(problem.counts(), near);
        }
    });
}

#[test]
fn exact_counts_do_not_depend_on_unit_or_origin() {
    for_seeds(150, |random| {
        let mut problem = Problem::small(random);
        (problem.period, problem.metric.truncate) = (None, f64::INFINITY);
        problem.values.mapv_inplace(|value| (value * 10.0).round());
        let expected = problem.counts();
        for (unit, origin) in
            [(1e-9, 0.0), (1.0, 1e9), (0.7_f64.sqrt(), 100.0), (-1e300, 0.0), (1e-300 / 3.0, 0.0)]
        {
            let moved =
                Problem { values: problem.values.mapv(|x| x * unit + origin), ..problem.clone() };
            assert_eq!(moved.counts(), expected, "{moved:?}");
        }
    });
}

#[test]
fn moments_agree_with_the_enumerated_ones() {
    for_seeds(600, |random| {
        let problem = Problem::small(random);
        let all = problem.all_deltas();
        let moment = |centre: f64, k| {
            all.iter().map(|x| (x - centre).powi(k)).sum::<f64>() / all.len() as f64
        };
        let mean = moment(0.0, 1);
        let analysis = problem.agreement();
        assert_close(analysis.delta, problem.observed(), 1e-12);
        assert_close(analysis.mean_delta, mean, 1e-12);

        let (closed_form, moments) = run(|job| {
            let delta = problem.build(job)?;
            let in_blocks = delta.design.is_in_blocks() && problem.excess.is_none();
            Ok((
                in_blocks || delta.design.strata.len() == 1,
                delta.moments(delta.design.free_exchange().unwrap(), delta.mean(job)?, job),
            ))
        });
        assert_eq!(moments.is_ok(), closed_form);
        let Ok(moments) = moments else { return };
        let variance = moment(mean, 2);
        assert_eq!(moments.standardized.is_some(), variance > 1e-22, "{problem:?}");
        if let Some(standardized) = moments.standardized {
            assert_close(moments.variance / variance, 1.0, 1e-8);
            assert_close(moments.skewness, moment(mean, 3) / variance.powf(1.5), 1e-7);
            assert_close(standardized, (problem.observed() - mean) / variance.sqrt(), 1e-7);
        }
    });
}

#[test]
fn moments_without_a_matrix_agree_with_those_from_one() {
    for_seeds(6, |random| {
        let mut problem = Problem::free(&[150, 200, 250], random);
        let (v, responses) = pick(random, &[(1.0, 1), (2.0, 1), (2.0, 3)]);
        problem.values =
            Array2::from_shape_fn((600, responses), |_| random.random::<f64>().powi(3));
        problem.values[[0, 0]] = 1e4;
        (problem.metric, problem.period) = (Metric::euclidean(v), None);
        let moments = |problem: &Problem| {
            run(|job| {
                problem
                    .build(job)
                    .and_then(|d| d.moments(d.design.free_exchange().unwrap(), d.mean(job)?, job))
            })
        };
        let direct = moments(&problem);
        problem.metric.truncate = 1e9;
        let by_pairs = moments(&problem);
        assert_close(direct.variance / by_pairs.variance, 1.0, 1e-6);
        assert_close(direct.skewness, by_pairs.skewness, 1e-6);
    });
}

#[test]
fn screens_change_no_count_on_any_threads_or_instructions() {
    for_seeds(120, |random| {
        let primes: Vec<usize> =
            [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53].map(|n| n + 1).into();
        let problem = match random.random_range(0..12) {
            0 => Problem::free(&primes, random),
            1..=3 => Problem::free(&[40, 70, 101], random),
            _ => Problem::small(random),
        };
        assert_screen_is_sound(&problem.delta(), MID_P);
    });
}

#[test]
fn weights_with_no_small_common_multiple_still_give_delta() {
    for_seeds(8, |random| {
        let problem = Problem::free(&Vec::from_iter(2..52), random);
        assert_close(problem.agreement().delta, problem.observed(), 1e-12);
    });
}
