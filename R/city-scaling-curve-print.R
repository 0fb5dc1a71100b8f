#' @export
print.migrata_scaling_curve <- function(x, ...) {
  fit <- glance(x)
  marks <- scaling_curve_marks(x)
  zeros <- scaling_curve_zeros(x)
  print_finding(
    "The pull of large destinations, by size of origin",
    sprintf(
      "Movers choose destinations by size to these powers, with %s intervals
       that hold together:", format_percent(x$level, 0L)
    ),
    sprintf(
      "- %s (%s to %s) from the %s origin, of %s people",
      format_exponent(marks$estimate), format_exponent(marks$lower),
      format_exponent(marks$upper), marks$origin, format_count(marks$population)
    ),
    zeros %||% scaling_curve_verdict(marks, scaling_clear_crossing(x)),
    sprintf(
      "The mean of %s partitions of %s places into about %s groups, by %s.",
      format_count(fit$replicates), format_count(fit$cities),
      format_count(fit$intervals), scaling_method_name(fit$method)
    )
  )
  invisible(x)
}

# The curve at three sizes that are chosen before looking, by Sidak's intervals.
scaling_curve_marks <- function(curve) {
  n <- nrow(curve$cities)
  marks <- curve$cities[c(1L, ceiling(n / 2), n), ]
  marks$origin <- c("smallest", "median", "largest")
  marks$df <- marks[["df"]] %||% (n - 2)
  marks <- scaling_intervals(marks, curve$level^(1 / 3))
  marks$verdict <- scaling_verdict(marks$lower, marks$upper)
  marks
}

# The size from which the curve stays above 1, if it clearly does cross.
scaling_clear_crossing <- function(curve) {
  verdict <- scaling_curve_marks(curve)$verdict
  if ("sublinear" %in% verdict && verdict[3L] %in% "superlinear") {
    glance(curve)$crossing
  }
}

scaling_curve_verdict <- function(marks, crossing) {
  side <- function(verdict, words) {
    origins <- marks$origin[marks$verdict %in% verdict]
    if (length(origins) > 0L) {
      sprintf(words, cli::ansi_collapse(paste("the", origins)))
    }
  }
  c(
    side("sublinear", "From %s origin the power is below 1: small destinations
                       get more than their share of the movers."),
    side("superlinear", "From %s origin the power is above 1: large destinations
                         get more than their share of the movers."),
    if (all(marks$verdict %in% "linear")) {
      "None of the three can be told from 1."
    },
    if (!is.null(crossing)) {
      paste0(
        "The estimate stays above 1 from about ",
        format_count(signif(crossing, 2L)), " people."
      )
    }
  )
}

scaling_curve_zeros <- function(curve) {
  if (curve$settings$method == "least_squares" && curve$zero_share > 0) {
    paste(
      format_percent(curve$zero_share), "of the pooled flows are zero and were",
      "left out of the curve, which biases it, most of all for small origins;",
      "method = \"poisson\" keeps them."
    )
  }
}
