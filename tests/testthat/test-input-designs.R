long <- data.frame(
  id = rep(1:6, 2), time = gl(2, 6), y = c(10, NA, 30, 40, 50, 60, 12, 23, 29, 44, NA, 66)
)
wide <- matrix(long$y, 6)

test_that("a test needs two groups", {
  expect_refusal(perm_mrpp(1:4, rep("a", 4)), "two levels, but has only \"a\"")
  expect_refusal(perm_mrpp(numeric(), character()), "no complete observations")
  expect_refusal(perm_mrpp(rep(NA, 4), gl(2, 2)), "4 rows with missing values were dropped")
})

test_that("blocks are matched by label and dropped whole", {
  expected <- perm_mrbp(wide[c(1, 3, 4, 6), ], align = TRUE)
  shuffled <- long[c(9, 4, 12, 1, 6, 7, 2, 11, 3, 10, 8, 5), ]
  for (result in list(
    perm_mrbp(y ~ time | id, shuffled, align = TRUE),
    perm_mrbp(y ~ time, shuffled, block = id, align = TRUE),
    perm_mrbp(wide, align = TRUE),
    perm_mrbp(as.data.frame(wide), align = TRUE)
  )) {
    expect_same_test(result, expected)
    expect_identical(list(unname(result$n), result$n_missing), list(c(4L, 4L), 4L))
  }
  expect_same_test(
    perm_mrbp(wide, subset = 1:4, align = TRUE), perm_mrbp(wide[1:4, ], align = TRUE)
  )
  expect_refusal(perm_mrbp(wide, na.action = na.fail), "missing value in row 2")
})

test_that("a block with no row for a treatment is dropped with a warning", {
  expect_warning(
    result <- perm_mrbp(y ~ time | id, na.omit(long), align = TRUE), "2 blocks",
    class = "pitman_warning_blocks"
  )
  expect_same_test(result, perm_mrbp(wide, align = TRUE))
})

test_that("what is not a block design is refused", {
  expect_refusal(perm_mrbp(y ~ time | id, long[c(1:12, 3), ]), "Block \"3\" holds \"1\" more than")
  expect_refusal(perm_mrbp(y ~ time, long), "needs responses, a `treatment` and a `block`")
  expect_refusal(perm_mrbp(wide[1:2, ]), "2 complete blocks, but there is 1")
  expect_refusal(perm_mrbp(wide[, 1, drop = FALSE]), "at least two levels")
  expect_refusal(perm_mrbp(data.frame(who = letters[1:6], wide)), "`who` must hold numbers")
  ratings <- data.frame(a = ordered(c("x", "y")), b = ordered(c("y", "z")))
  expect_refusal(perm_mrbp(ratings, scores = "rank"), "must be on one scale")
})
