library(testthat)
library(pitman)

test_check("pitman")
