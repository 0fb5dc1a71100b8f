examples_interaction <- function() {
  list(interaction_covariates = fit_spatial_interaction(
    migrata::korea_flows, "likelihood", "origin",
    mass = "population", covariates = ~contiguous, estimate_mass = TRUE
  ))
}
