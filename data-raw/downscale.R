# Builds downscale_coefficients and downscale_accuracy from the IMAGE archives
# under MIGRATA_DATA. Run from the package root, with the package installed.
library(migrata)
source("data-raw/cran-source.R")
for (part in c("cases", "learning", "calibration")) {
  source(paste0("inst/benchmarks/downscale-", part, ".R"))
}
options(migrata.quiet = TRUE)

cases <- all_cases()
found <- summarise_cases(cases)
errors <- learn_errors(found$errors)
save_data("downscale_coefficients", rbind(learn_flows(found$summaries), errors))

sets <- vapply(cases, `[[`, "", "set")
small <- vapply(cases, function(case) nrow(case$zones) < 1000L, NA)
few <- which(small & !duplicated(sets))
accuracy <- lapply(names(migrata:::downscale_given), function(given) {
  scores <- vapply(found$errors, function(case) case[[given]]$cpc, numeric(1))
  cost <- function(without) {
    left <- vapply(cases[few], function(case) {
      fit <- fit_case(case, given, found$learned[[case$country]], without)
      common_part(fitted(fit), case$truth)
    }, numeric(1))
    mean(country_means(scores[few] - left, cases[few]))
  }
  means <- country_means(scores, cases)
  data.frame(
    given,
    countries = length(means), cpc = mean(means), least = min(means),
    most = max(means), without_neighbours = cost("neighbours"),
    without_areas = cost("areas"), without_either = cost("neighbours and areas")
  )
})
save_data("downscale_accuracy", do.call(rbind, accuracy))
