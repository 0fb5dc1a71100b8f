#' Describe flows of migrants between zones
#'
#' Validates an origin-destination table. Ids are matched to `zones` by value.
#'
#' A flow of zero and a flow that nobody knows are kept apart. `absent` says
#' which one an unlisted pair is, and `missing` allows `NA` for suppressed or
#' unknown cells. Models leave unobserved pairs out. Moves within a zone (the
#' diagonal) are kept if given; models ignore them unless asked.
#'
#' A row or column of totals is refused, whether it is known by its name (as
#' [addmargins()] leaves it) or by being the sum of all the others, in figures
#' too varied to add up by chance. An id that `zones` lists is refused only if
#' both hold.
#'
#' @param x A data frame with a row per pair, or a numeric matrix or two-way
#'   table with ids as names and origins in rows. A matrix whose dimensions are
#'   named `destination` and `origin`, in that order, is turned.
#' @param zones `NULL`, a [migration_zones()] object or a data frame that makes
#'   one. It must hold every id of `x`.
#' @param origin,destination,flow Strings: the columns of a data frame `x`.
#' @param absent String: what a pair that `x` does not list is, `"zero"` or
#'   `"unobserved"`.
#' @param missing String: what an `NA` flow is, an `"error"` or `"unobserved"`.
#' @return An object of class `migration_flows` with the fields `ids` and
#'   `zones`. Get the counts with [as.matrix()] or [as.data.frame()].
#' @examples
#' moves <- data.frame(
#'   origin = c("a", "a", "b"), destination = c("b", "c", "a"),
#'   flow = c(120, 30, 95)
#' )
#' as.matrix(migration_flows(moves))
#' as.matrix(migration_flows(moves, absent = "unobserved"))
#' @export
migration_flows <- function(x, zones = NULL, origin = "origin",
                            destination = "destination", flow = "flow",
                            absent = c("zero", "unobserved"),
                            missing = c("error", "unobserved")) {
  checked <- inherits(x, "migration_flows")
  if (checked) {
    zones <- zones %||% x$zones
    if (base::missing(absent)) absent <- x$absent
    if (base::missing(missing)) missing <- "unobserved"
    x <- if (is_dense(x)) as.matrix(x) else pairs_with_ids(x)
  }
  absent <- check_choice(absent)
  missing <- check_choice(missing)
  if (!is.null(zones)) zones <- as_zones(zones)
  flows <- if (is.data.frame(x)) {
    flows_from_pairs(x, zones, origin, destination, flow, absent, missing)
  } else {
    flows_from_matrix(x, zones, absent, missing)
  }
  if (!checked) {
    if (is.null(zones) && is.data.frame(x)) check_pair_sides(flows)
    check_no_totals(flows)
  }
  note_unlisted_zones(flows)
}

unobserved_hint <- "If they are suppressed or unknown, set
  {.code missing = \"unobserved\"}."

flows_from_pairs <- function(x, zones, origin, destination, flow, absent,
                             missing, call = caller_env()) {
  check_data_frame(x, call = call)
  from <- as_id(get_column(x, origin, call = call), origin, call)
  to <- as_id(get_column(x, destination, call = call), destination, call)
  count <- plain_numbers(get_column(x, flow, call = call))
  check_numbers(count, 0, allow_na = TRUE, arg = flow, call = call)
  if (missing == "error") {
    abort_rows(
      is.na(count) & from != to, "missing", "{.arg {flow}} is missing",
      unobserved_hint,
      call = call
    )
  }
  ids <- zones$id %||% sort_ids(c(from, to))
  check_zone_count(length(ids), call)
  pairs <- data.frame(
    origin = match_ids(from, ids, arg = origin, call = call),
    destination = match_ids(to, ids, arg = destination, call = call),
    flow = as.double(count)
  )
  key <- pair_key(pairs$origin, pairs$destination, length(ids))
  check_unique(
    key, "An origin and destination are listed more than once",
    "Keep one year or group, or add the rows up with {.fn aggregate}.",
    call = call
  )
  listed <- tabulate(c(pairs$origin, pairs$destination), length(ids)) > 0L
  keep <- order(key)
  keep <- keep[(!is.na(count) | from != to)[keep]]
  pairs <- list2DF(lapply(pairs, `[`, keep))
  structure(new_flows(ids, zones, pairs, absent = absent), listed = listed)
}

# "01001" among the origins and 1001 among the destinations would be two zones.
check_pair_sides <- function(flows, call = caller_env()) {
  keys <- sub("^0+(?=.)", "", tolower(trimws(flows$ids)), perl = TRUE)
  if (!anyDuplicated(keys)) {
    return(invisible())
  }
  listed <- lapply(listed_pairs(flows)[1:2], `%in%`, x = seq_along(keys))
  lone <- listed$origin != listed$destination
  on_both_sides <- intersect(keys[listed$origin], keys[listed$destination])
  doubtful <- intersect(keys[duplicated(keys)], keys[lone])
  doubtful <- intersect(doubtful, on_both_sides)
  if (length(doubtful) > 0L) {
    ids <- flows$ids[keys == doubtful[1L]]
    abort_migrata("unmatched", c(
      "{name_some(ids)} seem to be one zone, written in different ways.",
      i = mismatch_hint(ids[1L], ids[-1L]),
      i = "If they are different places, list them in {.arg zones}."
    ), ids = flows$ids[keys %in% doubtful], call = call)
  }
}

flows_from_matrix <- function(x, zones, absent, missing, call = caller_env()) {
  if (!is.matrix(x) || !is.numeric(x) || length(x) == 0L) {
    abort_argument(x, "a data frame, numeric matrix or table", "x", call)
  }
  if (is.null(rownames(x)) || is.null(colnames(x))) {
    abort_migrata("argument", c(
      "{.arg x} needs zone ids as row and column names.",
      i = "Zones are matched by id, never by position."
    ), call = call)
  }
  x <- origins_in_rows(plain_numbers(x, call = call))
  from <- as_id(rownames(x), "rownames(x)", call)
  to <- as_id(colnames(x), "colnames(x)", call)
  check_unique(from, "The origins of {.arg x} repeat", call = call)
  check_unique(to, "The destinations of {.arg x} repeat", call = call)
  if (is.null(zones)) check_matrix_sides(from, to, call)
  ids <- zones$id %||% union(from, to)
  check_zone_count(length(ids), call)
  rows <- match_ids(from, ids, arg = "rownames(x)", call = call)
  columns <- match_ids(to, ids, arg = "colnames(x)", call = call)
  abort_cells(
    x < 0 | is.infinite(x), "range", "The flow is negative or infinite",
    call = call
  )
  if (missing == "error" && anyNA(x)) {
    abort_cells(
      is.na(x) & outer(rows, columns, "!="), "missing", "The flow is missing",
      unobserved_hint, call
    )
  }
  counts <- empty_flow_matrix(ids, absent, call)
  counts[rows, columns] <- x
  unset <- which(is.na(diag(counts)))
  counts[cbind(unset, unset)] <- 0
  structure(
    new_flows(ids, zones, matrix = counts, absent = absent),
    listed = ids %in% c(from, to)
  )
}

has_destinations_in_rows <- function(x) {
  sides <- tolower(names(dimnames(x)))
  isTRUE(grepl("^(dest|to$)", sides[1L]) | grepl("^(orig|from$)", sides[2L]))
}

origins_in_rows <- function(x) if (has_destinations_in_rows(x)) t(x) else x

# Catches names that one side has had mangled, as read.csv() does to "01".
check_matrix_sides <- function(from, to, call) {
  strangers <- setdiff(to, from)
  lone <- setdiff(from, to)
  mangled <- any(strangers %in% make.names(lone))
  hint <- mismatch_hint(strangers, lone)
  if (mangled || !is.null(hint)) {
    abort_migrata("unmatched", c(
      "The columns {name_some(strangers)} do not match the rows' ids.",
      i = hint %||% "Read the table with {.code check.names = FALSE}."
    ), ids = strangers, call = call)
  }
}

# Returns `flows` without the attribute that says which zones were listed.
note_unlisted_zones <- function(flows) {
  ids <- flows$ids[!attr(flows, "listed")]
  attr(flows, "listed") <- NULL
  if (length(ids) > 0L && flows$absent == "zero") {
    inform_migrata("unlisted", c(
      "No flow mentions {name_some(ids)}, so their flows count as zero.",
      i = "If they are unknown, leave those zones out of {.arg zones}."
    ), ids = ids)
  }
  flows
}
