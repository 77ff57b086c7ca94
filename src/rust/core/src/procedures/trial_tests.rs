//! The statistics of trials, against their definitions on every arrangement.

use ndarray::{aview1, Array2, Axis};
use rand::Rng;

use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::scores::Keys;
use crate::randomize::design::Design;
use crate::statistics::gaps::SquaredGaps;
use crate::statistics::quadratic::Quadratic;
use crate::statistics::tables::first_cells::NullSums;
use crate::statistics::tables::fourfolds::{Fourfold, Fourfolds};
use crate::testing::*;
use crate::*;

fn exact(rule: Rule) -> Request {
    Request { rule, ..Method::Count(Counting::Exact).into() }
}

#[test]
fn the_algorithms_and_screens_of_a_quadratic_form_agree() {
    for_seeds(60, |random| {
        let (groups, strata) = small_design(random);
        let column = |random: &mut Random| {
            Grid::read(&Vec::from_iter(groups.iter().map(|_| f64::from(random.random_range(0..3)))))
        };
        let scores = vec![column(random), column(random)];
        let design = Design::new(&groups, Some(&strata)).unwrap();
        let test = run(|job| Quadratic::new(scores, design, job));
        // The null mean of such a form is its degrees of freedom.
        let null = run(|job| test.tabulate(Counting::Exact, job));
        let total: f64 = null.iter().map(|value| value.1.to_f64()).sum();
        let mean = null.iter().map(|value| value.0 as f64 * value.1.to_f64()).sum::<f64>() / total;
        assert_close(mean * statistics::quadratic::UNIT, test.degrees_of_freedom(), 1e-9);
        assert_eq!(assert_algorithms_agree(&test, random_rule(random)), 2);
        assert_screen_is_sound(&test, Rule::default());
    });
}

#[test]
fn the_algorithms_and_screens_of_squared_gaps_agree() {
    use Gaps::*;
    for_seeds(60, |random| {
        let (groups, strata) = small_design(random);
        let keys = Keys::read(&random_values(random, groups.len())).keys;
        let gaps = pick(random, &[CramerVonMises, AndersonDarling, AndersonDarlingMidrank]);
        let test = SquaredGaps::new(&keys, Design::new(&groups, Some(&strata)).unwrap(), gaps);
        assert_eq!(assert_algorithms_agree(&test, random_rule(random)), 2);
        assert_screen_is_sound(&test, Rule::default());
    });
}

#[test]
fn trends_count_what_enumeration_does() {
    for_seeds(150, |random| {
        let (groups, strata) = small_design(random);
        let values = random_values(random, groups.len());
        let count = *groups.iter().max().unwrap() as usize + 1;
        let doses = Vec::from_iter((0..count).map(|_| f64::from(random.random_range(0..9))));
        let trend = pick(random, &[Trend::Linear, Trend::Jonckheere]);
        let pairs = (0..values.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let sizes = |at: usize| strata.iter().filter(|&&own| own == strata[at]).count() as f64;
        let statistic = |labels: &[u32]| -> f64 {
            let term = |(a, b): (usize, usize)| {
                let product = (doses[labels[a] as usize] - doses[labels[b] as usize])
                    * (values[a] - values[b]);
                if trend == Trend::Linear {
                    product / sizes(a)
                } else {
                    f64::from(product > 0.0) - f64::from(product < 0.0)
                }
            };
            pairs.clone().filter(|&(a, b)| strata[a] == strata[b]).map(term).sum::<f64>().abs()
        };
        let all = all_labellings(&groups, &strata);
        let extreme = all.iter().filter(|own| statistic(own) >= statistic(&groups) - 1e-11).count();
        let data = Groups {
            values: aview1(&values).insert_axis(Axis(1)),
            groups: &groups,
            scheme: Scheme::within(Some(&strata)),
            within_strata: true,
            noise: 0.0,
        };
        let report = run(|job| data.trend((&doses, trend), &exact(Rule::default()), job));
        assert_close(report.p_value(), extreme as f64 / all.len() as f64, 1e-12);
    });
}

#[test]
fn far_tails_of_many_fourfold_tables_keep_their_digits() {
    // The first cells of discordant pairs are fair coins.
    let pairs = |ahead: usize| {
        Fourfolds(
            (0..3000)
                .map(|at| Fourfold(if at < ahead { [1, 0, 0, 1] } else { [0, 1, 1, 0] }))
                .collect(),
        )
    };
    for ahead in [0, 3, 1400, 1500, 2900] {
        let tables = pairs(ahead);
        let (chance, mirror) = run(|job| {
            let null = NullSums::new(&tables, job);
            Ok((null.ln_chance(ahead as u64)?, null.as_unlikely()?))
        });
        assert_close(chance, Count::binomial(3000, ahead as u64).ln() - 3000.0 * 2_f64.ln(), 1e-11);
        assert!(ahead == 1500 || [mirror.first, mirror.last] == [3000 - ahead as i128; 2]);
    }
}

#[test]
fn draws_of_tables_in_strata_follow_their_exact_distribution() {
    type Procedure = fn(&Classified, &[u32], &Request, &Job) -> Result<Report>;
    let procedures: [Procedure; 4] = [
        |data, strata, request, job| data.common_odds(strata, request, job),
        |data, strata, request, job| data.homogeneity(strata, request, job),
        |data, strata, request, job| data.trend((Some(strata), Trend::Jonckheere), request, job),
        |data, _, request, job| {
            let counts =
                Counts { counts: &data.counts.unwrap()[..4], shares: &[0.2, 0.1, 0.4, 0.3] };
            counts.goodness_of_fit(request, job)
        },
    ];
    for_seeds(12, |random| {
        let values = Array2::from_shape_fn((12, 2), |(cell, side)| (cell >> side & 1) as f64);
        let most = pick(random, &[3, 9, 40]);
        let counts = Vec::from_iter((0..12).map(|_| f64::from(random.random_range(1..most))));
        let strata = Vec::from_iter((0..12).map(|cell| cell / 4));
        let data = Classified { values: values.view(), counts: Some(&counts), given: None };
        for test in procedures {
            let p = run(|job| test(&data, &strata, &exact(Rule::default()), job)).p_value();
            let drawn = Method::Count(Counting::Resample(Draws::all(20_000))).into();
            let found = run(|job| test(&data, &strata, &drawn, job)).p_value();
            assert_close(found, p, 4.5 * (p * (1.0 - p) / 2e4).sqrt() + 1e-4);
        }
    });
}
