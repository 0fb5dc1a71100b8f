#' Indicators of internal migration
#'
#' Describes flows along the four dimensions of Bell et al. (2002): intensity,
#' distance, connectivity and impact. Moves within a zone and unobserved pairs
#' are left out. An indicator is `NA` where the zones lack the populations or
#' coordinates that it needs.
#'
#' Every one of these depends on the number and shape of the zones. To compare
#' countries use [sweep_scales()], which also gives Courgeau's k.
#'
#' @param flows A [migration_flows()] object, or a table or matrix that makes
#'   one.
#' @param type String: one row for the whole `"system"`, or a row for each of
#'   the `"zones"`.
#' @param distances `NULL`, or a matrix as in [migration_zones()] to use in
#'   place of the zones' own.
#' @return A data frame. For the system:
#' \describe{
#'   \item{zones, migrants}{Counts.}
#'   \item{crude_intensity}{Migrants per 100 residents.}
#'   \item{mean_distance, median_distance}{Over migrants. The median is the
#'     least distance within which half of them move, without interpolation.}
#'   \item{connectivity}{The share of pairs with any migrants.}
#'   \item{inequality}{The share of migrants who would have to change route for
#'     all flows to be equal.}
#'   \item{effectiveness}{The zones' net gains per 100 migrants.}
#'   \item{aggregate_net_rate}{The zones' net gains per 100 residents.}
#'   \item{gini}{The Gini index of all flows: 0 if they are equal, and 1 if all
#'     migrants take one route.}
#'   \item{weighted_gini}{The mean of the zones' `out_gini`, weighted by
#'     outflow, and `in_gini`, weighted by inflow.}
#' }
#' For each zone: `id`, `outflow`, `inflow`, `net`, `turnover`; `out_rate`,
#' `in_rate` and `net_rate` per 100 residents; `effectiveness`, the net per 100
#' of turnover; and the `mean_distance`, `median_distance`, `connectivity` and
#' `gini` of its flows, each prefixed `out_` and `in_`.
#' @references Bell, M., Blake, M., Boyle, P., Duke-Williams, O., Rees, P.,
#'   Stillwell, J. and Hugo, G. (2002) Cross-national comparison of internal
#'   migration: issues and measures. *Journal of the Royal Statistical Society
#'   A*, 165, 435-464.
#' @examples
#' migration_indicators(korea_flows)
#' migration_indicators(korea_flows, "zones")[1:3, 1:9]
#' @export
migration_indicators <- function(flows, type = c("system", "zones"),
                                 distances = NULL) {
  flows <- as_flows(flows)
  type <- check_choice(type)
  zones <- as_zones(flows$zones %||% data.frame(id = flows$ids))
  n <- nrow(zones)
  moves <- as.list(flow_pairs(flows))
  measure <- distance_measurer(zones, distances)
  moves$distance <- numeric(length(moves$flow))
  if (!is.null(measure)) {
    moves$distance <- measure(moves$origin, moves$destination)
  }
  pairs <- observed_partners(flows)
  population <- zones[["population"]] %||% rep(NA_real_, n)
  sides <- list(
    out = side_indicators(moves, moves$origin, pairs$origin),
    `in` = side_indicators(moves, moves$destination, pairs$destination)
  )
  table <- if (type == "zones") {
    zone_indicators(zones$id, sides, population)
  } else {
    system_indicators(moves, sides, sum(pairs$origin), population)
  }
  if (is.null(measure)) table[grepl("distance$", names(table))] <- NA_real_
  table
}

system_indicators <- function(moves, sides, pairs, population) {
  n <- length(population)
  totals <- lapply(sides, function(x) replace(x$flow, is.na(x$flow), 0))
  sums <- cpp_indicators(moves, totals[[1L]], totals[[2L]], pairs)
  table <- indicators_of_sums(rbind(sums), sum(population))
  weighted <- vapply(sides, function(side) {
    known <- !is.na(side$gini)
    ratio_or_na(sum((side$flow * side$gini)[known]), sum(side$flow[known]))
  }, 0)
  data.frame(
    zones = n, table,
    gini = flow_gini(moves$flow, rep(1L, length(moves$flow)), pairs),
    weighted_gini = mean(weighted)
  )
}

# What the core gives for a system, in order.
indicator_sums <- c(
  "migrants", "mean_distance", "median_distance", "connectivity", "inequality",
  "net_migrants"
)

#' @param sums Matrix with a row per system and the columns `indicator_sums`.
#' @param population Number: residents in all.
#' @noRd
indicators_of_sums <- function(sums, population) {
  sums[is.nan(sums)] <- NA
  x <- stats::setNames(as.data.frame(unname(sums)), indicator_sums)
  data.frame(
    migrants = x$migrants,
    crude_intensity = 100 * ratio_or_na(x$migrants, population),
    x[c("mean_distance", "median_distance", "connectivity", "inequality")],
    effectiveness = 100 * ratio_or_na(x$net_migrants, x$migrants),
    aggregate_net_rate = 100 * ratio_or_na(x$net_migrants, population)
  )
}

#' @param zone Integer vector: the origin, or the destination, of each move.
#' @param pairs Each zone's number of observed pairs on that side.
#' @noRd
side_indicators <- function(moves, zone, pairs) {
  n <- length(pairs)
  flow <- sum_by(moves$flow, zone, n)
  median <- cpp_median_distances(moves, zone, flow)
  travelled <- sum_by(moves$flow * moves$distance, zone, n)
  data.frame(
    flow = replace(flow, pairs == 0, NA),
    mean_distance = ratio_or_na(travelled, flow),
    median_distance = replace(median, flow == 0, NA),
    connectivity = ratio_or_na(tabulate(zone, n), pairs),
    gini = flow_gini(moves$flow, zone, pairs)
  )
}

zone_indicators <- function(ids, sides, population) {
  outflow <- sides$out$flow
  inflow <- sides$`in`$flow
  net <- inflow - outflow
  prefixed <- lapply(names(sides), function(side) {
    table <- sides[[side]][-1L]
    stats::setNames(table, paste0(side, "_", names(table)))
  })
  data.frame(
    id = ids, outflow, inflow, net, turnover = inflow + outflow,
    out_rate = 100 * ratio_or_na(outflow, population),
    in_rate = 100 * ratio_or_na(inflow, population),
    net_rate = 100 * ratio_or_na(net, population),
    effectiveness = 100 * ratio_or_na(net, inflow + outflow), prefixed
  )
}

#' The Gini index of each group of flows
#'
#' @param flow,group The positive flows and the group of each.
#' @param sizes Each group's number of flows, zeros included.
#' @noRd
flow_gini <- function(flow, group, sizes) {
  sorted <- order(group, -flow, method = "radix")
  flow <- flow[sorted]
  group <- group[sorted]
  n <- length(sizes)
  rank <- sequence(tabulate(group, n))
  spread <- sum_by((sizes[group] + 1 - 2 * rank) * flow, group, n)
  ratio_or_na(spread, (sizes - 1) * sum_by(flow, group, n))
}

#' Distances for some pairs, without a matrix of them all
#'
#' @return A function of two vectors of positions in `zones`, or `NULL` if the
#'   zones have neither coordinates nor distances.
#' @noRd
distance_measurer <- function(zones, distances = NULL, call = caller_env()) {
  own <- distances %||% attr(zones, "distances")
  if (!is.null(own)) {
    own <- check_distance_matrix(own, zones$id, call)
    return(function(from, to) own[cbind(from, to)])
  }
  if (!has_centres(zones)) {
    return(NULL)
  }
  centres <- zone_centres(zones, call)
  function(from, to) {
    cpp_distances_between(centres$x, centres$y, centres$degrees, from, to)
  }
}
