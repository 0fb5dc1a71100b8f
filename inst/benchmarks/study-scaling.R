# How often the city-scaling intervals hold the truth, on data simulated for the
# 385 US metros, and how the five models do on the real flows.

set.seed(1)
metros <- migration_flows(
  read.csv(data_path("us_metro", "flows.csv")),
  read.csv(data_path("us_metro", "zones.csv"))
)
size <- metros$zones$population

n <- length(size)
holds <- function(bounds, truth) bounds[, 1L] <= truth & truth <= bounds[, 2L]
noise <- function(count, sd) exp(rnorm(count, -sd^2 / 2, sd))

# As a survey that reaches one mover in 30 would report them. Two thirds of the
# pairs come out as zero, as in the real flows.
surveyed <- function(means) {
  diag(means) <- 0
  counts <- matrix(30 * rnbinom(n^2, size = 2, mu = means / 30), n)
  dimnames(counts) <- list(metros$ids, metros$ids)
  migration_flows(counts, metros$zones)
}

scatters <- list(
  "A power law with lognormal scatter" = 0.3,
  "Scatter that falls with size (outside the model)" = 0.3 * (size / 2e5)^-0.15
)
for (truth in names(scatters)) {
  for (method in c("least_squares", "poisson")) {
    # Least squares describes the median, and a Poisson fit the mean.
    sd <- scatters[[truth]]
    shift <- if (method == "poisson") 1 else exp(sd^2 / 2)
    record_rate(
      paste("Scaling exponent: 95% interval, by", sub("_", " ", method)), truth,
      replicate(400L, {
        moves <- rpois(n, 0.17 * size^0.88 * shift * noise(n, sd))
        fit <- fit_scaling(moves ~ size, data.frame(size, moves), method)
        holds(confint(fit, "beta"), 0.88)
      }),
      c(0.92, 0.99)
    )
  }
}

linear <- tcrossprod(size) * 8.6e6 / sum(size)^2
record_rate(
  "Scaling table: no unqueried verdict but linear is printed",
  "Flows in proportion to both sizes, with zeros (outside the model)",
  replicate(100L, {
    table <- suppressWarnings(fit_scaling_table(surveyed(linear)))
    !any(grepl("(sub|super)linear *$", capture.output(table)))
  }),
  c(0.89, 0.995)
)

for (model in c("gravity", "fitted")) {
  truth <- fit_city_model(metros, model)
  terms <- setdiff(names(coef(truth)), c("log_alpha", "beta"))
  for (sd in c(0, 0.4)) {
    record_rate(
      paste("The", model, "city model: 95% intervals"),
      if (sd == 0) {
        "The model, with scatter and zeros"
      } else {
        "Origins and destinations with effects of their own (outside the model)"
      },
      replicate(80L, {
        flows <- surveyed(fitted(truth) * outer(noise(n, sd), noise(n, sd)))
        holds(confint(fit_city_model(flows, model), terms), coef(truth)[terms])
      }),
      c(0.92, 0.99)
    )
  }
}

# Movers choose in proportion to size, so the curve is 1 throughout. With decay,
# the metros are dealt to the locations afresh each time.
distances <- zone_distances(metros$zones) + diag(n)
proportional <- function(decay) {
  dealt <- sample(n)
  weights <- rep(size, each = n) / distances[dealt, dealt]^decay * (1 - diag(n))
  surveyed(0.17 * size^0.88 * prop.table(weights, 1L))
}
truths <- c(
  "An exponent of 1, with zeros" = 0,
  "An exponent of 1, with zeros and distance decay (outside the model)" = 1
)
curves <- lapply(truths, function(decay) {
  replicate(50L, fit_scaling_curve(proportional(decay)), simplify = FALSE)
})
for (truth in names(truths)) {
  held <- vapply(curves[[truth]], function(curve) {
    holds(tidy(curve)[c("lower", "upper")], 1)
  }, logical(n))
  record_rate("Scaling curve: 95% band, at every size", truth, held)
  record_rate(
    "Scaling curve: 95% band, at the 20 smallest origins", truth, held[1:20, ]
  )
}
record_rate(
  "Scaling curve: \"None of the three can be told from 1\" is printed",
  "Both of those",
  vapply(unlist(curves, recursive = FALSE), function(curve) {
    any(grepl("None of the three", capture.output(curve)))
  }, NA),
  c(0.89, 0.995)
)
by_logs <- replicate(12L, simplify = FALSE, {
  fit_scaling_curve(proportional(0), method = "least_squares")
})
at <- c(min(size), stats::median(size), max(size))
mean_curve <- function(curves) {
  sprintf("%.2f", rowMeans(vapply(curves, predict, at, at)))
}
record_table(
  "The scaling curve when its true exponent is 1",
  "Mean estimates on flows simulated for the 385 US metros, two thirds of them
   zero as in the real ones: 50 runs of the default and 12 of the paper's
   method.",
  data.frame(
    Origin = c("Smallest", "Median", "Largest"),
    `Poisson (default)` = mean_curve(curves[[1L]]),
    `Least squares (paper)` = mean_curve(by_logs), check.names = FALSE
  )
)

scores <- tidy(compare_flow_models(lapply(
  c("gravity", "radiation", "scaling", "gravity_scaling", "fitted"),
  fit_city_model,
  flows = metros
)))
scores <- scores[scores$sample == "cross_validated", ]
record_table(
  "City models on the real flows between 385 US metros",
  "American Community Survey, 2011-15. Each origin's flows are predicted by a
   model fitted without them. The last model is not in the paper.",
  data.frame(
    Model = scores$model, CPC = sprintf("%.3f", scores$cpc),
    `Mean square error` = show_number(scores$mean_square_error),
    check.names = FALSE
  )
)
