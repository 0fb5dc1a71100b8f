#' Describe flows of migrants between zones
#'
#' Validates an origin-destination table, with the same checks that
#' [read_flows()] applies to a file. A note says what was left out or matched.
#'
#' A flow of zero and a flow that nobody knows are kept apart. `absent` says
#' which one an unlisted pair is, and `missing` allows `NA` for suppressed or
#' unknown cells. Models leave unobserved pairs out. Moves within a zone (the
#' diagonal) are kept if given; models ignore them unless asked.
#'
#' @section Years, ages and sexes:
#' A table may list a pair once for each year, age or sex. Keep such a dimension
#' with `groups`, choose from it with `where`, or add it up with `sum_over`. One
#' that none of them names gives its total if it has one ("All persons", or an
#' age band that spans the others), and is otherwise an error. `"year"`, `"age"`
#' and `"sex"` find their columns whatever the headings.
#'
#' Adding up is refused where it would count people twice: a total beside its
#' parts, or an age band inside another.
#'
#' @section What is not a zone:
#' Totals, non-movers, abroad, unknown places and remainders ("Other flows") are
#' left out, unless `zones` or `keep` lists them. A total is known by its label,
#' or by being the sum of all the other zones in figures too varied to add up by
#' chance. A row that is only close to that sum, or is the sum of the rows next
#' to it, is an error until `drop` or `keep` says what it is.
#'
#' @section Labels and zones:
#' A label takes the id of a zone if it differs from that id only by leading
#' zeros, case or accents, or is that zone's name, with or without a code in
#' front. `crosswalk` says what any other label means, and the error for a label
#' without a zone offers the nearest unused one.
#'
#' @section Columns with a meaning:
#' [read_flow_table()] makes these, and any data frame may have them.
#'
#' | Column | Holds |
#' |---|---|
#' | `origin_name`, `destination_name` | Descriptions, such as "Non-migrants" |
#' | `mark` | What was printed in place of a missing `flow` |
#' | `unlisted_pairs` | The value of `absent`; it also allows `NA` flows |
#' | `distance` | Kilometres, used if the zones cannot measure them |
#'
#' Marks for suppressed cells (`d`, `x`, `..`, `*`, `<5`, `N/A` and the like)
#' are unobserved, never zero. A blank or a dash means zero to some offices and
#' unknown to others, so it must be listed in `zero` or `unobserved`.
#'
#' @param x A data frame with a row per pair (and year, age or sex), or a
#'   numeric matrix or table with ids as names and origins in rows. One whose
#'   dimensions are named as `destination` and `origin` (or `current` and
#'   `previous`), in that order, is transposed. The moves in
#'   [migration_histories()] are counted by [count_flows()].
#' @param zones `NULL`, a [migration_zones()] object or a data frame that makes
#'   one. With `groups`, a data frame may repeat its zones for each value of
#'   some of the groups' columns, so that populations vary by group.
#' @param origin,destination,flow Strings: the columns of a data frame `x`.
#' @param absent String: what a pair that `x` does not list is, `"zero"` or
#'   `"unobserved"`. By default it is zero, unless `x` has remainders.
#' @param missing String: what an `NA` flow is, an `"error"` or `"unobserved"`.
#' @param groups Character vector of columns, such as `c("year", "age")`, for
#'   each combination of which the flows are kept apart.
#' @param where Named list of the values to keep by column, such as
#'   `list(year = 2020)`.
#' @param sum_over Character vector of columns, such as age and sex, over which
#'   each pair's rows are added up.
#' @param partial String: what a sum with a suppressed part is. `"unobserved"`
#'   warns of how many migrants that loses; `"published"` adds up the published
#'   parts, which gives a lower bound.
#' @param keep,drop Character vectors: labels that are zones whatever they look
#'   like, and labels to leave out.
#' @param crosswalk A character vector of zones named by their labels, such as
#'   `c(Bombay = "Mumbai")`, or a data frame of labels and zones. The flows of
#'   labels that share a zone are added up.
#' @param distance String: a column of distances in kilometres, which become the
#'   zones' own. A pair listed one way has the same distance back.
#' @param zero,unobserved Character vectors: marks or codes that mean a flow of
#'   zero and an unknown flow, such as `"-"`, `""` (blank) or `"-1"`.
#' @return An object of class `migration_flows` with the fields `ids` and
#'   `zones`. Get the counts with [as.matrix()] or [as.data.frame()]. With
#'   `groups`, a set of such objects, of class `migration_flow_set`.
#' @examples
#' moves <- data.frame(
#'   origin = c("a", "a", "b"), destination = c("b", "c", "a"),
#'   flow = c(120, 30, 95)
#' )
#' as.matrix(migration_flows(moves))
#' as.matrix(migration_flows(moves, absent = "unobserved"))
#'
#' yearly <- rbind(cbind(moves, year = 2019), cbind(moves, year = 2020))
#' migration_flows(yearly, groups = "year")
#' migration_flows(yearly, where = list(year = 2020), crosswalk = c(c = "b"))
#' @export
migration_flows <- function(x, zones = NULL, origin = "origin",
                            destination = "destination", flow = "flow",
                            absent = c("zero", "unobserved"),
                            missing = c("error", "unobserved"), groups = NULL,
                            where = NULL, sum_over = NULL,
                            partial = c("unobserved", "published"), keep = NULL,
                            drop = NULL, crosswalk = NULL, distance = NULL,
                            zero = NULL, unobserved = NULL) {
  job <- new_flow_job(list(
    zones = zones, origin = origin, destination = destination, flow = flow,
    absent = if (!base::missing(absent)) check_choice(absent),
    missing = if (!base::missing(missing)) check_choice(missing),
    groups = groups, where = where, sum_over = sum_over, partial = partial,
    keep = keep, drop = drop, crosswalk = crosswalk, distance = distance,
    zero = zero, unobserved = unobserved
  ))
  flows <- flows_from_any(x, job)
  if (length(job$log$notes) > 0L) {
    report_decisions(job, "Made flows of {describe_flows(flows)}.")
  }
  flows
}

#' Check the arguments that `migration_flows()` and `read_flows()` share
#' @noRd
new_flow_job <- function(job, call = caller_env()) {
  for (arg in c("keep", "drop", "zero", "unobserved", "groups", "sum_over")) {
    job[[arg]] <- check_labels(job[[arg]], arg, call)
  }
  for (pair in list(c("zero", "unobserved"), c("keep", "drop"))) {
    both <- intersect(job[[pair[1L]]], job[[pair[2L]]])
    if (length(both) > 0L) {
      abort_migrata(
        "argument", "{.arg {pair}} both list {name_some(both)}.",
        call = call
      )
    }
  }
  job$partial <-
    check_choice(job$partial, c("unobserved", "published"), "partial", call)
  check_string(job$distance, allow_null = TRUE, arg = "distance", call = call)
  job$where <- check_where(job$where, call)
  job["crosswalk"] <- list(check_crosswalk(job$crosswalk, call))
  c(job, list(call = call, log = new_log(), matrix_file = FALSE))
}

describe_flows <- function(flows) {
  members <- if (is_flow_set(flows)) flows$members else list(flows)
  paste(c(
    format_count(sum(vapply(members, count_migrants, 0))), "migrants between",
    count_of(length(flows$ids), "zone"),
    if (is_flow_set(flows)) c("in", count_of(length(members), "group"))
  ), collapse = " ")
}

flows_from_any <- function(x, job) {
  if (inherits(x, "migration_histories")) {
    groups <- if (length(job$groups) > 0L) job$groups
    return(count_flows(x, groups, job$zones, periods = FALSE))
  }
  if (is_flow_set(x)) {
    zones <- zones_by_group(job$zones, x$groups, job$call)
    return(new_flow_set(x$groups, Map(function(member, zones) {
      flows_from_any(member, replace(job, "zones", list(zones)))
    }, set_members(x), zones)))
  }
  if (inherits(x, "migration_flows")) {
    job["zones"] <- list(job$zones %||% x$zones)
    job$absent <- job$absent %||% x$absent
    job$missing <- job$missing %||% "unobserved"
    job$keep <- setdiff(x$ids, job$drop)
    job[c(flow_sides, "flow")] <- list("origin", "destination", "flow")
    x <- if (is_dense(x)) as.matrix(x) else pairs_with_ids(x)
  }
  if (is.data.frame(x)) {
    flows_from_long(x, job)
  } else if (is.array(x) && length(dim(x)) > 2L) {
    flows_from_array(x, job)
  } else {
    flows_from_matrix(x, job)
  }
}

note_unlisted_zones <- function(ids) {
  if (length(ids) > 0L) {
    inform_migrata("unlisted", c(
      "No flow mentions {name_some(ids)}, so their flows count as zero.",
      i = "If they are unknown, leave those zones out of {.arg zones}."
    ), ids = ids)
  }
}
