# For panels that lose people on purpose.
despite_loss <- function(code) {
  suppressWarnings(code, classes = "migrata_warning_observation")
}
