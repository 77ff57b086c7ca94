//! Making a model ready for the test of a term: sorted, with its strata absorbed and any wild
//! responses pulled in.

use ndarray::{aview1, Axis};

use super::fit::Loss;
use super::nested::Nested;
use super::term::Term;
use super::{Model, Sorted};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::data::wild::{Wild, FAR, VERY_FAR};

pub(crate) struct Prepared {
    pub model: Sorted,
    /// Whether a wild response, which could not be pulled in, leaves the others too few digits.
    pub blurred: bool,
    /// If any was pulled in, how far a response may move before that matters.
    pub room: f64,
}

impl Prepared {
    pub fn new(model: &Model, term: &Term, job: &Job) -> Result<Self> {
        let responses = Vec::from_iter(model.responses.iter().copied());
        let robust = term.loss != Loss::Squared && model.responses.ncols() == 1;
        let wild = robust.then(|| Wild::find(&responses, FAR, 0.0)).flatten();

        // A quantile fit ignores how far beyond it a response lies. If moving the wild responses
        // further out adds the whole distance to the loss, then so does moving them all the way.
        let pulled_in = |wild: &Wild| Some((wild.pulled_in(10.0)?, wild.pulled_in(100.0)?));
        if let Some(((near, far), wild)) = wild.as_ref().and_then(pulled_in).zip(wild.as_ref()) {
            let with = |responses: &[f64]| {
                let responses = aview1(responses).insert_axis(Axis(1));
                sorted(&Model { predictors: model.predictors.view(), responses }, term, job)
            };
            let cost = |inner: &[f64], outer: &[f64]| {
                term.loss.of(&[outer.iter().zip(inner).map(|(a, b)| a - b).collect()])
            };
            let loss = |model: &Sorted| -> Result<f64> {
                let fits = Nested::new(model, term, job)?;
                Ok(fits.least(&fits.full, fits.residuals.clone())? * model.unit)
            };
            let mut model = with(&far)?;
            if loss(&model)? - loss(&with(&near)?)? >= (1.0 - 1e-9) * cost(&near, &far) {
                model.spared = cost(&far, &responses) / model.unit;
                return Ok(Self { model, blurred: false, room: 10.0 * wild.reach });
            }
        }
        let blurred = wild.is_some() && Wild::find(&responses, VERY_FAR, 0.0).is_some();
        Ok(Self { model: sorted(model, term, job)?, blurred, room: f64::INFINITY })
    }
}

fn sorted(model: &Model, term: &Term, job: &Job) -> Result<Sorted> {
    let mut model = Sorted::new(model, term.scheme.strata, job)?;
    if let Some(strata) = term.scheme.strata.filter(|_| term.absorbed) {
        model.absorb(&model.labels(strata));
    }
    Ok(model)
}

impl Sorted {
    /// Takes each stratum's mean from the responses.
    fn absorb(&mut self, strata: &[u32]) {
        let mut order = Vec::from_iter(0..strata.len());
        order.sort_by_key(|&row| strata[row]);
        for run in runs_by(&order, |&a, &b| strata[a] == strata[b]) {
            let rows = &order[run];
            for values in &mut self.responses {
                // A large level of the stratum cancels exactly here, and not in the mean.
                let first = values[rows[0]];
                let mean =
                    rows.iter().map(|&row| values[row] - first).sum::<f64>() / rows.len() as f64;
                rows.iter().for_each(|&row| values[row] = values[row] - first - mean);
            }
            self.absorbed += 1;
        }
    }
}
