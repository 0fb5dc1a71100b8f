counties <- read_zones(
  data_path("us_county", "zones.csv"),
  neighbours = data_path("us_county", "neighbours.csv")
)
flows <- read_flows(data_path("us_county", "flows.csv"), counties)
moves <- as.matrix(flows)
counties$departures <- unname(rowSums(moves))
counties$arrivals <- unname(colSums(moves))
states <- aggregate_flows(flows, "parent")

yardstick <- timed(function() fit_spatial_interaction(flows))$seconds
against_calibration <- function(task, ...) {
  seconds <- timed(function() downscale_flows(states, counties, ...))$seconds
  record(
    task, show_seconds(seconds),
    paste0(show_number(seconds / yardstick), "x the time"),
    "fit_spatial_interaction()", show_seconds(yardstick), "under 5x",
    seconds < 5 * yardstick
  )
}
against_calibration("Downscale US states to 3,143 counties")
against_calibration(
  "The same, with each county's totals",
  outflow = "departures", inflow = "arrivals"
)

# Simulated zones in 100 square units, with flows that fall with distance.
simulated_country <- function(n) {
  set.seed(1)
  zones <- data.frame(
    id = seq_len(n), x = runif(n, 0, 1e6), y = runif(n, 0, 1e6),
    population = round(rlnorm(n, 7, 1.2)) + 1, area_km2 = 1e6 / n
  )
  zones$parent <- 100 + 10 * floor(zones$x / 1e5) + floor(zones$y / 1e5)
  coarse <- round(2000 / (1 + as.matrix(dist(expand.grid(0:9, 0:9))))^2)
  dimnames(coarse) <- list(100:199, 100:199)
  share <- zones$population / ave(zones$population, zones$parent, FUN = sum)
  zones$movers <- share * rowSums(coarse)[zones$parent - 99]
  list(flows = migration_flows(coarse), zones = migration_zones(zones))
}
within_memory <- function(task, n, run) {
  used <- peak_memory(simulated_country, run, list(n))
  record(
    task, show_seconds(used$seconds), paste(show_number(used$peak / 1e9), "GB"),
    target = "under 2 GB", met = used$peak < 2e9
  )
}
within_memory(
  "Downscale to 10,000 simulated zones with totals, and predict all pairs",
  10000,
  function(x) {
    predict(downscale_flows(
      x$flows, x$zones,
      outflow = "movers", inflow = "movers"
    ))
  }
)
within_memory(
  "Downscale to 35,000 simulated zones, and list the flows of at least 1",
  35000,
  function(x) predict(downscale_flows(x$flows, x$zones), threshold = 1)
)
