#' @export
print.migrata_sweep <- function(x, ...) {
  sweep <- intact_sweep(x)
  row <- glance(sweep)
  scales <- unique(sweep$results$scale)
  print_finding(
    paste("Sweep of", format_count(row$zones), "zones across scales"),
    paste0(
      count_of(
        row$zonations, paste(zonation_methods[[x$settings$method]], "zonation")
      ),
      if (row$scales > 1L) paste(" at each of", row$scales, "scales,"), " of ",
      describe_span(scales), " regions."
    ),
    describe_unobserved(sweep$unobserved), describe_sweep_distance(sweep, row),
    describe_sweep_beta(sweep), describe_sweep_intensity(row),
    if (row$failed > 0L) {
      paste0("Zonations with no beta: ", format_count(row$failed), ".")
    },
    describe_links(sweep$graph$links, sweep$zones)
  )
  invisible(x)
}

# The first and the last value, or the one if they read the same.
describe_span <- function(values) {
  ends <- format_number(values[c(1L, length(values))])
  paste(unique(ends), collapse = " to ")
}

describe_sweep_distance <- function(sweep, row) {
  scales <- summarise_scales("mean_distance", sweep)
  scales <- scales[scales$zonations > 0, ]
  if (nrow(scales) == 0L) {
    return("No migrants are observed between regions.")
  }
  c(
    paste0(
      if (nrow(scales) > 1L) {
        "From the finest scale to the coarsest, migrants"
      } else {
        "Migrants"
      },
      " between regions move ", describe_span(rev(scales$mean)), " ",
      distance_unit(sweep$zones), " on average."
    ),
    # Any two scales lie on such a curve.
    if (nrow(scales) > 2L && !is.na(row$distance_r_squared)) {
      paste0(
        "Mean distance = ", format_number(row$distance_a), " x (mean area)^",
        format_number(row$distance_b), ", with R-squared ",
        format_number(row$distance_r_squared), " over the scales' means."
      )
    }
  )
}

describe_sweep_beta <- function(sweep) {
  beta <- summarise_scales("beta", sweep)
  beta <- beta[beta$zonations > 0, ]
  if (nrow(beta) > 0L) {
    paste0(
      "Beta averages ", describe_span(range(beta$mean)), " by scale; ",
      "single zonations give ", describe_span(range(beta$min, beta$max)), "."
    )
  }
}

describe_sweep_intensity <- function(row) {
  c(
    if (!is.na(row$courgeau_k)) {
      paste0("Courgeau's k is ", format_number(row$courgeau_k), ".")
    },
    if (isTRUE(row$aggregate_crude_intensity <= 100)) {
      paste0(
        "The aggregate crude intensity is ",
        format_number(row$aggregate_crude_intensity, 2L),
        " per 100 residents. It is extrapolated to regions of one household,",
        " so it is only a rough guide to how many changed address."
      )
    }
  )
}
