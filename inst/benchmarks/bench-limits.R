# How far each long wait is from what the machine allows. A task's limit is the
# time that its operations, or else its bytes, would take at the best rate. The
# counts are those of the innermost loops, and leave out all else.
source("peers-machine.R")
source("peers-interaction.R")
source("peers-logit.R")
source("peers-release.R")

rates <- machine_rates()
record(
  "The machine: fused multiply-adds",
  paste(show_number(rates[["arithmetic"]] / 1e9), "billion a second"), ""
)
record(
  "The machine: reading memory",
  paste(show_number(rates[["memory"]] / 1e9), "GB a second"), ""
)

# `counts` gives the operations and bytes, from the value of run().
beside_limit <- function(task, run, counts) {
  ours <- timed(function() suppressWarnings(run()))
  limits <- counts(ours$value) / rates
  record(
    task, show_seconds(ours$seconds),
    paste0(show_number(ours$seconds / max(limits)), "x the time"),
    names(which.max(limits)), show_seconds(max(limits))
  )
}

# Vector operations for one value, in src/support/simd_*.h and the kernels.
cost <- list(exp = 14, log = 20, distance = 14)

# A cell takes a distance, two logs and an exponential once, or without a matrix
# all but one log in every pass. Each pass multiplies by it twice, and reads it
# from memory unless the matrix is small enough for the cache.
beside_passes <- function(task, flows, ..., afresh = FALSE) {
  cells <- length(flows$ids)^2
  weigh <- cost$distance + cost$log + cost$exp + 3
  beside_limit(task, function() fit_spatial_interaction(flows, ...), \(fit) {
    pass <- if (afresh) c(weigh + 2, 0) else c(2, 8 * (cells > 1e6))
    cells * (c(weigh + cost$log, 0) + glance(fit)$iterations * pass)
  })
}
counties <- us_counties()
beside_passes(
  "Calibration of Germany's 412 districts",
  read_image_studio(data_path("image", "GER_2009_412.zip")),
  decay = "exponential", errors = "none", tolerance = 1e-6
)
beside_passes("Calibration of 3,107 US counties", counties)
set.seed(1)
beside_passes(
  "Calibration of 14,400 simulated zones, without matrices",
  simulate_communes(120),
  afresh = TRUE
)

# Each zonation reads the distances. Each of the five models writes a matrix and
# reads it again, for the whole table and for each of five folds.
beside_limit(
  "The report on 3,107 US counties",
  function() migration_report(counties, tempfile(fileext = ".html")),
  function(report) {
    matrices <- nrow(tidy(report$fits[[1L]]$scales)) + 2 * 5 * 6
    matrices * length(counties$ids)^2 * c(1, 8)
  }
)

# The observed flows, the expected ones and the copy that fitted() gives are
# each written and read. Sorting the distances is not counted.
beside_limit(
  "Radiation model of 3,107 US counties",
  function() fitted(fit_city_model(counties, "radiation")),
  function(flows) length(flows) * c(cost$distance + 6, 6 * 8)
)

census <- migration_flows(logit_table("colombia", "flows.csv"))
pairs <- choose(nrow(logit_colombia), 2)
# A pair's two directions share an exponential and a division.
likelihood <- pairs * c(cost$exp + 9, 0)
set.seed(1)
fit <- fit_gravity_logit(logit_nine_terms, census, logit_colombia, "parent")
model <- migrata:::logit_model(fit)
points <- unname(fit$run$draws[1:64, 1L, ])
beside_limit(
  "Logit gravity: 64 likelihoods, 1,122 municipalities",
  function() migrata:::cpp_logit_log_lik(model, points, FALSE),
  function(value) 64 * likelihood
)
# The logit's flow and the downscaled one; then two logs and two exponentials.
beside_limit(
  "Logit gravity: prediction intervals",
  function() predict(fit, interval = "prediction", adjust = TRUE),
  function(value) 2 * pairs * c(4 * cost$exp + 3 * cost$log + 30, 3 * 8)
)
# Each model's DIC takes 20 likelihoods or more, and the last fit one a draw.
# The searches for modes, which take most of the time, are not counted.
beside_limit(
  "Logit gravity: forward selection, counting only its draws",
  function() {
    set.seed(1)
    logit_selection(census)
  },
  function(selection) {
    draws <- prod(dim(selection$fit$run$draws)[1:2])
    (20 * glance(selection)$models + draws) * likelihood
  }
)

# Each row's three columns are read, and its cache line in the table of people
# by year is fetched.
set.seed(1)
register <- simulate_panel(3.3e6, colombia_profile, 0.7612, 2008:2016)
register <- list2DF(lapply(register, `[`, sample(nrow(register))))
beside_limit(
  "Signatures of 3.3 million simulated people, rows shuffled",
  function() signatures(migration_histories(register)),
  function(value) c(0, utils::object.size(register) + 64 * nrow(register))
)
