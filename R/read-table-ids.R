# Ids as files spell them.

#' A column of ids, as text
#'
#' Restores whole numbers that a program wrote as "13.0" or "1e+05".
#' @noRd
column_ids <- function(table, column) {
  codes <- table$cells[table$rows, column]
  used <- used_cells(table, codes)
  ids <- table$text[used]
  if (all(table$numeric[used] | !nzchar(ids))) {
    rounded <- has_pattern(ids, "^[0-9][.,][0-9]+E\\+[0-9]{2}$") &
      table$point[used] >= 1e11
    if (any(rounded, na.rm = TRUE)) {
      abort_migrata("ids", c(
        "A spreadsheet has rounded ids such as {name_some(ids[rounded], 2L)}.",
        i = "Save the file again with that column formatted as text."
      ), call = table$call)
    }
    value <- table$point[used]
    float <- has_pattern(ids, "^[0-9.]+([eE]\\+[0-9]+|\\.0)$")
    if (all(value == floor(value), na.rm = TRUE) && !anyNA(value[float])) {
      ids[float] <- as_id(value[float])
    }
  }
  replace(table$text, used, ids)[codes]
}

# Blanks out placeholders such as "N/A", for the constructor to refuse.
known_ids <- function(ids, keep = NULL) {
  distinct <- unique(ids)
  replace(ids, ids %in% setdiff(distinct[is_placeholder(distinct)], keep), "")
}

#' The zone that each label means, or `NA`
#'
#' Tries the id as written, the id as `id_key()` reduces it, the zone's name,
#' and the code that opens a label such as "28 Madrid". Only a match with a
#' single zone counts.
#'
#' @param labels Character vector.
#' @param zones Zones, or `NULL`.
#' @noRd
resolve_labels <- function(labels, zones) {
  if (is.null(zones)) {
    return(rep(NA_character_, length(labels)))
  }
  position <- match(labels, zones$id)
  attempts <- list(
    list(labels, zones$id), list(labels, zones[["name"]]),
    list(sub("^([0-9]+)\\b\\W+\\p{L}.*", "\\1", labels, perl = TRUE), zones$id)
  )
  for (attempt in attempts) {
    open <- which(is.na(position))
    if (length(open) == 0L || is.null(attempt[[2L]])) next
    known <- id_key(attempt[[2L]])
    known[known %in% known[duplicated(known)] | is.na(attempt[[2L]])] <- NA
    position[open] <- match(id_key(attempt[[1L]][open]), known)
  }
  zones$id[position]
}

#' Respell labels as the ids of the zones they mean; others stay as they are
#' @noRd
respell_as_zones <- function(table, labels, zones) {
  distinct <- unique(labels)
  ids <- resolve_labels(distinct, zones)
  changed <- which(ids != distinct)
  if (length(changed) == 0L) {
    return(labels)
  }
  note_decision(
    table, "Matched labels to the zones' ids, such as ",
    name_some(distinct[changed[1L]]), " to ", name_some(ids[changed[1L]]), ".",
    topic = "respelling"
  )
  replace(distinct, changed, ids[changed])[match(labels, distinct)]
}

#' Fail if one column spells an id in two ways, as "01001" and "1001"
#'
#' @param keep Character vector of ids known to be right as they are.
#' @noRd
check_spellings <- function(table, ids, keep) {
  ids <- unique(ids)
  keys <- id_key(ids)
  doubled <- keys %in% keys[duplicated(keys)]
  clash <- ids[keys %in% keys[doubled & !ids %in% keep][1L]]
  if (length(clash) > 0L) {
    abort_migrata("ids", c(
      "{name_some(clash)} look like one id written in different ways.",
      i = "Correct the file, or list ids that do differ in {.arg keep}."
    ), ids = clash, call = table$call)
  }
}

#' Why each label is left out, or `NA` if it is a zone
#'
#' @param ids Character vector.
#' @param names Character vector like `ids` of their descriptions, or `NULL`.
#' @param options List of the user's `keep` and `drop`, and `zones`.
#' @param kinds Character vector like `ids`: what the layout already shows.
#' @noRd
exclusion_kinds <- function(ids, names, options, kinds = NULL) {
  kinds <- data.table::fcoalesce(
    kinds %||% rep(NA_character_, length(ids)), label_kinds(ids),
    label_kinds(names %||% NA_character_)
  )
  kinds[is.na(kinds) & is_placeholder(ids)] <- "unknown"
  listed <- function(labels) {
    keys <- id_key(labels)
    id_key(ids) %in% keys | id_key(names %||% "") %in% setdiff(keys, "")
  }
  # Being among the zones does not make a place of a total or of non-movers.
  doubtful <- which(!is.na(kinds) & !kinds %in% c("total", "non-movers"))
  kinds[doubtful[!is.na(resolve_labels(ids[doubtful], options$zones))]] <- NA
  if (length(options$keep) > 0L) kinds[listed(options$keep)] <- NA
  if (length(options$drop) > 0L) kinds[listed(options$drop)] <- "as asked"
  kinds
}

#' Record what was left out, in one note however often it is called
#'
#' @param labels,kinds Character vectors of one length; `NA` kinds are kept.
#' @noRd
note_exclusions <- function(table, labels, kinds) {
  out <- !is.na(kinds)
  if (!any(out)) {
    return(invisible())
  }
  log <- table$log
  log$excluded <- unique(rbind(
    log$excluded, data.frame(label = labels[out], kind = kinds[out])
  ))
  groups <- split(log$excluded$label, log$excluded$kind)
  parts <- paste0(vapply(groups, name_some, "", 1L), " (", names(groups), ")")
  note_decision(
    table, "Left out ", paste(parts, collapse = "; "), ".",
    topic = "exclusions"
  )
}
