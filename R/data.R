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
