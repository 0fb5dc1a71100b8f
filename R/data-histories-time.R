# Times and waves. A wave is a number of periods: the time itself, or
# for dates the years, quarters or months since the start of year 0.

months_in_unit <- c(year = 12L, quarter = 3L, month = 1L)

#' Read distinct times
#'
#' @param x Numbers, dates, an ordered factor, or text that spells them.
#' @return A list: `instant`, numbers or days with `NA` for the unreadable;
#'   their `period`; the period's `unit`; and the flag `dated`.
#' @noRd
read_times <- function(x, unit) {
  if (is.factor(x) || is.character(x)) x <- spelt_times(x, unit)
  if (inherits(x, "POSIXt")) x <- as.Date(format(x, "%Y-%m-%d"))
  dated <- inherits(x, "Date")
  instant <- if (is.logical(x)) rep(NA_real_, length(x)) else as.double(x)
  instant[!is.finite(instant)] <- NA
  period <- instant
  if (dated) {
    instant <- floor(instant)
    day <- as.POSIXlt(.Date(instant))
    period <- (12 * (day$year + 1900) + day$mon) %/% months_in_unit[[unit]]
  } else {
    years <- !is.factor(x) && all(could_be_year(period), na.rm = TRUE)
    unit <- if (years) "year" else "period"
  }
  list(
    instant = instant, period = period, unit = unit, dated = dated,
    levels = levels(x)
  )
}

# The day on which each period starts.
period_start <- function(period, unit) {
  day <- as.POSIXlt(.Date(numeric(length(period))))
  months <- period * months_in_unit[[unit]]
  day$year <- as.integer(months %/% 12 - 1900)
  day$mon <- as.integer(months %% 12)
  as.double(as.Date(day))
}

wave_labels <- function(waves, unit) {
  switch(unit,
    quarter = sprintf("%d-Q%d", waves %/% 4, waves %% 4 + 1),
    month = sprintf("%d-%02d", waves %/% 12, waves %% 12 + 1),
    plain_text(waves)
  )
}

# Adds the `period` of each code, and `unit` and `dated`.
code_times <- function(coded, design, call) {
  column <- design$time
  if (is_decimal_years(coded$values, design)) {
    coded$values <- decimal_dates(coded$values)
  }
  times <- read_times(coded$values, design$unit)
  abort_values(
    coded, is.na(times$instant), "missing",
    "{.arg {column}} is missing or is not a time",
    call = call
  )
  if (!times$dated && design$unit != "year") {
    abort_migrata(
      "argument", "{.arg unit} is for dates, and {.arg {column}} has none.",
      call = call
    )
  }
  if (is.null(times$levels) && is.null(design$waves)) {
    years <- times$period
    if (times$dated) years <- (years * months_in_unit[[design$unit]]) %/% 12
    check_year_numbers(years, column, call)
  }
  coded <- with_codes(coded, times$instant)
  period <- times$period[match(coded$labels, times$instant)]
  c(coded, list(period = period), times[c("unit", "dated", "levels")])
}

# Are these dates written as years with fractions? Waves that are regular parts
# of a year, or lie in different years, are times in their own right.
is_decimal_years <- function(x, design, ends = NULL) {
  if (!is.numeric(x) || !all(could_be_year(x), na.rm = TRUE)) {
    return(FALSE)
  }
  if (is.numeric(ends)) x <- c(x, ends)
  if (isTRUE(design$decimal) || inherits(design$waves, "Date")) {
    return(isTRUE(design$decimal) || any(x %% 1 != 0, na.rm = TRUE))
  }
  x <- unique(x[!is.na(x)])
  irregular <- any(abs(12 * x - round(12 * x)) > 0.05) &&
    anyDuplicated(floor(x)) > 0L && !all(x %in% design$waves)
  any(x %% 1 != 0) &&
    (irregular || design$unit != "year" || design$records != "visits")
}

# Years that would sort into the wrong order, or add a wave that never was.
check_year_numbers <- function(times, column, call) {
  times <- sort(unique(times))
  settle <- "If the times are right, list them in {.arg waves}."
  strays <- stray_years(times)
  if (length(strays) > 0L) {
    abort_migrata("time", c(
      "{.arg {column}} holds years, but also {name_some(strays)}.",
      i = "Correct or remove those records.", i = settle
    ), call = call)
  }
  short <- length(times) > 1L && all(times %in% 0:99)
  if (short && max(diff(times)) >= 50 && diff(range(times)) >= 90) {
    abort_migrata("time", c(
      "{.arg {column}} looks like two-digit years on both sides of 2000, or has
       a code for missing: {name_some(times, 12L)}.",
      i = "Write years in full, so that they fall in order.", i = settle
    ), call = call)
  }
}

# The few of some sorted times that lie far from the years of the rest: a code
# such as 9999, or the 1900 or 1970 that software gives an unknown date.
stray_years <- function(times) {
  far_from <- function(years) {
    strays <- setdiff(times, years)
    if (length(strays) > 0L && length(years) > length(strays) &&
          min(abs(outer(strays, range(years), `-`))) > 4 * diff(range(years))) {
      strays
    }
  }
  years <- times[could_be_year(times)]
  early <- length(times) > 3L && times[2L] - times[1L] >= 25
  far_from(years) %||% if (early) far_from(setdiff(years, times[1L]))
}

could_be_year <- function(x) x >= 1700 & x < 2200

#' The study's waves: those of the design, or else `found`
#' @noRd
choose_waves <- function(found, time, design, call) {
  waves <- found
  if (!is.null(design$waves)) {
    listed <- design$waves
    if (!is.null(time$levels) && (is.factor(listed) || is.character(listed))) {
      listed <- match(as.character(listed), time$levels)
    }
    given <- if (is.atomic(listed)) read_times(listed, design$unit)
    alike <- identical(given$dated, time$dated) ||
      (time$unit == "year" && design$unit == "year")
    if (!alike || is.null(given) || anyNA(given$period)) {
      abort_argument(
        design$waves, "times like those of the data", "waves", call
      )
    }
    waves <- given$period
  }
  waves <- sort(unique(waves))
  if (length(waves) < 2L) {
    abort_migrata("waves", c(
      "Moves can only be seen with two or more waves.",
      i = "Check {.arg time}, {.arg unit} and {.arg waves}."
    ), call = call)
  }
  waves
}

#' What the core needs of records that each fall in one wave
#' @noRd
wave_records <- function(person, time, place, design, call) {
  found <- time$period
  # One person's silence does not show that there was no survey.
  if (is.null(design$waves) && any(place$codes == 0L) &&
        length(person$labels) > 1L) {
    latest <- cpp_histories_latest(time, time, place, length(found))$values
    if (length(unique(found[!is.na(latest)])) > 1L) {
      found <- found[!is.na(latest)]
    }
    note_empty_waves(wave_labels(setdiff(time$period, found), time$unit))
  }
  waves <- choose_waves(found, time, design, call)
  wave_of_time <- match(time$period, waves, nomatch = 0L)
  outside <- 0
  if (any(wave_of_time == 0L)) {
    outside <- sum((wave_of_time == 0L)[code_of_row(time)] & code_of_row(place))
  }
  list(
    person = person, time = time, place = place, waves = waves,
    wave_of_time = wave_of_time, amount = numeric(),
    outside = as.double(outside)
  )
}

note_empty_waves <- function(labels) {
  if (length(labels) > 0L) {
    inform_migrata(
      "empty_waves",
      "Nobody has a place in {name_some(sort_ids(labels))}, so that is no wave."
    )
  }
}
