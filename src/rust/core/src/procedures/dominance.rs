//! The test of Brunner and Munzel: does one sample tend to lie above another, whatever their
//! spreads?

use super::samples::Samples;
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::{Evidence, Outcome, Report};
use crate::contract::request::{Counting, Method, Request};
use crate::contract::tail::Alternative;
use crate::data::scores::{Key, Keys};
use crate::inference::interval::{with_interval, Inversion};
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use crate::randomize::units::Units;
use crate::statistics::comparison::Comparison;
use crate::statistics::stratified::Placements;

pub(super) fn placements(
    keys: &[Key],
    (groups, scheme): (&[u32], Scheme),
    signed: bool,
    job: &Job,
) -> Result<Placements> {
    check_shape(keys.len(), groups.len())?;
    let units = Units::of(groups, scheme)?;
    let design = match &units {
        Some(units) => Design::under(&units.groups, units.scheme())?,
        None => Design::under(groups, scheme)?,
    };
    if design.sizes[0] < 2 {
        return Err(Error::Input(Flaw::LoneValue));
    }
    Placements::new((keys, units.as_ref().map(|units| &units.members[..])), design, signed, job)
}

impl Samples<'_> {
    /// Tests whether a value of the first sample, less `mu`, is as likely to lie above one of the
    /// second as below it. The statistic is t.
    ///
    /// Figures: the `estimate` of the chance that it lies above, ties counting a half; its standard
    /// `error`; and the `df` of that. The interval is for that chance (Pauly, Asendorf and
    /// Konietschke, 2016).
    pub fn dominance(&self, mu: f64, request: &Request, job: &Job) -> Result<Report> {
        self.design_of_units()?;
        let mut keys = Keys::read(&[self.values, &[mu]].concat()).keys;
        let mu = keys.remove(self.values.len());
        self.members(0).for_each(|at| keys[at] = keys[at].less(mu));
        let statistic = placements(&keys, (self.groups, self.scheme), true, job)?;
        let ([estimate, error, df], design) = (statistic.relative_effect(), &statistic.design);
        let test = |request: &Request| statistic.report(design, request, job);
        let interval = |counting: Option<Counting>, inversion: Inversion| {
            let Some(counting) = counting else { return Ok(None) };
            let tabulate = Request { method: Method::Tabulate(counting), ..*request };
            let Evidence::Distribution(outcomes) = test(&tabulate)?.evidence else {
                return Ok(None);
            };
            let set = (design.exchange(), design.arrangements());
            let draws = counting.choose(set, job, |_, _| Ok(None), |own, _| Ok(Some(own.total)))?;
            let pairs: usize = design.strata.iter().map(|stratum| stratum.free()).sum();
            let end = |side: f64| {
                let critical = critical_value(&outcomes, draws, inversion, side);
                let reach = match critical {
                    _ if critical == f64::INFINITY || estimate.is_nan() => {
                        return (1.0 - side) / 2.0
                    }
                    _ if error > 0.0 => critical * error,
                    // Samples that do not overlap have no standard error. They arise with at most
                    // the chance p^pairs, and the test has rejected one half.
                    _ => (1.0 - (inversion.alpha / 2.0).powf(1.0 / pairs as f64)).min(0.5),
                };
                (estimate - side * reach).clamp(0.0, 1.0)
            };
            Ok(Some([end(1.0), end(-1.0)]))
        };
        let report = with_interval(request, job, test, interval)?;
        Ok(report.with([("estimate", estimate), ("error", error), ("df", df)]))
    }
}

/// The greatest value of `side` times the statistic that the test accepts, given its `outcomes`
/// among any `draws`.
fn critical_value(
    outcomes: &[Outcome],
    draws: Option<u64>,
    inversion: Inversion,
    side: f64,
) -> f64 {
    let (alternative, draws) = (inversion.rule.alternative, draws.map(|draws| draws as f64));
    if alternative == if side > 0.0 { Alternative::Less } else { Alternative::Greater } {
        return f64::INFINITY;
    }
    let size = |t: f64| if alternative == Alternative::Absolute { t.abs() } else { side * t };
    let mut sizes = Vec::from_iter(outcomes.iter().map(|own| (size(own.value), own.probability)));
    sizes.push((f64::INFINITY, 0.0));
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let sides = if alternative == Alternative::Doubled { 2.0 } else { 1.0 };
    let mut share = 0.0;
    let accepted = |&(_, probability): &(f64, f64)| {
        share += probability;
        inversion
            .accepts(sides * draws.map_or(share, |draws| (share * draws + 1.0) / (draws + 1.0)))
    };
    sizes.into_iter().find(accepted).map_or(f64::NEG_INFINITY, |own| own.0)
}
