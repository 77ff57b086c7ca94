mixed <- data.frame(
  g = gl(2, 5), score = c(4.1, 5.2, 3.9, 6, 5.5, 3.2, 4.1, 2.8, 4.4, 3.1),
  grade = ordered(c(1, 2, 1, 1, 3, 2, 3, 3, 2, 3), labels = c("low", "mid", "high")),
  cured = c("yes", "yes", "no", "yes", "yes", "no", "yes", "no", "no", "no")
)

test_that("each combination is that of plain R, with a direction for each response", {
  y <- with(mixed, cbind(score, as.integer(grade), cured == "yes"))
  labels <- rbind(as.integer(mixed$g), list_arrangements(c(5, 5)))
  gaps <- (3 - 2 * labels[!duplicated(labels), ]) %*% y
  p <- plain_p_values(cbind(abs(gaps[, 1]), -gaps[, 2], gaps[, 3]))
  null <- list(
    fisher = -2 * rowSums(log(p)), liptak = rowSums(qnorm(1 - p + 0.5 / 252)),
    tippett = 1 - apply(p, 1, min)
  )
  for (combine in names(null)) {
    found <- perm_combine(
      cbind(score, grade, cured) ~ g, mixed, combine,
      alternative = c("two.sided", "less", "greater")
    )
    expect_equal(found$statistic[[1]], null[[combine]][[1]])
    expect_count(found, sum(at_least(null[[combine]], null[[combine]][[1]])) + 0, 252)
  }
  expect_equal(found$partial$p.value, p[1, ])
  expect_equal(found$partial$p.adjusted, plain_step_down(-p))
  expect_equal(found$p.value, min(found$partial$p.adjusted))
  for (method in c("resample", "sequential")) {
    drawn <- withr::with_seed(1, perm_combine(cbind(score, grade) ~ g, mixed, method = method))
    expect_within_error(drawn, perm_combine(cbind(score, grade) ~ g, mixed)$p.value)
  }
})

test_that("responses with no mean, and too many directions, are refused", {
  expect_refusal(perm_combine(cbind(score, as.character(grade)) ~ g, mixed), "no order")
  expect_refusal(perm_combine(score ~ g, mixed, alternative = c("less", "less")), "one for each")
})
