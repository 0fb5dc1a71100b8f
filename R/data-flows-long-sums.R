# Adding a pair's rows up: over `sum_over`, and over labels that share a zone.

#' One row for each group and pair, in that order
#'
#' @param pairs List of `origin`, `destination`, `flow`, `row` and, for a set,
#'   `group`.
#' @noRd
add_up_pairs <- function(pairs, x, job) {
  for (column in job$sum_over) check_parts(pairs, x, column, job)
  pair <- row_ranks(pairs[intersect(c("group", flow_sides), names(pairs))])
  n <- max(pair)
  known <- !is.na(pairs$flow)
  sums <- take_rows(pairs, match(seq_len(n), pair))
  sums$flow <- sum_by(pairs$flow[known], pair[known], n)
  published <- tabulate(pair[known], n) > 0L
  partial <- published & tabulate(pair[!known], n) > 0L &
    sums$origin != sums$destination
  if (any(partial)) report_partial(sum(partial), sums$flow, partial, job)
  sums$flow[!published | (partial & job$partial == "unobserved")] <- NA
  sums
}

report_partial <- function(n, flows, partial, job) {
  migrants <- sum(flows[partial])
  if (job$partial == "published") {
    return(note_decision(
      job, "Added only the published parts of ", count_of(n, "pair"),
      ", whose flows are therefore lower bounds."
    ))
  }
  warn_migrata("partial", c(
    "{n} pair{?s} with a suppressed part {?is/are} unobserved, which loses the
     {format_count(migrants)} migrants in the published parts.",
    i = "Keep those as lower bounds with {.code partial = \"published\"}."
  ), migrants = migrants)
}

#' Fail if the values of a column overlap, so that adding counts people twice
#' @noRd
check_parts <- function(pairs, x, name, job) {
  column <- as_labels(x[[name]][pairs$row], job$call)
  sums <- sum_by(
    replace(pairs$flow, is.na(pairs$flow), 0), column$codes,
    length(column$labels)
  )
  used <- unique(column$codes)
  labels <- column$labels[used]
  sums <- sums[used]
  if (length(labels) < 2L || is_person_key(name)) {
    return(invisible())
  }
  totals <- label_kinds(labels) %in% "total" | is_total_level(labels) |
    is_weak_total(labels) | is_sum_of_rest(pairs, column$codes, used, sums)
  inside <- has_pattern(fold_text(labels), "^(of which|darunter|dont|heraf)\\b")
  if (!any(totals) && length(labels) <= 500L) {
    inside <- inside | nested_bands(labels, name, job)
  }
  if (any(totals | inside)) {
    kept <- if (sum(totals) == 1L) totals else !totals & !inside
    where <- job$where
    where[[name]] <- labels[kept]
    bands <- age_bands(labels)
    wide <- labels[which(
      kept & bands$to > bands$from & bands$from %in% bands$from[inside]
    )]
    wide <- if (length(wide) > 0L) name_some(wide) else "other values"
    abort_migrata("totals", c(
      if (any(totals)) {
        "{name_some(labels[totals])} in {name_some(name)} is a total."
      } else {
        "{name_some(name)} has {name_some(labels[inside])} within {wide}."
      },
      x = "Adding up would count migrants twice.",
      i = if (any(kept)) "Choose with {.code {as_code(where = where)}}."
    ), call = job$call)
  }
}

# Is a value half of everything, and half of every pair's flow?
is_sum_of_rest <- function(pairs, codes, used, sums) {
  half <- length(sums) > 2L & abs(2 * sums - sum(sums)) <= 0.01 * sum(sums)
  half[half] <- vapply(used[half], function(code) {
    pair <- row_ranks(pairs[flow_sides])
    signed <- ifelse(codes == code, pairs$flow, -pairs$flow)
    gaps <- sum_by(signed, pair, max(pair))
    sum(abs(gaps), na.rm = TRUE) < 0.01 * sum(sums)
  }, NA)
  half
}

# Which age bands lie within a wider one? Bands that cross are refused.
nested_bands <- function(labels, name, job) {
  bands <- age_bands(labels)
  if (!any(bands$to > bands$from, na.rm = TRUE)) {
    return(FALSE)
  }
  # Bands may be written to share their ends, as "0-15" and "15-30" are.
  overlap <- outer(bands$from, bands$to, "<") & outer(bands$to, bands$from, ">")
  within <- outer(bands$from, bands$from, ">=") &
    outer(bands$to, bands$to, "<=")
  inside <- rowSums(within & !t(within), na.rm = TRUE) > 0
  crossing <- which(overlap & !within & !t(within) & outer(!inside, !inside))
  if (length(crossing) > 0L) {
    abort_migrata("totals", c(
      "{name_some(labels[sort(arrayInd(crossing[1L], dim(within)))])} in
       {name_some(name)} overlap, so adding up would count migrants twice.",
      i = "Choose bands that do not overlap with {.arg where}."
    ), call = job$call)
  }
  inside
}

is_person_key <- function(names) {
  has_pattern(fold_heading(names), only_word(
    "(person |household )?id|serial|pernum|[ph]+id|caseid|person|household"
  ))
}

# In census records, codes for "did not move" and "abroad" are only origins.
warn_person_rows <- function(sides, job) {
  lone <- setdiff(sides$origin, c(sides$destination, job$keep, job$zones$id))
  weighted <- has_pattern(fold_heading(job$heading %||% job$flow), "^(perwt)$")
  if (length(lone) > 0L && (weighted || any(is_person_key(job$sum_over)))) {
    warn_migrata("people", c(
      "The rows seem to be people, and {name_some(lone)} occur only as
       origins.",
      i = "If those are codes for non-movers or for abroad, list them in
           {.arg drop}. {.fn count_flows} is made for such rows."
    ), ids = lone)
  }
}
