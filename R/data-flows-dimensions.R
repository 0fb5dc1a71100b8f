# Years, ages, sexes and whatever else a table breaks its flows down by.

dimension_words <- c(
  year = "years?|period|periodo|periode|date|time|tid|anos?|annee|jahr|quarter",
  age = "ages?|aged|edad|idade|alter[a-z]*|alder",
  sex = "sex|sexo|sexe|gender|geschlecht|kjonn|kon"
)

sex_words <- paste(
  "(fe)?males?|(wo)?m[ae]n|m|f|hombres|mujeres|varones|homens|mulheres|hommes",
  "femmes|mannlich|weiblich|manner|frauen|both sexes|ambos (los )?sexos",
  sep = "|"
)

#' Is a column the `"year"`, `"age"` or `"sex"`? `NA` if it is none of them
#'
#' @param labels Character vector of its distinct values.
#' @param heading String.
#' @noRd
dimension_kind <- function(labels, heading = "") {
  heading <- fold_heading(heading)
  named <- vapply(dimension_words, function(words) {
    has_pattern(heading, any_word(words))
  }, NA)
  if (any(named)) {
    return(if (named[["age"]]) "age" else names(which(named))[1L])
  }
  kinds <- label_dimensions(labels)
  parts <- kinds[!is_total_level(labels) | !is.na(kinds)]
  if (length(unique(parts)) == 1L) parts[1L] else NA_character_
}

# The dimension that each label suggests on its own.
label_dimensions <- function(labels) {
  folded <- fold_heading(labels)
  years <- "years?|yrs?|anos?|ans?|jahren?|ar"
  aged <- !is.na(age_bands(labels)$from) & (!has_digits_only(labels)) &
    (has_pattern(labels, "[0-9] ?[-+\u2013] ?([0-9]|$)|^<") |
       has_pattern(folded, any_word(
         dimension_words[["age"]], years, under_words, over_words, "[0-9]+ to"
       )))
  kinds <- rep(NA_character_, length(labels))
  kinds[has_pattern(folded, any_word(sex_words))] <- "sex"
  kinds[aged] <- "age"
  kinds[has_pattern(labels, year_pattern)] <- "year"
  kinds
}

year_pattern <- "(?<![0-9])(1[89]|2[01])[0-9]{2}(?![0-9])"

under_words <- "under|below|less than|menos de|menores de|moins de|unter"

over_words <- "over|above|older|more|plus|mas|mais|alter|mehr"

#' The first and last age of labels such as "15-24", "75+" and "Under 1 year"
#'
#' @return A list of the vectors `from` and `to`; `NA` for other labels.
#' @noRd
age_bands <- function(labels) {
  numbers <- regmatches(labels, gregexpr("[0-9]+", labels))
  from <- as.numeric(vapply(numbers, `[`, "", 1L))
  to <- data.table::fcoalesce(as.numeric(vapply(numbers, `[`, "", 2L)), from)
  single <- lengths(numbers) == 1L
  has <- function(sign, words) {
    single & (has_pattern(labels, sign) |
                has_pattern(fold_text(labels), any_word(words)))
  }
  under <- has("<", under_words)
  to[under] <- from[under] - 1
  from[under] <- 0
  # German's "Alter 5" is an age, and "5 und alter" an open band.
  to[has("[+>]", paste0("(?<!^)(", over_words, ")")) & !under] <- Inf
  valid <- lengths(numbers) %in% 1:2 & from <= 150 & to >= from
  list(from = replace(from, !valid, NA), to = replace(to, !valid, NA))
}

# Labels that say "everybody" and nothing else.
is_total_level <- function(labels) {
  has_pattern(fold_text(labels), among_words(
    paste(
      "(grand )?tota(l|ls|le|is|ux)|all|alle|tous|toutes|tod[oa]s|insgesamt",
      "zusammen|gesamt|ensemble|both|ambos|i alt|totalt|yhteensa",
      sep = "|"
    ),
    paste(
      "persons|people|migrants|movers|moves|ages?|groups?|sexes|sexos?|los|las",
      "edades|years",
      sep = "|"
    )
  ))
}

# The one label that stands for all the others, or nothing.
total_level <- function(labels) {
  total <- is_total_level(labels)
  if (!any(total)) {
    bands <- age_bands(labels)
    total <- bands$from == min(bands$from) & bands$to == max(bands$to)
  }
  if (isTRUE(sum(total) == 1L)) labels[total]
}

#' A column as `codes` into its distinct `labels`, in which missing is `""`
#' @noRd
as_labels <- function(x, call = NULL) {
  if (is.factor(x)) {
    labels <- levels(x)
    x <- unclass(x)
    attr(x, "levels") <- NULL
    if (anyNA(x)) {
      labels <- c(labels, NA)
      x[is.na(x)] <- length(labels)
    }
  } else {
    if (is.object(x)) x <- plain_text(x, call)
    labels <- unique(x)
    x <-
      if (is.character(x)) data.table::chmatch(x, labels) else match(x, labels)
  }
  list(codes = x, labels = replace(plain_text(labels), is.na(labels), ""))
}

#' The columns that `groups`, `sum_over` or `where` name
#'
#' A name may differ from its column's in case and accents, and "year", "age"
#' and "sex" find the one column that holds such values.
#' @noRd
find_dimensions <- function(x, names, arg, job) {
  vapply(names, function(name) {
    others <- setdiff(names(x), c(job$origin, job$destination, job$flow))
    kinds <- function() {
      vapply(others, function(column) {
        labels <- plain_text(utils::head(unique(x[[column]]), 200L))
        dimension_kind(labels, column)
      }, "")
    }
    found <- intersect(name, if (arg == "where") names(x) else others)
    if (length(found) == 0L) {
      found <- others[fold_heading(others) == fold_heading(name)]
    }
    if (length(found) == 0L) found <- others[kinds() %in% tolower(name)]
    if (length(found) != 1L) {
      abort_migrata("column", c(
        "{.arg {arg}} names {name_some(name)}, which is no single column that
         breaks the flows down.",
        i = if (length(others) > 0L) "There are {name_some(others, 12L)}."
      ), call = job$call)
    }
    atomic_column(x, found, arg, job$call)
    found
  }, "")
}

check_where <- function(where, call) {
  if (length(where) > 0L && !(is.vector(where) && rlang::is_named(where))) {
    abort_argument(
      where, "a named list such as list(year = 2020)", "where", call
    )
  }
  as.list(where)
}

#' Which of a column's distinct `labels` does `where` ask for?
#' @noRd
wanted_labels <- function(labels, wanted, column, call) {
  wanted <- as_id(wanted, "where", call)
  # "15+" and "15" differ, though only by a sign.
  key <- if (all(wanted %in% labels)) identity else id_key
  unknown <- wanted[!key(wanted) %in% key(labels)]
  if (length(unknown) > 0L || length(wanted) == 0L) {
    abort_migrata("unmatched", c(
      "No row has {name_some(unknown)} in the column {.val {column}}.",
      i = "{.arg where} can ask for {name_some(labels, 12L)}."
    ), call = call)
  }
  key(labels) %in% key(wanted)
}

# The rows of `x` that `where` asks for.
chosen_rows <- function(x, job) {
  rows <- seq_len(nrow(x))
  for (i in seq_along(job$where)) {
    name <- names(job$where)[i]
    column <- as_labels(x[[name]][rows], job$call)
    used <- tabulate(column$codes, length(column$labels)) > 0L
    used[used] <-
      wanted_labels(column$labels[used], job$where[[i]], name, job$call)
    rows <- rows[used[column$codes]]
  }
  rows
}

#' The `groups` of some rows, and each row's `index` among them
#'
#' Every value is a group of its own. Text is ordered by the age that it opens
#' with, so that "5-9" comes before "10-14".
#' @noRd
flow_groups <- function(x, rows, job) {
  columns <- lapply(job$groups, function(column) {
    values <- plain_attribute(x[[column]], job$call)[rows]
    if (anyNA(values)) {
      abort_job_rows(
        job, rows[is.na(values)], "missing", "{.field {column}} is missing",
        "Give those rows a value, or leave them out with {.arg where}."
      )
    }
    if (is.factor(values)) droplevels(values) else values
  })
  ranks <- lapply(columns, function(values) {
    if (!is.character(values)) {
      return(values)
    }
    labels <- unique(values)
    bands <- age_bands(labels)
    match(values, labels[order(bands$from, bands$to, labels, method = "radix")])
  })
  index <- distinct_rows(ranks)$index
  list(
    groups = take_rows(columns, match(seq_len(max(index)), index)),
    index = index
  )
}

row_ranks <- function(columns) {
  data.table::frankv(unname(columns), ties.method = "dense")
}
