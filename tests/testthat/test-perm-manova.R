test_that("the book's multivariate tests are reproduced", {
  for (case in published_cases("hotelling_t2", "pillai_trace")) {
    result <- perm_manova(case$y, case$data$group, method = "asymptotic")
    expect_published(
      case, pillai = result$statistic, eta_squared = result$estimate, F = result$F,
      df1 = result$parameter[["df1"]], df2 = result$parameter[["df2"]], F_p_value = result$p.value
    )
  }
  case <- published_case("3.5.1b")
  samples <- published_split(case)
  expect_published(case, T2 = perm_hotelling(samples[[1]], samples[[2]])$statistic)
  expect_count(perm_hotelling(cbind(y1, y2) ~ group, case$data), 12, 210)
  expect_count(perm_manova(cbind(y1, y2) ~ group, published_case("3.9.1a")$data), 967, 27720)

  case <- published_case("9.2.1b")
  pairs <- published_split(case, "treatment")
  test <- function(...) perm_hotelling(pairs[[1]], pairs[[2]], paired = TRUE, ...)
  expect_published(
    case, T2 = test()$statistic, F = test()$F, count = test()$count,
    p_F = test(method = "asymptotic")$p.value
  )
})

test_that("Pillai's trace is that of base R, whatever is redundant", {
  peer <- summary(manova(cbind(mpg, qsec, wt) ~ factor(gear), mtcars))$stats[1, ]
  result <- perm_manova(cbind(mpg, qsec, wt, mpg - 2 * wt) ~ gear, mtcars, method = "asymptotic")
  expect_peer(result, list(statistic = peer[["Pillai"]], p.value = peer[["Pr(>F)"]]))
})

test_that("one sample is compared with mu", {
  x <- as.matrix(trees[1:10, 1:2])
  mu <- c(10, 72)
  expect_equal(
    perm_hotelling(x, mu = mu)$statistic, c(T2 = 10 * mahalanobis(colMeans(x), mu, cov(x)))
  )
})

test_that("too many responses are refused", {
  x <- matrix(sqrt(1:30) %% 1, 5)
  expect_refusal(perm_manova(x, c(1, 1, 2, 2, 2)), "more responses than degrees of freedom")
  expect_refusal(perm_hotelling(x), "more pairs than responses")
})

test_that("each criterion is that of summary.manova(), and is counted in every arrangement", {
  set.seed(1)
  peers <- c(wilks = "Wilks", roy = "Roy", lawley_hotelling = "Hotelling-Lawley")
  d <- data.frame(g = factor(c(1, 1, 2, 2, 3, 3, 3)), s = 1)
  y <- matrix(round(rnorm(21), 1), 7)
  for (name in names(peers)) {
    peer <- function(formula) summary(manova(formula), test = peers[[name]])$stats
    all <- enumerate(function(g) peer(y ~ factor(g))[1, 2], d$g)
    sign <- if (name == "wilks") -1 else 1
    result <- perm_manova(y, d$g, statistic = name)
    expect_count(result, as.double(sum(sign * all$null >= sign * all$observed - 1e-9)), 210)
    for (group in list(mtcars$gear, mtcars$carb)) {
      cars <- as.matrix(mtcars[c("mpg", "qsec", "wt")])
      result <- perm_manova(cars, group, statistic = name, method = "asymptotic")
      expect_relative(
        unlist(result[c("statistic", "F", "parameter", "p.value")]),
        peer(cars ~ factor(group))[1, -1]
      )
    }
    within <- perm_manova(cars, mtcars$gear, statistic = name, strata = mtcars$vs, resamples = 9)
    expect_relative(within$statistic, peer(cars ~ mtcars$vs + factor(mtcars$gear))[2, 2])
  }
})
