#' Get tables out of histories
#'
#' @param x,object A [migration_histories()] object.
#' @param type String: `"people"` or `"dropped"`.
#' @param row.names,optional Unused.
#' @param ... Empty.
#' @return `tidy()` and `as.data.frame()` give a row for each person kept:
#'   `person`, `signature`, `moves`, distinct `places`, `returns` to an earlier
#'   place, `onward` moves to a new one (the first move included), `exposure` in
#'   periods, any `weight`, and the attributes. `tidy(x, "dropped")` gives the
#'   `person` and `reason` of the others.
#'
#'   `glance()` gives one row of totals, unweighted. `as.matrix()` gives the
#'   places after imputation, with people in rows and waves in columns.
#'   `summary()` shows the totals and the [signatures()].
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' head(tidy(histories))
#' glance(histories)
#' @export
tidy.migration_histories <- function(x, type = c("people", "dropped"), ...) {
  rlang::check_dots_empty()
  type <- check_choice(type)
  check_microdata(x)
  if (type == "dropped") {
    return(data.frame(
      person = as_id(x$dropped$id), reason = as.character(x$dropped$reason)
    ))
  }
  shapes <- take_rows(histories_shapes(x), x$people$trajectory)
  table <- list(
    person = as_id(x$people$id), signature = as.character(shapes$signature),
    moves = shapes$moves, places = shapes$places,
    returns = shapes$moves - shapes$places + 1L, onward = shapes$places - 1L,
    exposure = shapes$exposure
  )
  table$weight <- x$people[["weight"]]
  table <- c(table, x$attributes)
  list2DF(rlang::set_names(table, make.unique(names(table))))
}

check_microdata <- function(histories, call = caller_env()) {
  if (histories_frame(histories, call)$counts_only) {
    abort_migrata(
      "counts_only", "These histories hold counts, not individual people.",
      call = call
    )
  }
}

# nolint start: object_name_linter. The generic names the argument.
#' @rdname tidy.migration_histories
#' @export
as.data.frame.migration_histories <- function(x, row.names = NULL,
                                              optional = FALSE, ...) {
  # nolint end
  tidy(x)
}

#' @rdname tidy.migration_histories
#' @export
as.matrix.migration_histories <- function(x, ...) {
  rlang::check_dots_empty()
  check_microdata(x)
  check_memory(20 * nrow(x$people) * length(x$waves), "A matrix of places")
  codes <- t(x$trajectories)[x$people$trajectory, , drop = FALSE]
  matrix(
    c(NA, x$places)[codes + 1L], nrow(codes),
    dimnames = list(
      person = as_id(x$people$id), wave = wave_labels(x$waves, x$unit)
    )
  )
}

#' @rdname tidy.migration_histories
#' @export
glance.migration_histories <- function(x, ...) {
  rlang::check_dots_empty()
  counts <- histories_tally(x, c("moves", "places"))
  total <- function(value) sum(counts$people * value)
  data.frame(
    people = total(1), dropped = sum(count_dropped(x)),
    waves = length(x$waves), places = length(x$places),
    imputed = x$notes$imputed, movers = total(counts$moves > 0L),
    repeat_movers = total(counts$moves > 1L), moves = total(counts$moves),
    returns = total(counts$moves - counts$places + 1L)
  )
}

#' @rdname tidy.migration_histories
#' @export
summary.migration_histories <- function(object, ...) {
  rlang::check_dots_empty()
  new_summary(object, signatures(object))
}

# The number of people dropped for each of `drop_reasons`.
count_dropped <- function(histories) {
  dropped <- histories$dropped
  count <- dropped[["count"]] %||% rep(1, nrow(dropped))
  sum_by(count, as.integer(dropped$reason), length(drop_reasons))
}

format_people <- function(n) {
  paste(format_count(n), ifelse(n == 1, "person", "people"))
}

describe_dropped <- function(histories) {
  n <- count_dropped(histories)
  reasons <- paste0(drop_reasons, ", ", format_count(n))[n > 0]
  sprintf(
    "Dropped %s (%s).", format_people(sum(n)), paste(reasons, collapse = "; ")
  )
}

#' @export
print.migration_histories <- function(x, ...) {
  totals <- glance(x)
  span <- wave_labels(range(x$waves), x$unit)
  uneven <- diff(range(diff(x$waves))) > 1e-6
  weighted <- !is.null(x$people[["weight"]])
  unused <- if (!weighted) columns_headed(names(x$attributes), "weight")
  labels <- x$notes$names[intersect(x$places, names(x$notes$names))]
  listed <- function(lead, names) {
    if (length(names) > 0L) paste0(lead, paste(names, collapse = ", "), ".")
  }
  print_finding(
    "Migration histories",
    paste0(
      format_people(totals$people), " over ", totals$waves,
      if (uneven) " uneven", " waves, ", span[1L], " to ", span[2L], ", in ",
      format_count(totals$places),
      if (totals$places == 1L) " place." else " places."
    ),
    paste0(
      format_count(totals$movers), " moved (",
      format_percent(totals$movers / totals$people), "), ",
      format_count(totals$repeat_movers), " of them more than once. ",
      "Observed moves: ",
      format_count(totals$moves), ", of which returns: ",
      format_count(totals$returns), ". At most one move is seen between waves."
    ),
    if (totals$dropped > 0) describe_dropped(x),
    if (totals$imputed > 0) {
      paste0("Unknown waves filled in: ", format_count(totals$imputed), ".")
    },
    if (weighted) {
      "These counts are unweighted; signatures and models use the weights."
    },
    histories_cautions(x),
    listed("Not used as weights: ", unused),
    if (length(labels) > 0L) paste0("Places: ", name_some(labels), "."),
    listed("Attributes: ", names(x$attributes)),
    listed("Taken at their last known value: ", x$notes$changing)
  )
  invisible(x)
}
