# What no chunk of a table can tell: the waves of the whole of it.

#' Call `use()` on each part of the distinct rows of some columns
#' @noRd
database_distinct <- function(source, columns, use) {
  columns <- unique(columns)
  query <- paste(
    "SELECT DISTINCT", database_names(source$connection, columns), "FROM",
    source$from
  )
  database_stream(source, query, function(chunk) {
    chunk <- rlang::set_names(chunk, columns)
    # The chunks of people will say it all again.
    database_naming(
      suppressMessages(suppressWarnings(use(chunk))), chunk, "", source$call
    )
  })
}

has_place <- function(chunk, column, design, call) {
  coded <- coded_column(atomic_column(chunk, column, "location", call))
  design["lookup"] <- list(NULL)
  code_of_row(code_places(list(coded), design, call)$columns[[1L]]) > 0L
}

#' A wide table's design, without the columns in which nobody has a place
#' @noRd
database_filled_columns <- function(source, design, call) {
  times <- wide_times(design$location, design, call)
  filled <- vapply(design$location, function(column) {
    found <- FALSE
    database_distinct(source, column, function(chunk) {
      found <<- found ||
        any(has_place(chunk, column, database_keep(design), call))
    })
    found
  }, NA)
  if (sum(filled) >= 2L && !all(filled)) {
    note_empty_waves(design$location[!filled])
    design$attributes <- design$attributes %||%
      other_columns(
        source$columns, design_columns(replace(design, "time", NULL))
      )
    design$location <- design$location[filled]
    design$period <- attr(times, "period")
    design$waves <- times[filled]
  }
  design
}

# Without its lookup, a design must still take the locations listed as places.
database_keep <- function(design) {
  replace(design, "keep", list(c(design$keep, design$lookup$location)))
}

#' A long table's design, with the `waves` of a small panel that has a record in
#' each period found
#' @noRd
database_waves <- function(source, design, call) {
  if (length(design$location) > 1L) {
    abort_migrata("waves", "Spells in columns need {.arg waves}.", call = call)
  }
  visits <- design$records == "visits"
  found <- NULL
  columns <- c(design$time, if (visits) design$location)
  database_distinct(source, columns, function(chunk) {
    time <- time_column(chunk, design$time, "time", design, call)
    placed <- TRUE
    if (visits) {
      placed <- has_place(chunk, design$location, database_keep(design), call)
    }
    rows <- rbind(
      found, data.frame(time = time$values[value_of_row(time)], placed = placed)
    )
    rows <- rows[order(rows$placed, rows$time, decreasing = TRUE), ]
    periods <- read_times(rows$time, design$unit)$period
    found <<- rows[!duplicated(periods) & !is.na(periods), ]
  })
  if (is.null(found)) database_abort_empty(call)
  if (nrow(found) == 0L) {
    abort_migrata(
      "missing", "{.arg {design$time}} holds no times.", call = call
    )
  }
  times <- read_times(found$time, design$unit)
  panel <- list(seq_len(nrow(found)), found$time, ifelse(found$placed, "x", NA))
  names(panel) <- paste0(design$time[1L], c(" ", "", "  "))
  sketch <- histories_design(
    names(panel)[1L], names(panel)[2L], names(panel)[3L],
    unit = design$unit, origin = if (!is.null(design$origin)) names(panel)[3L],
    call = call
  )
  sketch[c("records", "stated")] <- list(design$records, TRUE)
  last <- NULL
  if (!is.null(design$end)) {
    database_distinct(source, design$end, function(chunk) {
      end <- time_column(chunk, design$end, "end", design, call, is_open_end)
      end$values[open_ends(end, times$instant, times$dated, design)] <- NA
      design$decimal <<- is_decimal_years(found$time, design, end$values)
      later <- read_times(end$values, design$unit)
      later <- which(
        later$dated == times$dated & later$instant > max(times$instant)
      )
      if (length(later) > 0L) last <<- max(end$values[later], last)
    })
    sketch$end <- paste0(design$time[1L], "   ")
    panel[[sketch$end]] <- rep(last %||% NA, nrow(found))
  }
  design$decimal <- sketch$decimal <- is_decimal_years(found$time, design)
  waves <- histories_reduce(list2DF(panel), sketch, call)$waves
  dated <- times$dated || design$decimal
  design$waves <- if (dated) .Date(period_start(waves, design$unit)) else waves
  if (times$dated) design$latest <- max(times$instant)
  design
}
