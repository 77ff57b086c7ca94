//! What is to be tested in a model, and how.

use super::fit::Loss;
use crate::randomize::scheme::Scheme;

/// What is permuted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Permuted {
    /// The residuals of the model without the term (Freedman and Lane, 1983).
    Residuals,
    /// The rows of the term, less what the other columns explain of it (Smith's scheme, in
    /// O'Gorman, 2005). The reduced fit never changes, so it does not matter which of its optima is
    /// taken.
    Term,
}

/// The error against which a term is judged.
#[derive(Clone, Copy, Debug)]
pub enum TermError<'a> {
    /// The residuals, pooled. Rows trade places.
    Pooled(Permuted),
    /// Each row's own residual. Their signs are changed, unless permutations are given.
    Rows,
    /// How the term's effect differs between the strata, which must be absorbed. These columns,
    /// one after another, give the effects that each stratum has for itself. Whole strata have
    /// their signs changed.
    Strata(&'a [f64]),
}

/// The last columns of a model, and how to test them.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// How many they are.
    pub columns: usize,
    /// What the fits minimise.
    pub loss: Loss,
    /// What they are judged against.
    pub error: TermError<'a>,
    /// Which rows may trade places.
    pub scheme: Scheme<'a>,
    /// Whether the model also has an effect for each stratum, which the model matrix leaves out.
    /// The columns must then add up to 0 in each stratum.
    pub absorbed: bool,
    /// Whether a quantile fit of one response takes each value as spread evenly over a width, as
    /// suits ratings and counts. The scores of that fit are then tested by least squares.
    pub smoothed: bool,
}

impl Term<'_> {
    /// The test of the last column under free exchange.
    pub fn last(loss: Loss, permuted: Permuted) -> Self {
        let (error, scheme) = (TermError::Pooled(permuted), Scheme::default());
        Self { columns: 1, loss, error, scheme, absorbed: false, smoothed: false }
    }

    /// Whether each arrangement needs a new quantile fit.
    pub(crate) fn refits_quantiles(&self) -> bool {
        self.loss != Loss::Squared && matches!(self.error, TermError::Pooled(_)) && !self.smoothed
    }
}
