#' Read flows of migrants from a file
#'
#' Reads an origin-destination table as a statistical office publishes it or a
#' spreadsheet saves it. A note says what was decided. Where the file can be
#' read in two ways, an error names the argument that settles it.
#'
#' @section Files:
#' Delimited text (CSV, TSV) of up to 2 GB, Excel workbooks (xls, xlsx; needs
#' readxl), and Stata and SPSS files (dta, sav; needs haven). Titles, footnotes,
#' empty rows, repeated headers and headers of several rows are passed over.
#' Headings are recognised in English, Spanish, Portuguese, French and German,
#' in any letter case. A Stata or SPSS column with value labels gives its codes,
#' and its labels in a further column whose name ends in `_name`.
#'
#' @section Layouts:
#' * **A row per pair**, with columns such as origin and destination, from and
#'   to, or origen and destino. Codes are preferred to names, and persons to
#'   households or tax returns. State and county codes are joined into FIPS
#'   codes. An origin written once for a block of rows holds for all of them.
#' * **A matrix**, with the same zones down the side and across the top. Its
#'   direction comes from the headings: "Destination" above the row labels,
#'   "Origin" above the columns, or `origin\destination` in the corner. Without
#'   such headings, give `origins`. Only a matrix saved by [write.csv()] or
#'   [write.table()] is read without either: origins in rows, with a warning.
#'   Margins of error are passed over.
#'
#' @section What is not a zone:
#' Totals, non-movers, abroad, unknown places and remainders ("Other flows") are
#' left out, and named in the note. A total is known by its label or by being
#' the sum of the other zones. A row that is the sum of the rows next to it
#' stops the reading until `drop` or `keep` says whether it is a subtotal.
#'
#' @section Ids and numbers:
#' Ids are text, trimmed of spaces at either end, so `"01001"` keeps its zero
#' and `"NA"` can be a code. With `zones`, a label that differs from one zone's
#' id only by leading zeros, case or accents, or that is one zone's name, takes
#' that zone's id. That also restores zeros which a spreadsheet only displayed.
#'
#' Suppressed cells (`d`, `x`, `..`, `*`, `<5`, `N/A` and the like) are
#' unobserved, never zero. A blank or a dash between two different zones means
#' zero to some offices and unknown to others, so it must be listed in `zero`
#' or `unobserved`, unless a footnote defines the dash. Whether `1.234` is a
#' thousand or a fraction is settled by the other numbers, or else by `decimal`.
#' Figures headed "thousands" are multiplied out.
#'
#' @param path String: the file.
#' @param zones `NULL`, a [migration_zones()] object, a data frame that makes
#'   one, or the path of a file for [read_zones()].
#' @param ... Must be empty.
#' @param neighbours `NULL`, or the zones' neighbours: a data frame as for
#'   [migration_zones()], or the path of a table with two columns of ids.
#' @param sheet Name or position of a workbook's sheet. It is needed only if
#'   several sheets hold such a table.
#' @param origin,destination,flow Headings or positions of the columns, if they
#'   are not recognised. Several columns for `origin` and `destination` are
#'   padded with zeros and joined into one id. In a matrix, `flow` is the
#'   subheading to read where each zone has several columns.
#' @param origins String: where a matrix has its origins, `"rows"` or
#'   `"columns"`.
#' @param where Named list of the values to keep by column, such as
#'   `list(year = 2020)`.
#' @param sum_over Headings of columns, such as age and sex, over which each
#'   pair's rows are added up. A pair with a suppressed part is unobserved.
#' @param absent String: what a pair that the file does not list is, `"zero"` or
#'   `"unobserved"`. By default it is zero, unless the file has remainder rows,
#'   covers few of its zones as origins or destinations, or is a matrix that
#'   lacks rows or columns.
#' @param zero,unobserved Character vectors: cells that mean a flow of zero and
#'   an unknown flow, such as `"-"`, `""` (blank) or `"-1"`.
#' @param keep,drop Character vectors: labels that are zones whatever they look
#'   like, and labels to leave out.
#' @param header Numbers of the rows that make up the header, if it is not
#'   found, or 0 if there is none.
#' @param decimal String: the decimal mark, `"."` or `","`. The other one then
#'   separates thousands, as spaces and apostrophes always do.
#' @param delimiter String: the character between the cells of a text file. Tab,
#'   semicolon, bar and comma are detected.
#' @param encoding String: the encoding of a text or Stata file, as in
#'   [iconvlist()]. UTF-8 and UTF-16 are detected, and other text is taken to be
#'   Windows-1252.
#' @return A [migration_flows()] object.
#' @seealso [read_zones()], [read_panel()], [write_results()],
#'   `vignette("reading-data")`
#' @examples
#' example <- function(name) system.file("extdata", name, package = "migrata")
#' read_flows(example("korea-flows.csv"), zones = example("korea-zones.csv"))
#'
#' # Titles, destinations in rows, totals, "1.234" and a suppressed cell
#' flows <- read_flows(example("simulated-matrix.csv"))
#' as.matrix(flows)
#' @export
read_flows <- function(path, zones = NULL, ..., neighbours = NULL, sheet = NULL,
                       origin = NULL, destination = NULL, flow = NULL,
                       origins = NULL, where = NULL, sum_over = NULL,
                       absent = NULL, zero = NULL, unobserved = NULL,
                       keep = NULL, drop = NULL, header = NULL, decimal = NULL,
                       delimiter = NULL, encoding = NULL) {
  rlang::check_dots_empty()
  reading <- new_reading(path, encoding, delimiter, decimal)
  if (!is.null(origins)) check_choice(origins, c("rows", "columns"))
  if (!is.null(absent)) check_choice(absent, c("zero", "unobserved"))
  if (is.character(zones)) zones <- read_zones(check_file(zones))
  if (!is.null(zones) || !is.null(neighbours)) {
    zones <- add_neighbours(as_zones(zones), neighbours, encoding)
  }
  options <- list(
    zones = zones, origin = origin,
    destination = destination, flow = flow, origins = origins, where = where,
    sum_over = sum_over, absent = absent, header = header,
    zero = check_labels(zero), unobserved = check_labels(unobserved),
    keep = check_labels(keep), drop = check_labels(drop)
  )
  check_flow_options(options)
  table <- read_file_table(reading, sheet, function(grid) {
    locate_flows(grid, options)
  })
  flows <- if (is.null(table$zone_columns)) {
    read_flow_pairs(table, options)
  } else {
    read_flow_matrix(table, options)
  }
  report_reading(table, paste(
    format_count(sum(flow_margins(flows)$outflow)), "migrants between",
    count_of(length(flows$ids), "zone")
  ))
  note_unlisted_zones(flows)
}

check_flow_options <- function(options, call = caller_env()) {
  for (pair in list(c("zero", "unobserved"), c("keep", "drop"))) {
    both <- intersect(options[[pair[1L]]], options[[pair[2L]]])
    if (length(both) > 0L) {
      abort_migrata(
        "argument", "{.arg {pair}} both list {name_some(both)}.",
        call = call
      )
    }
  }
  columns <- c(options[["origin"]], options$destination, options$sum_over)
  if (!is.null(options$origins) && length(columns) > 0L) {
    abort_migrata("argument", c(
      "{.arg origins} is for a matrix, and {.arg origin}, {.arg destination}
       and {.arg sum_over} for a row per pair.",
      i = "Give one kind or the other."
    ), call = call)
  }
}

locate_flows <- function(grid, options) {
  pairs_asked <- length(c(
    options[["origin"]], options$destination, options$sum_over
  )) > 0L
  matrix <- if (!pairs_asked) find_flow_matrix(grid, options)
  if (!is.null(matrix)) {
    return(matrix)
  }
  if (!is.null(options$origins)) {
    abort_migrata("layout", c(
      "{.file {grid$path}} has no matrix with the same zones down the side and
       across the top.",
      i = "If one side has codes and the other names, give {.arg zones}."
    ), call = grid$call)
  }
  find_flow_pairs(grid, options)
}

#' The ids of unvalidated flows that are totals, going by their sums alone
#'
#' @param order Character vector: the ids in the order of the file.
#' @noRd
find_summed_ids <- function(table, flows, options, order = flows$ids) {
  trusted <- id_key(flows$ids) %in% id_key(c(options$keep, options$zones$id))
  totals <- setdiff(summed_zones(flows), flows$ids[trusted])
  note_exclusions(table, totals, rep("total", length(totals)))
  n <- length(flows$ids)
  filled <- is_dense(flows) ||
    (n <= 1000L && nrow(listed_pairs(flows)) > n^2 / 4)
  if (filled && !all(trusted)) {
    order <- setdiff(order, totals)
    subtotals <- subtotal_zones(as.matrix(flows)[order, order, drop = FALSE])
    subtotals <- setdiff(subtotals, flows$ids[trusted])
    if (length(subtotals) > 0L) {
      abort_migrata("totals", c(
        "The flows of {name_some(subtotals, 30L)} are the sums of those of the
         zones listed next to them.",
        i = "List subtotals in {.arg drop}, and true zones in {.arg keep}."
      ), ids = subtotals, call = table$call)
    }
  }
  totals
}

#' What unlisted pairs are, with a note if there are any
#'
#' @param unlisted Number of pairs that the file does not list.
#' @param reason String that shows them to be unobserved, or `NULL`.
#' @noRd
settle_absent <- function(table, options, unlisted, reason) {
  if (!is.null(options$absent) || unlisted == 0) {
    return(options$absent %||% "zero")
  }
  note_decision(
    table, "Took ", count_of(unlisted, "unlisted pair"), " as ",
    if (is.null(reason)) "zero" else paste("unobserved, because", reason),
    "; see `absent`."
  )
  if (is.null(reason)) "zero" else "unobserved"
}

# Fails for labels that are not among the zones, or that R wrote for a missing
# value. `rows` are the file's rows for `ids`.
check_flow_labels <- function(table, ids, rows, options) {
  distinct <- unique(ids)
  strangers <- if (!is.null(options$zones)) {
    setdiff(distinct, options$zones$id)
  } else if (!"NA" %in% options$keep && !na_could_be_code(distinct)) {
    intersect(distinct, "NA")
  }
  if (length(strangers) > 0L) {
    rows <- sort(unique(rows[ids %in% strangers]))
    zoned <- !is.null(options$zones)
    abort_migrata(if (zoned) "unmatched" else "missing", c(
      if (zoned) {
        "The file has ids that are not among the zones: {name_some(strangers)}."
      } else {
        "\"NA\" is unlike the other ids, and may stand for a missing one."
      },
      x = "See {describe_file_rows(table, rows)}.",
      i = "Add true zones to {.arg {if (zoned) 'zones' else 'keep'}}, and list
           the others in {.arg drop}."
    ), ids = strangers, rows = rows, call = table$call)
  }
}

unlisted_heading <- "unlisted_pairs"
