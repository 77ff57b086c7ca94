//! The draws that the first release recorded from R, made again without R, so that they can be
//! checked on any processor. There is one call for each way of drawing. The data and the calls are
//! those of `tests/testthat/helper-released.R`.

use pitman_core::ndarray::{aview1, Array2, Axis};
use pitman_core::*;

/// What `set.seed(1)` gives the core.
const SEED: u64 = 1_140_351_025 << 32 | 1_598_259_979;

fn scatter(rows: u64, step: u64, range: u64) -> impl Iterator<Item = f64> {
    (1..=rows).map(move |row| ((row * row * step + 7 * row) % 1009 % range) as f64)
}

fn y(rows: u64) -> Vec<f64> {
    scatter(rows, 389, 997).map(|value| value / 10.0).collect()
}

fn cycle(rows: u32, levels: u32) -> Vec<u32> {
    (0..rows).map(|row| row % levels).collect()
}

fn columns(first: &[f64], second: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((first.len(), 2), |(row, column)| [first, second][column][row])
}

/// Checks a `test` against the recorded count of the call with this `name`, on all instructions.
fn check(name: &str, test: impl Fn(&Request, &Job) -> Result<Report> + Sync) {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../tests/testthat/released/1/draws.csv");
    let record = std::fs::read_to_string(path).unwrap();
    let line = record.lines().find_map(|line| line.strip_prefix(&format!("{name},1,"))).unwrap();
    let figures = Vec::from_iter(line.split([' ', ',']).take(2).map(|x| x.parse::<u64>().unwrap()));
    let draws = Draws::all(figures[1]);
    let unique = name.starts_with("unique");
    let counting = if unique { Counting::Unique(draws, None) } else { Counting::Resample(draws) };
    for instructions in Instructions::available() {
        let settings = Settings { threads: 2, instructions, ..Settings::default() };
        let report =
            Job::run(settings, &mut Seeded(SEED), |job| test(&Method::Count(counting).into(), job));
        assert_eq!(report.unwrap().tally().unwrap().count.to_f64(), figures[0] as f64, "{name}");
    }
}

#[test]
fn groups_are_drawn_as_released() {
    let mrpp = |name: &str, values: Array2<f64>, groups: &[u32]| {
        let commensuration = Commensuration::None;
        let mrpp = Mrpp {
            objects: Objects::Responses { values: values.view(), commensuration, noise: 0.0 },
            groups,
            scheme: Scheme::default(),
            excess: None,
            metric: Metric::euclidean(1.0),
            weighting: Weighting::Size,
        };
        check(name, |request, job| mrpp.test(request, job));
    };
    let one = |rows: u64| aview1(&y(rows)).insert_axis(Axis(1)).to_owned();
    let x = Vec::from_iter(scatter(36, 577, 991).map(|value| value / 10.0));
    mrpp("lanes_line", one(36), &cycle(36, 3));
    mrpp("lanes_pairs", columns(&y(36), &x), &cycle(36, 3));
    mrpp("shuffles_many", one(120), &cycle(120, 40));
    mrpp("unique_groups", one(36), &cycle(36, 3));

    let means = |name: &str, groups: &[u32]| {
        let values = &y(groups.len() as u64);
        let samples = Samples { values, groups, scheme: Scheme::default(), within_strata: true };
        check(name, |request, job| samples.location(Location::Mean, 0.0, request, job));
    };
    means("lanes_wide", &cycle(72_000, 2));
    means("shuffles_rare", &Vec::from_iter((1..=120).map(|row| u32::from(row % 50 == 7))));
    means("unique_vast_set", &cycle(200, 2));
}

#[test]
fn signs_are_drawn_as_released() {
    let both = Array2::from_shape_vec((18, 2), y(36)).unwrap();
    let (x, y) = both.view().split_at(Axis(1), 1);
    check("signs_mean", |request, job| Pairs { x, y: Some(y), mu: &[0.0] }.mean(request, job));
}

#[test]
fn tables_are_drawn_as_released() {
    let of = |step: u64, range: u64| Vec::from_iter(scatter(36, step, range));
    let (nominal, measured) =
        (columns(&of(211, 3), &of(811, 3)), columns(&of(389, 997), &of(577, 991)));
    let data = Classified { values: nominal.view(), counts: None, given: None };
    check("tables_lanes", |request, job| data.chi_squared(request, job));
    let data = Classified { values: measured.view(), ..data };
    check("tables_objects", |request, job| data.correlation(Correlation::Pearson, request, job));

    let cells = Array2::from_shape_fn((9, 2), |(cell, side)| [cell / 3, cell % 3][side] as f64);
    let counts = [5021, 4950, 3000, 4975, 5060, 3040, 2000, 2030, 1180].map(f64::from);
    let data = Classified { values: cells.view(), counts: Some(&counts), given: None };
    check("tables_cells", |request, job| data.chi_squared(request, job));
}
