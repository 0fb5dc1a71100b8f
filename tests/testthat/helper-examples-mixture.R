examples_mixture <- function() {
  histories <- migration_histories(migrata::nlsy_regions)
  list(
    bounded_mixture = fit_rate_mixture(histories, by = "married"),
    rate_regression = fit_rate_mixture(
      histories, covariates = ~ married + log(wage)
    )
  )
}
