# Flows in a list of pairs that find_flow_pairs() has found.

read_flow_pairs <- function(table, options) {
  if (unlisted_heading %in% table$names) {
    options <- exported_flow_options(table, options)
  }
  note_columns(table, c(lapply(table$sides, `[[`, "id"), flow = table$flow))
  table <- fill_block_labels(table)
  table <- filter_records(table, options$where)
  ends <- pair_ids(table)
  kinds <- pair_exclusions(table, ends, options)
  table$rows <- table$rows[is.na(kinds)]
  if (length(table$rows) == 0L) abort_no_rows(table)
  pairs <- unify_pair_ids(table, take_listed(ends, is.na(kinds)), options)
  pairs$flow <- heading_multiplier(table, table$flow) * flow_values(
    table, table$cells[table$rows, table$flow],
    pairs$origin == pairs$destination, options,
    paste("Column", name_some(table$names[table$flow]))
  )
  check_flow_labels(
    table, c(pairs$origin, pairs$destination), rep(table$rows, 2L), options
  )
  pairs <- merge_repeated_pairs(table, pairs, options)
  pairs <- drop_summed_pairs(table, pairs, options)
  absent <- settle_pair_absent(table, pairs, options, "remainder" %in% kinds)
  flows <- flows_from_pairs(
    list2DF(pairs), options$zones %||% options$order, "origin", "destination",
    "flow", absent, "unobserved", table$call
  )
  if (is.null(options$zones)) flows["zones"] <- list(NULL)
  flows
}

take_listed <- function(columns, rows) lapply(columns, `[`, rows)

# A file from write_results() lists zones only, and says what is unobserved.
exported_flow_options <- function(table, options) {
  said <- unique(column_text(table, match(unlisted_heading, table$names)))
  if (length(said) != 1L || !said %in% c("zero", "unobserved")) {
    return(options)
  }
  ids <- unique(unlist(lapply(table$keys, column_text, table = table)))
  options$absent <- options$absent %||% said
  options$unobserved <- c(options$unobserved, setdiff("", options$zero))
  options$keep <- union(options$keep, setdiff(ids, options$drop))
  if (length(c(options$drop, options$where)) == 0L) {
    options$order <- list(id = ids)
    if (is.null(options$zones) && "zones" %in% table$sheets) {
      options$zones <- read_zones(table$path, sheet = "zones", keep = ids)
    }
  }
  options
}

# Spreadsheets merge the cells of an origin or destination that a block shares.
fill_block_labels <- function(table) {
  for (side in table$sides) {
    blank <- table$cells[table$rows, side$id[1L]] == 1L
    if (mean(blank) >= 0.4 && !blank[1L]) {
      columns <- unlist(side)
      source <- table$rows[last_where(!blank)]
      table$cells[table$rows, columns] <- table$cells[source, columns]
      rest <- table$cells[table$rows, -columns, drop = FALSE]
      table$rows <- table$rows[rowSums(rest != 1L) > 0L]
      note_decision(
        table, "Filled blanks in ", name_some(table$names[columns[1L]]),
        " from the row above."
      )
    }
  }
  table
}

# The origin and destination of each row, joined from their columns.
pair_ids <- function(table) {
  parts <- lapply(table$sides, function(side) {
    lapply(side$id, column_ids, table = table)
  })
  lapply(rlang::set_names(flow_sides), function(side) {
    columns <- table$sides[[side]]$id
    ids <- parts[[side]]
    if (length(ids) == 1L) {
      state <- has_pattern(table$labels[columns], "\\bstate ?(code|fips)")
      return(if (state) pad_digits(ids[[1L]], 2L) else strip_side(ids[[1L]]))
    }
    widths <- vapply(seq_along(ids), function(k) {
      codes <- unlist(lapply(parts, function(part) unique(part[k][[1L]])))
      max(nchar(grep("^[0-9]+$", codes, value = TRUE)), 0L)
    }, integer(1))
    if (is_fips(table, columns)) widths <- pmax(widths, 2:3)
    joined <- do.call(paste0, Map(pad_digits, ids, widths))
    replace(joined, !nzchar(ids[[length(ids)]]) & has_digits_only(joined), "")
  })
}

# "Ontario, province of origin" is Ontario.
strip_side <- function(ids) {
  distinct <- unique(ids)
  plain <- sub(", [a-z ]+ (of |de |d')(origine?|destination)$", "", distinct)
  if (identical(plain, distinct)) ids else plain[match(ids, distinct)]
}

pad_digits <- function(ids, width) {
  distinct <- unique(ids)
  zeros <- pmax(width - nchar(distinct), 0L) * has_digits_only(distinct)
  paste0(strrep("0", zeros), distinct)[match(ids, distinct)]
}

# For each row, why it is left out, or NA.
pair_exclusions <- function(table, ends, options) {
  kinds <- lapply(flow_sides, function(side) {
    ids <- ends[[side]]
    column <- table$sides[[side]]$name
    names <- if (length(column) > 0L) column_text(table, column)
    # IRS tables reuse a code for a state's total and for its non-movers.
    group <- data.table::frankv(c(list(ids), if (length(names)) list(names)),
      ties.method = "dense"
    )
    first <- match(seq_len(max(group)), group)
    ids <- ids[first]
    names <- names[first]
    coded <- fips_kinds(table, table$sides[[side]]$id, ids)
    kinds <- exclusion_kinds(ids, names, options, coded)
    both_ways <- ids %in% unique(ends[[setdiff(flow_sides, side)]])
    kinds[kinds %in% "remainder" & both_ways & is.na(coded)] <- NA
    shown <- if (is.null(names)) ids else ifelse(nzchar(names), names, ids)
    seen <- order(first)
    note_exclusions(table, shown[seen], kinds[seen])
    kinds[group]
  })
  kinds <- data.table::fcoalesce(kinds)
  blank <- which(
    is.na(kinds) & !(nzchar(ends$origin) & nzchar(ends$destination))
  )
  replace(kinds, blank, unlabelled_totals(table, blank, is.na(kinds)))
}

# The IRS lists abroad, remainders and totals under codes that no state has.
fips_kinds <- function(table, columns, ids) {
  taxed <- any(has_pattern(table$labels, any_word("returns?|n1|exemptions")))
  kinds <- rep(NA_character_, length(ids))
  if (taxed && grepl("state", table$labels[columns[1L]], fixed = TRUE)) {
    kinds[has_pattern(ids, "^(00|9[6-8]|[0-9]{2}000$)")] <- "total"
    kinds[startsWith(ids, "57")] <- "abroad"
    kinds[has_pattern(ids, "^5[89]")] <- "remainder"
  }
  kinds
}

#' Rows without an origin or destination must be totals
#'
#' @param blank Integer vector: those rows, as positions in `table$rows`.
#' @param counted Logical vector: the rows not yet left out.
#' @noRd
unlabelled_totals <- function(table, blank, counted) {
  if (length(blank) == 0L) {
    return(character())
  }
  text <- grid_text(table, table$rows[blank])
  total <- rowSums(array(label_kinds(c(text)) %in% "total", dim(text))) > 0L
  counted[blank] <- FALSE
  for (values in list(table$point, table$comma)) {
    flows <- values[table$cells[table$rows, table$flow]]
    gap <- abs(flows[blank] / sum(flows[counted], na.rm = TRUE) - 1)
    total <- total | (!is.na(gap) & gap < 1e-9 & sum(counted) > 1L)
  }
  if (!all(total)) {
    rows <- table$rows[blank[!total]]
    abort_migrata("missing", c(
      "The origin or destination is missing in
       {describe_file_rows(table, rows)}.",
      i = "Fill them in, or leave those rows out with {.code drop = \"\"}."
    ), rows = rows, call = table$call)
  }
  note_exclusions(table, "", "total")
  rep("total", length(blank))
}

# Gives an id one spelling: the zones', or else the fuller of the two sides'.
unify_pair_ids <- function(table, ends, options) {
  if (!is.null(options$zones)) {
    return(lapply(ends, respell_as_zones, table = table, zones = options$zones))
  }
  sides <- lapply(ends, unique)
  for (ids in sides) check_spellings(table, ids, options$keep)
  check_sides_meet(table, sides, length(ends$origin), options$keep)
  ids <- setdiff(unlist(sides), options$keep)
  ids <- ids[order(-nchar(ids))]
  keys <- id_key(ids)
  spelling <- ids[match(keys, keys)]
  changed <- which(spelling != ids)
  if (length(changed) == 0L) {
    return(ends)
  }
  note_decision(
    table, "Matched ids across the two columns, such as ",
    name_some(ids[changed[1L]]), " to ", name_some(spelling[changed[1L]]), "."
  )
  lapply(ends, function(x) data.table::fcoalesce(spelling[match(x, ids)], x))
}

# Names on one side and codes on the other would double the zones.
check_sides_meet <- function(table, sides, rows, keep) {
  apart <- !any(id_key(sides$origin) %in% id_key(c(sides$destination, keep)))
  if (apart && all(lengths(sides) > 2L) && rows > max(lengths(sides))) {
    abort_migrata("unmatched", c(
      "No origin, such as {name_some(sides$origin[1L])}, is among the
       destinations, such as {name_some(sides$destination[1L])}.",
      i = "Choose columns of one kind with {.arg origin} and {.arg destination},
           or give {.arg zones} with both their ids and their names."
    ), call = table$call)
  }
}

drop_summed_pairs <- function(table, pairs, options) {
  ids <- unique(c(pairs$origin, pairs$destination))
  check_zone_count(length(ids), table$call)
  draft <- new_flows(ids, pairs = list2DF(list(
    origin = match(pairs$origin, ids),
    destination = match(pairs$destination, ids), flow = pairs$flow
  )))
  totals <- find_summed_ids(table, draft, options)
  if (length(totals) == 0L) {
    return(pairs)
  }
  take_listed(pairs, !pairs$origin %in% totals & !pairs$destination %in% totals)
}

settle_pair_absent <- function(table, pairs, options, has_remainder) {
  sides <- lapply(pairs[flow_sides], unique)
  n <- length(unique(unlist(sides)))
  few <- n >= 10L & lengths(sides) <= n / 4
  reason <- if (has_remainder) {
    "small flows are pooled in remainders"
  } else if (any(few)) {
    paste0("few of the zones appear as ", flow_sides[few][1L], "s")
  }
  n <- max(n, nrow(options$zones))
  unlisted <- n^2 - n - sum(pairs$origin != pairs$destination)
  settle_absent(table, options, unlisted, reason)
}
