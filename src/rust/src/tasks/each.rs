//! Families of tests: many responses, and pairs of groups.

use extendr_api::prelude::*;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{
    Adjustment, Alternative, Combination, Compare, FamilyRequest, Neighbours, Responses, Result,
    Verdicts,
};

use super::groups::Grouped;
use super::layout::{LaidOut, Mixing};
use crate::fields::{choices, malformed, records, Fields};
use crate::report::{numbers, of_figures};
use crate::request::Effort;
use crate::runner::Runner;

#[derive(Clone, Copy)]
pub enum Adjust {
    None,
    MaxT,
    MinP,
    Cluster,
    Tfce,
}

choices! {
    Adjust {
        "none" => Self::None,
        "maxT" => Self::MaxT,
        "minP" => Self::MinP,
        "cluster" => Self::Cluster,
        "tfce" => Self::Tfce,
    }
    Combination {
        "fisher" => Self::Fisher,
        "liptak" => Self::Liptak,
        "tippett" => Self::Tippett,
    }
    Compare {
        "means" => Self::Means,
        "welch" => Self::Welch,
        "ranks" => Self::Ranks,
    }
}

records! {
    struct Family<'a> {
        adjustment: Adjust,
        combine: Option<Combination>,
        /// One pair after another.
        neighbours: Option<Vec<u32>>,
        threshold: Option<f64>,
        exponents: Option<&'a [f64]>,
        /// For each test, or for all: 1 for absolute, 2 for doubled, 3 for less and 4 for greater.
        tails: Vec<u32>,
        mid_p: bool,
        effort: Effort,
        counted: Option<&'a [f64]>,
    }

    struct EachTask<'a> {
        values: ArrayView2<'a, f64>,
        rows: Vec<u32>,
        mixing: Mixing<'a>,
        /// Without it the signs are changed.
        term: Option<Fields>,
        family: Family<'a>,
    }

    struct PairsTask<'a> {
        data: Grouped<'a>,
        /// One pair of groups after another.
        pairs: Vec<u32>,
        compare: Compare,
        family: Family<'a>,
    }
}

impl Family<'_> {
    fn with<T>(&self, work: impl FnOnce(&FamilyRequest) -> Result<T>) -> Result<T> {
        use Alternative::{Absolute, Doubled, Greater, Less};
        let tail = |&code: &u32| [Absolute, Doubled, Less, Greater].get(code as usize).copied();
        let alternatives = self.tails.iter().map(tail).collect::<Option<Vec<_>>>();
        let neighbours = self.neighbours.as_deref().map_or(Neighbours::Line, Neighbours::Pairs);
        let adjustment = match (self.adjustment, self.exponents) {
            (Adjust::None, _) => Adjustment::None,
            (Adjust::MaxT, _) => Adjustment::MaxT,
            (Adjust::MinP, _) => Adjustment::MinP(self.combine),
            (Adjust::Cluster, _) => Adjustment::Cluster(neighbours, self.threshold),
            (Adjust::Tfce, Some(&[extent, height])) => {
                Adjustment::Tfce(neighbours, [extent, height])
            }
            (Adjust::Tfce, _) => return Err(malformed("exponents")),
        };
        let counted =
            self.counted.map(|counts| Vec::from_iter(counts.iter().map(|&count| count as u64)));
        work(&FamilyRequest {
            adjustment,
            alternatives: &alternatives
                .filter(|all| !all.is_empty())
                .ok_or_else(|| malformed("tails"))?,
            mid_p: self.mid_p,
            counting: self.effort.counting()?,
            counted: counted.as_deref(),
        })
    }
}

fn to_list(verdicts: Verdicts, estimates: Vec<f64>) -> List {
    list!(
        estimates = numbers(estimates),
        statistics = numbers(verdicts.statistics),
        p_values = numbers(verdicts.p_values),
        adjusted = numbers(verdicts.adjusted),
        draws = numbers(verdicts.draws),
        scores = numbers(verdicts.scores),
        clusters = numbers(verdicts.clusters.into_iter().map(f64::from)),
        combined = numbers(verdicts.combined),
        counts = numbers(verdicts.counts.into_iter().map(|count| count as f64)),
        figures = of_figures(&verdicts.figures)
    )
}

pub fn responses(task: EachTask, runner: Runner) -> Result<List> {
    let term = task.term.as_ref().map(Fields::parse::<LaidOut>).transpose()?;
    let responses =
        Responses { values: task.values.view(), rows: &task.rows, mixture: task.mixing.mixture() };
    let family = &task.family;
    let (verdicts, estimates) = runner.run(|job| {
        family.with(|request| match &term {
            Some(term) => term.with(|effect| responses.test_each(Some(&effect), request, job)),
            None => responses.test_each(None, request, job),
        })
    })?;
    Ok(to_list(verdicts, estimates))
}

pub fn pairs(task: PairsTask, runner: Runner) -> Result<List> {
    let pairs =
        Vec::from_iter(task.pairs.chunks_exact(2).map(|pair| [pair[0] as usize, pair[1] as usize]));
    let test = |job: &_| {
        task.family
            .with(|request| task.data.groups()?.test_pairs(&pairs, task.compare, request, job))
    };
    Ok(to_list(runner.run(test)?, Vec::new()))
}
