# How histories are stored, and the accessors through which models read them.

#' Build histories from parts that are already valid
#'
#' @param waves Increasing numbers, in periods.
#' @param unit String: the name of a period.
#' @param places Sorted character vector.
#' @param trajectories Integer matrix with a row per wave and a column for each
#'   distinct trajectory, in lexicographic order. It holds positions in
#'   `places`, and 0 where the person is not followed.
#' @param people Data frame of `trajectory` (a column of `trajectories`) and, if
#'   there are any, `id` and `weight`. A row stands for one person, unless there
#'   is a column `count`; then `weight` and `weight_squared` are sums.
#' @param attributes Data frame with the rows of `people`.
#' @param dropped Data frame of `id` and `reason`, a factor.
#' @param notes List: the `max_gap` and `window` used; the numbers of `imputed`
#'   waves, `ties` and records `outside` the waves; and the names of the
#'   `changing` columns.
#' @noRd
new_histories <- function(waves, unit, places, trajectories, people, attributes,
                          dropped, notes) {
  histories <- structure(
    list(
      waves = waves, unit = unit, places = places, trajectories = trajectories,
      people = people, attributes = attributes, dropped = dropped,
      notes = notes, format_version = format_version
    ),
    class = "migration_histories"
  )
  attr(histories, "checksums") <- histories_checksums(histories)
  histories
}

# A number for each field, or each column of one, that any edit of it changes.
histories_checksums <- function(histories) {
  # In an environment, each vector stays whole when rapply() flattens the list.
  wrapped <- rapply(
    Filter(length, unclass(histories)[c(
      "waves", "unit", "places", "trajectories", "people", "attributes",
      "dropped", "notes"
    )]),
    function(x) rlang::new_environment(list(x = x))
  )
  parts <- lapply(wrapped, `[[`, "x")
  sums <- cpp_checksums(parts) + cpp_checksums(lapply(parts, levels))
  stats::setNames(sums, names(parts))
}

#' Histories or history counts, once their parts are known to agree
#'
#' Attributes may be added or removed; any other edit is refused. Objects from
#' 0.1.0 have no checksums, so the order of their parts is checked instead.
#' @noRd
as_histories <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_class(x, "migration_histories", arg = arg, call = call)
  check_format(x, call)
  check_histories_shape(x, call)
  kept <- attr(x, "checksums")
  if (is.null(kept)) {
    distinct <- cpp_histories_distinct(x$trajectories, length(x$waves))
    require_parts(
      trajectories = identical(distinct$trajectories, x$trajectories),
      people = .row_names_info(x$people) < 0L &&
        in_radix_order(x$people[["id"]] %||% 1L) &&
        all(tabulate(x$people$trajectory, ncol(x$trajectories)) > 0L),
      call = call
    )
    return(x)
  }
  found <- histories_checksums(x)
  parts <- union(names(kept), names(found))
  same <- kept[parts] == found[parts]
  same[is.na(same)] <- startsWith(parts, "attributes.")[is.na(same)]
  check_intact(all(same), sub("[.].*", "", parts[!same][1L]), call)
  x
}

check_histories_shape <- function(x, call) {
  positions <- function(index, first, last) {
    is.integer(index) && length(index) > 0L && min(index) >= first &&
      max(index) <= last
  }
  require_parts(
    waves = is.numeric(x$waves) && !is.unsorted(x$waves, strictly = TRUE),
    unit = rlang::is_string(x$unit), notes = is.list(x$notes),
    places = is.character(x$places) && in_radix_order(x$places),
    trajectories = identical(nrow(x$trajectories), length(x$waves)) &&
      positions(x$trajectories, 0L, length(x$places)),
    people = is.data.frame(x$people) &&
      all(lengths(x$people) == nrow(x$people)) &&
      positions(x$people[["trajectory"]], 1L, ncol(x$trajectories)),
    attributes = is.data.frame(x$attributes) &&
      all(vapply(x$attributes, NROW, 1L) == nrow(x$people)) &&
      .row_names_info(x$attributes) == -nrow(x$people),
    dropped = is.data.frame(x$dropped) && is.factor(x$dropped[["reason"]]),
    call = call
  )
}

in_radix_order <- function(x) !is.unsorted(order(x, method = "radix"))

#' What histories cover, without their people
#'
#' @return A list of the `waves`, their `unit`, the `places`, the names of the
#'   `attributes`, and the flags `weighted` and `counts_only`.
#' @noRd
histories_frame <- function(histories, call = caller_env()) {
  histories <- as_histories(histories, call = call)
  c(unclass(histories)[c("waves", "unit", "places")], list(
    attributes = names(histories$attributes),
    weighted = !is.null(histories$people[["weight"]]),
    counts_only = is.null(histories$people[["id"]])
  ))
}

#' The distinct trajectories, as `new_histories()` describes them
#' @noRd
histories_trajectories <- function(histories, call = caller_env()) {
  as_histories(histories, call = call)$trajectories
}

#' As `group_rows()`, for the people in the order of `tidy()`
#'
#' @param by Character vector of attributes; with none, there is one group.
#' @noRd
histories_groups <- function(histories, by, call = caller_env()) {
  people <- as_histories(histories, call = call)$people
  weights <- people[["weight"]] %||% people[["count"]]
  group_rows(histories$attributes, by, weights, call)
}
