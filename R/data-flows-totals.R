# Totals that pose as zones.

#' Is `total` the sum `parts`, as far as rounding allows?
#'
#' @param total,parts Numeric vectors without `NA`.
#' @param terms Number of rounded figures that were added up in each of `parts`.
#' @noRd
adds_up <- function(total, parts, terms) {
  gap <- abs(total - parts)
  unit <- Find(
    function(unit) all(c(total, parts) %% unit == 0), c(100, 10, 5, 1)
  )
  slack <- (unit %||% 0) * (terms + 1) / 2 + 1e-6 * total
  sum(total) > 0 && all(gap <= slack) && sum(gap) <= 0.01 * sum(total)
}

#' Are these figures too many and too varied to be sums by chance?
#'
#' They are measured in their common divisor, because the round numbers of a
#' made-up or symmetric table add up as easily as small ones do.
#' @noRd
is_telling <- function(total) {
  distinct <- unique(total[total > 0])
  length(distinct) >= 4L && sum(total) >= 100 * common_divisor(distinct)
}

# The greatest common divisor of whole numbers; 1 if any is a fraction.
common_divisor <- function(x) {
  if (any(x != floor(x) | x > 2^53)) {
    return(1)
  }
  while (length(x) > 1L) {
    least <- min(x)
    rest <- x %% least
    x <- c(least, rest[rest > 0])
  }
  x
}

# The flows from (side 1) or to (side 2) the zone at position `zone`.
flow_slice <- function(flows, zone, side) {
  ends <- list(rep(zone, length(flows$ids)), seq_along(flows$ids))
  slice <- flows_between(flows, ends[[side]], ends[[3L - side]])
  replace(slice, is.na(slice), 0)
}

#' The ids whose flows are the sum of all other zones' flows
#'
#' A few small numbers add up by chance, so a small table proves nothing unless
#' the id reads like a total too.
#' @noRd
summed_zones <- function(flows) {
  margins <- flow_margins(flows)[c("outflow", "inflow")]
  # A total is half of everything, or a third if the other side has one too.
  largest <- lapply(margins, function(x) which(x > 0.3 * sum(x)))
  found <- Map(function(side, zone) {
    id <- flows$ids[zone]
    total <- flow_slice(flows, zone, side)[-zone]
    parts <- margins[[3L - side]][-zone] - total
    terms <- sum(margins[[side]][-zone] > 0)
    named <- is_weak_total(id) || label_kinds(id) %in% "total"
    telling <- terms >= 4L && is_telling(total)
    sums <- adds_up(total, parts, terms) ||
      adds_up(total, parts + flows_within(flows)[-zone], terms)
    if (sums && terms >= 2L && (named || telling)) id
  }, rep(1:2, lengths(largest)), unlist(largest))
  unique(unlist(found))
}

# Zones that the user has listed are trusted unless name and sums both object.
check_no_totals <- function(flows, call = caller_env()) {
  named <- flows$ids[label_kinds(flows$ids) %in% "total"]
  totals <- if (is.null(flows$zones)) {
    union(named, summed_zones(flows))
  } else if (length(named) > 0L) {
    intersect(named, summed_zones(flows))
  }
  if (length(totals) > 0L) {
    abort_migrata("totals", c(
      "{name_some(totals)} {cli::qty(totals)}{?is a total/are totals}, not
       {?a zone/zones}, and would count every migrant again.",
      i = "Remove totals from the rows and columns of {.arg x}.",
      i = if (is.null(flows$zones)) "If it is a place, list it in {.arg zones}."
    ), ids = totals, call = call)
  }
}

#' The ids whose rows are the sum of the rows just above or just below them
#'
#' @param counts Square matrix with ids as names, in the order of publication.
#' @noRd
subtotal_zones <- function(counts) {
  counts <- t(replace(counts, is.na(counts), 0))
  n <- ncol(counts)
  found <- vapply(seq_len(n), function(zone) {
    sums_run(counts, zone, seq_len(n - zone) + zone) ||
      sums_run(counts, zone, rev(seq_len(zone - 1L)))
  }, logical(1))
  colnames(counts)[found]
}

# Is column `zone` the sum of the first two or more of the columns `run`?
sums_run <- function(counts, zone, run) {
  total <- counts[, zone]
  parts <- 0
  for (k in seq_along(run)) {
    parts <- parts + counts[, run[k]]
    # Offices differ on whether a group's total counts moves inside it.
    outside <- -c(zone, run[seq_len(k)])
    whole <- total[outside]
    if (sum(whole > 0) < 4L || sum(whole) < 100) break
    if (k > 1L && adds_up(whole, parts[outside], k) && is_telling(whole)) {
      return(TRUE)
    }
    if (sum(pmax(parts[outside] - whole, 0)) > 0.5 * sum(whole)) break
  }
  FALSE
}
