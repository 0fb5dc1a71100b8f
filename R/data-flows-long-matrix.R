# Matrices and tables. One that needs nothing left out or respelt is kept as it
# is; any other takes the way of a long table.

flows_from_matrix <- function(x, job) {
  x <- check_flow_matrix(x, job)
  if (!is.null(job$zones)) job$zones <- as_zones(job$zones, call = job$call)
  flows <- if (is_plain_matrix(x, job)) plain_matrix_flows(x, job)
  if (is.null(flows) || length(find_totals(flows, job)) > 0L) {
    return(flows_from_array(x, job))
  }
  if (flows$absent == "zero") {
    note_unlisted_zones(setdiff(flows$ids, unlist(dimnames(x))))
  }
  flows
}

# `x` as plain numbers, with origins in rows and ids as names.
check_flow_matrix <- function(x, job, call = job$call) {
  if (!is.matrix(x) || !is.numeric(x) || length(x) == 0L) {
    abort_argument(x, "a data frame, numeric matrix or table", "x", call)
  }
  check_dimnames(x, call)
  x <- origins_in_rows(plain_numbers(x, call = call))
  sides <- list(
    origin = as_id(rownames(x), "rownames(x)", call),
    destination = as_id(colnames(x), "colnames(x)", call)
  )
  if (!identical(dimnames(x), sides)) dimnames(x) <- sides
  check_unique(sides$origin, "The origins of {.arg x} repeat", call = call)
  check_unique(
    sides$destination, "The destinations of {.arg x} repeat",
    call = call
  )
  if (is.null(job$zones)) check_matrix_sides(sides[[1L]], sides[[2L]], call)
  if (length(c(job$zero, job$unobserved)) > 0L) {
    return(x)
  }
  abort_cells(
    x < 0 | is.infinite(x), "range", "The flow is negative or infinite",
    call = call
  )
  if (!identical(job$missing, "unobserved") && anyNA(x)) {
    abort_cells(
      is.na(x) & outer(sides[[1L]], sides[[2L]], "!="), "missing",
      "The flow is missing", unobserved_hint, call
    )
  }
  x
}

check_dimnames <- function(x, call) {
  if (!identical(lengths(dimnames(x), FALSE), dim(x))) {
    abort_migrata("argument", c(
      "{.arg x} needs zone ids as row and column names.",
      i = "Zones are matched by id, never by position."
    ), call = call)
  }
}

is_plain_matrix <- function(x, job) {
  labels <- union(rownames(x), colnames(x))
  asked <- job[c(
    "groups", "where", "sum_over", "drop", "crosswalk", "distance", "zero",
    "unobserved"
  )]
  all(lengths(asked) == 0L) && if (is.null(job$zones)) {
    all(is.na(exclusion_kinds(labels, NULL, job)))
  } else {
    all(labels %in% job$zones$id)
  }
}

plain_matrix_flows <- function(x, job) {
  ids <- job$zones$id %||% union(rownames(x), colnames(x))
  check_zone_count(length(ids), job$call)
  absent <- job$absent %||% "zero"
  counts <- empty_flow_matrix(ids, absent, job$call)
  counts[match(rownames(x), ids), match(colnames(x), ids)] <- x
  unset <- which(is.na(diag(counts)))
  counts[cbind(unset, unset)] <- 0
  new_flows(ids, job$zones, matrix = counts, absent = absent)
}

# Further dimensions, as of xtabs(flow ~ origin + destination + year), are for
# `groups`, `where` and `sum_over`.
flows_from_array <- function(x, job) {
  check_dimnames(x, job$call)
  check_memory(64 * length(x), "Checking the table", job$call)
  table <- expand.grid(dimnames(x), KEEP.OUT.ATTRS = FALSE)
  for (side in flow_sides) {
    named <- names(table)[dimension_sides(names(table)) %in% side]
    if (!job[[side]] %in% names(table) && length(named) == 1L) {
      job[[side]] <- named
    }
  }
  job$flow <- "flow"
  table$flow <- as.vector(plain_numbers(x, call = job$call))
  ids <- unlist(dimnames(x)[c(job$origin, job$destination)], use.names = FALSE)
  job$from_r <- TRUE
  flows_from_long(structure(table, ids = ids, matrix = TRUE), job)
}

# The end of a move that each name of a dimension stands for, or `NA`.
dimension_sides <- function(names) {
  if (identical(names, flow_sides)) {
    return(names)
  }
  folded <- fold_heading(names)
  origin <- has_pattern(
    folded, paste0("^(orig|from\\b)|", side_words("origin"))
  )
  destination <-
    has_pattern(folded, paste0("^(dest|to\\b)|", side_words("destination")))
  ifelse(origin == destination, NA, ifelse(origin, "origin", "destination"))
}

has_destinations_in_rows <- function(x) {
  sides <- dimension_sides(names(dimnames(x)) %||% flow_sides)
  any(sides == rev(flow_sides), na.rm = TRUE)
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
