//! A term as R has laid it out, for responses that are many or are only distances.

use pitman_core::ndarray::{ArrayView2, Axis};
use pitman_core::{Against, Effect, Mixture, Result};

use crate::fields::{choices, records};
use crate::scheme::Randomisation;

#[derive(Clone, Copy)]
pub enum Moved {
    Residuals,
    Raw,
}

choices! {
    Moved {
        "residuals" => Self::Residuals,
        "raw" => Self::Raw,
    }
}

records! {
    struct Mixing<'a> {
        /// The row of the model to which each object is added, with a weight in `parts`.
        into: Option<Vec<u32>>,
        parts: Option<&'a [f64]>,
        effects: Option<ArrayView2<'a, f64>>,
        estimators: Option<ArrayView2<'a, f64>>,
    }

    struct LaidOut<'a> {
        predictors: ArrayView2<'a, f64>,
        tested: Vec<u32>,
        /// The columns for which the term is not adjusted.
        later: Option<Vec<u32>>,
        permute: Moved,
        randomisation: Randomisation,
        absorbed: Option<bool>,
        welch: Option<bool>,
        studentize: Option<bool>,
        own_effects: Option<&'a [f64]>,
    }
}

impl Mixing<'_> {
    pub fn mixture(&self) -> Option<Mixture<'_>> {
        let removed =
            self.effects.as_ref().zip(self.estimators.as_ref()).map(|(a, b)| [a.view(), b.view()]);
        self.into.as_deref().zip(self.parts).map(|(rows, weights)| Mixture {
            removed,
            rows,
            weights,
        })
    }
}

impl LaidOut<'_> {
    pub fn with<T>(&self, work: impl FnOnce(Effect) -> Result<T>) -> Result<T> {
        let later = self.later.as_deref().unwrap_or_default();
        let place = |&column: &usize| {
            (later.contains(&(column as u32)), self.tested.contains(&(column as u32)))
        };
        let mut order = Vec::from_iter(0..self.predictors.ncols());
        order.sort_by_key(place);
        let (predictors, end) =
            (self.predictors.select(Axis(1), &order), order.len() - later.len());
        let error = match (self.own_effects, self.welch, self.studentize, self.permute) {
            (Some(effects), ..) => Against::Strata(effects),
            (_, Some(true), ..) => Against::Groups,
            (_, _, Some(true), _) => Against::Rows,
            (.., Moved::Residuals) => Against::Residuals,
            (.., Moved::Raw) => Against::Raw,
        };
        work(Effect {
            predictors: predictors.view(),
            tested: end - self.tested.len()..end,
            error,
            scheme: self.randomisation.scheme()?,
            absorbed: self.absorbed.unwrap_or(false),
        })
    }
}
