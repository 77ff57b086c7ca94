//! The scheme of randomisation: which observations may trade places, whatever their groups.

use crate::data::permutations::Permutations;

/// How the observations were, or could have been, assigned to their groups.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scheme<'a> {
    /// The stratum of each observation, from 0, if nothing may leave its stratum.
    pub strata: Option<&'a [u32]>,
    /// What moves within the strata.
    pub moves: Moves<'a>,
}

/// What a rearrangement moves.
#[derive(Clone, Copy, Debug, Default)]
pub enum Moves<'a> {
    /// Single observations, freely.
    #[default]
    Observations,
    /// Whole units, freely. The unit of each observation is given, from 0.
    Units(&'a [u32]),
    /// The rows, and only in these ways.
    Given(&'a Permutations),
}

impl<'a> Scheme<'a> {
    /// Free exchange of single observations, within any `strata`.
    pub fn within(strata: Option<&'a [u32]>) -> Self {
        Self { strata, moves: Moves::Observations }
    }
}

/// Proof that objects are exchanged freely within their strata.
///
/// Exact algorithms and closed-form null moments hold only then, so each asks for one of these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FreeExchange(());

/// The two kinds of reference set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exchange {
    /// Every arrangement of the objects within their strata.
    Free(FreeExchange),
    /// The observed arrangement, and those that so many given permutations make.
    Given(u64),
}

impl Exchange {
    pub fn under(given: Option<&Permutations>) -> Self {
        given.map_or(Self::Free(FreeExchange(())), |given| Self::Given(given.count()))
    }

    pub fn if_free(self) -> Option<FreeExchange> {
        match self {
            Self::Free(free) => Some(free),
            Self::Given(_) => None,
        }
    }
}
