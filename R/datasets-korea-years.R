#' Migration between the provinces of South Korea, 2012 to 2020
#'
#' The moves of [korea_flows] for nine years, as plain tables from which to make
#' a set of flows. Sejong was founded in 2012.
#'
#' @format `korea_moves` is a data frame of `year`, `origin`, `destination` and
#'   `flow`. `korea_populations` has `year`, `id` and `population`, the
#'   registered residents.
#' @source Statistics Korea, as for [korea_flows].
#' @examples
#' migration_flows(korea_moves, korea_populations, groups = "year")
"korea_moves"

#' @rdname korea_moves
#' @format NULL
"korea_populations"
