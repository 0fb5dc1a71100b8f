#' Read the migration answers of a survey
#'
#' Reads the women's or men's recode of a Demographic and Health Survey (DHS),
#' or any other survey whose columns you name. It keeps the respondents whose
#' answers can be used and counts the rest.
#'
#' @section Columns:
#' Men's variables have the prefix `m`, and letter case does not matter.
#'
#' | Role | DHS | Content |
#' |---|---|---|
#' | `childhood` | v103 | Type of place in childhood |
#' | `previous` | v105 | Type of place before the last move |
#' | `current` | v025, or v026 if urban places are split | Type of place now |
#' | `years` | v104 | Years lived here, or "always" |
#' | `moved` | | `TRUE` or 1 for those who ever moved, in place of `years` |
#' | `age` | v012 | Age in years |
#' | `weight` | v005, divided by a million | Sample weight |
#' | `cluster` | v021 or v001 | Primary sampling unit |
#' | `stratum` | v022 or v023 | Sampling stratum |
#' | `resident` | v135 | Usual resident or visitor |
#' | `region` | v105a | Previous region, used only to find moves from abroad |
#' | `survey`, `sex` | v000, and the prefix | Kept apart in [dhs_shares()] |
#' | `year` | v007 | Tells apart surveys that share a code |
#' | `id` | caseid | Shows a respondent who is repeated |
#'
#' Value labels are read first, because codes vary by country. The standard
#' codes apply only to values without a label in columns with DHS names. A place
#' that is not recognised is an error.
#'
#' The DHS has rarely asked the childhood question since its fifth phase. Such a
#' survey is read with a note. It gives the last moves by type, but no paths.
#'
#' @section Samples in one table:
#' Surveys are told apart by v000, by a column `SurveyId` or `SAMPLE`, and by
#' v007 where the years have a break or reuse respondents' ids. Stacked women
#' and men are told apart by their prefixes or by a column `sex`. A births
#' recode, or any table that repeats a respondent, is refused.
#'
#' @section Who is left out:
#' Each respondent counts under the first reason that applies.
#' * `age`: outside `ages`.
#' * `visitor`: not a usual resident.
#' * `abroad`: the childhood or previous place is in another country.
#' * `inconsistent`: marked so, has lived here longer than their age, or never
#'   moved but gives another type of place for childhood.
#' * `missing`: lacks an answer that is needed. Those who never moved need no
#'   previous place, and those who name one need no `years` unless `from_age` is
#'   set.
#'
#' @param x The path of a Stata (`.dta`), SPSS (`.sav`, `.zsav`, `.por`), SAS
#'   (`.sas7bdat`, `.xpt`) or CSV file or of the zip archive that holds it, or a
#'   data frame with codes, factors or labelled columns. Or a vector or list of
#'   these, whose names then name the surveys.
#' @param ages Two numbers, the youngest and oldest age kept, or `NULL` for all.
#' @param places `"rural_urban"` counts capitals, cities and towns as urban.
#'   `"size"` keeps `capital`, `city`, `town` and `countryside` apart. Or a
#'   named list with the values of each place type: those four words, labels or
#'   codes.
#' @param columns `NULL` or a character vector of column names, named by role.
#' @param codes `NULL` or a named list of further codes or labels with a special
#'   meaning: `always`, `visitor` and `missing_years` in `years`; `abroad` and
#'   `missing_place` in the places; `abroad_region` in `region`. Without `years`
#'   or `moved`, `always` is looked for in `previous`.
#' @param keep `NULL` or a character vector of other columns to keep, for `by`.
#' @param from_age Number: moves made before this age are not counted. The
#'   default counts all, as the paper does, so someone brought to a village as
#'   an infant looks like a returnee. 12 counts only moves after childhood.
#' @param reclassified Flag: keep those who never moved but give another type of
#'   place for childhood, as stayers in their current type? Their place may have
#'   grown.
#' @return A data frame of class `dhs_answers` with a row per respondent:
#'   `country`, `survey`, `sex`, `stratum`, `cluster`, `weight`, `age`, the
#'   factors `childhood`, `previous` and `current`, `moved`, and `keep`. Its
#'   attribute `"left_out"` counts respondents by survey, sex and reason.
#' @examplesIf requireNamespace("haven", quietly = TRUE)
#' # A simulated survey in the DHS layout.
#' file <- system.file("extdata", "simulated_dhs.dta", package = "migrata")
#' answers <- read_dhs(file)
#' attr(answers, "left_out")
#' fit_migration_paths(answers)
#'
#' # Any other survey.
#' other <- data.frame(
#'   at_12 = c("farm", "farm", "town"), now = c("farm", "town", "town"),
#'   before = c("never moved", "farm", "town")
#' )
#' read_dhs(
#'   other,
#'   ages = NULL, places = list(rural = "farm", urban = "town"),
#'   columns = c(childhood = "at_12", previous = "before", current = "now"),
#'   codes = list(always = "never moved")
#' )
#' @export
read_dhs <- function(x, ages = c(25, 49), places = "rural_urban",
                     columns = NULL, codes = NULL, keep = NULL, from_age = 0,
                     reclassified = FALSE) {
  call <- rlang::current_env()
  check_dhs_options(ages, columns, codes, keep)
  check_number(from_age, 0, 100)
  check_flag(reclassified)
  options <- list(
    ages = ages, places = read_dhs_places(places), columns = as.list(columns),
    codes = lapply(codes, dhs_key), keep = keep, from_age = from_age,
    reclassified = reclassified, call = call
  )
  sources <- if (is.data.frame(x)) list(x) else x
  usable <- function(one) is.data.frame(one) || rlang::is_string(one)
  if (!(is.list(sources) || is.character(sources)) || length(sources) == 0L ||
        !all(vapply(sources, usable, logical(1)))) {
    abort_argument(
      x, "a file's path, a data frame or a list of them", "x", call
    )
  }
  parts <- unlist(recursive = FALSE, Map(function(source, name) {
    tables <- list(survey = source)
    if (is.character(source)) tables <- read_dhs_files(source, options)
    unlist(recursive = FALSE, Map(function(table, file) {
      lapply(
        split_dhs_sexes(table, options), read_dhs_source, name, file, options
      )
    }, tables, names(tables)))
  }, sources, rlang::names2(sources)))
  check_dhs_sources(parts)
  everyone <- as.data.frame(data.table::rbindlist(unname(parts)))
  left_out <- count_left_out(everyone)
  answers <- take_rows(
    everyone[names(everyone) != "reason"], is.na(everyone$reason)
  )
  report_left_out(left_out)
  new_dhs_answers(answers, left_out)
}

new_dhs_answers <- function(answers, left_out = NULL) {
  structure(
    answers, left_out = left_out, class = c("dhs_answers", "data.frame")
  )
}

dhs_answer_columns <- c(
  "country", "survey", "sex", "stratum", "cluster", "weight", "age",
  "childhood", "previous", "current", "moved", "reason"
)

check_dhs_options <- function(ages, columns, codes, keep, call = caller_env()) {
  pair <- is.numeric(ages) && length(ages) == 2L && isTRUE(diff(ages) >= 0)
  if (!is.null(ages) && !pair) {
    abort_argument(ages, "NULL or a youngest and an oldest age", "ages", call)
  }
  check_named <- function(x, valid, known, expected, arg) {
    if (!is.null(x) && (!valid || anyDuplicated(names(x)))) {
      abort_argument(x, expected, arg, call)
    }
    match_ids(rlang::names2(x), known, name_some(known, Inf), arg, call)
  }
  check_named(
    columns, is.character(columns) && !anyNA(columns), names(dhs_variables),
    "column names, named by role", "columns"
  )
  check_named(
    codes, is.list(codes) && all(vapply(codes, is.atomic, logical(1))),
    c(
      "always", "visitor", "missing_years", "abroad", "missing_place",
      "abroad_region"
    ),
    "a named list of codes or labels", "codes"
  )
  if (!is.null(keep) && (!is.character(keep) || anyNA(keep))) {
    abort_argument(keep, "NULL or column names", "keep", call)
  }
  taken <- intersect(keep, dhs_answer_columns)
  if (length(taken) > 0L) {
    abort_migrata("column", c(
      "The result has its own {name_some(taken)}.",
      i = "Give that column its role in {.arg columns}, or rename it."
    ), call = call)
  }
}

check_dhs_sources <- function(parts, call = caller_env()) {
  labels <- unlist(lapply(parts, function(part) {
    unique(paste(part$survey, part$sex, sep = ", "))
  }))
  if (anyDuplicated(labels)) {
    abort_migrata("duplicate", c(
      "More than one element of {.arg x} holds
       {name_some(unique(labels[duplicated(labels)]))}.",
      i = "If they are different surveys, give the elements distinct names."
    ), call = call)
  }
}

dhs_reasons <- c("age", "visitor", "abroad", "inconsistent", "missing")

count_left_out <- function(everyone) {
  counts <- lapply(rlang::set_names(dhs_reasons), function(reason) {
    everyone$reason %in% reason
  })
  counts <- c(
    list(read = rep(1, nrow(everyone)), kept = is.na(everyone$reason)), counts
  )
  sum_rows(everyone[c("survey", "sex")], counts)
}

report_left_out <- function(counts, call = caller_env()) {
  totals <- colSums(counts[dhs_reasons])
  reasons <- paste(format_count(totals), dhs_reasons)[totals > 0]
  left <- if (any(totals > 0)) "Left out: {toString(reasons)}."
  if (any(counts$kept == 0)) {
    abort_migrata("empty", c(
      "No respondent can be
       used{for_groups(counts[c('survey', 'sex')], counts$kept == 0)}.",
      i = left
    ), call = call)
  }
  inform_migrata("read", c(
    "Kept {format_count(sum(counts$kept))} of {format_count(sum(counts$read))}
     respondents.",
    i = left
  ))
}

#' @export
print.dhs_answers <- function(x, ...) {
  print_finding(paste("Migration answers of", format_people(nrow(x))))
  print_table(utils::head(as.data.frame(x)), 3L)
  counts <- attr(x, "left_out")
  if (!is.null(counts) && sum(counts$kept) == nrow(x)) {
    print_finding("Respondents read, kept, and left out by reason")
    print_table(counts)
  }
  invisible(x)
}
