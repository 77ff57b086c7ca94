//! Whole procedures against their definitions, by plain enumeration in doubles.

use ndarray::Array2;
use rand::Rng;

use crate::randomize::scheme::Scheme;
use crate::testing::*;
use crate::*;

/// Tied values differ by less, and distinct ones by more.
pub(crate) const TIE: f64 = 1e-11;

fn exact(rule: Rule) -> Request {
    Request { rule, ..Method::Count(Counting::Exact).into() }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    values.iter().map(|x| (x - mean(values)).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

fn trimmed_mean(values: &[f64], trim: f64) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    let cut = ((values.len() as f64 * trim) as usize).min((values.len() - 1) / 2);
    mean(&values[cut..values.len() - cut])
}

pub(crate) fn midranks(values: &[f64]) -> Vec<f64> {
    let below = |limit: f64| values.iter().filter(|&&value| value < limit).count() as f64;
    values.iter().map(|value| (below(value - TIE) + below(value + TIE) + 1.0) / 2.0).collect()
}

fn members(values: &[f64], labels: &[u32], group: u32) -> Vec<f64> {
    values.iter().zip(labels).filter(|pair| *pair.1 == group).map(|pair| *pair.0).collect()
}

/// The P-value of `observed` among the `null` values, whose centre is `centre` or else their mean.
pub(crate) fn p_value(observed: f64, null: &[f64], centre: Option<f64>, rule: Rule) -> f64 {
    let upper = |score: &dyn Fn(f64) -> f64| {
        let share = |from: f64| {
            null.iter().filter(|&&x| score(x) >= from).count() as f64 / null.len() as f64
        };
        let (with, without) = (share(score(observed) - TIE), share(score(observed) + TIE));
        if rule.mid_p {
            (with + without) / 2.0
        } else {
            with
        }
    };
    let centre = centre.unwrap_or(mean(null));
    match rule.alternative {
        Alternative::Greater => upper(&|x| x),
        Alternative::Less => upper(&|x| -x),
        Alternative::Doubled => (2.0 * upper(&|x| x).min(upper(&|x| -x))).min(1.0),
        Alternative::Absolute => upper(&|x| (x - centre).abs()),
    }
}

/// Keeps order and sign, and makes infinite values comparable.
fn bounded(ratio: f64) -> f64 {
    if ratio.is_nan() {
        0.0
    } else {
        ratio.clamp(-1e9, 1e9).atan()
    }
}

struct Data {
    values: Vec<f64>,
    groups: Vec<u32>,
    strata: Vec<u32>,
    rule: Rule,
}

impl Data {
    fn new(random: &mut Random, (groups, strata): (Vec<u32>, Vec<u32>)) -> Self {
        Self {
            values: random_values(random, groups.len()),
            groups,
            strata,
            rule: random_rule(random),
        }
    }

    fn samples(&self) -> Samples<'_> {
        Samples {
            values: &self.values,
            groups: &self.groups,
            scheme: Scheme::within(Some(&self.strata)),
            within_strata: false,
        }
    }

    fn shifted(&self, shift: f64) -> Vec<f64> {
        self.values
            .iter()
            .zip(&self.groups)
            .map(|(value, &group)| value - shift * f64::from(group == 0))
            .collect()
    }

    fn enumerate(
        &self,
        values: &[f64],
        centre: Option<f64>,
        statistic: impl Fn(&[f64], &[f64]) -> f64,
    ) -> f64 {
        let of =
            |labels: &Vec<u32>| statistic(&members(values, labels, 0), &members(values, labels, 1));
        let null: Vec<f64> = all_labellings(&self.groups, &self.strata).iter().map(of).collect();
        p_value(of(&self.groups), &null, centre, self.rule)
    }

    fn location(&self, location: Location, shift: f64) -> f64 {
        let values = self.shifted(shift);
        let clean = |x: f64| if x.abs() < 1e-14 { 0.0 } else { x };
        match location {
            Location::Mean => self.enumerate(&values, None, |x, y| mean(x) - mean(y)),
            Location::Trimmed(trim) => self.enumerate(&values, Some(0.0), |x, y| {
                trimmed_mean(x, trim) - trimmed_mean(y, trim)
            }),
            Location::StudentizedWithin(_) => unreachable!("The R tests enumerate these."),
            Location::Studentized => self.enumerate(&values, Some(0.0), |x, y| {
                bounded(
                    clean(mean(x) - mean(y))
                        / (variance(x) / x.len() as f64 + variance(y) / y.len() as f64).sqrt(),
                )
            }),
        }
    }

    fn rank_sum(&self, shift: f64) -> f64 {
        self.enumerate(&midranks(&self.shifted(shift)), None, |x, _| x.iter().sum())
    }
}

fn two_samples(random: &mut Random) -> Data {
    let design = two_sample_design(random);
    Data::new(random, design)
}

const WILCOXON: RankTest =
    RankTest { scores: Scores::RANK, ties: Ties::Average, estimate: true, correction: 0.0 };

#[track_caller]
fn assert_p(work: impl FnOnce(&Job) -> Result<Report> + Send, expected: f64) {
    assert_close(run(work).tally().unwrap().p_value, expected, 1e-12);
}

#[test]
fn two_sample_tests_follow_their_definitions() {
    for_seeds(300, |random| {
        let (data, mu) = (two_samples(random), pick(random, &[0.0, 0.0, 0.1, -1.0]));
        let (samples, request) = (data.samples(), exact(data.rule));
        for location in
            [Location::Mean, Location::Studentized, Location::Trimmed(0.5), Location::Trimmed(0.2)]
        {
            assert_p(
                |job| samples.location(location, mu, &request, job),
                data.location(location, mu),
            );
        }
        assert_p(|job| samples.ranks(&WILCOXON, mu, &request, job), data.rank_sum(mu));

        let medians =
            [0, 1].map(|group| trimmed_mean(&members(&data.values, &data.groups, group), 0.5));
        let deviances: Vec<f64> = data
            .values
            .iter()
            .zip(&data.groups)
            .map(|(x, &k)| (x - medians[k as usize]).abs())
            .collect();
        let expected =
            data.enumerate(&deviances, Some(0.0), |x, y| bounded((mean(x) / mean(y)).ln()));
        assert_p(|job| samples.deviance(None, &request, job), expected);

        let gaps = |x: &[f64], y: &[f64]| {
            let share = |values: &[f64], at: f64| {
                values.iter().filter(|&&v| v <= at + TIE).count() as f64 / values.len() as f64
            };
            let gap = |&at: &f64| match (share(x, at) - share(y, at), data.rule.alternative) {
                (gap, Alternative::Less) => gap,
                (gap, Alternative::Greater) => -gap,
                (gap, _) => gap.abs(),
            };
            data.values.iter().map(gap).fold(0.0, f64::max)
        };
        let upper = Data {
            rule: Rule { alternative: Alternative::Greater, ..data.rule },
            values: vec![],
            groups: data.groups.clone(),
            strata: data.strata.clone(),
        };
        assert_p(|job| samples.smirnov(&request, job), upper.enumerate(&data.values, None, gaps));
    });
}

/// The least interval that holds every accepted shift, when P changes only at the `breaks`.
fn accepted_hull(mut breaks: Vec<f64>, alpha: f64, p_value: impl Fn(f64) -> f64) -> [f64; 2] {
    breaks.extend([f64::NEG_INFINITY, f64::INFINITY]);
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|a, b| (*a - *b).abs() < TIE);
    let points = breaks.iter().filter(|at| at.is_finite()).map(|&at| [at, at]);
    let pieces = breaks.windows(2).map(|pair| [pair[0], pair[1]]).chain(points);
    let accepted = pieces.filter(|piece| {
        p_value((piece[0].max(-300.0) + piece[1].min(300.0)) / 2.0) > alpha + 1e-12
    });
    accepted.fold([f64::INFINITY, f64::NEG_INFINITY], |hull, piece| {
        [hull[0].min(piece[0]), hull[1].max(piece[1])]
    })
}

#[track_caller]
fn assert_interval(found: [f64; 2], expected: [f64; 2]) {
    let close = |end: usize| {
        found[end] == expected[end]
            || (found[end] - expected[end]).abs() < 1e-9 * expected[end].abs().max(1.0)
    };
    assert!(close(0) && close(1), "{found:?} is not {expected:?}");
}

#[test]
fn rank_intervals_hold_exactly_the_accepted_shifts() {
    for_seeds(200, |random| {
        let (data, alpha) = (two_samples(random), pick(random, &[0.05, 0.1, 0.2]));
        let request = Request { confidence: Some(1.0 - alpha), ..exact(data.rule) };
        let report = run(|job| data.samples().ranks(&WILCOXON, 0.0, &request, job));
        let [x, y] = [0, 1].map(|group| members(&data.values, &data.groups, group));
        let differences: Vec<f64> = x.iter().flat_map(|x| y.iter().map(move |y| x - y)).collect();
        if data.strata.iter().all(|&stratum| stratum == 0) {
            assert_close(
                report.figure("estimate").unwrap(),
                trimmed_mean(&differences, 0.5),
                1e-12,
            );
        }
        assert_interval(
            report.interval.unwrap(),
            accepted_hull(differences, alpha, |shift| data.rank_sum(shift)),
        );
    });
}

#[test]
fn location_intervals_end_where_the_test_starts_to_reject() {
    for_seeds(120, |random| {
        let (data, alpha) = (two_samples(random), pick(random, &[0.05, 0.2]));
        let request = Request { confidence: Some(1.0 - alpha), ..exact(data.rule) };
        let location = pick(
            random,
            &[Location::Mean, Location::Mean, Location::Studentized, Location::Trimmed(0.5)],
        );
        let [lower, upper] =
            run(|job| data.samples().location(location, 0.0, &request, job)).interval.unwrap();
        let (accepts, step) = (
            |shift: f64| data.location(location, shift) > alpha + 1e-12,
            1e-6 * (1.0 + variance(&data.values).sqrt()),
        );
        for (end, outward) in [(lower, -1.0), (upper, 1.0)] {
            if end.is_finite() {
                assert!(
                    !accepts(end + outward * step)
                        && (upper - lower < step || accepts(end - outward * step)),
                    "{location:?} {lower} {upper}"
                );
            } else {
                assert!(accepts(outward * 1e8 * step), "{location:?} {lower} {upper}");
            }
        }
    });
}

#[test]
fn sampled_intervals_agree_with_the_sampled_test() {
    for_seeds(12, |random| {
        let groups = shuffled_labels(random, &[25, 18]);
        let data = Data::new(random, (groups, vec![0; 43]));
        let counting = pick(
            random,
            &[Counting::Resample(Draws::all(2000)), Counting::Unique(Draws::all(2000), None)],
        );
        let request =
            Request { method: Method::Count(counting), rule: data.rule, confidence: Some(0.9) };
        let test = |mu: f64| run(|job| data.samples().location(Location::Mean, mu, &request, job));
        for (end, outward) in test(0.0)
            .interval
            .unwrap()
            .into_iter()
            .zip([-1e-7, 1e-7])
            .filter(|end| end.0.is_finite())
        {
            let p_value = |mu: f64| test(mu).tally().unwrap().p_value;
            assert!(p_value(end + outward) <= 0.1 && p_value(end - outward) > 0.1);
        }
    });
}

fn signed_sum(sizes: &[f64], rule: Rule) -> f64 {
    let sum = |signs: u32| {
        sizes
            .iter()
            .enumerate()
            .map(|(at, size)| if signs >> at & 1 == 0 { *size } else { -size })
            .sum()
    };
    p_value(sum(0), &Vec::from_iter((0..1 << sizes.len()).map(sum)), Some(0.0), rule)
}

fn signed_ranks(differences: &[f64], pratt: bool, rule: Rule) -> f64 {
    let ranked: Vec<f64> = differences.iter().copied().filter(|d| pratt || d.abs() > TIE).collect();
    let ranks = midranks(&Vec::from_iter(ranked.iter().map(|d| d.abs())));
    let signed = ranks
        .iter()
        .zip(&ranked)
        .filter(|pair| pair.1.abs() > TIE)
        .map(|(rank, d)| rank.copysign(*d));
    signed_sum(&Vec::from_iter(signed), rule)
}

#[test]
fn paired_tests_and_their_intervals_follow_their_definitions() {
    for_seeds(150, |random| {
        let (count, rule, pratt) =
            (random.random_range(1..9), random_rule(random), random.random());
        let both = Array2::from_shape_vec((count, 2), random_values(random, 2 * count)).unwrap();
        let (x, y) = both.view().split_at(ndarray::Axis(1), 1);
        let pairs = Pairs { x, y: Some(y), mu: &[pick(random, &[0.0, 0.1])] };
        let about = |shift: f64| Vec::from_iter((&x - &y - shift).iter().copied());
        let (differences, request) =
            (about(0.0), Request { confidence: Some(0.85), ..exact(rule) });

        let report = run(|job| pairs.mean(&request, job));
        assert_close(report.tally().unwrap().p_value, signed_sum(&about(pairs.mu[0]), rule), 1e-12);
        let subset = |bits: u32| {
            mean(&members(&differences, &Vec::from_iter((0..count).map(|at| bits >> at & 1)), 1))
        };
        let expected = accepted_hull((1..1 << count).map(subset).collect(), 0.15, |shift| {
            signed_sum(&about(shift), rule)
        });
        assert_interval(report.interval.unwrap(), expected);

        let report = run(|job| pairs.ranks(&WILCOXON, pratt, &request, job));
        assert_close(
            report.tally().unwrap().p_value,
            signed_ranks(&about(pairs.mu[0]), pratt, rule),
            1e-12,
        );
        let averages =
            differences.iter().flat_map(|a| differences.iter().map(move |b| (a + b) / 2.0));
        let expected = accepted_hull(averages.collect(), 0.15, |shift| {
            signed_ranks(&about(shift), pratt, rule)
        });
        assert_interval(report.interval.unwrap(), expected);
    });
}

#[test]
fn the_f_test_follows_the_additive_model() {
    for_seeds(200, |random| {
        let design = small_design(random);
        let data = Data::new(random, design);
        // The residual sum of squares of groups and strata, by alternately removing their means.
        let residual = |labels: &Vec<u32>| {
            let mut rest = data.values.clone();
            for factor in [&data.strata, labels].iter().cycle().take(if data.strata.contains(&1) {
                400
            } else {
                2
            }) {
                let means: Vec<f64> =
                    (0..10).map(|level| mean(&members(&rest, factor, level))).collect();
                rest.iter_mut()
                    .zip(*factor)
                    .for_each(|(value, &level)| *value -= means[level as usize]);
            }
            rest.iter().map(|x| x * x).sum::<f64>() / variance(&data.values).max(1.0)
        };
        let labellings = all_labellings(&data.groups, &data.strata);
        if labellings.len() < 150 || !data.strata.contains(&1) {
            let null: Vec<f64> = labellings.iter().map(residual).collect();
            let expected = p_value(
                residual(&data.groups),
                &null,
                None,
                Rule { alternative: Alternative::Less, ..data.rule },
            );
            let values =
                Array2::from_shape_vec((data.values.len(), 1), data.values.clone()).unwrap();
            let groups = Groups {
                values: values.view(),
                groups: &data.groups,
                scheme: Scheme::within(Some(&data.strata)),
                within_strata: true,
                noise: 0.0,
            };
            assert_p(|job| groups.anova(&exact(data.rule), job), expected);
        }
    });
}

#[test]
fn batches_stop_once_the_distribution_settles_and_are_exact_if_they_never_do() {
    let groups: Vec<u32> = (0..16).map(|at| at % 2).collect();
    let values: Vec<f64> = (1..=16).map(|at| f64::from(at).sqrt()).collect();
    let samples = Samples {
        values: &values,
        groups: &groups,
        scheme: Scheme::within(None),
        within_strata: false,
    };
    let tally = |counting| {
        let report =
            run(|job| samples.location(Location::Mean, 0.0, &Method::Count(counting).into(), job));
        report.tally().unwrap().clone()
    };
    let until = |tolerance| {
        tally(Counting::Unique(Draws::all(1_000_000), Some(Stopping { batch: 500, tolerance })))
    };
    assert_eq!(until(0.9).drawn.unwrap().draws, 1000);
    assert!((1500..12_870).contains(&until(0.005).drawn.unwrap().draws));
    assert_eq!(until(1e-12), tally(Counting::Exact));
}
