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
