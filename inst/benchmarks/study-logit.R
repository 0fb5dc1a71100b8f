# The logit model's claims, against countries whose fine flows are known.
source("downscale-cases.R", local = TRUE)

formulas <- list(
  `the paper's starting terms` =
    ~ distance + origin(population) + destination(population),
  `logs of distance and population` =
    ~ log(distance) + destination(log(population))
)
quietly <- function(code) suppressWarnings(code, classes = "migrata_warning")
at_mode <- function(...) quietly(fit_gravity_logit(..., method = "mode"))

# One set a country. Colombia has too few zones and the United States too many.
set.seed(1)
left_out <- c("CAN_2006_1Y_288", "Colombia_2005_33_5Y", "US_2000_3107")
sets <- setdiff(names(image_countries), left_out)
cases <- unlist(lapply(sets, set_cases, 18), recursive = FALSE)

# Whether the intervals hold 300 true flows, drawn with the given weights.
held <- function(prediction, truth, weights) {
  cells <- sample(length(truth), 300L, TRUE, weights)
  prediction$lower[cells] <= truth[cells] &
    truth[cells] <= prediction$upper[cells]
}

try_case <- function(case, formula) {
  fit <- at_mode(formula, case$coarse, case$zones, "parent")
  truth <- case$truth
  predicted <- function(...) quietly(predict(fit, interval = "prediction", ...))
  scaled <- predicted(adjust = TRUE)
  unscaled <- predicted()
  group <- match(case$zones$parent, rownames(fit$observed))
  gravity <- migrata:::logit_unfitted_gravity(case$zones, fit$observed, group)
  list(
    scores = c(
      logit = common_part(truth, as.matrix(scaled)),
      gravity = common_part(truth, gravity), share = fit$within_share,
      true_share = sum(truth[outer(group, group, "==")]) / sum(truth),
      own = mean(held(predicted(errors = "model"), truth, truth > 0))
    ),
    hits = list(
      `scaled, non-zero pairs` = held(scaled, truth, truth > 0),
      `scaled, migrants` = held(scaled, truth, truth),
      `unscaled, non-zero pairs` = held(unscaled, truth, truth > 0),
      `unscaled, migrants` = held(unscaled, truth, truth)
    )
  )
}

results <- lapply(formulas, function(terms) lapply(cases, try_case, terms))
percent <- function(x) sprintf("%.0f%%", 100 * x)
record_table(
  "Logit gravity against true flows between small zones",
  paste(
    "The flows of", length(sets), "countries are added up to 18 random units,
    and to their real units where those are known:", length(cases), "cases. The
    logit is fitted to those totals, scaled to them, and scored on all pairs of
    zones by the share of migrants in common (CPC). Unfitted gravity is both
    populations over distance, scaled to the same totals. The last column is
    the share of non-zero flows inside the model's own 95% prediction intervals
    (errors = \"model\"). Figures are means over the cases."
  ),
  do.call(rbind, Map(function(name, tried) {
    scores <- as.data.frame(t(sapply(tried, `[[`, "scores")))
    data.frame(
      Terms = name, CPC = sprintf("%.2f", mean(scores$logit)),
      `CPC of unfitted gravity` = sprintf("%.2f", mean(scores$gravity)),
      `Moves inside units` = percent(mean(scores$share)),
      Truly = percent(mean(scores$true_share)),
      `Cases too low` = percent(mean(scores$share < scores$true_share)),
      `Own intervals hold` = percent(mean(scores$own)), check.names = FALSE
    )
  }, names(results), results))
)

record_intervals <- function(tried, terms, truth) {
  for (kind in names(tried[[1L]]$hits)) {
    record_rate(
      paste0("Logit gravity, ", terms, ": 95% prediction interval, ", kind),
      truth, unlist(lapply(tried, function(x) x$hits[[kind]])), c(0.9, 0.98)
    )
  }
}
for (name in names(results)) {
  record_intervals(
    results[[name]], name,
    paste(
      "real flows of", length(sets), "countries, which are among those that",
      "downscale_flows() learned from"
    )
  )
}

# Countries that played no part in downscale_flows(). They have few zones.
unseen <- lapply(c("NOR_2011_19", "Fiji_2007_78"), function(set) {
  path <- data_path("image_awkward", paste0(set, ".zip"))
  flows <- quietly(read_image_studio(path))
  zones <- flows$zones
  zones$parent <- random_zonation(zones, 7, islands = "link")$region
  migration_flows(flows, zones)
})
unseen <- lapply(c(unseen, list(korea_flows)), function(flows) {
  truth <- as.matrix(flows)
  diag(truth) <- 0
  coarse <- migration_flows(sum_blocks(truth, flows$zones$parent))
  list(zones = flows$zones, truth = truth, coarse = coarse)
})
record_intervals(
  lapply(unseen, try_case, formulas[[2L]]), names(formulas)[2L],
  "real flows of Fiji, Norway and South Korea, which it did not learn from"
)

# Coefficients. The truth is the fit to a whole country, and each trial sees the
# flows among a random 30 of its zones.
terms <- ~ log(distance) + origin(log(population)) +
  destination(log(population))
large <- Filter(function(x) x$kind == "random" && nrow(x$zones) > 300L, cases)
trials <- unlist(lapply(large, function(case) {
  truth <- tidy(at_mode(terms, case$truth, case$zones))$per_unit[-1L]
  replicate(12L, simplify = FALSE, {
    kept <- sample(nrow(case$zones), 30L)
    zones <- case$zones[kept, ]
    zones$noise <- rnorm(30L)
    fit <- at_mode(terms, case$truth[kept, kept], zones)
    tables <- lapply(c(model = "model", jackknife = "jackknife"), \(errors) {
      quietly(tidy(fit, errors = errors))[-1L, ]
    })
    noisy <- at_mode(update(terms, ~ . + destination(noise)), fit$flows, zones)
    dispersion <- glance(fit)$dispersion
    c(
      lapply(tables, \(x) x$per_unit_lower < truth & truth < x$per_unit_upper),
      if (dispersion > 2) {
        list(
          narrower = tables$jackknife$std_error / tables$model$std_error >
            sqrt(dispersion),
          enters = AIC(noisy) < AIC(fit) - 2
        )
      }
    )
  })
}), recursive = FALSE)
outcomes <- function(name) unlist(lapply(trials, `[[`, name))
sampled <- paste("real flows among random zones of", length(large), "countries")
record_rate(
  "Logit gravity: 95% jackknife interval of a slope", sampled,
  outcomes("jackknife"), c(0.9, 0.98)
)
record_rate(
  "Logit gravity: the model's own 95% interval of a slope, called too narrow",
  sampled, outcomes("model"), c(0, 0.9)
)
record_rate(
  "Logit gravity: \"too narrow, and on real flows usually more\"", sampled,
  outcomes("narrower"), c(0.5, 1)
)
record_rate(
  "Logit selection: \"a term with no effect is likely to enter\"", sampled,
  outcomes("enters"), c(0.5, 1)
)

# Models that are equally good: each is one fitted table times its own errors,
# which are shared by a destination's flows and by a pair's two directions.
italy <- Filter(function(case) case$country == "Italy", cases)[[1L]]
flows <- migration_flows(italy$truth, italy$zones)
base <- fitted(fit_spatial_interaction(flows))
n <- nrow(base)
for (count in c(2L, 6L)) {
  clear <- replicate(200L, {
    models <- replicate(count, simplify = FALSE, {
      noise <- matrix(rnorm(n^2, sd = 0.15), n)
      base * exp(noise + t(noise) + rep(rnorm(n, sd = 0.2), each = n))
    })
    gaps <- tidy(compare_flow_models(models, flows = flows), "gaps")
    any(gaps$lower[gaps$measure == "cpc"] > 0)
  })
  record_rate(
    paste("Flow models: no clear lead in CPC among", count, "equal models"),
    "Italy's real flows; simulated errors, correlated within zones", !clear,
    c(0.92, 0.995)
  )
}
