examples_downscale <- function() {
  regions <- aggregate_flows(migrata::korea_flows)
  fit <- downscale_flows(regions, migrata::korea_zones)
  list(downscale = fit, downscaled = predict(fit, interval = "prediction"))
}
