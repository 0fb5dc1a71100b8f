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

#' How accurate downscaling was in countries left out of training
#'
#' Each country's fine flows were hidden and estimated by [downscale_flows()]
#' with coefficients from the other countries, from 12 and 25 random units and,
#' where they are known, from its real ones. The score is the common part (CPC)
#' over all pairs of different zones: the share of migrants who are put in the
#' right pair.
#'
#' @format A data frame with a row for each kind of input:
#' \describe{
#'   \item{given}{What was given beside the coarse `"table"`: the moves
#'     `"inside"` units, or the zones' `"outflow"`, `"inflow"` or `"both"`.}
#'   \item{countries}{The number of countries.}
#'   \item{cpc, least, most}{The countries' mean, lowest and highest score.}
#'   \item{without_neighbours, without_areas, without_either}{The mean score
#'     lost when the zones have no neighbours, no areas, or neither. Measured
#'     on one grouping of each set with under 1,000 zones.}
#' }
#' @source As for [downscale_coefficients].
#' @examples
#' downscale_accuracy
"downscale_accuracy"
