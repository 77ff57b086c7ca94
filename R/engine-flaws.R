# Words for each flaw that the core can find in a problem: its cause, and then its remedy.

abort_flaw <- function(flaw) {
  words <- flaw_words[[flaw]]
  abort_input(c(words[[1]], i = words[-1]))
}

flaw_words <- list(
  UnequalLengths = "The data and their labels differ in size.",
  UnusedLabel = "Each label must be used by some observation.",
  NotFinite = c("All values must be finite.", "Drop infinite values, or use ranks."),
  NoData = "There must be at least one complete observation of a response.",
  NotTwoSamples = "There must be two samples, with no missing value.",
  NotInBlocks = "Each of at least two blocks must hold each treatment once.",
  NoSpread = "There must be two groups, and some group needs two values or units.",
  LoneObject = "Delta needs two groups, and two objects in each that is scored.",
  LoneValue = "A studentized statistic needs two values in each group.",
  SparseRank = "A studentized statistic needs both samples, and three values, at each rank.",
  FewPairs = "Delta needs two pairs, and with scores, two whose difference is not zero.",
  ManyResponses = c(
    "There are more responses than degrees of freedom within groups.",
    "Use fewer, or {.fn perm_mrpp}."
  ),
  ManyPairedResponses = c(
    "Hotelling's test needs more pairs than responses.",
    "Use fewer responses, or {.fn perm_paired}."
  ),
  BadMetric = "A distance needs {.code v > 0}, {.code p >= 1} and {.code truncate > 0}.",
  NotAbundances = "This distance needs abundances: none negative, and some in every row.",
  FewObjects = "There must be at least three complete objects.",
  NoSigns = c(
    "Beside other terms or strata, a studentized test changes signs and permutes nothing.",
    "Leave out {.arg permutations} or {.arg studentize}."
  ),
  TinyPower = c("Euclidean commensuration underflows for so small a {.arg v}.", "Raise it."),
  BadCounts = "A table needs some objects, in whole counts that add up to less than 2^53.",
  NotFourfold = c("This needs a 2 x 2 table.", "Use {.fn perm_chisq}."),
  BadShares = "A test of fit needs at least two categories with a positive share.",
  NoCut = c(
    "No cut leaves a share of the observations below it that is {.arg within} the bounds.",
    "Widen them, as with {.code within = c(0, 1)}."
  ),
  BadWeights = "Each two categories need a finite weight that is not negative.",
  ScoresOfValues = c("Differences must be scored by their ranks.", "Use {.code rerank = TRUE}."),
  ScoresOfZeros = c(
    "A function cannot score a number of ranks that varies with zeros.", "Use named scores."
  ),
  InfiniteScores = c(
    "Some scores are not finite.", "Use a smaller power, and a whole one for negative values."
  ),
  FallingScores = "A shift can be estimated only with scores that increase with the rank.",
  NoSlope = "An interval needs one response and a column.",
  SeveralResponses = c(
    "{.arg studentize} and {.arg tau} need a single response.", "Test the responses one at a time."
  ),
  FewUnits = c(
    "Too few units have this term for its effect to be compared between them.",
    "Leave out a term, or give the units as {.arg strata} to test it in these units alone."
  ),
  NotStudentizable = c(
    "Neither counts nor the footrule can be studentized.",
    "Give a row for each object, and another {.arg measure}."
  ),
  UnsuitedPower = c(
    "Power needs at most 32 groups, and strata that hold them in the same proportions.",
    "Use {.fn power_simulate}."
  ),
  SaturatedModel = c(
    "The model has a coefficient for each observation, so none is left to judge it by.",
    "Leave out a term."
  ),
  FixedClusters = c(
    "The fixed effects already tell the clusters apart.", "Leave out those that do."
  ),
  NoResidual = c("No variation is left within the clusters.", "Some need more observations."),
  InfiniteStatistic = c(
    "The statistic is sometimes infinite, so it has no null mean.",
    "Give a one-sided {.arg alternative}."
  ),
  Unlistable = c("There are too many arrangements to list.", "Use {.code method = \"resample\"}."),
  RepeatsNeeded = c("This test cannot draw without repeats.", "Use {.code method = \"resample\"}."),
  NoSplitting = c(
    "Splitting estimates the P-value of a test of groups or of signs, and nothing else.",
    "Use {.code method = \"sequential\"}."
  ),
  BadNeighbours = "The {.arg neighbours} must be among the responses.",
  StratifiedMoments = "The moments of delta are not available within strata.",
  NotPermutation = "Each of the {.arg permutations} must hold each row once.",
  LeavesStratum = "The {.arg permutations} must stay within the strata.",
  SplitUnit = "Each of the {.arg units} must lie in one group and one stratum.",
  UnsuitedScheme = c(
    "One permutation of the rows cannot rearrange more than two judges.",
    "Leave out {.arg permutations}, or compare two judges at a time."
  ),
  NoThreads = c("The system would not start a thread.", "Close some processes, and try again.")
)
