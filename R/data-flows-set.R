# Flows between the same zones for each of several groups.

#' Build a set from parts that are already valid
#'
#' @param groups Data frame with a row per group, and no row twice.
#' @param members List of `migration_flows` with the same `ids`, one per group.
#' @noRd
new_flow_set <- function(groups, members) {
  check_free_names(
    names(groups), c("origin", "destination", "flow"),
    call = NULL
  )
  structure(
    list(
      groups = take_rows(groups, seq_len(nrow(groups))),
      members = stats::setNames(members, group_keys(groups)),
      ids = members[[1L]]$ids, zones = common_zones(members),
      format_version = format_version
    ),
    class = "migration_flow_set"
  )
}

is_flow_set <- function(x) inherits(x, "migration_flow_set")

#' @export
`$.migration_flow_set` <- function(x, name) checked_field(x, name)

# What ties a group's row to its flows or its fit, whatever their order.
group_keys <- function(groups) {
  make.unique(group_labels(list2DF(lapply(groups, plain_text))))
}

# The members' zones, without the columns that vary by group.
common_zones <- function(members) {
  zones <- members[[1L]]$zones
  for (member in members[-1L]) {
    same <- Map(identical, zones, as.list(member$zones)[names(zones)])
    if (!all(unlist(same))) zones <- zones[unlist(same)]
  }
  zones
}

#' An object's list with an element per group, in the order of its `groups`
#'
#' @param field String: the field that holds the list, named by `group_keys()`.
#' @noRd
group_parts <- function(x, field, call = NULL) {
  groups <- x$groups
  check_intact(is.data.frame(groups) && all(dim(groups) > 0L), "groups", call)
  parts <- .subset2(x, field)
  rows <- match(group_keys(groups), names(parts))
  check_intact(is.list(parts) && !anyNA(rows), field, call)
  parts[rows]
}

#' The flows of each row of `set$groups`, as a list
#'
#' An edit of `set$zones` reaches every group.
#' @noRd
set_members <- function(set, call = NULL) {
  members <- group_parts(set, "members", call)
  whole <- vapply(members, function(member) {
    inherits(member, "migration_flows") && identical(member$ids, set$ids)
  }, NA)
  check_intact(all(whole), "members", call)
  common <- common_zones(set$members)
  if (identical(set$zones, common)) {
    return(members)
  }
  zones <- flow_zones(set, call)
  lapply(members, function(member) {
    own <- as.list(flow_zones(member, call))
    varying <- setdiff(names(own), c(names(common), names(zones)))
    if (!is.null(zones)) zones[varying] <- own[varying]
    member["zones"] <- list(zones)
    member
  })
}

# The flows of a set that has one group, where a single table is needed.
only_member <- function(set, arg, call) {
  members <- set_members(set, call)
  if (length(members) > 1L) {
    abort_migrata("set", c(
      "{.arg {arg}} holds flows for each {.field {names(set$groups)}}, and one
       table of flows is needed here.",
      i = "Choose one group with {.fn subset}, or add the groups up with
           {.fn pool_flows}."
    ), call = call)
  }
  members[[1L]]
}

# A list of the flows of a set's groups, or of `x` alone.
each_flows <- function(x) {
  lapply(if (is_flow_set(x)) set_members(x) else list(x), intact_flows)
}

#' Change flows, or each group's flows in a set, by `change(flows, ...)`
#' @noRd
map_flows <- function(x, change, ...) {
  if (!is_flow_set(x)) {
    return(change(as_flows(x), ...))
  }
  new_flow_set(x$groups, lapply(lapply(set_members(x), as_flows), change, ...))
}

#' The data frame `table(flows, ...)`, stacked by group if `x` is a set
#' @noRd
stack_flows <- function(x, table, ...) {
  if (!is_flow_set(x)) {
    return(table(x, ...))
  }
  bind_groups(x$groups, lapply(set_members(x), table, ...))
}

#' The zones of each group
#'
#' @param zones `NULL`, or a data frame of zones. Where its ids repeat, those of
#'   the groups' columns that it has say which rows belong to which group.
#' @param groups Data frame with a row per group.
#' @return A list of `migration_zones` with the same ids, or of `NULL`s.
#' @noRd
zones_by_group <- function(zones, groups, call = caller_env()) {
  by <- intersect(names(groups), names(zones))
  if (length(by) == 0L || !is.data.frame(zones) ||
        !anyDuplicated(zones[["id"]])) {
    if (!is.null(zones)) zones <- as_zones(zones, call = call)
    return(rep(list(zones), nrow(groups)))
  }
  ids <- as_id(zones[["id"]], "id", call)
  if (inherits(zones, "sf")) zones <- repeated_map_zones(zones, ids)
  key <- function(table) {
    columns <- lapply(as.list(table)[by], plain_attribute, call = call)
    group_labels(list2DF(lapply(columns, plain_text)))
  }
  rows <- split(seq_along(ids), key(zones))
  wanted <- key(groups)
  all_ids <- unique(ids[unlist(rows[names(rows) %in% wanted])])
  each <- lapply(unique(wanted), function(group) {
    own <- rows[[group]]
    lacking <- setdiff(if (is.null(own)) ids else all_ids, ids[own])
    if (length(lacking) > 0L) {
      abort_migrata("unmatched", c(
        "{.arg zones} has no row for {name_some(lacking)} where {.field {by}}
         {?is/are} {name_some(group)}.",
        i = "It has rows for {name_some(names(rows))}."
      ), ids = lacking, call = call)
    }
    own <- own[order(match(ids[own], all_ids))]
    as_zones(zones[own, setdiff(names(zones), by), drop = FALSE], call = call)
  })
  each[match(wanted, unique(wanted))]
}

# A map whose zones repeat, with each zone's geometry worked through once.
repeated_map_zones <- function(map, ids) {
  once <- migration_zones(map[!duplicated(ids), ])
  table <- as.data.frame(sf::st_drop_geometry(map))
  table$id <- ids
  derived <- setdiff(names(once), names(table))
  table[derived] <- take_rows(as.list(once)[derived], match(ids, once$id))
  new_zones(table, zone_extras(once))
}
