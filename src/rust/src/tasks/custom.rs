//! Reference sets for R's own use: their sizes, their members, and the verdict on R's counts.

use extendr_api::prelude::*;
use pitman_core::{Count, Draws, Labels, Pooling, Result, Rule, Scheme, Values};

use crate::fields::records;
use crate::report::{of_count, of_outcomes, of_tally};
use crate::request::{Settling, Way};
use crate::runner::Runner;

records! {
    struct Grouping {
        groups: Vec<u32>,
        strata: Option<Vec<u32>>,
    }

    /// So many `blocks`, each with groups of these `sizes`.
    struct Multinomial<'a> {
        sizes: &'a [f64],
        blocks: u64,
    }

    struct Deal {
        grouping: Grouping,
        method: Way,
        before: u64,
        count: u64,
    }

    struct Judge<'a> {
        observed: f64,
        null: &'a [f64],
        exact: bool,
        condition: f64,
        rule: Rule,
        settling: Settling,
    }

    /// The summed counts of draws that were made in shares.
    struct Pool<'a> {
        counts: &'a [f64],
        draws: u64,
        doubled: bool,
        mid_p: bool,
    }
}

impl Grouping {
    fn labels(&self) -> Labels<'_> {
        Labels { groups: &self.groups, scheme: Scheme::within(self.strata.as_deref()) }
    }
}

pub fn arrangements(task: Grouping) -> Result<List> {
    task.labels().arrangements().map(of_count)
}

pub fn multinomial(task: Multinomial) -> List {
    of_count(Count::multinomial(task.sizes.iter().map(|&size| size as u64)).power(task.blocks))
}

pub fn deal(Deal { grouping, method, before, count }: Deal, runner: Runner) -> Result<List> {
    let draws = Draws { before, repeats: method == Way::Resample, ..Draws::all(count) };
    let dealt = runner.run(|job| grouping.labels().deal(draws, method != Way::Exact, job))?;
    Ok(list!(codes = dealt.into_iter().map(|label| label as i32 + 1).collect::<Vec<i32>>()))
}

pub fn judge(Judge { observed, null, exact, condition, rule, settling }: Judge) -> Result<List> {
    let values = Values { observed, null, exact, condition };
    let (tally, outcomes, stable) = values.judge(rule, settling.stopping()?)?;
    Ok(list!(tally = of_tally(&tally), outcomes = of_outcomes(&outcomes), stable = stable))
}

pub fn pool(Pool { counts, draws, doubled, mid_p }: Pool) -> List {
    let counts = counts.iter().map(|&count| count as u64).collect();
    of_tally(&Pooling { doubled, mid_p }.sampled(counts, draws))
}
