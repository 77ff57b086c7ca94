set.seed(1)
grid <- expand.grid(copy = 1:2, a = gl(4, 1), b = gl(3, 1))
grid$y <- rnorm(4, sd = 2)[grid$a] + rnorm(3, sd = 2)[grid$b] + rnorm(12)[grid$a:grid$b] +
  rnorm(24, sd = 0.5)
squares <- anova(lm(y ~ a * b, grid))$`Mean Sq`

test_that("a crossed component is tested within the other", {
  small <- grid[grid$copy == 1, ]
  result <- perm_varcomp(y ~ (1 | a) + (1 | b), small, b)
  small[c("g", "s")] <- small[c("b", "a")]
  f <- function(g) anova(lm(small$y ~ small$a + g))$`F value`[[2]]
  expect_enumerated(result, f, small)
  table <- anova(lm(y ~ a + b, small))$`Mean Sq`
  expect_relative(result$estimate, c((table[[2]] - table[[3]]) / 4, table[[3]]))
  expect_output(print(result), "y ~ 1 by b, beside a")
})

test_that("a component is judged against the one that is nested in it", {
  test <- function(formula, ...) perm_varcomp(formula, grid, ..., resamples = 99)
  both <- y ~ (1 | a) + (1 | b) + (1 | a:b)
  expect_relative(test(both, a)$statistic, squares[[1]] / squares[[3]])
  expect_relative(test(both, "b:a")$statistic, squares[[3]] / squares[[4]])
  means <- aggregate(y ~ a + b, grid, mean)
  expect_same_p_value <- function(result, peer) expect_equal(result$p.value, peer$p.value)
  expect_same_p_value(test(y ~ (1 | a / b), ~a), perm_anova(y ~ a, means))
  inner <- anova(lm(y ~ a / b, grid))$`Mean Sq`
  expect_relative(test(y ~ (1 | a / b), b)$estimate, c((inner[[2]] - inner[[3]]) / 2, inner[[3]]))
})

test_that("a fit of lme4 gives the test of its formula", {
  skip_if_not_installed("lme4")
  formula <- y ~ copy + (1 | a) + (1 | b)
  fit <- suppressMessages(lme4::lmer(formula, grid))
  test <- function(...) withr::with_seed(1, perm_varcomp(..., cluster = a, resamples = 99))
  expect_same_test(test(fit), test(formula, grid))
  expect_relative(test(fit)$estimate, c(lme4::VarCorr(fit)$a, sigma(fit)^2), 1e-3)
})

test_that("what has no such test is refused", {
  expect_refusal(perm_varcomp(y ~ (1 | a) + (1 | b), grid), "must name")
  expect_refusal(perm_varcomp(y ~ (1 | a) + (1 | b), grid, copy), "must name")
  expect_refusal(perm_varcomp(y ~ (1 | a) + (1 | b), grid, a, "lrt"), "one random intercept")
  expect_refusal(perm_varcomp(y ~ (1 | a) + (1 | a:b) + (1 | a:copy), grid, a), "No one grouping")
  expect_refusal(perm_varcomp(y ~ a + (1 | a) + (1 | b), grid, a), "already tell")
})

test_that("the normal tests take either likelihood", {
  test <- function(...) perm_varcomp(y ~ copy + (1 | a), grid, ..., resamples = 99)
  restricted <- test(test = "rlrt")$statistic
  mixture <- test(test = "mixture", reml = TRUE)
  expect_peer(
    mixture,
    list(statistic = restricted, p.value = pchisq(restricted[[1]], 1, lower.tail = FALSE) / 2)
  )
  seeded <- function(...) withr::with_seed(1, test(...))
  expect_same_test(seeded(test = "finite_sample", reml = FALSE), seeded(test = "bootstrap"))
  expect_refusal(test(reml = TRUE), "normal errors")
})
