#' @rdname flows_as_data
#' @export
t.migration_flows <- function(x) {
  map_flows(x, function(flows) {
    if (is_dense(flows)) {
      flows$matrix[] <- t(flows$matrix)
    } else {
      flows$pairs[1:2] <- flows$pairs[2:1]
    }
    intact_flows(flows)
  })
}

#' @export
t.migration_flow_set <- t.migration_flows

#' @export
Ops.migration_flows <- function(e1, e2) {
  operator <- get(".Generic")
  is_flows <- function(x) inherits(x, "migration_flows") || is_flow_set(x)
  if (!missing(e2)) {
    if (operator == "+" && is_flows(e1) && is_flows(e2)) {
      return(add_flows(e1, e2))
    }
    if (operator == "*" && !is_flows(e1)) {
      return(e2 * e1)
    }
    if (operator %in% c("*", "/") && !is_flows(e2)) {
      check_number(e2, 0, open = TRUE, arg = "factor", call = NULL)
      return(map_flows(e1, scale_flows, match.fun(operator), as.vector(e2)))
    }
  }
  abort_migrata("argument", c(
    "Flows can be added to flows, and multiplied or divided by a number.",
    i = "For anything else, take the counts out with {.fn as.matrix}."
  ), call = NULL)
}

#' @export
Ops.migration_flow_set <- Ops.migration_flows

scale_flows <- function(flows, operator, factor) {
  if (is_dense(flows)) {
    flows$matrix <- operator(flows$matrix, factor)
  } else {
    flows$pairs$flow <- operator(flows$pairs$flow, factor)
  }
  flows
}

add_flows <- function(x, y) {
  parts <- lapply(list(x, y), function(x) lapply(each_flows(x), as_flows))
  labels <- lapply(parts, names)
  if (!setequal(labels[[1L]], labels[[2L]])) {
    abort_migrata(
      "groups", "Flows can be added only if they have the same groups.",
      call = NULL
    )
  }
  if (is_flow_set(x)) parts[[2L]] <- parts[[2L]][labels[[1L]]]
  sums <- sum_each(Map(list, parts[[1L]], parts[[2L]]), "drop", NULL)
  if (is_flow_set(x)) new_flow_set(x$groups, sums) else sums[[1L]]
}

#' Add up the groups of a set of flows
#'
#' A sum is unobserved where any of its parts is. The zones keep the columns on
#' which the groups agree.
#'
#' @param flows A set of flows: see `groups` in [migration_flows()].
#' @param by `NULL` to add up all groups, or the names of the groups' columns to
#'   keep apart.
#' @param population String: what to do with populations that differ between
#'   the groups added. `"sum"` suits ages or sexes, and `"mean"` suits years.
#'   Either counts once a population that several groups share. `"drop"` leaves
#'   the column out, with a note.
#' @return A [migration_flows()] object, or a set of them if `by` is given.
#' @examples
#' moves <- data.frame(
#'   origin = c("a", "b"), destination = c("b", "a"),
#'   sex = rep(c("female", "male"), each = 2), flow = c(12, 7, 9, 11)
#' )
#' as.matrix(pool_flows(migration_flows(moves, groups = "sex")))
#' @export
pool_flows <- function(flows, by = NULL,
                       population = c("drop", "sum", "mean")) {
  if (!is_flow_set(flows)) {
    expected <- "a set of flows, made with `groups` in migration_flows()"
    abort_argument(flows, expected, "flows", environment())
  }
  population <- check_choice(population)
  members <- lapply(set_members(flows), as_flows)
  if (is.null(by)) {
    return(sum_each(list(members), population, environment())[[1L]])
  }
  kept <- split_by_columns(flows$groups, by)
  parts <- split(members, kept$index)
  new_flow_set(kept$rows, sum_each(parts, population, environment()))
}

#' As `distinct_rows()` for some of the groups' columns, in the groups' order
#' @noRd
split_by_columns <- function(groups, by, arg = caller_arg(by),
                             call = caller_env()) {
  if (!is.character(by) || anyDuplicated(by) || !all(by %in% names(groups))) {
    expected <- paste("among the groups' columns,", name_some(names(groups)))
    abort_argument(by, expected, arg, call)
  }
  labels <- group_labels(list2DF(lapply(groups[by], plain_text), nrow(groups)))
  list(
    rows = take_rows(groups[by], !duplicated(labels)),
    index = match(labels, unique(labels))
  )
}

# The sum of each list of flows, with one note on what their zones lose.
sum_each <- function(lists, population, call) {
  sums <- lapply(unname(lists), sum_flows, population, call)
  had <- unlist(lapply(lists[[1L]], function(flows) names(flows$zones)))
  lost <- setdiff(had, names(sums[[1L]]$zones))
  if (length(lost) > 0L) {
    inform_migrata("zones", c(
      "The sum leaves out the zones' {.field {lost}}, since its parts differ.",
      i = if ("population" %in% lost) {
        "{.fn pool_flows} can add up or average {.arg population}."
      }
    ))
  }
  sums
}

sum_flows <- function(parts, population, call) {
  ids <- parts[[1L]]$ids
  parts <- lapply(parts, function(flows) {
    lone <- c(setdiff(ids, flows$ids), setdiff(flows$ids, ids))
    if (length(lone) > 0L) {
      abort_migrata("unmatched", c(
        "Only one of the flows has the zones {name_some(lone)}.",
        i = "Make both with the same {.arg zones}, or keep the zones that they
             share with {.code flows[ids, ids]}."
      ), ids = lone, call = call)
    }
    if (identical(flows$ids, ids)) flows else take_zones(flows, ids)
  })
  zones <- sum_zones(Filter(function(x) !is.null(x$zones), parts), population)
  gaps <- vapply(parts, function(flows) flows$absent != "zero", NA)
  absent <- if (any(gaps)) "unobserved" else "zero"
  if (any(vapply(parts, is_dense, NA))) {
    counts <- Reduce(function(sum, flows) sum + as.matrix(flows), parts, 0)
    return(new_flows(ids, zones, matrix = counts, absent = absent))
  }
  listed <- data.table::rbindlist(lapply(parts, listed_pairs))
  pairs <- distinct_rows(as.list(listed)[1:2])$rows
  pairs$flow <- Reduce(init = 0, x = parts, function(sum, flows) {
    sum + flows_between(flows, pairs$origin, pairs$destination)
  })
  new_flows(ids, zones, pairs, absent = absent)
}

sum_zones <- function(parts, population) {
  if (length(parts) == 0L) {
    return(NULL)
  }
  zones <- common_zones(parts)
  sizes <- unique(lapply(parts, function(flows) flows$zones[["population"]]))
  if (length(sizes) > 1L && population != "drop") {
    zones$population <- Reduce(`+`, sizes) /
      if (population == "mean") length(sizes) else 1
  }
  zones
}
