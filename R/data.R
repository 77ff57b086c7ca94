#' Lead in the soil of two school districts
#'
#' Twenty soil samples from each of two school districts in metropolitan New Orleans. The values are
#' strongly skewed, which makes them a standard example of a *t* test going wrong.
#'
#' @format A data frame with 40 rows:
#' \describe{
#'   \item{district}{A factor with levels `"1"` and `"2"`.}
#'   \item{lead}{Lead, in mg/kg.}
#' }
#' @source Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical Methods:
#'   An Integrated Approach*, Figure 2.1. Springer. They adapted the data from Berry, K. J., Mielke,
#'   P. W. and Mielke, H. W. (2002), *Psychological Reports*, 90, 495-502.
#' @examples
#' perm_mrpp(lead ~ district, data = soil_lead, method = "resample")
"soil_lead"

#' Reading scores of third-grade pupils
#'
#' One class did directed reading activities for eight weeks, and another followed the same
#' curriculum without them. Both then took the Degree of Reading Power test.
#'
#' @format A data frame with 44 rows:
#' \describe{
#'   \item{group}{A factor with levels `"treatment"` and `"control"`.}
#'   \item{score}{The test score.}
#' }
#' @source Schmitt's doctoral thesis of 1987, as given in Samuh, M. H. (2011). *Some Advances in
#'   Permutation Testing*, Table 2.1. Doctoral thesis, University of Padua.
#' @examples
#' perm_location(score ~ group, data = reading, alternative = "greater")
"reading"

#' Darwin's maize plants
#'
#' The heights of fifteen pairs of plants, one cross-fertilized and one self-fertilized. Fisher
#' worked out their permutation test by hand.
#'
#' @format A data frame with 30 rows:
#' \describe{
#'   \item{pair}{A factor with 15 levels.}
#'   \item{fertilized}{A factor with levels `"crossed"` and `"selfed"`.}
#'   \item{height}{The height in inches, to the nearest eighth.}
#' }
#' @source Darwin, C. (1876). *The Effects of Cross and Self Fertilisation in the Vegetable
#'   Kingdom*, as given in Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation
#'   Statistical Methods: An Integrated Approach*, Figure 1.3. Springer.
#' @examples
#' perm_paired(height ~ fertilized | pair, data = maize)
"maize"

#' Scores in the Tawjihi examination
#'
#' Palestine's school-leaving examination of 2009/2010, for ten pupils drawn at random from
#' each of its two regions. The source reports a difference in means of 4.58, but the scores that it
#' lists, which are these, give 6.38.
#'
#' @format A data frame with 20 rows:
#' \describe{
#'   \item{region}{A factor with levels `"West Bank"` and `"Gaza Strip"`.}
#'   \item{score}{The examination score.}
#' }
#' @source Samuh, M. H. (2011). *Some Advances in Permutation Testing*, Table 2.2. Doctoral thesis,
#'   University of Padua.
#' @examples
#' perm_location(score ~ region, data = tawjihi, alternative = "greater")
"tawjihi"

#' Battery life of two brands
#'
#' How long four batteries of each brand ran before they needed recharging.
#'
#' @format A data frame with 8 rows:
#' \describe{
#'   \item{brand}{A factor with levels `"1"` and `"2"`.}
#'   \item{hours}{The time until recharging.}
#' }
#' @source Unsigned lecture notes, *Two-Sample Permutation Test*, Table 2.6.1.
#' @examples
#' perm_wilcoxon(hours ~ brand, data = batteries, conf.int = TRUE, conf.level = 0.9)
"batteries"

#' Two samples with one centre and different spreads
#'
#' A teaching example for tests of scale.
#'
#' @format A data frame with 10 rows:
#' \describe{
#'   \item{treatment}{A factor with levels `"1"` and `"2"`.}
#'   \item{value}{The measurement.}
#' }
#' @source Unsigned lecture notes, *Two-Sample Permutation Test*, Table 2.8.2.
#' @examples
#' perm_scale(value ~ treatment, data = spreads, statistic = "deviance")
"spreads"

#' The data of Berry, Mielke and Johnston's examples
#'
#' The data of every worked example in *Permutation Statistical Methods* (2016).
#' `vignette("published-examples")` gives the call for each example.
#'
#' @format A list of 99 data sets, named after the book's figures and tables: `fig_3_6` is Figure
#'   3.6. A matrix or array holds counts. A data frame has some of these columns:
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `y`, or `y1`, `y2`, ... | The responses. A nominal one has an indicator for each category |
#'   | `group` | The group of each object |
#'   | `block`, `treatment` | Its place in a block design. Judges and paired variables are blocks |
#'   | `A`, `B`, `subject`, `position` | The factors of an experiment in chapter 4 |
#'   | `a1`, `a2`, `b1`, `b2` | The book's coding of those factors |
#'   | `x1`, `x2`, `pre`, `predicted` | Covariates, and predictions |
#'   | `e_lad`, `e_ols`, `e1`, `e2` | Printed residuals. A suffix names the effect to be tested |
#'
#' @details
#' A few are not listed in the book as they stand here:
#'
#' * `fig_3_3_x0` to `fig_3_3_x50` are `fig_3_1` with its lowest score replaced.
#' * `sec_6_5`, `sec_6_6` and `sec_6_8` are inferred. They give the figures that those sections
#'   print, which the listed data, `fig_6_10`, do not.
#' * `table_9_3_swapped` has blocks and treatments exchanged, as the book's analysis does.
#' * `fig_11_5_indicators` codes `fig_11_5` so that unlike ratings are 1 apart.
#' * `table_11_1_partial` lacks two subjects and three symptoms, which were illegible in the copy
#'   used. One count of `table_7_1` and one residual of `table_4_4` are restored from other figures.
#'
#' @source Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical Methods:
#'   An Integrated Approach*. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_anova(y ~ group, data = book_data$fig_3_6)
#' perm_fisher(book_data$fig_1_1)
"book_data"
