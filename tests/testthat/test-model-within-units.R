signs_of <- function(count) as.matrix(expand.grid(rep(list(c(1, -1)), count)))

# The F, df1 and df2 of each term of aov(), by its name.
aov_table <- function(formula, data) {
  tables <- lapply(unname(summary(aov(formula, data))), function(stratum) {
    table <- stratum[[1]]
    rownames(table) <- trimws(rownames(table))
    cbind(table["F value"], df = table$Df, df2 = table["Residuals", "Df"])
  })
  stats::na.omit(do.call(rbind, tables))
}

test_that("a factor with replicates is judged by how its effect differs between subjects", {
  w <- expand.grid(B = gl(4, 1), A = gl(2, 1), id = factor(1:5))
  w$y <- rep(c(0, 6, 0, 5, 0, -3, 0, 4, 0, -2), each = 4) +
    rep_len(c(0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1), 40)
  result <- perm_regression(y ~ A * B, w, "ols", units = ~id, resamples = 99)
  expect_count(summary(result)$A, 10, 32)
  expect_identical(result$permuted, c("signs of units", rep("cell means within units", 2)))
  expect_output(print(summary(result)$A), "signs of 5 units.*cannot give a p-value below 0.0625")
  means <- aggregate(y ~ B + id, w, mean)
  by_cells <- perm_regression(y ~ A * B, w[w$id != 5, ], "ols", "B", units = ~id)
  expect_equal(by_cells$p.value, perm_anova(y ~ B | id, means, subset = id != 5)$p.value)
})

test_that("balanced data have the F and the degrees of freedom of aov()", {
  set.seed(1)
  for (subjects in c(6, 10)) {
    d <- expand.grid(copy = 1:2, t = -1:1, B = gl(3, 1), A = gl(2, 1), s = gl(subjects, 1))
    d$G <- gl(2, 1, subjects)[d$s]
    d$y <- rnorm(2 * subjects)[d$s:d$A] + rnorm(subjects)[d$s] * d$t + rnorm(nrow(d))
    for (within in c("A * B", "A * t", "B + t")) {
      fixed <- paste0("y ~ G * (", within, ")")
      formula <- as.formula(paste0(fixed, " + Error(s / (", within, "))"))
      result <- perm_regression(formula, d, "ols", method = "asymptotic")
      expected <- aov_table(formula, d)[result$term, ]
      expect_relative(c(result$statistic, result$df, result$df_residual), unlist(expected))
    }
  }
})

test_that("unequal groups have afex's F and partial eta squared", {
  skip_if_not_installed("afex")
  long <- get(utils::data("obk.long", package = "afex", envir = environment()))
  peer <- suppressMessages(afex::aov_ez(
    "id", "value", long, c("treatment", "gender"), c("phase", "hour"),
    anova_table = list(correction = "none", es = "pes")
  ))$anova_table
  formula <- value ~ treatment * gender * phase * hour
  result <- perm_regression(formula, long, "ols", units = ~id, method = "asymptotic")
  found <- result[c("statistic", "df_residual", "partial_eta_squared", "p.value")]
  expect_relative(unlist(found), unlist(peer[result$term, c("F", "den Df", "pes", "Pr(>F)")]))
})

test_that("a number is tested on the units' own slopes, also with rows missing", {
  set.seed(3)
  for (turn in 1:5) {
    d <- growing(c(4, 5), c(3, 3))
    d <- d[-sample(which(d$t %in% 2:7), 12), ]
    slopes <- own_slopes(d)
    result <- perm_regression(y ~ t, d, "ols", units = ~s, conf.int = TRUE, conf.level = 0.9)
    expect_relative(
      c(result$statistic, result$df_residual, result$estimate),
      c(t.test(slopes)$statistic^2, 8, mean(slopes))
    )
    expect_equal(result$p.value, mean(abs(signs_of(9) %*% slopes) >= abs(sum(slopes)) - 1e-9))
    expected <- perm_paired(c(slopes), conf.int = TRUE, conf.level = 0.9)$conf.int
    expect_equal(c(confint(result)), c(expected), tolerance = 1e-4)
  }
})

test_that("changing the signs of units is refitting on their changed residuals", {
  set.seed(4)
  for (turn in 1:3) {
    d <- growing(c(3, 4), c(0, 4))
    slopes <- own_slopes(d)
    arm <- rep(1:2, 3:4)
    t <- function(signs) t.test(signs * (slopes - mean(slopes)) ~ arm, var.equal = TRUE)$statistic
    # The reduced model has one slope for all.
    null <- abs(apply(signs_of(7), 1, t))
    result <- perm_regression(y ~ arm * t, d, "ols", "arm:t", units = ~s)
    expect_relative(
      c(result$statistic, result$p.value), c(null[[1]]^2, mean(null >= null[[1]] - 1e-9))
    )
    expect_relative(result$estimate, mean(slopes[1:3]) - mean(slopes[4:7]))
  }
})

test_that("the order of the rows, the threads and the instructions change nothing", {
  set.seed(5)
  d <- with_gaps(crossed(30))
  test <- function(data, fit, threads, instructions = NULL) {
    withr::local_options(pitman.instructions = instructions)
    set.seed(1)
    result <- perm_regression(
      y ~ A * B, data, fit, units = ~s, resamples = 499, control = perm_control(threads)
    )
    as.data.frame(result)
  }
  for (fit in c("ols", "lad")) {
    expect_identical(test(d[rev(seq_len(nrow(d))), ], fit, 1, "portable"), test(d, fit, 2))
  }
})

test_that("missing rows do not turn a term between units into one that cannot be found", {
  set.seed(6)
  d <- growing(c(8, 8), c(5, 5), level = 90)
  complete <- perm_regression(y ~ arm * t, d, "ols", "arm", units = ~s)
  gapped <- perm_regression(y ~ arm * t, with_gaps(d), "ols", "arm", units = ~s)
  expect_identical(gapped$df_residual, 14)
  expect_equal(gapped$estimate, complete$estimate, tolerance = 0.1)
  expect_lt(gapped$p.value, 0.01)
})

test_that("a term that names the units, or is nested in them, is judged by the rows", {
  set.seed(7)
  d <- replicated(8, 2, 3, 0)
  test <- function(formula) {
    perm_regression(formula, d, "ols", units = ~s, method = "asymptotic")$statistic
  }
  expect_relative(test(y ~ s * A)[2:3], c(test(y ~ A), anova(lm(y ~ s * A, d))$`F value`[[3]]))
  d$leaf <- d$s:d$A
  expect_relative(test(y ~ leaf), anova(lm(y ~ s + leaf, d))$`F value`[[2]])
})

test_that("LAD within units resists a wild value, and takes several responses", {
  set.seed(8)
  d <- growing(c(5, 5), c(6, 6))
  test <- function(wild) {
    d$y[[15]] <- wild
    unlist(perm_regression(y ~ t, d, units = ~s, conf.int = TRUE)[c(4, 8:10)])
  }
  expect_equal(test(1e14), test(1e3), tolerance = 1e-4)
  several <- perm_regression(cbind(y, y + rnorm(100)) ~ t, d, units = ~s)
  expect_identical(several$permuted, "signs of units")
  expect_lt(several$p.value, 0.05)
})

test_that("a random term names the units, or the error shows the call", {
  set.seed(9)
  d <- transform(crossed(8), block = gl(2, 32))
  test <- function(formula, ...) perm_regression(formula, d, "ols", ...)$p.value
  expected <- test(y ~ A, units = ~s)
  for (formula in c(y ~ A + (1 | s), y ~ (A || s) + A, y ~ A + Error(s), y ~ A + Error(s + s:A))) {
    expect_identical(test(formula), expected)
  }
  two <- c(y ~ A + (1 | block / s), y ~ A + Error(block / s), y ~ A + (1 | block) + (1 | s))
  for (formula in two) {
    expect_refusal(test(formula), "y ~ A, strata = ~ block, units = ~ block:s")
  }
  expect_refusal(test(y ~ A + (1 | s), units = ~s), "given twice")
  expect_refusal(test(y ~ A | s), "units = ~subject")
})
