#' Select, add and transpose flows
#'
#' Flows, and sets of flows, can be handled much like a matrix or a data frame.
#' The result is flows again, with their zones.
#'
#' * `x[ids, ids]` keeps the flows among some zones, in that order.
#' * `subset()` and `dplyr::filter()` keep the groups or the pairs that meet a
#'   condition. It may use the groups' columns, `origin`, `destination`, `flow`,
#'   `distance`, and any column of the zones after `origin_` or `destination_`.
#' * `t()` exchanges origins and destinations.
#' * `x + y` adds flows between the same zones, matched by id. `x * 2` and
#'   `x / 5` rescale them. [pool_flows()] adds up the groups of a set.
#'
#' A pair that is left out becomes unobserved, not zero, so models ignore it. A
#' zone that is left with no pair is dropped. A sum is unobserved where either
#' part is.
#'
#' @param x A [migration_flows()] object, or a set of them.
#' @param i,j Origins and destinations: ids, positions or flags.
#' @param subset A condition. `NA` counts as `FALSE`.
#' @param ... Unused.
#' @return Flows, or a set of flows if `x` is one.
#' @examples
#' capital <- korea_flows$ids[1:4]
#' korea_flows[capital, capital]
#' subset(korea_flows, distance > 100 & origin_population > 2e6)
#' korea_flows + t(korea_flows)
#' @name flows_as_data
NULL

#' @rdname flows_as_data
#' @export
`[.migration_flows` <- function(x, i, j, ...) {
  # One subscript picks fields, as in any list.
  if (nargs() < 3L) {
    return(NextMethod())
  }
  call <- environment()
  ids <- x$ids
  from <- if (missing(i)) ids else chosen_ids(i, ids, "i", call)
  to <- if (missing(j)) ids else chosen_ids(j, ids, "j", call)
  kept <- if (missing(i) || missing(j)) ids else union(from, to)
  map_flows(x, function(flows) {
    flows <- take_zones(flows, kept)
    if (setequal(from, to)) {
      return(flows)
    }
    pairs <- candidate_pairs(flows, call)
    chosen <- (kept %in% from)[pairs$origin] & (kept %in% to)[pairs$destination]
    take_pairs(flows, take_rows(pairs, chosen), kept)
  })
}

#' @export
`[.migration_flow_set` <- `[.migration_flows`

chosen_ids <- function(index, ids, arg, call) {
  n <- length(ids)
  chosen <- if (is.character(index) || is.factor(index)) {
    ids[match_ids(as_id(index, arg, call), ids, arg = arg, call = call)]
  } else if (is.logical(index) && length(index) %in% c(1L, n)) {
    ids[index %in% TRUE]
  } else if (is.numeric(index) &&
               (all(index %in% seq_len(n)) || all(-index %in% seq_len(n)))) {
    ids[index]
  } else {
    expected <- paste("ids as text, or positions or flags for", n, "zones")
    abort_argument(index, expected, arg, call)
  }
  if (length(chosen) == 0L) {
    abort_migrata("empty", "{.arg {arg}} selects no zone.", call = call)
  }
  check_unique(chosen, "{.arg {arg}} selects a zone twice", call = call)
  chosen
}

# The flows among the zones `ids`, in that order.
take_zones <- function(flows, ids) {
  zones <- flow_zones(flows)[match(ids, flows$ids), , drop = FALSE]
  pairs <- listed_pairs(flows)
  if (is.null(pairs)) {
    counts <- as.matrix(flows)[ids, ids, drop = FALSE]
    return(new_flows(ids, zones, matrix = counts, absent = flows$absent))
  }
  position <- match(flows$ids, ids)
  pairs[1:2] <- lapply(pairs[1:2], function(zone) position[zone])
  pairs <- take_rows(pairs, !is.na(pairs$origin + pairs$destination))
  intact_flows(new_flows(ids, zones, pairs, absent = flows$absent))
}

# The pairs that a condition must see: unlisted zeros too.
candidate_pairs <- function(flows, call) {
  if (is_dense(flows) || flows$absent == "zero") {
    all_pairs(flows, call)
  } else {
    listed_pairs(flows)
  }
}

# Flows among `ids` in which only `pairs`, from candidate_pairs(), are observed.
take_pairs <- function(flows, pairs, ids) {
  chosen <- take_zones(
    new_flows(flows$ids, flows$zones, pairs, absent = "unobserved"), ids
  )
  if (is_dense(flows) || flows$absent != "zero" || has_unobserved(chosen)) {
    return(chosen)
  }
  chosen$absent <- "zero"
  drop_zero_pairs(chosen)
}

#' @rdname flows_as_data
#' @export
subset.migration_flows <- function(x, subset, ...) {
  rlang::check_dots_empty()
  rlang::check_required(subset)
  filter_flows(x, list(rlang::enquo(subset)))
}

#' @export
subset.migration_flow_set <- subset.migration_flows

# nolint start: object_name_linter. These are methods of a suggested package.
#' @exportS3Method dplyr::filter
filter.migration_flows <- function(.data, ..., .preserve = FALSE) {
  rlang::check_dots_unnamed()
  filter_flows(.data, rlang::enquos(...))
}

#' @exportS3Method dplyr::filter
filter.migration_flow_set <- filter.migration_flows
# nolint end

#' @param conditions List of quosures.
#' @noRd
filter_flows <- function(x, conditions, call = caller_env()) {
  members <- lapply(each_flows(x), as_flows)
  groups <- if (is_flow_set(x)) x$groups else list2DF(nrow = 1L)
  variables <- pair_variables(members[[1L]])
  on_pairs <- vapply(conditions, function(condition) {
    any(c(variables, ".data") %in% all.vars(condition))
  }, NA)
  kept <- meets(conditions[!on_pairs], groups, nrow(groups), call)
  groups <- take_rows(groups, kept)
  members <- members[kept]
  if (any(on_pairs) && any(kept)) {
    pairs <- lapply(seq_along(members), function(i) {
      pairs <- candidate_pairs(members[[i]], call)
      mask <- pair_mask(members[[i]], pairs, take_rows(groups, i))
      take_rows(pairs, meets(conditions[on_pairs], mask, nrow(pairs), call))
    })
    kept <- vapply(pairs, nrow, 0L) > 0L
    ends <- lapply(pairs, function(x) union(x$origin, x$destination))
    ids <- members[[1L]]$ids[sort(unique(unlist(ends)))]
    groups <- take_rows(groups, kept)
    members <- Map(take_pairs, members[kept], pairs[kept], list(ids))
  }
  if (!any(kept)) {
    abort_migrata("empty", "No flow meets the condition.", call = call)
  }
  if (is_flow_set(x)) new_flow_set(groups, members) else members[[1L]]
}

pair_variables <- function(flows) {
  sides <- c("origin", "destination")
  columns <- rep(names(flows$zones), each = 2L)
  c(sides, "flow", "distance", sprintf("%s_%s", sides, columns))
}

# Each variable is worked out only if a condition asks for it.
pair_mask <- function(flows, pairs, group) {
  values <- list2env(as.list(group), parent = emptyenv())
  zones <- flows$zones
  lapply(c("origin", "destination"), function(side) {
    delayedAssign(side, flows$ids[pairs[[side]]], assign.env = values)
    lapply(names(zones), function(column) {
      delayedAssign(
        paste0(side, "_", column), zones[[column]][pairs[[side]]],
        assign.env = values
      )
    })
  })
  values$flow <- pairs$flow
  delayedAssign(
    "distance", zone_distances(zones)[cbind(pairs$origin, pairs$destination)],
    assign.env = values
  )
  mask <- rlang::new_data_mask(values)
  mask$.data <- rlang::as_data_pronoun(values)
  mask
}

# A flag for each of `n` rows: are all the conditions true?
meets <- function(conditions, data, n, call) {
  Reduce(init = rep(TRUE, n), x = conditions, function(kept, condition) {
    met <- rlang::eval_tidy(condition, data)
    if (!is.logical(met) || !length(met) %in% c(1L, n)) {
      expected <- "TRUE or FALSE for each group or pair"
      abort_argument(met, expected, rlang::as_label(condition), call)
    }
    kept & !is.na(met) & met
  })
}
