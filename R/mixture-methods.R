#' @rdname tidy.migrata_rate_profile
#' @export
glance.migrata_rate_profile <- function(x, ...) {
  rlang::check_dots_empty()
  mixture_stack(x, function(g) {
    profile <- x$profiles[[g]]
    summary <- mixture_measures(profile$rate, profile$share, numeric())
    c(
      x[["measures"]][[g]] %||% list(k = nrow(profile)),
      as.list(summary[c("mean_rate", "gini")]),
      unit = x$unit
    )
  })
}

#' @rdname tidy.migrata_rate_profile
#' @export
coef.migrata_rate_profile <- function(object, ...) {
  rlang::check_dots_empty()
  table <- mixture_stack(object, function(g) {
    profile <- object$profiles[[g]]
    k <- nrow(profile)
    list(
      term = paste0(rep(c("rate_", "share_"), each = k), seq_len(k)),
      estimate = c(profile$rate, profile$share)
    )
  })
  terms <- names_by_group(table, object$groups, table$term)
  rlang::set_names(table$estimate, terms)
}

#' @rdname tidy.migrata_rate_profile
#' @export
confint.migrata_rate_mixture <- function(object, parm = NULL, level = NULL, ...,
                                         replicates = 1000, checkpoint = NULL) {
  rlang::check_dots_empty()
  level <- check_level(level %||% object$level, arg = "level")
  check_number(replicates, 1, whole = TRUE)
  draws <- object[["bootstrap"]] %||%
    mixture_bootstrap(object, replicates, checkpoint)
  draws <- do.call(cbind, unlist(draws, recursive = FALSE))
  bounds <- apply(draws, 2L, percentile_interval, level)
  interval_matrix(bounds[1L, ], bounds[2L, ], names(coef(object)), level, parm)
}

#' @rdname tidy.migrata_rate_profile
#' @export
logLik.migrata_rate_mixture <- function(object, ...) {
  rlang::check_dots_empty()
  measures <- glance(object)
  structure(
    sum(measures$logLik),
    df = sum(2 * measures$k - 1), nobs = sum(measures$nobs), class = "logLik"
  )
}

#' @rdname tidy.migrata_rate_profile
#' @export
nobs.migrata_rate_mixture <- function(object, ...) {
  sum(glance(object)$nobs)
}

#' @rdname tidy.migrata_rate_profile
#' @export
fitted.migrata_rate_mixture <- function(object, ...) {
  rlang::check_dots_empty()
  counts <- tidy(object, "counts")
  moves <- as_id(unique(counts$moves))
  if (ncol(object$groups) == 0L) {
    return(rlang::set_names(counts$expected, moves))
  }
  matrix(
    counts$expected, length(moves),
    dimnames = list(moves = moves, group = group_labels(object$groups))
  )
}

#' @export
print.migrata_rate_profile <- function(x, ...) {
  fitted <- inherits(x, "migrata_rate_mixture")
  title <- paste0("Rates of moving, in ", x$unit)
  for (g in mixture_groups(x)) {
    print_finding(
      mixture_title(title, x$groups, g), if (fitted) mixture_say_fit(x, g),
      mixture_say_components(x, g), mixture_say_measures(x, g)
    )
  }
  if (fitted) {
    draws <- NROW(x[["bootstrap"]][[1L]]$rate)
    cat(if (draws > 0L) {
      sprintf(
        "In brackets: %s%% intervals from %s bootstrap replicates.\n",
        100 * x$level, format_count(draws)
      )
    } else {
      "For intervals, fit with replicates = 1000.\n"
    })
  }
  invisible(x)
}

mixture_title <- function(title, groups, g) {
  paste0(title, if (ncol(groups) > 0L) paste(":", group_labels(groups)[g]))
}

mixture_say_fit <- function(x, g) {
  measures <- x$measures[[g]]
  how <- switch(as.character(x$choice),
    bic = "chosen by BIC",
    npmle = "the nonparametric maximum",
    if (measures$k == x$choice) "as asked" else "the most that the data support"
  )
  paste0(
    if (x$survey) "An effective sample of ", format_people(measures$nobs),
    " in ", count_of(measures$k, "component"), ", ", how, ".",
    if (!measures$converged) " THE FIT DID NOT CONVERGE."
  )
}

# Estimates as text, each with its interval in brackets if it has one.
mixture_say <- function(format, estimate, lower, upper) {
  range <- sprintf(" (%s to %s)", format(lower %||% 0), format(upper %||% 0))
  paste0(format(estimate), ifelse(is.na(lower %||% NA), "", range))
}

# A percentage that does not round a small group down to nothing.
mixture_percent <- function(x) {
  ifelse(x > 0 & x < 0.001, paste0(format_number(100 * x, 1L), "%"),
         format_percent(x))
}

mixture_say_components <- function(x, g) {
  table <- mixture_tidy_components(x, g, x$level)
  share <- mixture_say(
    mixture_percent, table$share, table$share_lower, table$share_upper
  )
  rate <- mixture_say(
    format_number, table$rate, table$rate_lower, table$rate_upper
  )
  verb <- ifelse(table$rate == 0, "are stayers, with", "move at")
  first_lines(paste0(share, " ", verb, " a rate of ", rate, "."))
}

mixture_say_measures <- function(x, g) {
  table <- mixture_tidy_measures(x, g, 0.05, x$level)
  if (table$estimate[1L] == 0) {
    return("Nobody moves.")
  }
  say <- function(row, format) {
    mixture_say(format, table$estimate[row], table$lower[row], table$upper[row])
  }
  paste0(
    "The mean rate is ", say(1L, format_number),
    ", and the chance of no move in ",
    if (x$per == 1) "one ", mixture_span(x$per, x$period), " is ",
    say(2L, format_percent), ". The most mobile 5% make ",
    say(4L, format_percent), " of expected moves; the Gini index of rates is ",
    say(3L, function(gini) sprintf("%.3f", abs(gini))), "."
  )
}
