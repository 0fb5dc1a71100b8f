source("peers-interaction.R")

image_set <- function(name) {
  read_image_studio(data_path("image", paste0(name, ".zip")))
}
close_to <- function(within) function(x, y) max(abs(x / y - 1)) < within

germany <- image_set("GER_2009_412")
counts <- as.matrix(germany)
distances <- zone_distances(germany$zones)
scales <- seq(10, 410, by = 10)

# Base R runs one zonation in twenty, and its time is scaled up. The two draw
# different zonations, so they are compared on one of ours, and on average.
set.seed(1)
ours <- timed(function() sweep_scales(germany, scales, 100))
theirs <- timed(function() {
  plain_sweep(counts, distances, zone_neighbours(germany$zones), scales, 5)
})
rows <- tidy(ours$value)
region <- as.integer(sweep_zonation(ours$value, 100, 7)$region)
plain <- plain_zonation(counts, distances, region)
stopifnot(
  close_to(1e-6)(unlist(rows[rows$scale == 100, ][7, names(plain)]), plain),
  close_to(0.02)(colMeans(rows[names(plain)]), colMeans(theirs$value[-1]))
)
ratio <- 20 * theirs$seconds / ours$seconds
record(
  "Sweep of Germany: 41 scales, 100 zonations each", show_seconds(ours$seconds),
  paste0(show_number(ratio), "x"), "base R, scaled from 5 zonations each",
  show_seconds(20 * theirs$seconds), "20x", ratio >= 20
)

growth(
  "Sweep of Germany: 10 to 100 zonations at 5 scales",
  function() sweep_scales(germany, c(10, 50, 100, 200, 400), 10),
  function() sweep_scales(germany, c(10, 50, 100, 200, 400), 100)
)

# cppSim has exponential decay only, and is given our beta. It has no setting
# for its tolerance, and ours must meet the totals at least as closely.
fit <- fit_spatial_interaction(
  germany,
  decay = "exponential", errors = "none", tolerance = 1e-6
)
apart <- distances + diag(1e6, nrow(distances))
outflow <- rowSums(counts)
cpp_sim <- function() {
  getExportedValue("cppSim", "run_model")(counts, apart, coef(fit))[[1L]]
}
as_closely <- function(x, y) {
  off <- function(flows) max(abs(rowSums(flows) / outflow - 1))
  sum(abs(x - y)) / sum(x) < 1e-4 && off(x) <= max(off(y), 1e-6)
}
benchmark(
  "Germany's 412 districts: balance at a given beta",
  function() as.matrix(predict(fit, outflow)), "cppSim::run_model()", cpp_sim,
  as_closely, 1, "cppSim"
)
benchmark(
  "Germany's 412 districts: calibrate exponential decay",
  function() {
    fitted(do.call(fit_spatial_interaction, c(list(germany), fit$settings)))
  },
  "cppSim::run_model(), balancing only", cpp_sim, as_closely, 1, "cppSim"
)

us <- image_set("US_2000_3107")
counts <- as.matrix(us)
distances <- zone_distances(us$zones)
benchmark(
  "3,107 US counties: calibrate on mean distance",
  function() coef(fit_spatial_interaction(us)),
  "base R balancing with uniroot()", function() plain_beta(counts, distances),
  close_to(1e-6), 15
)

between <- row(counts) != col(counts)
pairs <- data.frame(
  origin = row(counts)[between], destination = col(counts)[between],
  flow = counts[between], cost = log(distances[between])
)
benchmark(
  "3,107 US counties: calibrate by likelihood",
  function() coef(fit_spatial_interaction(us, "likelihood")),
  "fixest::fepois()",
  function() {
    -coef(getExportedValue("fixest", "fepois")(
      flow ~ cost | origin + destination, pairs,
      nthreads = 2L, notes = FALSE
    ))
  },
  close_to(1e-6), 5, "fixest"
)
rm(pairs, between, counts, distances)

ecuador <- image_set("ECU_2001_995")
growth(
  "Calibration: 995 to 3,107 zones, ten times the pairs",
  function() fit_spatial_interaction(ecuador),
  function() fit_spatial_interaction(us)
)

# The flows are read back from a file, so that no freed memory is at hand. The
# worst case has gaps, and distances that must be copied into another order.
awkward <- local({
  counts <- as.matrix(us)
  counts[seq(2, length(counts), by = 997)] <- NA
  zones <- migration_zones(us$zones, distances = zone_distances(us$zones))
  migration_flows(counts, zones[3107:1, ], missing = "unobserved")
})
saved <- c(us = tempfile(), awkward = tempfile())
saveRDS(us, saved[["us"]], compress = FALSE)
saveRDS(awkward, saved[["awkward"]], compress = FALSE)
record_matrices <- function(task, data, run) {
  memory <- peak_memory(function(path) readRDS(path), run, list(saved[[data]]))
  bytes <- memory$peak - memory$before
  matrices <- bytes / (8 * 3107^2)
  record(
    paste("3,107 US counties: memory of", task),
    paste(show_number(bytes / 1e6), "MB"),
    paste(show_number(matrices), "dense matrices"),
    target = "3", met = matrices <= 3
  )
}
record_matrices("a fit", "us", function(flows) fit_spatial_interaction(flows))
record_matrices(
  "a beta per origin, with errors, gaps and own distances", "awkward",
  function(flows) fit_spatial_interaction(flows, specific = "origin")
)
sweep_widely <- function(flows) {
  scales <- c(10, 100, 1000, 2400, 3100)
  sweep_scales(flows, scales, 2, islands = "link", partial = TRUE)
}
record_matrices("a sweep up to 3,100 regions", "us", sweep_widely)
record_matrices("the same with gaps and own distances", "awkward", sweep_widely)

# Too many zones for matrices: beyond this, memory grows with the data alone.
set.seed(1)
saveRDS(simulate_communes(100), saved[["us"]], compress = FALSE)
memory <- peak_memory(
  function(path) readRDS(path), function(flows) fit_spatial_interaction(flows),
  list(saved[["us"]])
)
record(
  "Calibration of 10,000 simulated zones, without matrices",
  show_seconds(memory$seconds), paste(show_number(memory$peak / 1e9), "GB"),
  target = "under 2 GB", met = memory$peak < 2e9
)
unlink(saved)
