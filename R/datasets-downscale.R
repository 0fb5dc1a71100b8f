#' What downscaling has learned from other countries
#'
#' The coefficients that [downscale_flows()] uses. They were learned from the
#' fine flows of 21 countries, each with the same weight, grouped into random
#' and real units. `vignette("methods")` defines the terms.
#'
#' @format A data frame with a row per coefficient:
#' \describe{
#'   \item{part}{The part of the model.}
#'   \item{given}{The totals for which it holds.}
#'   \item{term, estimate}{The coefficient's name and value.}
#' }
#' @source Census and register tables of national statistical offices, as
#'   compiled by the IMAGE project: see [image_catalogue].
#' @examples
#' subset(downscale_coefficients, part == "kernel" & given == "table")
"downscale_coefficients"
