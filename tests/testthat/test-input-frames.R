counts <- data.frame(no = c(20, 5), yes = c(3, 12), row.names = c("no", "yes"))

test_that("a data frame of counts is counts to every test of a table", {
  expect_equal(perm_kappa(counts)$estimate[[1]], 45 / 77)
  expect_equal(perm_kappa(counts)$p.value, 0.0002878, tolerance = 1e-4)
  forms <- list(
    counts, data.frame(first = rownames(counts), counts, row.names = NULL),
    read.csv(text = ",0,1\n0,20,3\n1,5,12"[[1]], colClasses = c(X = "character"), row.names = 1),
    data.frame(a = c("no", "yes"), b = rep(c("no", "yes"), each = 2), n = unlist(counts))
  )
  for (test in c(
    perm_kappa, perm_mcnemar, perm_rand, perm_ordinal, perm_chisq, perm_fisher, perm_gk_tau,
    perm_fourfold
  )) {
    for (form in forms) expect_same_test(test(form), test(as.matrix(counts)))
    expect_refusal(test(`rownames<-`(counts, NULL)), "could hold counts")
  }
  expect_refusal(perm_cor(counts), "holds counts")
  expect_doubt(perm_chisq(~ a + b, forms[[4]]), "write `n ~ a \\+ b`", "pitman_warning_counts")
})

test_that("data that may be the other kind draw a warning, and plain ones do not", {
  doubted <- function(call, regexp) expect_doubt(call, regexp, "pitman_warning_counts")
  coded <- mtcars[c("am", "vs")]
  doubted(perm_chisq(coded, method = "asymptotic"), "looks like a row for each object")
  doubted(perm_ordinal(as.matrix(coded), method = "asymptotic"), "looks like a row for each")
  doubted(perm_kappa(data.frame(a = c(20, 4, 1), b = c(4, 15, 2), c = c(1, 2, 9))), "like counts")
  doses <- data.frame(no = c(9, 5, 2), yes = c(1, 5, 8), row.names = c("low", "mid", "high"))
  doubted(perm_ordinal(doses), "looks like counts.*as.matrix")
  expect_silent(list(perm_kappa(coded), perm_ordinal(coded), perm_chisq(doses)))
})

test_that("a column of identifiers is not taken for data in silence", {
  wide <- data.frame(a = c(1, 2, 2, 1, 2, 1), b = c(1, 2, 1, 1, 2, 2), c = c(2, 2, 2, 1, 2, 1))
  g <- gl(2, 3)
  calls <- rlang::exprs(
    perm_kappa(d), perm_friedman(d), perm_anova(d), perm_mrbp(d), perm_mrpp(d, g),
    perm_mrpp(. ~ g, d), perm_friedman(as.matrix(d))
  )
  for (call in calls) {
    test <- function(data) eval(call, list(d = data))
    expect_silent(test(wide))
    columns <- list(subject = 101:106, PatientID = c(7, 3, 9, 4, 20, 1), X = 1:6)
    for (ids in split(columns, names(columns))) {
      expect_doubt(test(data.frame(ids, wide)), "identifiers.*Leave", "pitman_warning_identifiers")
    }
  }
  expect_doubt(perm_friedman(cbind(nr = 1:6, wide)), "\"nr\"", "pitman_warning_identifiers")
  expect_silent(perm_friedman(data.frame(a = 1:6, b = c(2, 1, 3, 6, 4, 5), c = 6:1)))
})

test_that("totals are not taken for data in silence", {
  doubted <- function(call) expect_doubt(call, "If it holds totals", "pitman_warning_totals")
  table <- table(mtcars$cyl, mtcars$gear)
  doubted(perm_chisq(unname(addmargins(table)), method = "asymptotic"))
  expect_refusal(perm_chisq(as.data.frame(addmargins(table))), "still has its totals")
  expect_refusal(perm_chisq(rbind(counts, Total = colSums(counts))), "still has its totals")
  doubted(perm_friedman(rbind(VADeaths, Total = colSums(VADeaths))))
  doubted(perm_friedman(cbind(VADeaths, Total = rowSums(VADeaths))))
  doubted(perm_anova(c(1:4, 1:4), rep(c("a", "b", "Total"), c(2, 2, 4))))
  listed <- data.frame(who = c(letters[1:4], "Total"), x = c(1:4, 10), y = c(2, 1, 5, 4, 12))
  doubted(perm_cor(~ x + y, listed))
  expect_silent(perm_cor(~ x + y, listed, subset = who != "Total"))
  expect_silent(perm_anova(1:6, rep(c("None", "Partial", "Total"), 2)))
})
