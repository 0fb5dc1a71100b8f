# Which codes in records about people are places, and which stand for no answer.

#' The `id` and `label` of each distinct value in some columns of places
#'
#' Codes are the ids, unless the columns number their labels differently.
#'
#' @param columns List of coded columns.
#' @return A list of data frames, with `NA` for a blank or an absent label.
#' @noRd
spell_places <- function(columns, call) {
  labels <- lapply(columns, function(coded) value_labels(coded$column))
  tables <- Map(function(coded, labels) {
    known <- !is_blank(coded$values)
    id <- rep(NA_character_, length(known))
    id[known] <- as_id(coded$values[known], "location", call)
    label <- plain_text(names(labels))[match(id, plain_text(unname(labels)))]
    data.frame(id = id, label = replace(label, !known, NA))
  }, columns, labels)
  if (sum(lengths(labels) > 0L) < 2L) {
    return(tables)
  }
  # Two places of one name within a column prove nothing.
  used <- do.call(rbind, lapply(tables, function(table) {
    table$key <- label_key(table$label)
    shared <- table$key %in% table$key[duplicated(table$key)]
    table[!is.na(table$label) & !shared & !is_no_answer(table$label), ]
  }))
  namesakes <- unlist(lapply(labels, function(x) {
    keys <- label_key(names(x))
    keys[duplicated(keys)]
  }))
  used <- used[!used$key %in% namesakes, ]
  pairs <- unique(used[c("id", "key")])
  clash <- used$label[match(pairs$key[duplicated(pairs$key)], used$key)]
  if (length(clash) == 0L) {
    return(tables)
  }
  warn_migrata("labels", c(
    "The code of {name_some(unique(clash))} differs between columns.",
    i = "Places are told apart by their labels, not by their codes."
  ), ids = clash)
  lapply(tables, function(table) {
    label <- used$label[match(label_key(table$label), used$key)]
    twin <- label_key(table$label) %in% namesakes
    label[twin] <- paste(table$label, table$id)[twin]
    table$code <- table$id
    table$id <- ifelse(is.na(label), table$id, label)
    table
  })
}

# A label without its case, its accents, or a code before it as in "3. South".
label_key <- function(labels) {
  sub("^[0-9]+ (?=.)", "", fold_text(labels), perl = TRUE)
}

#' Is each text a way of saying that there is no answer?
#' @noRd
is_no_answer <- function(text) {
  worded <- grep("[A-Za-z]{2}", text)
  found <- logical(length(text))
  found[worded] <- label_kinds(text[worded]) %in% "unknown" |
    has_pattern(label_key(text[worded]), only_word(
      "(.* )?(niu|missing|not in universe)( .*)?|(not |in|non ?)applicable.*",
      "no (answer|response|data|information|interview|aplica|responde)",
      "not (interviewed|asked|available|ascertained|answered|found|contacted)",
      "not in (the )?(sample|survey|wave|panel)|non ?(interview|response)",
      "(in)?valid skip|skip(ped)?|proxy.*|(do not|dont) know|dk( .*)?|n a",
      "null|blank|undefined|unreported|dead|deceased|died|attrit(ed|ion)",
      "lost to follow ?up|sin datos?|ns n[cr]|nsp|sans objet|ne sait pas",
      "keine angabe|weiss nicht|trifft nicht zu|nao (se aplica|sabe|informado)"
    ))
  found
}

# Codes for no answer as text. `NA` may be among them, and needs no listing.
check_codes <- function(x, arg = caller_arg(x), call = caller_env()) {
  force(arg)
  if (is.atomic(x)) x <- if (!all(is.na(x))) x[!is.na(x)]
  check_labels(x, arg, call)
}

# Is each row of a table of `spell_places()` among some codes or labels?
is_listed <- function(table, listed) {
  if (length(listed) == 0L) {
    return(logical(nrow(table)))
  }
  Reduce(`|`, lapply(table, function(x) !is.na(x) & x %in% listed))
}

#' The tables of `spell_places()`, with `NA` as the id of whatever is no place
#'
#' @param unobserved,keep Character vectors of codes or labels.
#' @param arg String: the argument behind `unobserved`, for hints.
#' @noRd
blank_no_answers <- function(tables, unobserved, keep, arg, call) {
  all <- unique(do.call(rbind, unname(tables)))
  all <- all[!is.na(all$id), ]
  open <- function(x) !is.na(x$id) & !is_listed(x, c(unobserved, keep))
  # "DK" is Denmark among other codes of two capitals.
  capitals <- grep("^[A-Z]{2,3}$", all$id, value = TRUE)
  coded <- capitals[
    nchar(capitals) %in% nchar(capitals[!is_no_answer(capitals)])
  ]
  mark <- function(x) is_placeholder(x$id) | has_pattern(x$id, "^[.][A-Za-z_]$")
  said <- function(x) {
    is_no_answer(x$id) & !x$id %in% coded | is_no_answer(x$label)
  }
  marks <- all[open(all) & mark(all), ]
  words <- all[open(all) & !mark(all) & said(all), ]
  negative <- open(all) & !said(all) & has_pattern(all$id, "^-[0-9]+([.]0+)?$")
  if (any(negative)) {
    abort_doubtful_places(all$id[negative], unobserved, keep, arg, call)
  }
  if (nrow(marks) > 0L) {
    inform_migrata("no_answer", "Took {name_some(marks$id)} as blank.")
  }
  if (nrow(words) > 0L) {
    warn_migrata("no_answer", c(
      "Took {name_some(describe_places(words), 10L)} to mean no answer.",
      i = paste0(
        "Confirm that with ", advise_codes(arg, unobserved, words$id),
        ", or list real places in {.arg keep}."
      )
    ), ids = words$id)
  }
  lapply(tables, function(x) {
    x$id[is_listed(x, unobserved) | open(x) & (mark(x) | said(x))] <- NA
    x
  })
}

abort_doubtful_places <- function(ids, unobserved, keep, arg, call) {
  abort_migrata("missing", c(
    "{name_some(sort_ids(ids))} could be a place or a missing value.",
    i = paste0("If missing, give ", advise_codes(arg, unobserved, ids), "."),
    i = paste0("If a real place, give ", advise_codes("keep", keep, ids), ".")
  ), ids = ids, call = call)
}

# An argument with the codes that it has and some `more`.
advise_codes <- function(arg, given, more) {
  codes <- list(union(given, sort_ids(more)))
  do.call(advised, rlang::set_names(codes, arg))
}

describe_places <- function(table) {
  labelled <- !is.na(table$label) & table$label != table$id
  unique(ifelse(labelled, paste0(table$id, " (", table$label, ")"), table$id))
}

# The labels of those places that have one, named by id.
labels_by_id <- function(tables) {
  all <- do.call(rbind, rev(unname(tables)))
  all <- all[!is.na(all$id) & !is.na(all$label), ]
  ids <- sort_ids(all$id)
  rlang::set_names(all$label[match(ids, all$id)], ids)
}

#' The ids that surveys often use for no answer, and that stand apart
#'
#' These are 0 beside other numbers; 9, 99, 998 and the like beyond a gap in the
#' numbering; and "NA", "DK" and "NIU".
#' @noRd
suspect_codes <- function(ids) {
  digits <- ids[has_pattern(ids, "^[0-9]+$")]
  number <- as.double(digits)
  nines <- has_pattern(digits, "^(9|9+[6-9]|88+|777+)$")
  ordinary <- number[!nines & number > 0]
  above <- sort(number[nines & number > max(ordinary, 0)])
  gaps <- diff(c(max(ordinary, 0), above)) > 1 + (above > 9)
  apart <- number %in% above[cumsum(gaps) > 0L] |
    nines & nchar(digits) < min(nchar(digits[!nines & number > 0]), Inf)
  zero <- number == 0 & length(ids) > 2L
  c(
    digits[zero | apart & length(ids) > sum(nines)],
    intersect(ids, c("NA", "DK", "NIU"))
  )
}

warn_suspect_codes <- function(ids, unobserved, arg) {
  if (length(ids) > 0L) {
    warn_migrata("suspect_codes", c(
      "Counted as places, though they may stand for no answer:
       {name_some(ids)}.",
      i = paste0("If missing, give ", advise_codes(arg, unobserved, ids), "."),
      i = "List real places in {.arg keep}."
    ), ids = ids)
  }
}
