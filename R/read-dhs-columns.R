# From a file or data frame to its columns, by role.

# The women's variables for each role, in order of preference.
dhs_variables <- list(
  childhood = "v103", previous = "v105", current = c("v025", "v102"),
  years = "v104", moved = character(), age = "v012", weight = "v005",
  cluster = c("v021", "v001"), stratum = c("v022", "v023"), resident = "v135",
  region = "v105a", survey = c("v000", "surveyid", "sample"), sex = character(),
  year = "v007", id = "caseid"
)

is_dhs_name <- function(name) grepl("^m?v[0-9]{3}a?$", name, ignore.case = TRUE)

#' Everybody in one data frame, with the `reason` for leaving them out
#'
#' @param name String: the user's name for the survey, or "".
#' @param fallback String: its name if it has no code either.
#' @param options List of `read_dhs()`'s checked arguments and its `call`.
#' @noRd
read_dhs_source <- function(data, name, fallback, options) {
  call <- options$call
  check_data_frame(data, "x", call)
  men <- is_mens_recode(names(data), options$columns)
  options$columns$sex <- options$columns$sex %||% dhs_sex_column(data, options)
  survey <- dhs_columns(data, "survey", men, options)$survey
  code <- if (!is.null(survey)) {
    as_id(dhs_values(survey$values), survey$name, call)
  }
  people <- dhs_respondents(data, men, options)
  if (!is.null(code) && is.null(options$columns$survey)) {
    code <- tell_surveys_apart(code, data, people, men, options)
  }
  label <- code %||% fallback
  if (nzchar(name)) {
    label <- if (length(unique(code)) > 1L) paste(name, code) else name
  }
  label <- rep_len(label, nrow(data))
  standard <- isTRUE(is_dhs_name(survey$name))
  country <- if (standard) substr(code, 1L, 2L) else label
  kept <- lapply(rlang::set_names(options$keep %||% character()), function(k) {
    dhs_values(get_column(data, k, "keep", call))
  })
  # Surveys stacked in one table may have asked different questions.
  rows <- unname(split(seq_along(label), match(label, label)))
  parts <- lapply(rows, function(own) {
    columns <- dhs_columns(data, names(dhs_variables), men, options, own)
    classify_dhs_answers(columns, label[own[1L]], men, options)
  })
  answers <- take_rows(data.table::rbindlist(parts), order(unlist(rows)))
  check_one_row_each(data, people, list(label, answers$sex), call)
  list2DF(c(list(country = country, survey = label), answers, kept))
}

is_mens_recode <- function(names, columns) {
  given <- unlist(columns)
  if (any(is_dhs_name(given))) {
    return(any(grepl("^mv", given[is_dhs_name(given)], ignore.case = TRUE)))
  }
  found <- function(prefix) any(tolower(names) %in% paste0(prefix, c(103:105)))
  if (found("v") && found("mv")) {
    inform_migrata("read", c(
      "The data hold women's and men's answers; the women's were read.",
      i = "For the men's, set {.code columns = c(childhood = \"mv103\")}."
    ))
  }
  found("mv") && !found("v")
}

#' The columns that hold some answers, by role
#'
#' @return For each role that has one, a list of its `name` and its `values` in
#'   `rows`.
#' @noRd
dhs_columns <- function(data, roles, men, options, rows = seq_len(nrow(data))) {
  variables <- c(dhs_variables, sample = "v020")
  if (!all(c("rural", "urban") %in% names(options$places$lookup))) {
    variables$current <- "v026"
  }
  if (!is.null(options$columns$moved)) variables$years <- character()
  columns <- lapply(rlang::set_names(c(roles, "sample")), function(role) {
    standard <- variables[[role]]
    if (men) standard <- sub("^(v[0-9]|caseid)", "m\\1", standard)
    names <- options$columns[[role]] %||%
      names(data)[stats::na.omit(match(standard, tolower(names(data))))]
    found <- lapply(names, function(name) {
      column <- atomic_column(data, name, "columns", options$call)
      values <- if (is.object(column) && !is.factor(column)) {
        unlabelled(plain_numbers(column))[rows]
      } else {
        column[rows]
      }
      attr(values, "labels") <- value_labels(column)
      if (!all(is_blank(values))) list(name = name, values = values)
    })
    found <- Filter(Negate(is.null), found)
    # Some surveys fill the sampling unit with one value.
    varied <- function(x) role == "cluster" && length(unique(x$values)) > 1L
    Find(varied, found) %||% Find(is.list, found)
  })
  Filter(Negate(is.null), columns)
}

#' A column with its labels in place of its codes
#' @noRd
dhs_values <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  x <- plain_numbers(x)
  if (is.factor(x)) {
    return(as.character(x))
  }
  if (is.null(labels)) {
    return(if (inherits(x, "Date")) x else as.vector(unclass(x)))
  }
  x <- as.vector(unclass(x))
  text <- names(labels)[match(x, labels)]
  if (all(is.na(text))) x else ifelse(is.na(text), as.character(x), text)
}
