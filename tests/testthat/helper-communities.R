# vegan's meadows, as the matrix `Y` beside their environment.
meadows <- function() {
  testthat::skip_if_not_installed("vegan")
  found <- new.env()
  utils::data(list = c("dune", "dune.env"), package = "vegan", envir = found)
  replace(transform(found$dune.env, block = gl(2, 1, 20)), "Y", list(as.matrix(found$dune)))
}

random_orders <- function(rows, count = 199) {
  withr::with_seed(2, t(replicate(count, sample(rows))))
}

gower <- function(distances) {
  centring <- diag(attr(distances, "Size")) - 1 / attr(distances, "Size")
  -centring %*% as.matrix(distances)^2 %*% centring / 2
}

hat_of <- function(formula, data) {
  basis <- qr(stats::model.matrix(formula, data))
  tcrossprod(qr.Q(basis)[, seq_len(basis$rank), drop = FALSE])
}

# The same table of terms, by the columns that both have.
expect_same_terms <- function(found, expected) {
  columns <- c("term", "df", "statistic", "p.value", "df_residual", "permuted")
  testthat::expect_equal(
    as.data.frame(found)[columns], as.data.frame(expected)[columns], tolerance = 1e-8
  )
}
