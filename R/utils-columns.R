# The only code that knows 64-bit integers, labelled values, units and Unicode
# forms. Whatever lies above it sees plain numbers, text and factors.

#' Numbers without their class; other types pass unchanged
#'
#' Declared missing values become `NA`, and a matrix keeps its shape and names.
#'
#' @param x Vector or array.
#' @param unit String or `NULL`: the unit to which a column that carries its
#'   own, as `sf::st_area()` leaves it, is converted.
#' @noRd
plain_numbers <- function(x, unit = NULL, arg = caller_arg(x),
                          call = caller_env()) {
  force(arg)
  if (!is.object(x) || !is.numeric(x)) {
    return(x)
  }
  shape <- attributes(x)[c("dim", "dimnames")]
  if (is_integer64(x, call)) {
    x <- suppressWarnings(bit64::as.double.integer64(x))
  }
  if (!is.null(unit) && inherits(x, "units")) {
    need_package("units", "convert units", call)
    tryCatch(units(x) <- unit, error = function(cause) {
      abort_migrata(
        "argument", "{.arg {arg}} is in a unit that does not suit it.",
        parent = cause, call = call
      )
    })
  }
  x <- as.double(unlabelled(x))
  attributes(x) <- Filter(length, shape)
  x
}

# Also loads the methods without which such a column reads as its raw bits.
is_integer64 <- function(x, call = caller_env()) {
  found <- inherits(x, "integer64")
  if (found) need_package("bit64", "read 64-bit integers", call)
  found
}

# The codes and their labels, as haven and ipumsr deliver them, or NULL.
value_labels <- function(x) {
  if (inherits(x, "haven_labelled")) attr(x, "labels", exact = TRUE)
}

# The bare values, with `NA` for those that SPSS declares missing.
unlabelled <- function(x) {
  values <- as.vector(unclass(x))
  if (!inherits(x, "haven_labelled_spss")) {
    return(values)
  }
  declared <- values %in% attr(x, "na_values")
  ends <- attr(x, "na_range")
  if (!is.null(ends)) {
    declared <- declared | values >= ends[1L] & values <= ends[2L]
  }
  replace(values, which(declared), NA)
}

#' Values as UTF-8 text in its composed form, with `NA` kept
#'
#' Whole numbers are written in full, so that 100000 matches `"100000"`. Text
#' that is not valid is left as it is, for the caller to refuse.
#'
#' @param x Atomic vector.
#' @noRd
plain_text <- function(x, call = caller_env()) {
  if (inherits(x, c("haven_labelled", "units"))) x <- unlabelled(x)
  if (inherits(x, "AsIs")) class(x) <- setdiff(class(x), "AsIs")
  if (!is_integer64(x, call) && is.double(x) && !is.object(x)) {
    distinct <- unique(as.vector(x))
    whole <- is.finite(distinct) & distinct == floor(distinct)
    text <- ifelse(whole, sprintf("%.0f", distinct + 0), as.character(distinct))
    return(as.character(text)[match(x, distinct)])
  }
  text <- enc2utf8(as.character(x))
  odd <- grep("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  odd <- odd[validUTF8(text[odd])]
  distinct <- unique(text[odd])
  composed <- utf8::utf8_normalize(distinct)
  if (!identical(composed, distinct)) {
    text[odd] <- composed[match(text[odd], distinct)]
  }
  text
}

#' A column that may define groups, as plain numbers, dates, text or a factor
#'
#' A labelled column whose labels name most of its codes is a factor of those
#' codes. One with a few labels, such as an age with "99: not stated", stays a
#' number.
#' @noRd
plain_attribute <- function(x, call = caller_env()) {
  labels <- value_labels(x)
  if (inherits(x, "haven_labelled")) x <- unlabelled(x)
  codes <- if (length(labels) > 0L) sort(unique(x), method = "radix")
  if (sum(codes %in% labels) > length(codes) / 2) {
    x <- new_factor(match(x, codes), plain_text(codes))
  }
  if (is.factor(x)) levels(x) <- plain_text(levels(x))
  if (is.character(x)) plain_text(x) else plain_numbers(x, call = call)
}

# A 64-bit integer would reach the core as its raw bits.
is_one_number <- function(x) {
  is.numeric(x) && length(x) == 1L && !inherits(x, "integer64")
}

is_plain_column <- function(x) {
  typeof(x) %in% c("logical", "integer", "double", "character") &&
    is.null(dim(x))
}

#' As `get_column()`, for a column that must hold numbers, dates or text
#' @noRd
atomic_column <- function(data, column, arg, call) {
  x <- get_column(data, column, arg, call)
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is_plain_column(x)) {
    abort_argument(x, "a column of numbers, dates or text", column, call)
  }
  if (inherits(x, "haven_labelled_spss")) {
    x <- `attributes<-`(unlabelled(x), attributes(x))
  }
  is_integer64(x, call)
  x
}

new_factor <- function(codes, levels) {
  structure(as.integer(codes), levels = levels, class = "factor")
}
