# Checks what downscale_flows() is given, and puts it in the engine's order.

downscale_given <- c(
  table = "the coarse table alone", inside = "the moves inside each unit",
  outflow = "each zone's departures", inflow = "each zone's arrivals",
  both = "each zone's departures and arrivals"
)

#' @return A list of the `zones` sorted by unit and id, and their ids as
#'   `listed`; the `units`' ids and `labels`, and each zone's `unit`; the
#'   `coarse` matrix, `NA` where it is unknown; `outflow`, `inflow`, `known`
#'   and `earlier`, or `NULL`; and which of `downscale_given` is `given`.
#' @noRd
downscale_problem <- function(flows, zones, by, outflow = NULL, inflow = NULL,
                              within = "estimate", known = NULL,
                              earlier = NULL, call = caller_env()) {
  zones <- as_zones(zones, c("population", by, outflow, inflow), call = call)
  if (sum(zones$population > 0) < 2L) {
    abort_migrata(
      "population", "At least two zones must have people in them.",
      call = call
    )
  }
  labels <- as_id(zones[[by]], by, call)
  units <- sort_ids(labels)
  check_memory(
    400 * length(units)^2,
    paste("Downscaling from", format_count(length(units)), "units"), call
  )
  rows <- order(labels, zones$id, method = "radix")
  margin <- function(column) {
    if (!is.null(column)) {
      as.double(check_numbers(zones[[column]], 0, arg = column, call = call))
    }
  }
  problem <- list(
    zones = zones[rows, ], listed = zones$id, units = units,
    labels = unit_labels(flows, units), unit = match(labels[rows], units),
    coarse = coarse_matrix(flows, zones, units, by, within, call),
    outflow = margin(outflow)[rows], inflow = margin(inflow)[rows]
  )
  problem$known <- known_pairs(known, problem$zones, call)
  problem$earlier <- earlier_pairs(earlier, problem$zones, call)
  problem$given <- given_totals(outflow, inflow, within)
  settle_totals(problem, call)
}

given_totals <- function(outflow, inflow, within) {
  sides <- c("outflow", "inflow")[c(!is.null(outflow), !is.null(inflow))]
  switch(length(sides) + 1L,
    if (within == "estimate") "table" else "inside",
    sides,
    "both"
  )
}

unit_labels <- function(flows, units) {
  zones <- flow_zones(flows)
  labels <- if (!is.null(zones)) zone_labels(zones)[match(units, zones$id)]
  if (is.null(labels)) units else ifelse(is.na(labels), units, labels)
}

coarse_matrix <- function(flows, zones, units, by, within, call) {
  if (!all(flows$ids %in% units) && all(flows$ids %in% zones$id)) {
    abort_migrata("unmatched", c(
      "{.arg flows} connects the zones themselves, not their {.field {by}}.",
      i = "Add them up with {.fn aggregate_flows}."
    ), call = call)
  }
  among <- paste0("the zones' `", by, "`")
  at <- match_ids(flows$ids, units, among, "flows", call)
  absent <- units[-at]
  if (length(absent) > 0L) {
    inform_migrata("unobserved", c(
      "{.arg flows} does not mention {name_some(absent)}.",
      i = "Their flows are estimated, not taken as zero."
    ), ids = absent)
  }
  coarse <- matrix(NA_real_, length(units), length(units))
  coarse[at, at] <- as.matrix(flows)
  if (within == "estimate") {
    diag(coarse) <- NA
  } else if (!any(diag(coarse) > 0, na.rm = TRUE)) {
    abort_migrata("argument", c(
      "{.code within = \"diagonal\"}, but the diagonal of {.arg flows} is
       empty.",
      i = "Leave {.arg within} out to have the moves inside units estimated."
    ), call = call)
  }
  coarse
}

#' The cells of a fine table between different zones, zeros and `NA` included
#'
#' @param flows A `migration_flows` object, or what makes one.
#' @return A data frame of the positions `origin` and `destination` in the
#'   zones, and `flow`.
#' @noRd
fine_cells <- function(flows, zones, arg, call) {
  at <- match_ids(flows$ids, zones$id, arg = arg, call = call)
  n <- length(at)
  cells <- listed_pairs(flows) %||% list(
    origin = rep(seq_len(n), n), destination = rep(seq_len(n), each = n),
    flow = as.vector(as.matrix(flows))
  )
  cells <- take_rows(cells, cells$origin != cells$destination)
  cells$origin <- at[cells$origin]
  cells$destination <- at[cells$destination]
  cells
}

known_pairs <- function(known, zones, call) {
  if (is.null(known)) {
    return(NULL)
  }
  if (is.data.frame(known) || is.matrix(known)) {
    known <- migration_flows(
      known,
      absent = "unobserved", missing = "unobserved"
    )
  }
  cells <- fine_cells(as_flows(known, call = call), zones, "known", call)
  take_rows(cells, !is.na(cells$flow))
}

# Pairs of a zone that the earlier table lacks are unobserved.
earlier_pairs <- function(earlier, zones, call) {
  if (is.null(earlier)) {
    return(NULL)
  }
  earlier <- as_flows(earlier, call = call)
  cells <- fine_cells(earlier, zones, "earlier", call)
  if (!any(cells$flow > 0, na.rm = TRUE)) {
    abort_migrata(
      "empty", "{.arg earlier} has no moves between different zones.",
      call = call
    )
  }
  # Of zeros and unobserved pairs, one kind is listed and the other implied.
  complete <- if (is_dense(earlier)) TRUE else earlier$absent == "zero"
  implied <- if (complete) cells$flow %in% 0 else is.na(cells$flow)
  list(
    cells = take_rows(cells, !implied),
    covered = complete & zones$id %in% earlier$ids
  )
}
