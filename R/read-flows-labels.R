# Labels that say more than a place: "From Oslo", "Bayern 1)", "20 years To B".

#' Keys by which the two sides of a table are matched
#'
#' They ignore spaces, footnote marks, and the letter that R or Stata puts
#' before a name that begins with a digit.
#' @noRd
place_keys <- function(labels, zones = NULL) {
  plain <- strip_footnote(labels)
  plain <- sub("^[Xv_](?=[0-9]+$)", "", plain, perl = TRUE)
  ids <- data.table::fcoalesce(
    resolve_labels(labels, zones), resolve_labels(plain, zones), plain
  )
  gsub("(?<![0-9]) | (?![0-9])", "", id_key(ids), perl = TRUE)
}

strip_footnote <- function(labels) {
  mark <- paste0(
    "(\\s[0-9]\\)|\\s?\\[(note )?[0-9a-z]\\]|\\s?\\([0-9]{1,2}\\)",
    "|\\s?[*\u00b9\u00b2\u00b3]+)$"
  )
  sub(paste0("(?<=[\\p{L}.)])", mark), "", labels, perl = TRUE)
}

#' Take off the words that open or close most of a side's labels
#'
#' @param labels Character vector of distinct labels.
#' @param judged Logical vector: those that are taken to be places.
#' @return A list of the bare `labels`, and the `side` that the words name, or
#'   `NULL`.
#' @noRd
strip_affixes <- function(labels, judged = TRUE) {
  prefix <- sub("[^ _:.]*$", "", common_start(labels[judged]))
  preposition <- paste0("(?i)^(", paste(side_prepositions, collapse = "|"), ")")
  prefix <- sub(
    paste0(preposition, "([ _:.]+).*"), "\\1\\2", prefix, perl = TRUE
  )
  opened <- startsWith(labels, prefix) & nchar(labels) > nchar(prefix)
  labels[opened] <- substring(labels[opened], nchar(prefix) + 1L)
  bare <- sub(
    "(?<=\\p{L})( [0-9]{1,2})+$", "", strip_footnote(labels), perl = TRUE
  )
  if (anyDuplicated(bare[judged])) bare <- labels
  suffix <- reverse_text(common_start(reverse_text(bare[judged])))
  suffix <- sub("^[^ _,(]*", "", suffix)
  suffix <- sub("^.*?((,| ?\\(| -)[^,(]*)$", "\\1", suffix, perl = TRUE)
  closed <- nzchar(suffix) & endsWith(bare, suffix) & bare != suffix
  labels[closed] <- substr(bare, 1L, nchar(bare) - nchar(suffix))[closed]
  side <- unique(c(heading_sides(prefix), heading_sides(suffix)))
  list(labels = labels, side = if (length(side) == 1L) side)
}

#' As `strip_affixes()`, for the `labels` down the side of a matrix
#'
#' The places are the labels of rows with figures, or if those are years, ages
#' or sexes, of the rows just above them.
#'
#' @param cells Character vector: the label of each row.
#' @param counted Logical vector: has the row figures?
#' @noRd
strip_side_affixes <- function(labels, cells, counted) {
  plain <- is.na(label_dimensions(labels)) & !is_total_level(labels)
  judged <- plain & labels %in% cells[counted]
  if (sum(judged) < 2L) {
    judged <- plain & labels %in% cells[c(counted[-1L], FALSE)]
  }
  strip_affixes(labels, judged)
}

# The longest start that the middle 70% of the sorted labels share.
common_start <- function(labels) {
  labels <- labels[nzchar(labels) & is.na(label_kinds(labels))]
  labels <- sort(labels, method = "radix")
  if (length(labels) < 2L) {
    return("")
  }
  margin <- floor(0.15 * length(labels))
  ends <- labels[c(1L + margin, length(labels) - margin)]
  sizes <- seq_len(min(nchar(ends)))
  same <- substring(ends[1L], 1L, sizes) == substring(ends[2L], 1L, sizes)
  substr(ends[1L], 1L, sum(same))
}

reverse_text <- function(text) {
  vapply(strsplit(text, ""), function(x) paste(rev(x), collapse = ""), "")
}

# The share of the shorter list of labels that is in the other.
label_overlap <- function(first, second) {
  keys <- lapply(list(first, second), function(x) setdiff(id_key(x), ""))
  length(Reduce(intersect, keys)) / max(min(lengths(keys)), 1L)
}

#' Strip the labels of origins and destinations, if that makes them meet
#'
#' @param sides List of two character vectors of distinct labels.
#' @return A list of `labels`, like `sides`, and for each the side that its
#'   words have `named`.
#' @noRd
meet_sides <- function(sides) {
  found <- list(labels = sides, named = list(NULL, NULL))
  if (setequal(sides[[1L]], sides[[2L]])) {
    return(found)
  }
  before <- label_overlap(sides[[1L]], sides[[2L]])
  if (before < 0.5) {
    stripped <- lapply(sides, strip_affixes)
    labels <- lapply(stripped, `[[`, "labels")
    named <- lapply(stripped, `[[`, "side")
    if (label_overlap(labels[[1L]], labels[[2L]]) > max(before, 0.49) &&
          (all(lengths(named) > 0L) || !any(has_digits_only(unlist(labels))))) {
      found <- list(labels = labels, named = named)
    }
  }
  found$labels <- Map(function(own, other) {
    bare <- strip_footnote(own)
    ifelse(!own %in% other & bare %in% other & !bare %in% own, bare, own)
  }, found$labels, rev(found$labels))
  found
}

#' Every way to cut headings in two between words, and not to cut them
#'
#' @return A data frame of the `heading`'s position, the `piece` that might be a
#'   place with its `key`, the `rest`, and whether the piece comes `last`.
#' @noRd
heading_pieces <- function(headings, zones) {
  # In "To Oslo 2019" the place comes first but for a word on its side.
  opening <- paste(c(side_prepositions, "\\p{L}+ -"), collapse = "|")
  bare <- sub(sprintf("(?i)^(%s) ", opening), "", headings, perl = TRUE)
  source <- c(seq_along(headings), which(bare != headings))
  headings <- c(headings, bare[bare != headings])
  gaps <- gregexpr("[ _,:;/|]+|(?<=\\p{L})[.](?=\\w)", headings, perl = TRUE)
  start <- unlist(gaps)
  heading <- rep(seq_along(headings), lengths(gaps))[start > 0L]
  end <- (start + unlist(lapply(gaps, attr, "match.length")))[start > 0L]
  before <- substr(headings[heading], 1L, start[start > 0L] - 1L)
  after <- substring(headings[heading], end)
  whole <- seq_along(headings)
  none <- character(length(headings))
  pieces <- data.frame(
    heading = source[c(heading, whole, heading, whole)],
    piece = c(after, headings, before, headings),
    rest = c(before, none, after, none),
    last = rep(c(TRUE, FALSE), each = length(heading) + length(whole))
  )
  distinct <- unique(pieces$piece)
  pieces$key <- place_keys(distinct, zones)[match(pieces$piece, distinct)]
  # In "Age 5", 5 is no zone.
  aged <- has_digits_only(pieces$piece) &
    has_pattern(fold_heading(pieces$rest), only_word(dimension_words[["age"]]))
  pieces <- pieces[nzchar(pieces$key) & !aged, ]
  pieces[order(-nchar(pieces$piece)), ]
}

# Each heading's longest piece among `keys`, from the end that has more of them.
match_pieces <- function(pieces, keys) {
  found <- pieces[pieces$key %in% keys, ]
  count <- function(last) length(unique(found$key[found$last == last]))
  found <- found[found$last == (count(TRUE) >= count(FALSE)), ]
  found[!duplicated(found$heading), ]
}

#' Split headings such as "20 years To Oslo" into a place and the rest
#'
#' @param keys Character vector: the `place_keys()` of the places known.
#' @return A list of each heading's `place` and `rest`, and the `side` that the
#'   rests name, or `NULL`.
#' @noRd
split_headings <- function(headings, keys, zones) {
  pieces <- heading_pieces(headings, zones)
  found <- match_pieces(pieces, keys)
  # An unknown place, or a longer name, is what a usual rest leaves over.
  uses <- table(found$rest)
  usual <- setdiff(names(uses)[uses >= max(uses, 0L) / 2], "")
  fitting <- pieces[pieces$rest %in% usual & pieces$last == found$last[1L], ]
  fitting <- fitting[order(-nchar(fitting$rest)), ]
  found <- rbind(found[found$rest %in% usual, ], fitting, found)
  found <- found[!duplicated(found$heading), ]
  rests <- unique(found$rest)
  edges <- sprintf("(?i)^(%1$s)\\b[ _:.]*|[ _,]*\\b(%1$s)$", side_prepositions)
  named <- vapply(seq_along(flow_sides), function(k) {
    mean(has_pattern(gsub("_", " ", rests), edges[k]) |
           has_pattern(fold_heading(rests), side_words(flow_sides[k]))) > 0.5
  }, NA)
  rest <- gsub(paste(edges, collapse = "|"), "", found$rest, perl = TRUE)
  list(
    place = replace(headings, found$heading, found$piece),
    rest = replace(character(length(headings)), found$heading, rest),
    side = if (isTRUE(sum(named) == 1L)) flow_sides[named]
  )
}
