#' Save results, flows or zones as CSV or xlsx
#'
#' Writes a table that a spreadsheet opens safely. The file is replaced only
#' once the new one is complete, so a failed write leaves the earlier one whole.
#'
#' @section What is written:
#' * A result gives its `tidy()` table. A workbook also gets the sheets `fit`
#'   (from `glance()`) and `finding` (what `print()` says).
#' * Flows give a row per pair, with a blank for an unobserved flow. The column
#'   `unlisted_pairs` says what pairs without a row are. A workbook also gets
#'   their zones, as a second sheet. A set has its groups' columns first.
#'   [read_flows()] restores all of it; groups come back as numbers or text.
#' * Zones give a row each, with their neighbours and any distances of your own
#'   in further columns, which [read_zones()] restores. Outlines are not kept,
#'   and covariates come back as numbers, flags or text by how they look.
#' * A named list of such things gives a workbook with a sheet for each.
#'
#' @section Text stays text:
#' In a workbook, ids and names are text cells, so `01001` keeps its zero and
#' `=1+1` is not computed. CSV has no types: text is quoted, and text that
#' begins with `=`, `+`, `-` or `@` gets an apostrophe in front, which the
#' package's readers take off again. Excel drops leading zeros from any CSV file
#' that it opens by a double click, so write xlsx for Excel.
#'
#' CSV is UTF-8, with a byte-order mark if any text is not ASCII, and holds
#' numbers exactly. A workbook holds 16 digits, and 1,048,575 rows a sheet.
#' Both give times in UTC.
#'
#' @param x A result, [migration_flows()], [migration_zones()], a data frame, a
#'   matrix, or for xlsx a named list of those.
#' @param path String: a file name that ends in `.csv`, or in `.xlsx` (which
#'   needs writexl).
#' @param ... For a result, passed to its `tidy()` method.
#' @return `path`, invisibly.
#' @seealso [read_flows()], [read_zones()]
#' @examples
#' path <- tempfile(fileext = ".csv")
#' write_results(korea_flows, path)
#' readLines(path, 3)
#' read_flows(path, korea_zones)
#' @export
write_results <- function(x, path, ...) {
  check_string(path)
  call <- rlang::current_env()
  format <- tolower(tools::file_ext(path))
  if (!format %in% c("csv", "xlsx")) {
    abort_argument(path, "a file name ending in .csv or .xlsx", "path", call)
  }
  if (!has_tidy_table(x)) rlang::check_dots_empty()
  tables <- if (rlang::is_bare_list(x) && format == "xlsx") {
    listed_tables(x, call)
  } else {
    export_tables(x, format == "xlsx", call, ...)
  }
  tables <- lapply(tables, plain_table, call = call)
  if (format == "csv") {
    write_atomically(path, function(draft) write_csv_table(tables[[1L]], draft))
  } else {
    need_package("writexl", "write xlsx files")
    for (table in tables) check_sheet_size(table)
    write_atomically(path, function(draft) write_workbook(tables, draft))
  }
  invisible(path)
}

has_tidy_table <- function(x) {
  !inherits(x, c("data.frame", "migration_flows", "migration_flow_set")) &&
    has_generic(x, "tidy")
}

has_generic <- function(x, generic) {
  methods <- lapply(oldClass(x), function(class) {
    utils::getS3method(generic, class, TRUE, asNamespace("generics"))
  })
  any(lengths(methods) > 0L)
}

#' The named list of data frames that stand for `x`, the main one first
#'
#' @param all Flag: are the further ones wanted?
#' @noRd
export_tables <- function(x, all, call, ...) {
  if (inherits(x, "migration_flows")) {
    zoned <- all && !is.null(x$zones)
    c(
      list(flows = flows_as_table(x)),
      if (zoned) export_tables(x$zones, all, call)
    )
  } else if (is_flow_set(x)) {
    set_tables(x, all)
  } else if (inherits(x, "migration_zones")) {
    list(zones = zones_as_table(x))
  } else if (is.data.frame(x) || is.table(x)) {
    list(data = as.data.frame(x))
  } else if (is.matrix(x)) {
    list(data = matrix_as_table(x))
  } else if (has_tidy_table(x)) {
    c(
      list(estimates = as.data.frame(tidy(x, ...))),
      if (all && has_generic(x, "glance")) list(fit = as.data.frame(glance(x))),
      if (all) list(finding = data.frame(finding = utils::capture.output(x)))
    )
  } else {
    expected <- "a result, flows, zones, a table or (for xlsx) a list of those"
    abort_argument(x, expected, "x", call)
  }
}

listed_tables <- function(x, call) {
  names <- names(x)
  if (!rlang::is_named(x) || anyDuplicated(tolower(names)) ||
        !all(has_pattern(names, "^(?!')[^][:*?/\\\\]{1,31}(?<!')$"))) {
    abort_migrata("argument", c(
      "The names of {.arg x} must be fit to name sheets.",
      i = "They must differ, have 1 to 31 characters, and avoid [ ] : * ? / \\."
    ), call = call)
  }
  lapply(x, function(item) export_tables(item, FALSE, call)[[1L]])
}

# Every zone appears as an origin, in order, if need be by a blank flow to
# itself, so that the ids come back as they were.
flows_as_table <- function(flows) {
  table <- as.data.frame(flows)[c(flow_sides, "flow")]
  idle <- setdiff(flows$ids, table$origin)
  table <- rbind(table, data.frame(
    origin = idle, destination = idle, flow = rep(NA_real_, length(idle))
  ))
  table <- take_rows(table, order(match(table$origin, flows$ids)))
  table[[unlisted_heading]] <- flows$absent
  table
}

# A set's flows, and its zones once or, if they differ, for each group.
set_tables <- function(set, zoned) {
  members <- set_members(set)
  zones <- lapply(members, `[[`, "zones")
  c(
    list(flows = bind_groups(set$groups, lapply(members, flows_as_table))),
    if (zoned && !is.null(zones[[1L]])) {
      tables <- lapply(zones, zones_as_table)
      same <- all(vapply(tables, identical, NA, tables[[1L]]))
      list(zones = if (same) tables[[1L]] else bind_groups(set$groups, tables))
    }
  )
}

# The corner says which way the matrix runs, if its dimensions are named.
matrix_as_table <- function(x) {
  table <- as.data.frame(unname(x))
  names(table) <- colnames(x) %||% names(table)
  if (is.null(rownames(x))) {
    return(table)
  }
  sides <- names(dimnames(x))
  corner <- if (any(nzchar(sides))) paste(sides, collapse = "\\") else "row"
  cbind(rlang::set_names(data.frame(rownames(x)), corner), table)
}

# Columns of numbers, flags, dates or UTF-8 text, and row names as a column.
plain_table <- function(table, call) {
  if (length(table) == 0L) {
    abort_migrata("empty", "There are no columns to write.", call = call)
  }
  columns <- as.list(table)[seq_along(table)]
  # Subsetting and binding leave row names such as "7" and "7.1".
  if (!all(has_pattern(rownames(table), "^[1-9][0-9.]*$"))) {
    columns <- c(list(row = rownames(table)), columns)
  }
  nested <- vapply(columns, function(x) is.list(x) || NCOL(x) > 1L, logical(1))
  if (any(nested)) {
    abort_migrata("argument", c(
      "A cell cannot hold the lists or tables in
       {name_some(names(columns)[nested])}.",
      i = "Leave those columns out, or spread them over several."
    ), call = call)
  }
  garbled <- vapply(columns, function(x) {
    is.character(x) && !all(validUTF8(enc2utf8(unique(x))))
  }, logical(1))
  if (any(garbled)) {
    abort_migrata("encoding", c(
      "The text in {name_some(names(columns)[garbled])} has no valid encoding.",
      i = "Convert it with {.fn iconv}."
    ), call = call)
  }
  list2DF(lapply(columns, function(x) {
    if (inherits(x, "POSIXct")) {
      # A cell has no time zone, and writexl 2 takes only one for a workbook.
      .POSIXct(as.double(x), "UTC")
    } else if (inherits(x, "Date")) {
      x
    } else if (is.factor(x) || is.character(x) || is.complex(x) ||
                 is_integer64(x, call)) {
      plain_text(x, call)
    } else {
      unlabelled(x)
    }
  }))
}

# writexl zips up whatever a full disk let it write, so the parts are checked.
write_workbook <- function(tables, path) {
  writexl::write_xlsx(tables, path)
  parts <- utils::unzip(path, list = TRUE)
  for (k in grep("\\.(xml|rels)$", parts$Name)) {
    part <- unz(path, parts$Name[k], "rb")
    bytes <- tryCatch(
      readBin(part, "raw", parts$Length[k]), finally = close(part)
    )
    start <- rawToChar(utils::head(bytes, 200L))
    root <- sub(
      "(?s)^.*?<([\\w:]+).*", "</\\1>", start, perl = TRUE, useBytes = TRUE
    )
    ending <- grepRaw(root, utils::tail(bytes, 60L), fixed = TRUE)
    if (length(ending) == 0L) abort_cut_short()
  }
}

abort_cut_short <- function() {
  abort_migrata(
    "file", "The file was cut short; a disk may be full.", call = NULL
  )
}

check_sheet_size <- function(table, call = caller_env()) {
  longest <- max(
    0L, unlist(lapply(Filter(is.character, table), nchar)), na.rm = TRUE
  )
  if (nrow(table) >= 2^20 || ncol(table) > 2^14 || longest >= 2^15) {
    abort_migrata("size", c(
      "A sheet holds 1,048,575 rows, 16,384 columns and 32,767 characters in a
       cell; this table is larger.",
      i = "Write a CSV file instead."
    ), call = call)
  }
}
