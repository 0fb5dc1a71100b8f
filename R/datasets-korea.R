#' Migration between the provinces of South Korea, 2020
#'
#' Registered moves between the 17 provinces and metropolitan cities.
#'
#' @format `korea_flows` is a [migration_flows()] object that carries
#'   `korea_zones`, a [migration_zones()] object with neighbours (Jeju, an
#'   island, has none) and these columns:
#' \describe{
#'   \item{id}{The province.}
#'   \item{parent}{One of seven customary regions.}
#'   \item{population}{Registered residents.}
#'   \item{area_km2}{Area in square kilometres.}
#'   \item{x, y}{Population-weighted centre in metres from an arbitrary origin,
#'     recovered from the source's distances to within 3 km.}
#' }
#' @source Statistics Korea, with distances from WorldPop, as compiled by Guy
#'   Abel in `korea_gravity` of the migest package (GPL-3). That table has
#'   origins and destinations exchanged; here they follow Statistics Korea's.
#' @examples
#' korea_flows
#' korea_zones
"korea_flows"

#' @rdname korea_flows
#' @format NULL
"korea_zones"
