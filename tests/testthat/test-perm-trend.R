test_that("Jonckheere and Terpstra's test has the values of kSamples", {
  first <- perm_trend(list(c(1, 2), c(1.5, 2.1), c(1.9, 3.1)), alternative = "greater")
  expect_identical(first$statistic, c(J = 9))
  expect_count(first, 15, 90)
  tied <- list(c(40, 35, 38, 43, 44, 41), c(38, 40, 47, 44, 40, 42), c(48, 40, 45, 43, 46, 44))
  second <- perm_trend(tied, alternative = "greater")
  expect_identical(second$statistic, c(J = 79))
  expect_printed(second$p.value, "0.02096648683")
})

test_that("Page's test has the published values", {
  page <- function(x) perm_trend(x, statistic = "rank", alternative = "greater")
  cotton <- page(rbind(
    c(7.46, 7.17, 7.76, 8.14, 7.63), c(7.68, 7.57, 7.73, 8.15, 8), c(7.21, 7.8, 7.74, 7.87, 7.93)
  ))
  expect_printed(c(cotton$statistic, cotton$z, cotton$p.value), c("158", "2.656", "0.002492476852"))
  second <- page(rbind(
    c(1.5, 4, 8.3, 5, 19, 11), c(5, 4, 3.5, 10, 20, 21), c(8.4, 3.2, 10, 12, 14, 15)
  ))
  expect_relative(c(second$statistic, second$p.value), c(266, 4.121656378600823e-05))
  ranks <- rbind(matrix(3:1, 13, 3, byrow = TRUE), c(2, 1, 3), matrix(1:3, 7, 3, byrow = TRUE))
  third <- page(ranks)
  expect_relative(c(third$statistic, third$p.value), c(241, 0.9622210164861476))
  expect_same_test(perm_trend(as.data.frame(ranks), alternative = "greater"), third)
  expect_doubt(perm_trend(ranks, method = "asymptotic"), "each block", "pitman_warning_counts")
})

test_that("trends in tables have the published values", {
  skip_on_cran()
  check <- function(printed, x, ...) {
    result <- perm_trend(x, ...)
    expect_identical(result$p_method, "exact")
    expect_printed(c(abs(result$z), curve_p(perm_trend, x, ...), result$p.value), printed)
  }
  ulcer <- perm_trend(rbind(c(6, 4, 10, 12), c(11, 8, 8, 5)))
  expect_printed(c(-ulcer$z * sqrt(64 / 63), ulcer$p.value), c("2.2932", "0.02931885609"))
  expect_identical(ulcer$method, "Cochran-Armitage test")
  alcohol <- matrix(c(17066, 48, 14464, 38, 788, 5, 126, 1, 37, 1), 2)
  check(c("1.352", "0.1764", "0.179"), alcohol, doses = 0:4)
  check(c("1.352", "0.1764", "0.179"), t(alcohol), doses = 0:4)
  dose <- matrix(c(100, 18, 50, 50, 1, 1, 1, 1, 0, 1, 1, 1, 0, 0, 1, 1), 4)
  check(c("1.807", "0.0708", "0.0792"), dose)
  check(c("1.734", "0.0828", "0.078"), dose, doses = c(1, 3, 9, 27))
  tumour <- c(0, 7, 0, 10, 0, 6, 1, 8, 0, 11, 1, 9, 0, 13, 1, 14, 1, 29, 1, 26, 1, 28, 2, 20)
  check(c("1.739", "0.082", "0.0769"), array(tumour, c(2, 4, 3)), doses = c(0, 1, 5, 50))
  scores <- list(c(3, 10, 20, 35), c(1, 3, 4, 5))
  jobs <- perm_trend(coin_data("jobsatisfaction"), doses = scores, method = "asymptotic")
  expect_printed(c(jobs$z, jobs$p.value), c("2.4812", "0.01309"))
})

test_that("trends within strata count what enumeration does", {
  withr::local_seed(1)
  doses <- c(0, 1, 2.5)
  for (case in 1:12) {
    d <- small_trial()
    same <- outer(d$s, d$s, "==")
    pairs <- function(g) {
      sum(same * outer(c(unclass(g)), c(unclass(g)), ">") * (sign(outer(d$y, d$y, "-")) + 1) / 2)
    }
    expect_enumerated(perm_trend(y ~ g | s, d, "rank", alternative = "greater"), pairs, d)
    centred <- function(x) x - ave(x, d$s)
    variance <- sum(rowsum(centred(doses[d$g])^2, d$s) * rowsum(centred(d$y)^2, d$s) / 4)
    z <- function(g) sum(doses[g] * centred(d$y)) / sqrt(variance)
    linear <- perm_trend(y ~ g | s, d, "mean", doses)
    expect_enumerated(linear, z, d, signed = TRUE)
    expect_equal(linear$estimate[[1]], coef(lm(y ~ s + doses[g], d))[[3]])
    tabulated <- perm_trend(xtabs(~ g + y + s, d), doses = list(doses, NULL))
    expect_equal(tabulated[c("z", "p.value")], linear[c("z", "p.value")])
  }
})

test_that("with no ties, the count of a large design is that of its generating function", {
  withr::local_seed(2)
  result <- perm_trend(rnorm(40) + gl(4, 10) %in% 4, gl(4, 10), alternative = "less")
  add <- function(a, b) c(rowsum(c(outer(a, b)), c(outer(seq_along(a), seq_along(b), "+"))))
  chances <- Reduce(add, lapply(c(10, 20, 30), function(n) dwilcox(0:(10 * n), 10, n)))
  expect_identical(result$p_method, "exact")
  expect_relative(result$p.value, sum(chances[seq_len(result$statistic + 1)]))
})

test_that("a binary outcome gets the Cochran-Armitage test, however it is given", {
  counts <- as.table(rbind(no = c(9, 7, 4), yes = c(1, 3, 6)))
  dimnames(counts) <- list(tumour = c("no", "yes"), dose = c(0, 10, 50))
  cells <- as.data.frame(counts)
  d <- cells[rep(1:6, cells$Freq), 1:2]
  expected <- perm_trend(counts)
  peer <- prop.trend.test(counts[2, ], colSums(counts), c(0, 10, 50))
  expect_equal(expected$z^2 * 30 / 29, peer$statistic[[1]])
  forms <- list(
    perm_trend(tumour ~ dose, d), perm_trend(tumour == "yes" ~ dose, d), perm_trend(cells),
    perm_trend(Freq ~ tumour + dose, cells), perm_trend(tumour ~ dose, counts),
    perm_trend(as.character(d$tumour), d$dose), perm_trend(~ dose + tumour, d)
  )
  expect_identical(forms[[1]]$contrast, "positive if tumour tends toward yes with dose")
  for (form in forms) {
    expect_equal(form[c("z", "p.value", "method")], expected[c("z", "p.value", "method")])
  }
})

test_that("doses need an order, which text lacks", {
  d <- data.frame(y = c(1, 2, 9, 8, 4, 5), dose = rep(c("low", "high", "mid"), each = 2))
  expect_refusal(perm_trend(y ~ dose, d), "alphabetical.*ordered\\(x, levels")
  expect_refusal(perm_trend(y ~ factor(dose), d, doses = 1:3), "alphabetical")
  expect_refusal(perm_trend(dose ~ y, d), "alphabetical")
  named <- perm_trend(y ~ dose, d, doses = c(low = 1, mid = 2, high = 3), alternative = "greater")
  expect_count(named, 1, 90)
  expect_identical(named$contrast, "positive if y rises from low to high")
  d$dose <- ordered(d$dose, c("low", "none", "mid", "high"))
  expect_equal(perm_trend(y ~ dose, d, "mean")$z, cor(d$y, as.integer(d$dose)) * sqrt(5))
  expect_same_test(perm_trend(y ~ dose, d, "mean", c(1, 2, 3, 4)), perm_trend(y ~ dose, d, "mean"))
  expect_refusal(perm_trend(y ~ dose, d, doses = 1:2), "each of 3 levels")
  expect_refusal(perm_trend(d$y), "`dose` is needed")
})

test_that("whole units and given permutations restrict a trend", {
  d <- data.frame(u = gl(6, 2), dose = rep(1:3, each = 4))
  d$y <- c(1, 3, 2, 6, 4, 4, 9, 5, 8, 8, 7, 2)
  means <- aggregate(y ~ u + dose, d, mean)
  expect_same_test(perm_trend(y ~ dose, d, "mean", units = u), perm_trend(y ~ dose, means, "mean"))
  d$s <- gl(2, 1, 12)
  orders <- withr::with_seed(1, t(replicate(40, unsplit(lapply(split(1:12, d$s), sample), d$s))))
  sums <- apply(rbind(1:12, orders), 1, function(order) sum(d$dose * d$y[order]))
  given <- perm_trend(y ~ dose | s, d, "mean", permutations = orders, alternative = "greater")
  expect_equal(given$p.value, mean(sums >= sums[[1]]))
})

test_that("a trend is cautious of wide extreme groups and of serial correlation", {
  withr::local_seed(3)
  y <- rnorm(120) * rep(c(5, 1, 1, 5), each = 30)
  expect_match(perm_trend(y, gl(4, 30), "mean", method = "asymptotic")$cautions, "extreme doses")
  expect_length(perm_trend(rnorm(120), gl(4, 30), "mean", method = "asymptotic")$cautions, 0)
  expect_match(perm_trend(t(replicate(30, cumsum(rnorm(8)))))$cautions, "subjects as units")
})
