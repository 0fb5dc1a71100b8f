source("peers-scaling.R")

scaling_data <- function(set) {
  read <- function(file, ids) {
    read.csv(
      data_path(set, file),
      colClasses = stats::setNames(rep("character", length(ids)), ids)
    )
  }
  list(
    flows = read("flows.csv", c("origin", "destination")),
    zones = read("zones.csv", "id")
  )
}

metros <- with(scaling_data("us_metro"), migration_flows(flows, zones))
metro_size <- metros$zones$population

metro_curve <- function() {
  set.seed(1)
  fit_scaling_curve(metros, method = "least_squares")
}
partitions <- metro_curve()$partitions
benchmark(
  "Scaling curve: 1,000 partitions of 385 metros", metro_curve,
  "lm() in a loop",
  function() curve_by_lm(as.matrix(metros), metro_size, partitions),
  function(ours, theirs) max(abs(predict(ours, metro_size) - theirs)) < 1e-9,
  target = 50
)

metro_model <- fit_city_model(metros, "gravity_scaling")
metro_means <- fitted(metro_model)
for (threads in 1:2) {
  with_threads(threads, benchmark(
    paste(
      "City model: 100 simulations of 266 million people,",
      c("one thread", "two threads")[threads]
    ),
    function() simulate(metro_model, 100), "rmultinom(), without the quantiles",
    function() moves_by_rmultinom(metro_means, metro_size, 100),
    function(ours, theirs) {
      means <- t(vapply(theirs, rowMeans, metro_size))
      diag(means) <- 0
      all(abs(ours$median - means) < 1 + sqrt(metro_means))
    },
    target = c(1, 1.7)[threads]
  ))
}

# Suppressed pairs count as zero here; only the time matters.
county_data <- scaling_data("us_county")
some_counties <- function(n) {
  zones <- county_data$zones[seq_len(n), ]
  flows <- county_data$flows
  inside <- flows$origin %in% zones$id & flows$destination %in% zones$id
  migration_flows(flows[inside, ], zones)
}
counties <- some_counties(3143)
fewer_counties <- some_counties(994)
our_radiation <- function(flows) {
  function() fitted(fit_city_model(flows, "radiation"))
}
radiation_inputs <- function(flows) {
  list(flows$zones$population, zone_distances(flows$zones))
}
same_shares <- function(ours, theirs) {
  sum(abs(ours / sum(ours) - theirs / sum(theirs))) < 1e-6
}
benchmark(
  "Radiation model: 994 counties", our_radiation(fewer_counties), "TDLM",
  function() do.call(radiation_by_tdlm, radiation_inputs(fewer_counties)),
  same_shares,
  needs = "TDLM"
)
all_counties <- benchmark(
  "Radiation model: 3,143 counties", our_radiation(counties),
  "vectorised base R",
  function() do.call(radiation_by_sorting, radiation_inputs(counties)),
  same_shares,
  target = 5
)

# TDLM's time is cubic in the zones and runs to minutes here, so it is stopped
# once it has taken twice as long as the target asks.
tdlm_seconds <- function(flows, limit) {
  process <- callr::r_bg(radiation_by_tdlm, radiation_inputs(flows))
  on.exit(process$kill_tree())
  seconds <- system.time(process$wait(1000 * limit))[["elapsed"]]
  if (process$is_alive()) {
    return(c(`over ` = seconds))
  }
  stopifnot(same_shares(all_counties$value, process$get_result()))
  seconds
}
if (requireNamespace("TDLM", quietly = TRUE)) {
  seconds <- tdlm_seconds(counties, 20 * all_counties$seconds)
  ratio <- unname(seconds) / all_counties$seconds
  record(
    "Radiation model: 3,143 counties", show_seconds(all_counties$seconds),
    paste0(names(seconds), show_number(ratio), "x"), "TDLM",
    paste0(names(seconds), show_seconds(seconds)), "10x", ratio >= 10
  )
}

growth(
  "Fitted city model: 1 million to 10 million pairs",
  function() fit_city_model(fewer_counties, "fitted", method = "poisson"),
  function() fit_city_model(counties, "fitted", method = "poisson")
)
