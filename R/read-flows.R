#' Read flows of migrants from a file
#'
#' Reads an origin-destination table as a statistical office publishes it or a
#' spreadsheet saves it. A note says what was decided. Where the file can be
#' read in two ways, an error names the argument that settles it.
#'
#' Reading has two stages. [read_flow_table()] turns the file into one long
#' table, and its page describes the files and layouts that it knows.
#' [migration_flows()] then checks that table. `read_flows()` does both; take
#' them one at a time to look at the table or to mend it.
#'
#' @inheritSection migration_flows Years, ages and sexes
#' @inheritSection migration_flows What is not a zone
#' @inheritSection migration_flows Labels and zones
#' @inheritParams read_flow_table
#' @inheritParams migration_flows
#' @param zones `NULL`, a [migration_zones()] object, a data frame as for
#'   [migration_flows()], or the path of a file for [read_zones()].
#' @param neighbours `NULL`, or the zones' neighbours: a data frame as for
#'   [migration_zones()], or the path of a table with two columns of ids.
#' @param origin,destination,flow Headings or positions of the columns, as in
#'   [read_flow_table()]. Several for `flow` are added up, unless `groups` keeps
#'   them apart.
#' @param absent String: what a pair that the file does not list is, `"zero"` or
#'   `"unobserved"`. By default it is zero, unless the file has remainder rows,
#'   covers few of its zones as origins or destinations, or is a matrix that
#'   lacks rows or columns.
#' @return A [migration_flows()] object, or with `groups` a set of them.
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
                       delimiter = NULL, encoding = NULL, groups = NULL,
                       partial = c("unobserved", "published"), crosswalk = NULL,
                       distance = NULL) {
  rlang::check_dots_empty()
  reading <- new_reading(path, encoding, delimiter, decimal)
  if (!is.null(absent)) check_choice(absent, c("zero", "unobserved"))
  job <- new_flow_job(list(
    zones = zones, origin = "origin", destination = "destination",
    flow = "flow", absent = absent, missing = "unobserved", groups = groups,
    where = where, sum_over = sum_over, partial = partial, keep = keep,
    drop = drop, crosswalk = crosswalk, distance = distance, zero = zero,
    unobserved = unobserved
  ))
  if (is.character(zones)) {
    job$zones <- read_group_zones(check_file(zones), job$groups)
  }
  if (!is.null(neighbours)) {
    job$zones <- add_group_neighbours(job$zones, neighbours, encoding)
  }
  found <- read_long_flows(reading, sheet, list(
    zones = job$zones, origin = origin, destination = destination, flow = flow,
    origins = origins, header = header, where = job$where, keep = job$keep,
    blanks_dropped = "" %in% job$drop, all_sheets = "sheet" %in% job$groups
  ))
  job <- adopt_reading(job, reading, found)
  if (is.numeric(sum_over)) job$sum_over <- found$headings[sum_over]
  if (length(flow) > 1L) job$across <- found$across
  flows <- flows_from_long(found$table, job)
  report_reading(reading, describe_flows(flows))
  flows
}

# What the first stage knows and the table cannot say.
adopt_reading <- function(job, reading, found) {
  job[c("path", "log")] <- reading[c("path", "log")]
  job[c("file_rows", "heading")] <- list(found$file_rows, found$heading)
  job$where <- job$where[!names(job$where) %in% found$filtered]
  if (is.null(found$written)) {
    return(job)
  }
  # A file from write_results() lists nothing but zones.
  ids <- levels(found$table$origin)
  job$keep <- union(job$keep, setdiff(ids, job$drop))
  if (length(c(job$groups, job$where, job$sum_over)) == 0L) {
    job$groups <- found$written$groups
  }
  whole <- length(c(job$drop, job$where, job$crosswalk)) == 0L &&
    all(found$written$groups %in% job$groups)
  if (whole && is.null(job$zones) && found$written$zoned) {
    job$zones <-
      read_group_zones(reading$path, job$groups, sheet = "zones", keep = ids)
  }
  job
}
