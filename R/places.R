#' Who leaves each place, and who comes back
#'
#' Gives each place's probability of leaving and of return, the migration
#' profile of a city in Prieto Curiel et al.
#'
#' `leave` is the share of a place's residents in one wave who are elsewhere in
#' the next. `return` is the share of departures after which the person is seen
#' there again. Late departures have little time to be reversed, so `return`
#' grows with the length of the panel; `within` makes panels comparable.
#'
#' Intervals are Wilson's, at the effective sample size that allows for survey
#' weights and for repeated observations of one person. Those of differences
#' combine them by Newcombe's method, and hold for the whole table together
#' (Bonferroni), so that any of them may be picked out after looking.
#'
#' @section Departures from the paper:
#' The paper divides departures by all the years in which locations are known.
#' A person's last wave is left out here, since no departure can be seen from
#' it; with nine waves that makes `leave` about an eighth larger.
#'
#' @inheritSection signatures Groups
#' @inheritParams fit_return_model
#' @param within Whole number or `NULL`. A number counts only returns within
#'   that many waves of the first wave away, among departures followed for that
#'   long.
#' @param x A result of `place_profiles()`.
#' @param type String: `"places"`, `"overall"` for all places together, or
#'   `"differences"` between groups in each place.
#' @param simultaneous Flag: should the intervals of differences hold all
#'   together? With `FALSE` each holds on its own, and among many some will
#'   exclude zero by chance.
#' @param ... Empty.
#' @return A result of class `migrata_place_profiles`. `tidy()` gives the `by`
#'   columns, `place`, `term` (`"leave"` or `"return"`), the `estimate` with its
#'   interval, and the weighted `events` and `trials` behind it. An estimate
#'   without trials is `NA`, as is `return` with only two waves. `glance()`
#'   gives one row for everyone.
#' @seealso [place_divides()], [autoplot.migrata_place_profiles()]
#' @references Prieto Curiel et al., "Mobility between Colombian cities is
#'   predominantly repeat and return migration", section 4.6.
#' @examples
#' profiles <- place_profiles(migration_histories(nlsy_regions))
#' profiles
#' tidy(profiles)
#' @export
place_profiles <- function(histories, by = NULL, within = NULL, level = 0.95) {
  profiles <- profile_places(histories, by, within, level)
  warn_observation(histories)
  profiles
}

#' @return A result whose `shares` hold a table for each group, with two rows
#'   for each place and then two for all of them, whose `place` is `NA`.
#' @noRd
profile_places <- function(histories, by, within, level, call = caller_env()) {
  check_level(level, call = call)
  if (inherits(histories, "history_counts")) check_microdata(histories, call)
  parts <- split_groups(histories_cells(histories, by, call), by)
  frame <- histories_frame(histories)
  waves <- length(frame$waves)
  if (waves < 3L && !is.null(within)) {
    abort_migrata(
      "waves", "{.arg within} needs three waves, as a return does.",
      call = call
    )
  }
  check_number(
    within, 1, waves - 2,
    whole = TRUE, allow_null = TRUE, call = call
  )
  places <- frame$places
  paths <- histories_trajectories(histories)
  moments <- lapply(parts$tables, function(cells) {
    sums <- cpp_places_moments(
      paths, waves, length(places), cells, within %||% 0
    )
    # Two waves cannot show a return, which is not to say that there are none.
    if (waves < 3L) sums[, c(FALSE, TRUE)] <- 0
    sums
  })
  sealed_result(list(
    groups = parts$groups, places = places, waves = waves, within = within,
    level = level, shares = lapply(moments, place_shares, places),
    pooled = place_shares(Reduce(`+`, moments), places),
    cautions = histories_cautions(histories)
  ), "migrata_place_profiles")
}

#' Shares and their effective sample sizes, from the core's moments
#' @noRd
place_shares <- function(moments, places) {
  events <- moments[1L, ]
  trials <- moments[2L, ]
  share <- ratio_or_na(events, trials)
  scatter <- moments[4L, ] - 2 * share * moments[5L, ] + share^2 * moments[6L, ]
  # The size is at most that of independent trials. A share of 0 or 1 hides any
  # dependence, so each person then counts once.
  size <- ifelse(
    share > 0 & share < 1,
    trials^2 / pmax(scatter / (share * (1 - share)), moments[3L, ]),
    trials^2 / moments[6L, ]
  )
  data.frame(
    place = rep(c(places, NA), each = 2L), term = c("leave", "return"),
    estimate = share, size = size, events = events, trials = trials
  )
}

#' The `std_error` and Wilson's limits of shares with effective sample sizes
#' @noRd
wilson_limits <- function(share, size, level) {
  z <- stats::qnorm((1 + level) / 2)
  centre <- (share * size + z^2 / 2) / (size + z^2)
  reach <- z * sqrt(share * (1 - share) * size + z^2 / 4) / (size + z^2)
  list(
    std_error = sqrt(share * (1 - share) / size),
    lower = ifelse(share == 0, 0, centre - reach),
    upper = ifelse(share == 1, 1, centre + reach)
  )
}

with_share_intervals <- function(shares, level) {
  data.frame(
    shares[c("place", "term", "estimate")],
    wilson_limits(shares$estimate, shares$size, level),
    shares[c("events", "trials")]
  )
}

#' One table of shares minus another, with Newcombe's interval
#' @noRd
share_differences <- function(group, reference, level) {
  a <- with_share_intervals(group, level)
  b <- with_share_intervals(reference, level)
  gap <- a$estimate - b$estimate
  data.frame(
    a[c("place", "term")],
    estimate = gap, std_error = sqrt(a$std_error^2 + b$std_error^2),
    lower = gap - sqrt((a$estimate - a$lower)^2 + (b$upper - b$estimate)^2),
    upper = gap + sqrt((a$upper - a$estimate)^2 + (b$estimate - b$lower)^2)
  )
}

#' @rdname place_profiles
#' @export
tidy.migrata_place_profiles <- function(
    x, type = c("places", "overall", "differences"), level = x$level, ...,
    simultaneous = TRUE) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  check_flag(simultaneous)
  check_level(level)
  table <- if (type == "differences") {
    check_has_groups(x$groups)
    pairs <- group_pairs(nrow(x$groups))
    rows <- 2 * length(pairs$group) * length(x$places)
    check_memory(200 * rows, paste("A table of", format_count(rows), "rows"))
    if (simultaneous) {
      known <- rowSums(vapply(x$shares, function(shares) {
        !is.na(shares$estimate) & !is.na(shares$place)
      }, logical(2 * length(x$places) + 2)))
      level <- bonferroni_level(level, sum(choose(known, 2)))
    }
    bind_groups(pair_labels(group_labels(x$groups)), Map(
      share_differences, x$shares[pairs$group], x$shares[pairs$reference], level
    ))
  } else {
    bind_groups(x$groups, lapply(x$shares, with_share_intervals, level))
  }
  place_rows(table, overall = type == "overall")
}

bonferroni_level <- function(level, family) 1 - (1 - level) / max(family, 1)

# The rows of single places, or those of all places together.
place_rows <- function(table, overall) {
  if (overall) {
    take_rows(table[names(table) != "place"], is.na(table$place))
  } else {
    take_rows(table, !is.na(table$place))
  }
}

#' @rdname place_profiles
#' @export
glance.migrata_place_profiles <- function(x, ...) {
  check_glance_dots(...)
  overall <- place_rows(x$pooled, overall = TRUE)
  data.frame(
    places = length(x$places), groups = nrow(x$groups),
    departures = overall$events[1L], leave = overall$estimate[1L],
    return = overall$estimate[2L]
  )
}

# The average number of residents, in the order of `places`.
place_residents <- function(profiles) {
  pooled <- place_rows(profiles$pooled, overall = FALSE)
  pooled$trials[pooled$term == "leave"] / (profiles$waves - 1)
}

#' @export
print.migrata_place_profiles <- function(x, ...) {
  describe <- function(table) {
    words <- function(term) describe_shares(table[table$term == term, ])
    paste0("leave ", words("leave"), "; return ", words("return"), ".")
  }
  places <- place_rows(with_share_intervals(x$pooled, x$level), overall = FALSE)
  largest <- order(-place_residents(x))
  print_finding(
    paste("Migration profiles of", count_of(length(x$places), "place")),
    paste0(
      "The share of residents observed elsewhere at the next wave, and of ",
      "leavers observed to return",
      if (!is.null(x$within)) sprintf(" within %d more", x$within),
      ", with ", percent_labels(x$level), " intervals:"
    ),
    first_lines(paste0(
      "- ", group_labels(x$groups), ": ", describe(tidy(x, "overall"))
    )),
    "Largest places:",
    first_lines(paste0("- ", x$places, ": ", describe(places))[largest], 5L),
    x$cautions
  )
  invisible(x)
}
