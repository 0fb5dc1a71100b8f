#' Summaries of a downscaling
#'
#' @param x,object A result of [downscale_flows()].
#' @param level Number between 0 and 1: the probability of the intervals.
#' @param ... Must be empty.
#' @return `tidy()` has a row for each `unit`, with the moves between its own
#'   zones: their `estimate`, `std_error`, `lower` and `upper`, and whether they
#'   were `extrapolated` rather than fixed by the totals.
#'
#'   `glance()` has one row: the numbers of `zones`, `units` and `migrants`;
#'   which totals were `given`; `share_inside`, the share of moves that stay in
#'   their unit, with `share_lower` and `share_upper`; `expected_cpc`, the mean
#'   common part with the truth in other countries given as much (see
#'   [downscale_accuracy]); and the `passes` over the table and the largest
#'   relative error in a total, `max_error`.
#'
#'   `coef()` gives the learned coefficients of the kernel that was used.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' fit <- downscale_flows(regions, korea_zones, by = "parent")
#' tidy(fit)
#' glance(fit)
#' @export
tidy.migrata_downscale <- function(x, level = 0.95, ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  check_level(level)
  check_downscale(x)
  free <- free_blocks(x)
  spread <- sqrt(diag(block_variances(free, x$errors)))
  factor <- exp(stats::qnorm(interval_tails(level)[2L]) * spread)
  open <- diag(x$estimated)
  listed <- diag(x$listed)
  data.frame(
    unit = x$units, estimate = listed + open, std_error = open * spread,
    lower = listed + open / factor, upper = listed + open * factor,
    extrapolated = diag(free) & open > 0
  )
}

#' @rdname tidy.migrata_downscale
#' @export
glance.migrata_downscale <- function(x, level = 0.95, ...) {
  check_glance_dots(...)
  check_level(level)
  check_downscale(x)
  share <- share_inside(x, level)
  data.frame(
    zones = length(x$ids), units = length(x$units),
    migrants = sum(x$estimated + x$listed), given = x$given,
    share_inside = share$estimate, share_lower = share$lower,
    share_upper = share$upper,
    expected_cpc = accuracy_of(x)$cpc - geography_cost(x),
    passes = x$passes, max_error = x$max_error
  )
}

#' @rdname tidy.migrata_downscale
#' @export
coef.migrata_downscale <- function(object, ...) {
  rlang::check_dots_empty()
  object$coefficients
}

# The parts that R reads; the engine checks its own.
check_downscale <- function(fit) {
  n <- length(fit$ids)
  k <- length(fit$units)
  start <- fit$model$space$start
  is_blocks <- function(x) is.numeric(x) && identical(dim(x), c(k, k))
  require_parts(
    ids = is.character(fit$ids) && identical(fit$ids, fit$model$ids),
    model = length(start) == k + 1L && start[k + 1L] == n,
    estimated = is_blocks(fit$estimated) && is_blocks(fit$listed),
    totals = is_blocks(fit$totals$blocks) && length(fit$totals$fixed) == k^2 &&
      all(lengths(fit$totals[c("outflow", "inflow")]) %in% c(0L, n)),
    given = rlang::is_string(fit$given, names(downscale_given)),
    errors = length(fit$errors) > 0L &&
      all(vapply(fit$errors[c("grain", "pairs", "shared")], is.numeric, NA))
  )
}

accuracy_of <- function(fit, given = fit$given) {
  fit$accuracy[fit$accuracy$given == given, ]
}

# The common part that was lost without what the fit's zones lack.
geography_cost <- function(fit) {
  if (length(fit$without) == 0L) {
    return(0)
  }
  column <- if (length(fit$without) == 1L) fit$without else "either"
  max(accuracy_of(fit)[[paste0("without_", column)]], 0)
}

#' @export
print.migrata_downscale <- function(x, ...) {
  row <- glance(x)
  print_finding(
    "Downscaled flows",
    paste0(
      format_count(row$migrants), " migrants between ",
      count_of(row$zones, "zone"), " in ", count_of(row$units, "unit"), "."
    ),
    describe_given(x), describe_inside(x),
    paste(c(describe_accuracy(x), describe_geography(x)), collapse = " "),
    describe_grain(x$errors)
  )
  invisible(x)
}

describe_given <- function(fit) {
  free <- free_blocks(fit)
  unobserved <- sum(free) - sum(diag(free))
  known <- length(fit$known$value)
  c(
    paste0(
      "They meet the coarse table",
      if (fit$given != "table") paste(" and", downscale_given[[fit$given]]),
      if (known > 0L) paste(", and keep", count_of(known, "known pair")), ".",
      if (fit$updated) " They update an earlier table."
    ),
    if (unobserved > 0L) {
      paste0("Unobserved flows between units, estimated: ", unobserved, ".")
    }
  )
}

describe_inside <- function(fit) {
  share <- share_inside(fit, 0.95)
  if (share$upper == share$lower) {
    return(paste(
      "By those totals,", format_percent(share$estimate),
      "of moves stay inside their unit."
    ))
  }
  percent <- function(x) format_percent(x, 0L)
  c(
    paste0(
      "An estimated ", percent(share$estimate), " of moves stay inside their ",
      "unit (95% interval ", percent(share$lower), " to ", percent(share$upper),
      "). That is an extrapolation from other countries."
    ),
    if (fit$unused_diagonal) {
      paste(
        "The coarse table's diagonal was not used. If it counts only moves",
        "between different zones, set within = \"diagonal\"."
      )
    }
  )
}

describe_accuracy <- function(fit) {
  here <- accuracy_of(fit)
  best <- accuracy_of(fit, "both")$cpc
  percent <- function(x) format_percent(x, 0L)
  more <- fit$updated || !is.null(fit$known)
  paste0(
    "In ", here$countries, " countries left out of training, such totals",
    if (more) " alone", " put ", percent(here$cpc),
    " of migrants in the right pair of zones (", percent(here$least), " to ",
    percent(here$most), ")",
    if (fit$given != "both") {
      paste(
        ", against", percent(best), "with each zone's departures and arrivals"
      )
    },
    "."
  )
}

describe_geography <- function(fit) {
  if (length(fit$without) > 0L) {
    paste0(
      "The zones lack ", paste(fit$without, collapse = " and "),
      ", which lowered the share there by ",
      sprintf("%.1f", 100 * geography_cost(fit)), " percentage points."
    )
  }
}

describe_grain <- function(errors) {
  if (errors$grain != 1) {
    paste0(
      "Intervals take each counted move to stand for ",
      format_number(errors$grain), " people (see sample_weight)."
    )
  }
}
