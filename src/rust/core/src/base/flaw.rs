//! What can be wrong with a problem. The host puts each flaw into words, with its own remedy.

macro_rules! flaws {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Why a problem is not well posed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Flaw {
            $($(#[$doc])* $name,)*
        }

        impl Flaw {
            /// Every flaw, so that a host can check that it has words for each.
            pub const ALL: &'static [Self] = &[$(Self::$name,)*];
        }
    };
}

flaws! {
    /// The data, their labels or their permutations differ in size.
    UnequalLengths,
    /// Labels are not numbered from 0 with every number used.
    UnusedLabel,
    /// A value is missing or infinite.
    NotFinite,
    /// There is no response, no observation or no complete pair.
    NoData,
    /// There are not two samples, or a value is missing.
    NotTwoSamples,
    /// There are not two blocks that each hold each treatment once.
    NotInBlocks,
    /// There are fewer than two groups, or none with two values.
    NoSpread,
    /// A group that delta scores has a single object.
    LoneObject,
    /// A group whose variance is needed has a single value.
    LoneValue,
    /// Some rank of ranked set samples lacks a sample, or has under three values.
    SparseRank,
    /// Delta has fewer than two pairs to compare.
    FewPairs,
    /// There are more responses than degrees of freedom within groups.
    ManyResponses,
    /// There are no more pairs than responses.
    ManyPairedResponses,
    /// The power, order or cut-off of a distance is out of range.
    BadMetric,
    /// An abundance is negative, or a row has none.
    NotAbundances,
    /// There are fewer than three objects.
    FewObjects,
    /// Given permutations cannot serve a test that changes signs.
    NoSigns,
    /// Commensuration underflows, because the power of the distance is so small.
    TinyPower,
    /// The counts of a table are not whole, or add up to 0, or to 2^53 or more.
    BadCounts,
    /// The table is not 2 x 2.
    NotFourfold,
    /// A share is missing, infinite or not positive, or there are fewer than two classes.
    BadShares,
    /// No cut leaves the wanted share of the objects on each side.
    NoCut,
    /// A weight of disagreement is missing, infinite or negative.
    BadWeights,
    /// Differences are to be scored by their values, and not their ranks.
    ScoresOfValues,
    /// A table of scores does not fit the ranks that zeros leave.
    ScoresOfZeros,
    /// Some scores are not finite.
    InfiniteScores,
    /// A shift is wanted of scores that do not increase with the rank.
    FallingScores,
    /// The interval of a slope lacks a single response or a column.
    NoSlope,
    /// A quantile, or a studentized test of a term, is wanted of several responses.
    SeveralResponses,
    /// The model has a coefficient for each observation.
    SaturatedModel,
    /// Too few units have a term for its effect to differ between them.
    FewUnits,
    /// A studentized correlation is wanted of counts, or of the footrule.
    NotStudentizable,
    /// Power is wanted for too many groups, or for strata that hold them in different proportions.
    UnsuitedPower,
    /// The fixed effects already tell the clusters apart.
    FixedClusters,
    /// No variation is left within the clusters.
    NoResidual,
    /// The host's statistic is sometimes infinite, so it has no null mean.
    InfiniteStatistic,
    /// There are too many arrangements to number.
    Unlistable,
    /// The test cannot draw without repeats.
    RepeatsNeeded,
    /// The test cannot be estimated by splitting.
    NoSplitting,
    /// A pair of responses that are to be neighbours is out of range.
    BadNeighbours,
    /// The moments of delta are wanted within strata.
    StratifiedMoments,
    /// A given permutation does not hold each row once.
    NotPermutation,
    /// A given permutation moves a row out of its stratum.
    LeavesStratum,
    /// A unit lies in two groups or two strata.
    SplitUnit,
    /// The test cannot be made under this scheme of randomisation.
    UnsuitedScheme,
    /// The system would not start a thread.
    NoThreads,
}
