# From a long table to flows. Data frames and files both come this way.
#
# `pairs` is a data frame of the `row` of the table, the `flow`, and the
# positions `origin` and `destination` in a vector of ids.

flow_sides <- c("origin", "destination")

# A column that says what the pairs without a row are, and that an `NA` flow is
# an unobserved one.
unlisted_heading <- "unlisted_pairs"

flows_from_long <- function(x, job) {
  check_data_frame(x, "x", job$call)
  job <- locate_dimensions(x, job)
  cells <- flow_cells(x, job)
  rows <- chosen_rows(x, job)
  grouping <- if (length(job$groups) > 0L) flow_groups(x, rows, job)
  zones <- zones_by_group(
    job$zones, grouping$groups %||% list2DF(nrow = 1L), job$call
  )
  job["zones"] <- zones[1L]
  found <- place_pairs(x, rows, cells$flow, job)
  pairs <- settle_pairs(found$pairs, length(found$ids), x, job)
  merged <- merge_labels(pairs, found$ids, job)
  pairs <- merged$pairs
  pairs$flow <- settle_counts(pairs, cells$mark, job)
  checked <- check_places(pairs, merged$ids, job)
  pairs <- checked$pairs
  ids <- checked$ids
  zones <- add_distances(zones, pairs, ids, x, job)
  if (!is.null(grouping)) pairs$group <- grouping$index[match(pairs$row, rows)]
  if (!has_one_row_per_pair(job)) pairs <- add_up_pairs(pairs, x, job)
  absent <- settle_absent(pairs, ids, found$pooled, job)
  if (absent == "zero") note_unlisted_zones(setdiff(ids, checked$used))
  if (is.null(grouping)) {
    return(pairs_as_flows(pairs, ids, zones[[1L]], absent, job))
  }
  own <- split(seq_along(pairs$row), factor(pairs$group, seq_along(zones)))
  new_flow_set(grouping$groups, Map(function(rows, zones) {
    pairs_as_flows(take_rows(pairs, rows), ids, zones, absent, job)
  }, own, zones))
}

has_one_row_per_pair <- function(job) {
  length(c(job$groups, job$sum_over, job$crosswalk)) == 0L
}

# Points the job's column arguments at columns, and reads what `x` says itself.
locate_dimensions <- function(x, job) {
  job$groups <- find_dimensions(x, job$groups, "groups", job)
  job$sum_over <- find_dimensions(x, job$sum_over, "sum_over", job)
  names(job$where) <- find_dimensions(x, names(job$where), "where", job)
  job$sum_over <- c(
    job$sum_over, setdiff(job$across, c(job$groups, job$sum_over))
  )
  twice <- c(job$groups, job$sum_over)
  if (anyDuplicated(twice)) {
    abort_migrata(
      "argument", "{.arg groups} and {.arg sum_over} name
      {name_some(twice[duplicated(twice)])} twice.",
      call = job$call
    )
  }
  said <- unique(x[[unlisted_heading]])
  if (rlang::is_string(as.character(said), c("zero", "unobserved"))) {
    job$unlisted <- as.character(said)
    job$missing <- job$missing %||% "unobserved"
  }
  job$missing <- job$missing %||% "error"
  job$order <- attr(x, "ids", exact = TRUE)
  job$idle <- attr(x, "idle", exact = TRUE)
  job$dense <- isTRUE(attr(x, "matrix", exact = TRUE))
  job$matrix_file <- job$dense && !isTRUE(job$from_r)
  job
}

#' The rows between places, and the `ids` that they point into
#'
#' @return A list of `pairs`, `ids` and the flag `pooled`: did the table gather
#'   small flows in remainders?
#' @noRd
place_pairs <- function(x, rows, flow, job) {
  subset <- function(x) if (length(x) == length(rows)) x else x[rows]
  ends <- lapply(rlang::set_names(flow_sides), function(side) {
    column <- get_column(x, job[[side]], side, job$call)
    if (!is.atomic(column)) as_id(column, job[[side]], job$call)
    end <- as_labels(subset(column), job$call)
    if (!all(validUTF8(end$labels))) as_id(column, job[[side]], job$call)
    end$used <- cpp_codes_used(end$codes, length(end$labels))
    end$names <- subset(x[[paste0(job[[side]], "_name")]])
    end
  })
  flow <- subset(flow)
  kinds <- excluded_rows(ends, job)
  kinds <- exclude_unlabelled(kinds, ends, x, rows, flow, job)
  if (!is.null(kinds)) {
    kept <- is.na(kinds)
    if (!any(kept)) {
      abort_migrata("empty", c(
        "No row is a flow between two places.",
        i = "{job$log$notes$exclusions}"
      ), call = job$call)
    }
    rows <- rows[kept]
    flow <- flow[kept]
    ends <- lapply(ends, function(end) {
      end$codes <- end$codes[kept]
      end$used <- cpp_codes_used(end$codes, length(end$labels))
      end
    })
  }
  sides <- unify_labels(lapply(ends, function(end) end$labels[end$used]), job)
  ids <- order_ids(unlist(sides, use.names = FALSE), job)
  check_zone_count(length(ids), job$call)
  positions <- Map(function(end, labels) {
    position <- replace(integer(length(end$used)), end$used, match(labels, ids))
    if (identical(position, seq_along(position))) {
      end$codes
    } else {
      position[end$codes]
    }
  }, ends, sides)
  list(
    pairs = list2DF(c(positions, list(flow = flow, row = rows))), ids = ids,
    pooled = "remainder" %in% kinds
  )
}

# The zones' order, else the table's own if it states one, else sorted.
order_ids <- function(ids, job) {
  union(job$zones$id %||% intersect(job$order, ids), sort_ids(ids))
}

# For each row, why it is left out or `NA`; `NULL` if none is.
excluded_rows <- function(ends, job) {
  sides <- lapply(ends, function(end) {
    if (is.null(end$names)) {
      return(c(end, list(kinds = exclusion_kinds(end$labels, NULL, job))))
    }
    names <- as_labels(end$names, job$call)
    codes <- row_ranks(list(end$codes, names$codes))
    first <- match(seq_len(max(codes)), codes)
    labels <- end$labels[end$codes[first]]
    names <- names$labels[names$codes[first]]
    list(
      codes = codes, labels = labels, used = TRUE,
      shown = ifelse(nzchar(names), names, labels),
      kinds = exclusion_kinds(labels, names, job)
    )
  })
  labels_of <- function(side, kind) {
    side$labels[side$used & side$kinds %in% kind]
  }
  kinds <- Map(function(side, other) {
    kinds <- replace(side$kinds, !side$used, NA)
    # A place that is abroad on one side is so on both. "Other" on both sides
    # is a zone, made of the rest of the country.
    abroad <- setdiff(labels_of(other, "abroad"), c(labels_of(other, NA), ""))
    kinds[is.na(kinds) & side$used & side$labels %in% abroad] <- "abroad"
    kinds[kinds %in% "remainder" & side$labels %in% other$labels[other$used]] <-
      NA
    if (all(is.na(kinds))) {
      return(NULL)
    }
    seen <- unique(side$codes)
    note_exclusions(job, (side$shown %||% side$labels)[seen], kinds[seen])
    kinds[side$codes]
  }, sides, rev(sides))
  kinds <- Filter(length, kinds)
  if (length(kinds) > 0L) data.table::fcoalesce(unname(kinds))
}

# Rows without an origin or destination must be totals, by a label or their sum.
exclude_unlabelled <- function(kinds, ends, x, rows, flow, job) {
  blank <- lapply(ends, function(end) end$used & !nzchar(end$labels))
  if (!any(unlist(blank))) {
    return(kinds)
  }
  kinds <- kinds %||% rep(NA_character_, length(rows))
  blank <- blank$origin[ends$origin$codes] |
    blank$destination[ends$destination$codes]
  counted <- is.na(kinds) & !blank
  blank <- which(is.na(kinds) & blank)
  total <- Reduce(`|`, lapply(Filter(is.character, x), function(column) {
    label_kinds(column[rows[blank]]) %in% "total"
  }), FALSE)
  gap <- abs(flow[blank] / sum(flow[counted], na.rm = TRUE) - 1)
  total <- total | (!is.na(gap) & gap < 1e-9 & sum(counted) > 1L)
  if (!all(total)) {
    abort_job_rows(
      job, rows[blank[!total]], "missing",
      "The origin or destination is missing",
      c(
        "Fill them in, or if they are not moves between places leave them out
         with {.code {as_code(drop = c(job$drop, ''))}}.",
        if (is.null(job$path)) "If \"NA\" is a real code, read ids as text."
      )
    )
  }
  if (length(blank) > 0L) note_exclusions(job, "", "total")
  replace(kinds, blank, "total")
}

# Refuses or resolves repeats. Pairs that have one row each come back sorted.
settle_pairs <- function(pairs, zones, x, job) {
  if (!has_one_row_per_pair(job)) {
    return(settle_repeats(pairs, x, job))
  }
  list2DF(
    cpp_sort_pairs(pairs, zones) %||%
      cpp_sort_pairs(settle_repeats(pairs, x, job), zones)
  )
}

# Applies the crosswalk, under which several labels may become one zone.
merge_labels <- function(pairs, ids, job) {
  if (is.null(job$crosswalk)) {
    return(list(pairs = pairs, ids = ids))
  }
  zones <- respell_as_zones(job, unname(job$crosswalk), job$zones)
  zones <- replace_labels(ids, names(job$crosswalk), zones)
  reindex(pairs, zones, order_ids(zones, job))
}

# Pairs that point into `from`, made to point into `ids`.
reindex <- function(pairs, from, ids) {
  if (!identical(from, ids)) {
    position <- match(from, ids)
    pairs[flow_sides] <- lapply(pairs[flow_sides], function(x) position[x])
  }
  list(pairs = pairs, ids = ids)
}

#' Leave out totals that pose as zones, and check the labels that remain
#'
#' @return A list of `pairs`, `ids` and the ids that are `used`.
#' @noRd
check_places <- function(pairs, ids, job) {
  used_ids <- function() {
    lapply(pairs[flow_sides], function(x) ids[cpp_codes_used(x, length(ids))])
  }
  sides <- used_ids()
  totals <- long_totals(pairs, ids, sides, job)
  if (length(totals) > 0L) {
    note_exclusions(job, totals, rep("total", length(totals)))
    kept <- !ids %in% totals
    pairs <- take_rows(pairs, kept[pairs$origin] & kept[pairs$destination])
    sides <- used_ids()
  }
  used <- union(sides$origin, sides$destination)
  check_strangers(pairs, ids, used, job)
  cut <- any(names(job$where) %in% c(job$origin, job$destination))
  if (is.null(job$zones) && !cut) check_lone_labels(sides, nrow(pairs), job)
  warn_person_rows(sides, job)
  used <- c(used, setdiff(job$idle, job$drop))
  kept <- job$zones$id %||% order_ids(used, job)
  c(reindex(pairs, ids, kept), list(used = used))
}

# The totals among `ids`, judged on all groups together.
long_totals <- function(pairs, ids, sides, job) {
  if (length(doubted_ids(ids, job)) == 0L) {
    return(NULL)
  }
  margins <- cpp_pair_margins(pairs, length(ids))
  if (!any(is_dominant(margins$outflow), is_dominant(margins$inflow)) &&
        !may_hold_subtotals(new_flows(ids), job, nrow(pairs))) {
    return(NULL)
  }
  flow <- replace(pairs$flow, is.na(pairs$flow), 0)
  pooled <- sum_rows(pairs[flow_sides], list(flow = flow))
  published <- unlist(lapply(pairs[flow_sides], function(x) {
    unique(x[order(pairs$row)])
  }))
  find_totals(
    new_flows(ids, pairs = pooled), job, ids[unique(published)],
    if (job$matrix_file) setdiff(ids, Reduce(intersect, sides))
  )
}

# What unlisted pairs are, with a note for a file or where it is not zero.
settle_absent <- function(pairs, ids, pooled, job) {
  absent <-
    job$absent %||% job$unlisted %||% if (pooled) "unobserved" else "zero"
  if (!is.null(job$absent) || (is.null(job$path) && !pooled)) {
    return(absent)
  }
  n <- length(ids)
  unlisted <- (n^2 - n) * max(pairs[["group"]], 1L) -
    cpp_pair_margins(pairs, n)$listed
  if (unlisted > 0) {
    note_decision(
      job, "Took ", count_of(unlisted, "unlisted pair"), " as ", absent,
      if (pooled) ", because small flows are pooled in remainders",
      "; see `absent`."
    )
  }
  absent
}

pairs_as_flows <- function(pairs, ids, zones, absent, job) {
  pairs <- without_own_gaps(pairs[c(flow_sides, "flow")])
  flows <- new_flows(ids, zones, pairs, absent = absent)
  if (!job$dense) {
    return(flows)
  }
  new_flows(ids, zones, matrix = as.matrix(flows), absent = absent)
}

# The migrants between different zones of flows that have just been made.
count_migrants <- function(flows) {
  if (is_dense(flows)) {
    return(sum(flow_margins(flows)$outflow))
  }
  sum(cpp_pair_margins(flows$pairs, length(flows$ids))$outflow)
}
