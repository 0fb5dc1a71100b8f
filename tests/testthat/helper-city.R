# Simulated cities with noisy gravity flows.
city_toy <- function(n = 12, seed = 1, scale = 1) {
  withr::with_seed(seed, {
    zones <- data.frame(
      id = sprintf("c%02d", seq_len(n)),
      population = round(exp(runif(n, log(5e4), log(5e6)))),
      x = runif(n, 0, 1e6), y = runif(n, 0, 1e6)
    )
    mean <- scale * 0.006 / n * tcrossprod(zones$population^0.8) /
      (zone_distances(zones) + diag(n))
    counts <- round(mean * exp(rnorm(n^2, sd = 0.3)))
    diag(counts) <- 0
    migration_flows(counts, zones)
  })
}

# The same with a countryside and two zones abroad, on exact power laws.
city_toy_world <- function(n = 12) {
  flows <- city_toy(n)
  size <- flows$zones$population
  ids <- c(flows$ids, "rural", "asia", "europe")
  counts <- matrix(0, n + 3, n + 3, dimnames = list(ids, ids))
  cities <- seq_len(n)
  counts[cities, cities] <- as.matrix(flows)
  counts[cities, "rural"] <- 0.5 * size^0.7
  counts["rural", cities] <- 1.5 * size^0.6
  counts["asia", cities] <- 1e-4 * size^1.2
  counts["europe", cities] <- 1e-5 * size^1.3
  counts["asia", "rural"] <- 300
  migration_flows(counts, data.frame(
    id = ids, population = c(size, 3e6, NA, NA),
    x = c(flows$zones$x, NA, NA, NA), y = c(flows$zones$y, NA, NA, NA)
  ))
}

city_fit_world <- function(model = "fitted", ...) {
  fit_city_model(
    city_toy_world(), model,
    countryside = "rural", abroad = c("asia", "europe"), ...
  )
}

# `flows` with other counts, or with other columns of its zones.
city_edit <- function(flows, counts = as.matrix(flows), ...) {
  zones <- flows$zones
  zones[names(list(...))] <- list(...)
  migration_flows(counts, zones, missing = "unobserved")
}

# `flows` in another order and under other ids. `$rows` puts them back.
city_disguise <- function(flows) {
  shuffle <- withr::with_seed(7, sample(length(flows$ids)))
  zones <- as.data.frame(flows$zones)[shuffle, ]
  zones$id <- paste0("z", seq_along(shuffle))
  counts <- as.matrix(flows)[shuffle, shuffle]
  dimnames(counts) <- list(zones$id, zones$id)
  list(flows = migration_flows(counts, zones), rows = order(shuffle))
}

city_metros <- function() {
  migration_flows(
    real_table("us_metro", "flows.csv"), real_table("us_metro", "zones.csv")
  )
}

city_models <- c("gravity", "radiation", "scaling", "gravity_scaling", "fitted")

compare_toy_models <- function(flows = city_toy()) {
  lapply(c("gravity", "fitted"), fit_city_model, flows = flows)
}

# Draws the plot, so that faults in scales and stats show.
city_expect_plot <- function(plot) {
  expect_s3_class(plot, "ggplot")
  withr::local_pdf(NULL)
  expect_silent(ggplot2::ggplotGrob(plot))
}

scaling_methods <- c("least_squares", "poisson")
