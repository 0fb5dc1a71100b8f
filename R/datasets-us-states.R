#' Migration between the 48 contiguous US states, 2015
#'
#' People who lived in another state a year earlier. The figures are estimates
#' from a sample survey, so small flows are uncertain.
#'
#' @format `us_state_flows` is a [migration_flows()] object that carries
#'   `us_state_zones`, a [migration_zones()] object with boundaries, neighbours
#'   and these columns:
#' \describe{
#'   \item{id, name}{The state's postal code and its name.}
#'   \item{parent}{One of the Census Bureau's nine divisions.}
#'   \item{population}{Residents, 2011 to 2015.}
#'   \item{lon, lat, area_km2}{The centre and area of its boundary.}
#' }
#' @source US Census Bureau, American Community Survey (public domain). The
#'   flows are those compiled by David Schoch in `us_migration` of the
#'   edgebundle package (MIT), which has origins and destinations exchanged;
#'   here they follow the Bureau's table. Boundaries and populations are those
#'   of `us_states` in the spData package (CC0).
#' @examples
#' us_state_flows
#' autoplot(us_state_flows, type = "net")
"us_state_flows"

#' @rdname us_state_flows
#' @format NULL
"us_state_zones"
