# Telling apart the samples in one table, and refusing repeated respondents.

# Columns without a role, which show what a row is.
dhs_clues <- c("v002", "v003", "bidx", "bord", "midx", "sex", "gender")

dhs_clue <- function(data, names) {
  names(data)[tolower(names(data)) %in% names]
}

#' A table as a list of one, or of two if women's rows lie above men's
#' @noRd
split_dhs_sexes <- function(data, options) {
  columns <- lapply(c("v025", "mv025"), dhs_clue, data = data)
  if (any(lengths(columns) != 1L) ||
        any(is_dhs_name(unlist(options$columns)))) {
    return(list(data))
  }
  women <- !is_blank(data[[columns[[1L]]]])
  men <- !is_blank(data[[columns[[2L]]]])
  if (any(women & men) || !any(women) || !any(men)) {
    return(list(data))
  }
  named <- function(prefix) {
    grepl(paste0("^", prefix, "[0-9]{3}"), names(data), TRUE)
  }
  data <- as.data.frame(data)
  part <- function(rows, columns) {
    list2DF(lapply(data[columns], function(x) {
      `mostattributes<-`(x[rows], attributes(x))
    }))
  }
  list(part(!men, !named("mv")), part(men, !named("v")))
}

# The DHS weights women and men on different scales, so its sexes are kept
# apart. Other surveys may pool them.
dhs_sex_column <- function(data, options) {
  column <- dhs_clue(data, c("sex", "gender"))[1L]
  if (is.na(column) || length(unique(data[[column]])) < 2L) {
    return(NULL)
  }
  if (any(is_dhs_name(options$columns$previous %||% names(data)))) {
    inform_migrata("read", "Kept women and men apart by {.field {column}}.")
    return(column)
  }
  columns <- c(unlist(options$columns), sex = column)
  warn_migrata("pooled", c(
    "Women and men were pooled, which is right only if their weights are on one
     scale.",
    i = paste0("To keep them apart, give ", advised(columns = columns), ".")
  ))
  NULL
}

# Each row's respondent, as text, or NULL if nothing identifies them.
dhs_respondents <- function(data, men, options) {
  id <- dhs_columns(data, "id", men, options)$id
  line <- dhs_clue(data, paste0(if (men) "m", c("v001", "v002", "v003")))
  if (!is.null(id)) {
    plain_text(as.vector(id$values))
  } else if (length(line) == 3L) {
    do.call(paste, lapply(unname(as.list(data)[line]), plain_text))
  }
}

#' Survey codes, with a year or id added where one code covers several surveys
#'
#' Fieldwork may run for up to three years, but not with a year's break, and not
#' with the same ids in different years.
#' @noRd
tell_surveys_apart <- function(code, data, people, men, options) {
  named <- dhs_clue(data, c("surveyid", "sample"))
  year <- dhs_columns(data, "year", men, options)$year$values
  year <- if (!is.null(year)) full_years(
    suppressWarnings(as.double(paste(year)))
  )
  for (rows in split(seq_along(code), code)) {
    part <- if (length(named) > 0L) dhs_values(data[[named[1L]]])[rows]
    years <- sort(unique(year[rows]))
    if (length(unique(part)) < 2L && length(years) > 1L && !anyNA(year[rows])) {
      starts <- years[c(TRUE, diff(years) > 1)]
      part <- starts[findInterval(year[rows], starts)]
      repeats <- function(by) anyDuplicated(paste(people[rows], by))
      if (!is.null(people) && repeats(part) > 0L && repeats(year[rows]) == 0L) {
        part <- year[rows]
      } else if (any(year[rows] - part > 2)) {
        warn_migrata("pooled", c(
          "{.val {code[rows[1L]]}} covers {name_some(years)} as one survey.",
          i = "If it is several, name a column that tells them apart as
               {.field survey} in {.arg columns}."
        ))
      }
    }
    if (length(unique(part)) > 1L) {
      inform_migrata("read", "{.val {code[rows[1L]]}} holds several surveys,
        which were kept apart: {name_some(sort(unique(part)))}.")
      code[rows] <- paste(code[rows], part)
    }
  }
  code
}

#' @param samples List of vectors that say to which sample each row belongs.
#' @noRd
check_one_row_each <- function(data, people, samples, call) {
  births <- dhs_clue(data, c("bidx", "bord", "midx"))
  if (length(births) > 0L) {
    abort_migrata("recode", c(
      "The rows are births, not respondents: the data have {.field {births}}.",
      x = "Mothers would count once per child, and other women not at all.",
      i = "Read the women's recode (IR) or the men's (MR)."
    ), call = call)
  }
  known <- !is_blank(people)
  keys <- do.call(paste, c(samples, list(people)))
  abort_rows(
    known & keys %in% keys[known & duplicated(keys)], "duplicate",
    "A respondent appears more than once",
    "Read the women's recode (IR) or the men's (MR). If samples are stacked,
     name the columns that tell them apart as {.field survey} or {.field sex} in
     {.arg columns}.",
    call = call
  )
}
