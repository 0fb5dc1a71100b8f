# Years, quarters, months and dates as people spell them.

#' A coded column of times, whose `values` are numbers, dates or an ordered
#' factor, and `NA` where blank
#'
#' @param columns Character vector: one column, or the year, then the month or
#'   quarter, then perhaps the day.
#' @param design List with the `unit` and the `date_format`.
#' @param blank Function of text: does it stand for no time?
#' @noRd
time_column <- function(data, columns, arg, design, call, blank = is_blank) {
  several <- is.character(columns) && length(columns) %in% 2:3
  coded <- coded_column(if (several) {
    join_time_columns(data, columns, arg, call)
  } else {
    atomic_column(data, columns, arg, call)
  })
  x <- coded$values
  none <- is_blank(x)
  if (!inherits(x, c("Date", "POSIXt"))) {
    none <- none | blank(plain_text(x)) | is_placeholder(plain_text(x))
  }
  stata <- attr(coded$column, "format.stata", exact = TRUE)
  times <- spelt_times(
    x[!none], design$unit, if (!several) design$date_format, stata, call
  )
  if (is.numeric(times) && is_time_ago(columns[1L])) times <- -abs(times)
  coded$values <- times[match(seq_along(x), which(!none))]
  bad <- !none & is.na(coded$values)
  abort_values(
    coded, bad, c("time", if (arg == "end") "range" else "missing"),
    "{.arg {columns}} holds no times where it has {name_some(x[bad], 3L)}",
    "Give numbers, dates or an ordered factor, or say how dates are written in
     {.arg date_format}.",
    call = call
  )
  coded
}

# Text that spells year, month and day in that order.
join_time_columns <- function(data, columns, arg, call) {
  parts <- lapply(columns, function(column) {
    coded <- coded_column(atomic_column(data, column, arg, call))
    plain_text(coded$values)[value_of_row(coded)]
  })
  # The year may have been named last.
  if (!any(has_pattern(unique(parts[[1L]]), "^[0-9]{4}$"))) {
    parts <- rev(parts)
  }
  none <- is_blank(parts[[1L]])
  if (length(columns_headed(columns, "quarter")) > 0L) {
    parts[[2L]] <- paste0("Q", gsub("[^0-9]", "", parts[[2L]]))
  }
  replace(do.call(paste, c(parts, sep = "/")), none, NA)
}

is_time_ago <- function(headings) {
  has_pattern(fold_heading(gsub("([0-9]+)", " \\1 ", headings)), any_word(
    "[a-z]*ago(?<!chicago|santiago)|earlier|before|prior|back|lag|hace|atras",
    "vor|il y a"
  ))
}

#' Times as numbers, dates or an ordered factor, with `NA` for the unreadable
#'
#' @param format `NULL`, or the user's format for `strptime()`.
#' @param stata `NULL`, or Stata's display format.
#' @noRd
spelt_times <- function(x, unit, format = NULL, stata = NULL, call = NULL) {
  if (inherits(x, c("Date", "POSIXt"))) {
    return(x)
  }
  if (is.numeric(x) && isTRUE(grepl("^%-?t[mqh]", stata))) {
    months <- c(m = 1, q = 3, h = 6)[[sub("^%-?t(.).*", "\\1", stata)]]
    return(.Date(period_start(12 * 1960 + months * x, "month")))
  }
  if (!is.null(format)) {
    return(formatted_dates(trimws(plain_text(x)), format))
  }
  if (is.logical(x)) {
    return(rep(NA_real_, length(x)))
  }
  numbers <- if (is.numeric(x)) x else suppressWarnings(as.double(paste(x)))
  if (!anyNA(numbers)) {
    return(numbered_times(as.double(numbers)))
  }
  text <- sub("[ T][0-9]{1,2}:[0-9]{2}.*$", "", trimws(plain_text(x)))
  distinct <- unique(text)
  times <- worded_times(distinct, unit, call)[match(text, distinct)]
  if (is.ordered(x) && (anyNA(times) || is.numeric(times))) x else times
}

formatted_dates <- function(text, format) {
  # A workbook's own dates have been spelt year first, whatever it displays.
  own <- has_pattern(text, "^[0-9]{4}-[0-9]{2}-[0-9]{2}$") &
    !startsWith(format, "%Y")
  if (format == "excel") {
    days <- as.Date("1899-12-30") + floor(
      suppressWarnings(as.double(chartr(",", ".", text)))
    )
    return(replace(days, own, as.Date(text[own], "%Y-%m-%d")))
  }
  day <- grepl("%[deFjDx]", format)
  dates <- as.Date(
    paste0(text, if (!day) " 1"), paste0(format, if (!day) " %d")
  )
  dates[own] <- as.Date(text[own], "%Y-%m-%d")
  # "%Y" accepts a year of two digits, as the first century.
  replace(dates, which(dates < as.Date("1000-01-01")), NA)
}

# Numbers such as 201903 and 20190331 are dates.
numbered_times <- function(times) {
  packed <- "^(19|2[0-9]|99)[0-9]{2}(0[1-9]|1[0-2])([0-3][0-9])?$"
  text <- plain_text(times)
  if (length(text) == 0L || !all(has_pattern(text, packed))) {
    return(replace(times, !is.finite(times), NA))
  }
  as.Date(substr(paste0(text, "01"), 1L, 8L), "%Y%m%d")
}

# 2012.5 is the middle of 2012.
decimal_dates <- function(years) {
  first <- function(year) period_start(floor(year), "year")
  days <- first(years + 1) - first(years)
  # Months written as twelfths must not slip into the month before.
  months <- round(12 * years)
  .Date(ifelse(
    abs(12 * years - months) < 0.05, period_start(months, "month"),
    first(years) + floor(days * (years %% 1))
  ))
}

worded_times <- function(text, unit, call) {
  if (unit == "year" && is_year_span(text)) {
    return(full_years(as.double(sub("[^0-9].*", "", text))))
  }
  if (all(has_pattern(text, "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"))) {
    return(as.Date(text, "%Y-%m-%d"))
  }
  words <- gsub(
    "(?<=[0-9])(st|nd|rd|th|er)\\b", "", fold_text(text), perl = TRUE
  )
  words <- gsub("\\b(de|of) ", "", words, perl = TRUE)
  number <- suppressWarnings(as.double(gsub("[^0-9]", "", words)))
  now <- has_pattern(words, only_word("now|today|current|present"))
  if (all(now | has_pattern(words, "^[0-9]+ years? (ago|earlier|before)$"))) {
    return(ifelse(now, 0, -number))
  }
  if (all(has_pattern(words, "^((wave|round|w) ?[0-9]+|[0-9]{4}|[^0-9]*)$"))) {
    return(number)
  }
  if (any(has_pattern(words, "^(winter [0-9]{4}|[0-9]{4} winter)$"))) {
    warn_migrata("time", "Took each winter as the start of its year.")
  }
  # "Winter 2019/20" lies in 2020.
  turn <- has_pattern(words, "^winter [0-9]{4} [0-9]{2,4}$")
  words[turn] <- paste("winter", as.double(substr(words[turn], 8L, 11L)) + 1)
  parts <- lapply(
    regmatches(words, gregexpr("[0-9]+|[a-z]+", words)), date_parts
  )
  parts <- matrix(unlist(parts), ncol = 4L, byrow = TRUE)
  either <- parts[, 4L] %in% 1
  if (month_comes_first(parts[either, , drop = FALSE], text[either], call)) {
    parts[either, 2:3] <- parts[either, 3:2]
  }
  as.Date(paste(parts[, 1L], parts[, 2L], parts[, 3L]), "%Y %m %d")
}

# "2018-19", "2018/2019" or "98/99". One alone, as "2010-11", could be a month.
is_year_span <- function(text) {
  span <- "^([0-9]{2}|[0-9]{4})[-/._\u2013]([0-9]{2}|[0-9]{4})$"
  if (!all(has_pattern(text, span))) {
    return(FALSE)
  }
  year <- function(which) as.double(sub(span, which, text))
  all((year("\\2") - year("\\1")) %% 100 == 1) &&
    (length(text) > 1L || !has_pattern(text, "^[0-9]{4}.(0[1-9]|1[0-2])$"))
}

this_year <- function() as.POSIXlt(Sys.Date())$year + 1900

# A year of two digits is the latest such year that has begun.
full_years <- function(years) {
  ifelse(years < 100, this_year() - (this_year() - years) %% 100, years)
}

#' @param tokens Character vector: the numbers and words of one date.
#' @return Year, month, day, and 1 if month and day might be the other way
#'   round. `NA` where it is no date.
#' @noRd
date_parts <- function(tokens) {
  digits <- has_digits_only(tokens)
  is_year <- digits & nchar(tokens) == 4L
  year <- as.numeric(tokens[is_year])
  numbers <- as.numeric(tokens[digits & !is_year])
  word <- tokens[!digits]
  if (length(year) != 1L || length(word) > 1L || !length(tokens) %in% 2:3) {
    return(rep(NA_real_, 4L))
  }
  if (length(word) == 0L) {
    unsure <- length(numbers) == 2L && !is_year[1L]
    return(c(year, c(if (unsure) rev(numbers) else numbers, 1)[1:2], unsure))
  }
  months <- c(m = 1, q = 3, t = 3, h = 6, s = 6)[word]
  if (!is.na(months)) {
    return(c(year, months * (numbers[1L] - 1) + 1, 1, 0))
  }
  month <- which(vapply(month_words, has_pattern, logical(1), text = word))
  c(year, month[1L], c(numbers, 1)[1L], 0)
}

month_words <- c(
  "^(jan|ene|winter)", "^fe[bv]", "^(mar|mrz|maerz)", "^(apr|abr|avr|spring)",
  "^ma[iy]", "^(jun|juin)", "^(jul|juil|summer)", "^(aug|ago|aou)", "^se[pt]",
  "^(o[ck]t|out|autumn|fall)", "^nov", "^(de[cz]|dic)"
)

# `parts` has been filled as if the day came first.
month_comes_first <- function(parts, text, call) {
  if (any(parts[, 3L] > 12) || all(parts[, 2L] == parts[, 3L])) {
    return(FALSE)
  }
  if (any(parts[, 2L] > 12)) {
    return(TRUE)
  }
  example <- text[parts[, 2L] != parts[, 3L]][1L]
  mark <- substr(gsub("[0-9]", "", example), 1L, 1L)
  # Nobody puts the month first between dots.
  if (mark == ".") {
    return(FALSE)
  }
  abort_migrata("time", c(
    "Dates such as {.val {example}} could have the day or the month first.",
    i = "If the day, give {.code date_format = \"%d{mark}%m{mark}%Y\"}.",
    i = "If the month, give {.code date_format = \"%m{mark}%d{mark}%Y\"}."
  ), call = call)
}
