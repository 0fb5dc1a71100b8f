# Checks the zones and flows of a logit gravity model.

# The unit of `column` that each zone lies in; the zone itself for NULL.
logit_units <- function(zones, column, call) {
  if (is.null(column)) {
    return(zones$id)
  }
  if (!column %in% names(zones)) as_zones(zones, column, call = call)
  units <- zones[[column]]
  ids <- zones$id[is.na(units) | !nzchar(as.character(units))]
  if (length(ids) > 0L) {
    abort_migrata("missing", c(
      "Zones {name_some(ids)} have no {.field {column}}.",
      i = "Every zone must lie in one larger unit. Fill it in, or leave those
           zones out."
    ), ids = ids, call = call)
  }
  as_id(units, column, call)
}

#' Merge zones into the units of the column `scale`
#'
#' Numeric covariates become means weighted by population. Other columns stay if
#' each unit has one value. Distances are between the units' centres, as in
#' Siraj et al., unless the zones have their own.
#' @noRd
logit_merge_zones <- function(zones, scale, by, call) {
  if (is.null(scale)) {
    return(zones)
  }
  labels <- logit_units(zones, scale, call)
  ids <- sort_ids(labels)
  unit <- match(labels, ids)
  merged <- merge_zones(zones, unit, ids)
  if (is.null(attr(zones, "distances"))) attr(merged, "distances") <- NULL
  people <- sum_by(zones$population, unit, length(ids))[unit]
  weight <- ifelse(
    people > 0, zones$population / people, 1 / tabulate(unit)[unit]
  )
  first <- match(seq_along(ids), unit)
  for (column in setdiff(names(zones), c(names(merged), "name"))) {
    values <- zones[[column]]
    if (identical(values[first][unit], values)) {
      merged[[column]] <- values[first]
    } else if (identical(column, by)) {
      split <- unique(labels[values[first][unit] != values])
      abort_migrata("unmatched", c(
        "Units {name_some(split)} of {.arg scale} span several of {.arg by}.",
        i = "The model's zones must lie inside the units that flows connect."
      ), ids = split, call = call)
    } else if (is.numeric(values) || is.logical(values)) {
      merged[[column]] <- sum_by(weight * values, unit, length(ids))
    }
  }
  merged
}

#' The flows between `groups` that the likelihood uses, and NA for the rest
#'
#' @param trials Numeric vector: the people counted in each group.
#' @noRd
logit_observed <- function(flows, groups, trials, call) {
  observed <- empty_flow_matrix(groups, "unobserved", call)
  check_intact(inherits(flows, "migration_flows"), "flows", call)
  check_intact(all(flows$ids %in% groups), "flows", call)
  observed[flows$ids, flows$ids] <- as.matrix(flows)
  diag(observed) <- NA
  ids <- groups[rowSums(observed, na.rm = TRUE) > trials]
  if (length(ids) > 0L) {
    abort_migrata("population", c(
      "More people leave {name_some(ids)} than live there.",
      i = "Check that populations are in people, not thousands, that no zone is
           missing, and that {.arg fraction} is right."
    ), ids = ids, call = call)
  }
  observed[trials == 0, ] <- NA
  if (!any(observed > 0, na.rm = TRUE)) {
    abort_migrata(
      "empty", "{.arg flows} has no moves between different zones.",
      call = call
    )
  }
  observed
}

logit_check_flow_ids <- function(flows, zones, by, call) {
  groups <- unique(logit_units(zones, by, call))
  if (!all(flows$ids %in% groups) && all(flows$ids %in% zones$id)) {
    abort_migrata("unmatched", c(
      "{.arg flows} connects the zones themselves, not their {.field {by}}.",
      i = "Add them up with {.fn aggregate_flows}, or leave {.arg by} out."
    ), call = call)
  }
  among <- if (is.null(by)) {
    "the zones (name a column of larger units with `by`)"
  } else {
    paste0("the zones' `", by, "`")
  }
  match_ids(flows$ids, groups, among, "flows", call)
  ids <- sort_ids(setdiff(groups, flows$ids))
  if (length(ids) > 0L) {
    inform_migrata("unobserved", c(
      "{.arg flows} does not mention {name_some(ids)}.",
      i = "Their flows count as unobserved, not as zero."
    ), ids = ids)
  }
}

#' The units that `flows` connects, as zones with names for a plot
#'
#' Names come from the flows' own zones, or else from a column such as
#' `parent_name` beside the column `by`.
#' @noRd
logit_unit_zones <- function(zones, by, flows, call) {
  units <- logit_merge_zones(zones, by, NULL, call)
  names <- if (!is.null(by)) units[[paste0(by, "_name")]]
  own <- flow_zones(flows)
  names <- own[["name"]][match(units$id, own$id)] %||% names
  if (!is.null(names)) units$name <- as.character(names)
  units
}
