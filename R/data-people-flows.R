#' Count flows from records about people
#'
#' Adds up the rows of a census or survey, each with a previous and a current
#' place, or the moves in [migration_histories()].
#'
#' @section Census and survey rows:
#' A blank previous place marks someone who did not move, and is not counted.
#' Rows whose two places are the same go on the diagonal, which models ignore.
#'
#' Codes that are not places are left out with a warning: those whose text or
#' value label means abroad, a non-mover or no answer, and a 0 that is only ever
#' an origin. Other codes that are only ever origins are named in a warning, and
#' negative codes are an error. List them in `drop` or in `keep`.
#'
#' Labelled columns, as haven and ipumsr deliver them, give their codes as ids
#' and their labels as the zones' names.
#'
#' @section Columns:
#' If `origin` or `destination` is not given and the data have no column of that
#' name, it is found by its heading, such as `previous_region` or `destination`.
#' So are the IPUMS variables `MIGPLAC1`, `MIGPLAC5`, `MIGSTA1` and `MIGSTA5`
#' with `STATEFIP`, and `GEOMIG1_1`, `GEOMIG1_5` and so on with `GEOLEV1`. The
#' same goes for `weights`, such as `PERWT`. A note says which were taken.
#'
#' @section Histories:
#' Each step between two waves gives a table of the observed moves, with the
#' histories' weights. Stayers are not counted.
#'
#' @param people A data frame with a row per person, the path of a file that
#'   [read_flows()] takes, a DBI connection, a table of dbplyr, or histories. A
#'   database does the adding up itself.
#' @param origin,destination Strings: the columns of the previous and the
#'   current place.
#' @param weights String: the column of weights. `NULL` counts rows.
#' @param drop,keep Vectors of codes or labels: those whose rows are left out,
#'   and those that are places whatever they look like.
#' @param groups Character vector of columns, or `NULL`. Each combination of
#'   their values gets its own flows. For histories they are attributes, grouped
#'   as in [signatures()].
#' @param zones `NULL`, or zones as in [migration_flows()].
#' @param periods Flag: keep the steps between waves apart, as the group
#'   `period`?
#' @param table String or [DBI::Id()]: the table or view.
#' @param ... For a file or a database, arguments of the data frame method.
#'   Otherwise empty.
#' @inheritParams read_flows
#' @return A [migration_flows()] object or, with groups or periods, a set of
#'   them.
#' @examples
#' census <- data.frame(
#'   previous = c("North", NA, "South", "Abroad", "North"),
#'   current = c("South", "North", "North", "South", "South"),
#'   weight = c(120, 90, 80, 55, 100)
#' )
#' as.matrix(count_flows(census, drop = "Abroad"))
#'
#' histories <- migration_histories(nlsy_regions)
#' count_flows(histories)
#' as.matrix(count_flows(histories, periods = FALSE))
#' @export
count_flows <- function(people, ...) UseMethod("count_flows")

#' @export
count_flows.default <- function(people, ...) {
  abort_argument(
    people, "a data frame, a file's path, a database or histories", "people",
    rlang::current_env()
  )
}

#' @rdname count_flows
#' @export
count_flows.data.frame <- function(people, origin = "previous",
                                   destination = "current", weights = "weight",
                                   drop = NULL, groups = NULL, zones = NULL,
                                   keep = NULL, ...) {
  rlang::check_dots_empty()
  check_data_frame(people)
  call <- rlang::current_env()
  given <- c(!missing(origin), !missing(destination), !missing(weights))
  columns <- census_columns(
    people,
    list(origin = origin, destination = destination, weights = weights)[given],
    groups, call
  )
  census_flows(people, columns, drop, keep, zones, call)
}

#' @rdname count_flows
#' @export
count_flows.migration_histories <- function(people, groups = NULL, zones = NULL,
                                            periods = TRUE, ...) {
  rlang::check_dots_empty()
  check_flag(periods)
  check_microdata(people)
  check_free_names(groups, "period")
  cells <- histories_cells(people, groups)
  paths <- people$trajectories
  steps <- seq_len(nrow(paths) - 1L)
  moves <- data.table::rbindlist(lapply(steps, function(step) {
    from <- paths[step, cells$trajectory]
    to <- paths[step + 1L, cells$trajectory]
    cell <- which(from != to & from > 0L & to > 0L)
    list(
      step = rep(step, length(cell)), cell = cell, from = from[cell],
      to = to[cell]
    )
  }))
  # A period or group in which nobody moved still has its table.
  kinds <- list(rows = list2DF(nrow = 1L), index = rep(1L, nrow(cells)))
  if (!is.null(groups)) kinds <- distinct_rows(cells[groups])
  table <- kinds$rows
  group <- kinds$index[moves$cell]
  if (periods) {
    waves <- wave_labels(people$waves, people$unit)
    labels <- paste(waves[steps], "to", waves[-1L])
    group <- (moves$step - 1L) * nrow(table) + group
    table <- list2DF(c(
      list(period = new_factor(rep(steps, each = nrow(table)), labels)),
      take_rows(table, rep(seq_len(nrow(table)), length(steps)))
    ))
  }
  counted_flows(
    list(group = group, origin = moves$from, destination = moves$to),
    cells$n[moves$cell], people$places, people$notes$names, table, zones,
    "Merge or rename places with {.arg lookup} in {.fn migration_histories}."
  )
}

#' Flows, or a set of them, from rows that may repeat
#'
#' @param keys List of integer vectors: `group`, a row of `groups`, and `origin`
#'   and `destination`, positions in `ids`.
#' @param names Character vector of places' names, named by id, or `NULL`.
#' @param groups Data frame, without columns if there are no groups.
#' @param hint String: what to do about ids that the zones lack.
#' @noRd
counted_flows <- function(keys, flow, ids, names, groups, zones, hint,
                          call = caller_env()) {
  if (is.null(zones) && any(ids %in% names(names))) {
    labels <- unname(names[ids])
    zones <- data.frame(id = ids, name = ifelse(is.na(labels), ids, labels))
  }
  zones <- zones_by_group(zones, groups, call)
  known <- zones[[1L]]$id %||% ids
  check_zone_count(length(known), call)
  position <- match(respell_ids(ids, known), known)
  if (anyNA(position)) {
    strangers <- ids[is.na(position)]
    abort_migrata("unmatched", c(
      "The zones lack {name_some(strangers)}.",
      i = hint
    ), ids = strangers, call = call)
  }
  keys[-1L] <- lapply(keys[-1L], function(x) position[x])
  pairs <- sum_rows(keys, list(flow = flow))
  rows <- split(seq_len(nrow(pairs)), factor(pairs$group, seq_along(zones)))
  members <- Map(function(rows, zones) {
    new_flows(known, zones, take_rows(pairs[-1L], rows))
  }, unname(rows), zones)
  if (ncol(groups) == 0L) members[[1L]] else new_flow_set(groups, members)
}

# Ids as `known` spells them, where they differ by case, accents or zeros.
respell_ids <- function(ids, known) {
  keys <- id_key(known)
  keys[keys %in% keys[duplicated(keys)]] <- NA
  open <- which(!ids %in% known & !is.na(ids))
  found <- known[match(id_key(ids[open]), keys)]
  replace(ids, open, ifelse(is.na(found), ids[open], found))
}
