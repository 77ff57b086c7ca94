//! Reports as R lists. A figure that is 0/0 becomes `NA`.

use extendr_api::prelude::*;
use pitman_core::{Agreement, Count, Evidence, Moments, Outcome, Report, Tally};

pub fn numbers(values: impl IntoIterator<Item = f64>) -> Robj {
    let values: Vec<Rfloat> =
        values.into_iter().map(|x| if x.is_nan() { Rfloat::na() } else { x.into() }).collect();
    Doubles::from_values(values).into()
}

fn or_null<T: Into<Robj>>(value: Option<T>) -> Robj {
    value.map_or_else(|| r!(NULL), Into::into)
}

pub fn to_list(report: Report) -> List {
    let (mut tally, mut outcomes, mut moments) = (None, None, None);
    match &report.evidence {
        Evidence::Tally(found) => tally = Some(of_tally(found)),
        Evidence::Distribution(found) => outcomes = Some(of_outcomes(found)),
        Evidence::Moments(found) => moments = Some(of_moments(found)),
        Evidence::None => {}
    }
    list!(
        statistic = numbers([report.statistic]),
        figures = of_figures(&report.figures),
        arrangements = of_count(report.arrangements),
        tally = or_null(tally),
        outcomes = or_null(outcomes),
        moments = or_null(moments),
        interval = or_null(report.interval.map(numbers)),
        agreement = or_null(report.agreement.map(of_agreement)),
        blurred = report.blurred
    )
}

pub fn of_figures(figures: &[(&str, f64)]) -> List {
    List::from_pairs(
        figures.iter().map(|&(name, figure)| (name, numbers([figure]))).collect::<Vec<_>>(),
    )
}

pub fn of_count(count: Count) -> List {
    list!(value = count.to_f64(), log = count.ln())
}

pub fn of_tally(tally: &Tally) -> List {
    let drawn = tally.drawn.as_ref().map(|s| {
        list!(
            draws = s.draws as f64,
            hits = s.hits,
            doubled = s.pooling.doubled,
            counts = numbers(s.counts.iter().map(|&count| count as f64))
        )
    });
    list!(
        count = of_count(tally.count),
        drawn = or_null(drawn),
        uncertainty =
            or_null(tally.uncertainty.map(|own| {
                list!(log_interval = numbers(own.log_interval), trusted = own.trusted)
            })),
        p_value = tally.p_value,
        log_p = tally.log_p
    )
}

pub fn of_outcomes(outcomes: &[Outcome]) -> List {
    list!(
        value = numbers(outcomes.iter().map(|outcome| outcome.value)),
        probability = numbers(outcomes.iter().map(|outcome| outcome.probability)),
        extreme = outcomes.iter().map(|outcome| outcome.extreme).collect::<Vec<bool>>()
    )
}

fn of_moments(moments: &Moments) -> List {
    list!(
        variance = moments.variance,
        skewness = moments.skewness,
        standardized = moments.standardized,
        log_smallest_p = moments.log_smallest_p
    )
}

fn of_agreement(agreement: Agreement) -> List {
    list!(
        delta = agreement.delta,
        mean_delta = agreement.mean_delta,
        agreement = numbers([agreement.agreement]),
        xi = numbers(agreement.xi)
    )
}
