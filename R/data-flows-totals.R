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

#' The ids whose flows are the sum of all other zones' flows, or close to it
#'
#' A few small numbers add up by chance, so a small table proves nothing unless
#' the id reads like a total too.
#'
#' @return A list of the ids that add up `exactly`, and of those that do
#'   `nearly`, as a national row does when it also counts unlisted places.
#' @noRd
summed_zones <- function(flows) {
  margins <- flow_margins(flows)[c("outflow", "inflow")]
  zones <- unique(unlist(lapply(margins, function(x) which(is_dominant(x)))))
  fits <- lapply(zones, function(zone) {
    id <- flows$ids[zone]
    named <- is_weak_total(id) || label_kinds(id) %in% "total"
    within <- flows_within(flows)[-zone]
    sides <- which(vapply(margins, `[`, 0, zone) > 0)
    vapply(sides, function(side) {
      total <- flow_slice(flows, zone, side)[-zone]
      parts <- margins[[3L - side]][-zone] - total
      terms <- sum(margins[[side]][-zone] > 0)
      if (terms < 2L || !(named || (terms >= 4L && is_telling(total)))) {
        return(0)
      }
      max(sum_fit(total, parts, terms), sum_fit(total, parts + within, terms))
    }, 0)
  })
  exactly <- vapply(fits, max, 0) == 2
  list(
    exactly = flows$ids[zones[exactly]],
    nearly = flows$ids[zones[!exactly & vapply(fits, min, 0) == 1]]
  )
}

# A total is half of everything, or a third if the other side has one too.
is_dominant <- function(margin) margin > 0.3 * sum(margin)

# 2 if `total` is the sum `parts`; 1 if it is within 2%, or exceeds it
# throughout and by at most 15% in all; else 0.
sum_fit <- function(total, parts, terms) {
  if (adds_up(total, parts, terms)) {
    return(2)
  }
  gap <- sum(abs(total - parts)) / sum(total)
  as.double(gap <= 0.02 || (gap <= 0.15 && all(total >= 0.99 * parts)))
}

#' The ids that are totals going by their sums, or an error where that is unsure
#'
#' @param order Character vector: the ids in the order of publication.
#' @param lone Character vector: ids with a row but no column, or the reverse.
#' @noRd
find_totals <- function(flows, job, order = flows$ids, lone = NULL) {
  doubted <- doubted_ids(flows$ids, job)
  if (length(doubted) == 0L) {
    return(character())
  }
  summed <- lapply(summed_zones(flows), intersect, doubted)
  totals <- c(summed$exactly, intersect(summed$nearly, lone))
  listed <- intersect(totals, job$zones$id)
  if (length(listed) > 0L) {
    abort_migrata("totals", c(
      "{name_some(listed)} is among the zones, but is a total by its name and by
       its sums, and would count every migrant again.",
      i = "Remove it from {.arg zones}."
    ), ids = listed, call = job$call)
  }
  doubted <- setdiff(doubted, job$zones$id)
  nearly <- intersect(setdiff(summed$nearly, totals), doubted)
  abort_sums(job, nearly, "are close to the sums of all the other zones'")
  if (length(doubted) > 0L && may_hold_subtotals(flows, job)) {
    order <- setdiff(order, totals)
    subtotals <- subtotal_zones(as.matrix(flows)[order, order, drop = FALSE])
    abort_sums(
      job, intersect(subtotals, doubted),
      "are the sums of those of the zones listed next to them"
    )
  }
  totals
}

# Zones that the user has listed are trusted, unless they read like totals.
doubted_ids <- function(ids, job) {
  ids <- setdiff(ids, job$keep)
  ids[!ids %in% job$zones$id | label_kinds(ids) %in% "total"]
}

# Offices publish subtotals in full tables, and the search takes n^2 steps.
may_hold_subtotals <- function(flows, job, listed = nrow(listed_pairs(flows))) {
  n <- length(flows$ids)
  (n <= 1000L || job$matrix_file) && (is_dense(flows) || listed > n^2 / 4)
}

abort_sums <- function(job, ids, finding) {
  if (length(ids) > 0L) {
    abort_migrata("totals", c(
      "The flows of {name_some(ids, 30L)} {finding}.",
      i = "Leave totals out with {.code {as_code(drop = c(job$drop, ids))}}.",
      i = "Only if they are places like the others, list them in {.arg keep}."
    ), ids = ids, call = job$call)
  }
}

#' The ids whose rows are the sum of the rows just above or just below them
#'
#' @param counts Square matrix with ids as names, in the order of publication.
#' @noRd
subtotal_zones <- function(counts) {
  counts <- t(replace(counts, is.na(counts), 0))
  n <- ncol(counts)
  # Those who stay are in no subtotal of moves.
  diag(counts) <- 0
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
    excess <- (parts[outside] - whole)[whole > 0]
    if (sum(excess[excess > 0]) > 0.05 * sum(whole)) break
  }
  FALSE
}
