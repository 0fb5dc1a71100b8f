#' @export
print.migrata_logit <- function(x, ...) {
  fit <- glance(x)
  print_finding(
    paste("Logit gravity model of", format_count(fit$zones), "zones"),
    paste0(
      "Fitted to ", format_count(fit$flows), " flows between ",
      format_count(nrow(x$observed)),
      if (is.null(x$by)) " zones" else " larger units",
      ", with which it correlates at ", sprintf("%.3f", fit$correlation), "."
    ),
    if (abs(fit$total_ratio - 1) >= 0.02) {
      paste(
        "The fitted flows have", format_percent(abs(fit$total_ratio - 1), 0L),
        if (fit$total_ratio > 1) "more" else "fewer", "migrants than those."
      )
    },
    if (identical(fit$aggregation, "mean")) {
      "Each is a mean over the destination's zones, as in Siraj et al."
    },
    if (!is.null(x$by)) {
      paste(
        "No move inside a unit was fitted. The model extrapolates them to",
        format_percent(fit$within_share, 0L), "of all moves; in real countries",
        "its figure is usually much too low, however good the fit. For the",
        "flows between the zones, use downscale_flows()."
      )
    }
  )
  cat("\n")
  print_table(logit_effect_table(x))
  unidentified <- names(x$mode)[x$run$tuning$unbounded != 0L]
  print_finding(
    "",
    paste(
      "With the other terms fixed, a rise of one step in a term multiplies",
      "the model's odds by its odds ratio."
    ),
    logit_dispersion_finding(fit),
    if (length(unidentified) > 0L) {
      paste0("Not identified: ", paste(unidentified, collapse = ", "), ".")
    },
    logit_convergence_finding(fit)
  )
  invisible(x)
}

logit_effect_table <- function(fit) {
  table <- tidy(fit)
  scaling <- logit_scaling_table(fit)
  step <- scaling$scale[match(table$term, scaling$term)]
  for_slopes <- function(x) ifelse(is.na(step), "", format_number(signif(x, 3)))
  data.frame(
    term = table$term, estimate = sprintf("%.3f", table$estimate),
    `95% interval` = sprintf("%.3f to %.3f", table$lower, table$upper),
    step = for_slopes(step), `odds ratio` = for_slopes(exp(table$estimate)),
    check.names = FALSE
  )
}

logit_dispersion_clause <- function(fit) {
  paste0(
    "The flows' variance is ", format_number(signif(fit$dispersion, 3L)),
    " times the ", sub("_", "-", fit$family), "'s"
  )
}

logit_dispersion_finding <- function(fit) {
  paste0(
    logit_dispersion_clause(fit),
    if (fit$dispersion > 2) {
      paste(
        ", so the intervals are about", format_number(sqrt(fit$dispersion), 2L),
        "times too narrow, and on real flows usually more"
      )
    } else {
      ", but the intervals hold only if the model is right"
    },
    ". For intervals to report, use confint(errors = \"jackknife\")."
  )
}

logit_convergence_finding <- function(fit) {
  paste0(
    if (fit$converged) "Converged" else "NOT converged",
    if (fit$method == "mode") {
      ": posterior mode, with normal intervals."
    } else {
      paste0(
        ": ", format_count(fit$draws), " draws, R-hat at most ",
        sprintf("%.3f", fit$max_rhat), ", at least ", format_count(fit$min_ess),
        " effective. DIC ", format_count(fit$DIC), "."
      )
    }
  )
}
