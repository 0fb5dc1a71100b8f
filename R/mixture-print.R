# What a profile or a fitted mixture says in words.

#' @export
print.migrata_rate_profile <- function(x, ...) {
  fitted <- inherits(x, "migrata_rate_mixture")
  title <- paste0("Rates of moving, in ", if (fitted) "observed ", x$unit)
  for (g in mixture_groups(x)) {
    print_finding(
      mixture_title(title, x$groups, g), if (fitted) mixture_say_fit(x, g),
      mixture_say_components(x, g), mixture_say_measures(x, g),
      if (mixture_has_bounds(x)) mixture_say_stayers(x, g)
    )
  }
  if (fitted) print_finding("Notes", mixture_say_intervals(x), x[["cautions"]])
  invisible(x)
}

mixture_say_intervals <- function(x) {
  draws <- NROW(x[["bootstrap"]][[1L]]$rate)
  lead <- paste0("In brackets: ", 100 * x$level, "% intervals")
  bootstrap <- paste0(
    " from ", format_count(draws), " bootstrap replicates, which take the ",
    "number of components as known."
  )
  if (mixture_has_bounds(x) && draws > 0L) {
    paste0(lead, ". The components' are", bootstrap, " The others do not.")
  } else if (mixture_has_bounds(x)) {
    paste(lead, "that hold for any number of components.")
  } else if (draws > 0L) {
    paste0(lead, bootstrap)
  } else {
    "For intervals, fit with replicates = 1000."
  }
}

# People with a tiny rate look like stayers, so the data set no lower limit.
mixture_say_stayers <- function(x, g) {
  profile <- x$profiles[[g]]
  if (profile$rate[1L] > 0 || nrow(profile) == 1L) {
    return(NULL)
  }
  most <- mixture_with_limits(
    list(estimate = profile$share[1L]), x, g, list(function(rate) rate == 0),
    x$level
  )$limits[[2L]]
  if (!is.na(most)) {
    paste0(
      "Stayers cannot be told from people who move very rarely: from none to ",
      format_percent(most), " may truly never move."
    )
  }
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
    if (!measures$converged) " THE FIT DID NOT CONVERGE.",
    " It is as if:"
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
    most <- if (mixture_has_bounds(x)) {
      limit <- format_number(table$upper[1L])
      paste(" while observed, though the mean rate could be up to", limit)
    }
    return(paste0("Nobody moves", most, "."))
  }
  say <- function(row, format) {
    mixture_say(format, table$estimate[row], table$lower[row], table$upper[row])
  }
  paste0(
    "The mean rate is ", say(1L, format_number),
    ", and the chance of no ",
    if (inherits(x, "migrata_rate_mixture")) "observed ", "move in ",
    if (x$per == 1) "one ", mixture_span(x$per, x$period), " is ",
    say(2L, format_percent), ". The most mobile 5% make ",
    say(4L, format_percent), " of expected moves; the Gini index of rates is ",
    say(3L, function(gini) sprintf("%.3f", abs(gini))), "."
  )
}
