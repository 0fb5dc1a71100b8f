#' Read a file of flows as one long table
#'
#' The first stage of [read_flows()]. Whatever the file's layout, the result has
#' a row for each figure, with its origin, its destination and every other
#' dimension of the file. Nothing is chosen or added up, and totals are still
#' there. Look at it, mend it if need be, and give it to [migration_flows()].
#'
#' @section Files:
#' Delimited text (CSV, TSV) of up to 2 GB; Excel workbooks (xls, xlsx; needs
#' readxl); Stata and SPSS files (dta, sav; needs haven); PC-Axis (px; needs
#' pxR) and JSON-stat (json; needs rjstat). Any of them may be compressed (gz,
#' bz2, xz) or in a zip archive. Titles, footnotes and empty rows are passed
#' over. Headings are recognised in English, Spanish, Portuguese, French and
#' German, and those for origin and destination also in Italian, Dutch and the
#' Nordic languages. A Stata or SPSS column with value labels gives its codes,
#' and its labels in a further column whose name ends in `_name`.
#'
#' @section Layouts:
#' * **A row per pair**, with columns such as origin and destination, from and
#'   to, or origen and destino. Codes are preferred to names, and persons to
#'   households or tax returns. State and county codes are joined into FIPS
#'   codes. Inflows and outflows of a first place with a second, as in the
#'   American Community Survey, become moves each way.
#' * **A matrix**, with the same zones down the side and across the top. Its
#'   direction comes from the labels ("From Oslo") or the headings:
#'   "Destination" above the row labels, "Origin" above the columns, or
#'   `origin\destination` in the corner. Otherwise give `origins`. Only a matrix
#'   saved by [write.csv()] or [write.table()] is read without either: origins
#'   in rows, with a warning. Margins of error are passed over.
#'
#' In both, further dimensions may be columns of their own, run across the
#' columns in one or several rows of headings, head blocks of rows, or be
#' indented under each zone. Matrices may be stacked or side by side. A label
#' written once for a block holds for all of it. A dimension without a heading
#' is named `year`, `age` or `sex` by its values, and else `column` or
#' `section`.
#'
#' @section Ids and numbers:
#' Ids are text, trimmed of spaces at either end, so `"01001"` keeps its zero
#' and `"NA"` can be a code. Whether `1.234` is a thousand or a fraction is
#' settled by the other numbers, or else by `decimal`. Figures headed
#' "thousands" are multiplied out, and a dash is zero if a footnote says so.
#'
#' @param path String: the file.
#' @param zones `NULL`, or zones as for [migration_flows()]. They are needed
#'   only for a matrix with codes on one side and names on the other.
#' @param ... Must be empty.
#' @param sheet Name or position of a workbook's sheet or an archive's file, if
#'   several hold such a table. Several sheets of a workbook are stacked, as the
#'   dimension `sheet`. For a workbook among several files, give the file and
#'   then the sheet.
#' @param origin,destination,flow Headings or positions of the columns, if they
#'   are not recognised. Several columns for `origin` and `destination` are
#'   padded with zeros and joined into one id. Several for `flow` make a
#'   dimension. In a matrix, `flow` is the heading to read where each zone has
#'   several columns.
#' @param origins String: where a matrix has its origins, `"rows"` or
#'   `"columns"`.
#' @param header Numbers of the rows that make up the header, if it is not
#'   found, or 0 if there is none.
#' @param decimal String: the decimal mark, `"."` or `","`. The other one then
#'   separates thousands, as spaces and apostrophes always do.
#' @param delimiter String: the character between the cells of a text file. Tab,
#'   semicolon, bar and comma are detected.
#' @param encoding String: the encoding of a text or Stata file, as in
#'   [iconvlist()]. UTF-8 and UTF-16 are detected, and other text is taken to be
#'   Windows-1252.
#' @return A data frame of `origin`, `destination`, the file's other dimensions
#'   and columns, and `flow`. Where they are needed it also has `origin_name`,
#'   `destination_name`, `mark` and `unlisted_pairs`; see [migration_flows()].
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   ",2019,,2020,", "from,North,South,North,South",
#'   "North,-,120,-,131", "South,95,-,..,-"
#' ), path)
#' table <- read_flow_table(path)
#' table
#' migration_flows(table, groups = "year")
#' @export
read_flow_table <- function(path, zones = NULL, ..., sheet = NULL,
                            origin = NULL, destination = NULL, flow = NULL,
                            origins = NULL, header = NULL, decimal = NULL,
                            delimiter = NULL, encoding = NULL) {
  rlang::check_dots_empty()
  reading <- new_reading(path, encoding, delimiter, decimal)
  table <- read_long_flows(reading, sheet, list(
    zones = zones, origin = origin, destination = destination, flow = flow,
    origins = origins, header = header
  ))$table
  for (side in flow_sides) table[[side]] <- as.character(table[[side]])
  report_reading(reading, count_of(nrow(table), "row"))
  table
}

#' The long table of a file, with `origin` and `destination` as factors
#'
#' @param options List of the user's arguments on the layout.
#' @return A list of the `table` and its `file_rows`. For a list of pairs also
#'   the file's `headings`, the flow's `heading`, the dimensions that ran
#'   `across`, the names in `where` that are `filtered` already, and what is
#'   known if write_results() has `written` the file.
#' @noRd
read_long_flows <- function(reading, sheet, options) {
  call <- reading$call
  if (!is.null(options$origins)) {
    check_choice(options$origins, c("rows", "columns"), "origins", call)
    if (has_named_sides(options)) {
      abort_migrata("argument", c(
        "{.arg origins} is for a matrix, and {.arg origin} and
         {.arg destination} for a row per pair.",
        i = "Give one kind or the other."
      ), call = call)
    }
  }
  if (!is.null(options$zones)) {
    check_data_frame(options$zones, "zones", call)
    options$zones <- zone_names(options$zones, call)
  }
  several <- isTRUE(options$all_sheets) ||
    (length(sheet) > 1L && !grepl("[.]zip$", reading$path, ignore.case = TRUE))
  tables <- read_file_table(reading, sheet, several = several, function(grid) {
    locate_flows(grid, options)
  })
  unpivot <- function(table) {
    if (is.null(table$zone_columns)) {
      unpivot_pairs(table, options)
    } else {
      unpivot_matrix(table, options)
    }
  }
  if (several) stack_sheets(lapply(tables, unpivot), call) else unpivot(tables)
}

has_named_sides <- function(options) {
  length(c(options[["origin"]], options$destination)) > 0L
}

# The ids and names of zones, each once.
zone_names <- function(zones, call) {
  ids <- as_id(get_column(zones, "id", "id", call), "id", call)
  once <- !duplicated(ids)
  list(id = ids[once], name = if ("name" %in% names(zones)) zones$name[once])
}

locate_flows <- function(grid, options) {
  matrix <- if (!has_named_sides(options)) find_flow_matrix(grid, options)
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

stack_sheets <- function(found, call) {
  tables <- lapply(found, `[[`, "table")
  first <- tables[[1L]]
  table <- data.table::setDF(data.table::rbindlist(tables, fill = TRUE))
  table$sheet <- rep(names(tables), vapply(tables, nrow, 0L))
  if (unlisted_heading %in% names(table)) {
    table[[unlisted_heading]] <- "unobserved"
  }
  list(
    table = structure(
      table,
      ids = attr(first, "ids"), matrix = attr(first, "matrix")
    ),
    file_rows = unlist(lapply(found, `[[`, "file_rows"), use.names = FALSE),
    filtered = found[[1L]]$filtered, across = found[[1L]]$across
  )
}
