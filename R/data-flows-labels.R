# Which zone each label of a table means, if any.

#' The zone that each label means, or `NA`
#'
#' Tries the id as written, the id as `id_key()` reduces it and the zone's name;
#' then, for a label such as "28 Madrid", its name and last its code. Only a
#' match with a single zone counts.
#'
#' @param labels Character vector.
#' @param zones Zones, or `NULL`.
#' @noRd
resolve_labels <- function(labels, zones) {
  position <- match(labels, zones$id)
  open <- which(is.na(position))
  if (is.null(zones) || length(open) == 0L) {
    return(as.character(zones$id)[position])
  }
  find <- function(text, known) {
    keys <- id_key(as.character(known))
    keys[keys %in% keys[duplicated(keys)] | is.na(known)] <- NA
    match(id_key(text), keys)
  }
  text <- labels[open]
  coded <- "^\\W?(\\p{Lu}{0,3}[0-9][0-9A-Z]*)\\b\\W+(\\p{L}.*)"
  by_name <- find(sub(coded, "\\2", text, perl = TRUE), zones[["name"]])
  by_code <- find(sub(coded, "\\1", text, perl = TRUE), zones$id)
  # Codes that contradict a name belong to another system than the zones'.
  if (any(by_name != by_code, na.rm = TRUE)) by_code[] <- NA
  position[open] <- data.table::fcoalesce(
    find(text, zones$id), find(text, zones[["name"]]), by_name, by_code
  )
  zones$id[position]
}

#' Respell labels as the ids of the zones they mean; others stay as they are
#' @noRd
respell_as_zones <- function(job, labels, zones) {
  distinct <- unique(labels)
  ids <- resolve_labels(distinct, zones)
  changed <- which(ids != distinct)
  if (length(changed) == 0L) {
    return(labels)
  }
  note_decision(
    job, "Matched labels to the zones' ids, such as ",
    name_some(distinct[changed[1L]]), " to ", name_some(ids[changed[1L]]), ".",
    topic = "respelling"
  )
  replace(distinct, changed, ids[changed])[match(labels, distinct)]
}

#' Fail if one column spells an id in two ways, as "01001" and "1001"
#'
#' @param keep Character vector of ids known to be right as they are.
#' @noRd
check_spellings <- function(job, ids, keep) {
  ids <- unique(ids)
  keys <- id_key(ids)
  doubled <- keys %in% keys[duplicated(keys)]
  clash <- ids[keys %in% keys[doubled & !ids %in% keep][1L]]
  if (length(clash) > 0L) {
    abort_migrata(c("ids", "unmatched"), c(
      "{name_some(clash)} look like one id written in different ways.",
      i = mismatch_hint(clash[1L], clash[-1L]),
      i = "Correct them, or list ids that do differ in {.arg keep}."
    ), ids = clash, call = job$call)
  }
}

#' Give each id one spelling: the zones', or else the fuller of the two sides'
#'
#' @param sides List of the distinct labels of origins and of destinations.
#' @return `sides`, respelt. Labels in the crosswalk stay as they are.
#' @noRd
unify_labels <- function(sides, job) {
  labels <- setdiff(unlist(sides), names(job$crosswalk))
  if (!is.null(job$zones)) {
    spelling <- respell_as_zones(job, labels, job$zones)
  } else {
    # Ids that R's user spells the same way on both sides are meant so.
    meant <- c(job$keep, if (is.null(job$path)) Reduce(intersect, sides))
    for (side in sides) check_spellings(job, intersect(side, labels), meant)
    labels <- setdiff(labels, meant)
    labels <- labels[order(-nchar(trimws(labels)), nchar(labels))]
    keys <- id_key(labels)
    spelling <- labels[match(keys, keys)]
    first <- which(spelling != labels)[1L]
    if (!is.na(first)) {
      note_decision(
        job, "Matched origins to destinations, such as ",
        name_some(labels[first]), " to ", name_some(spelling[first]), "."
      )
    }
  }
  lapply(sides, replace_labels, labels, spelling)
}

replace_labels <- function(x, from, to) {
  data.table::fcoalesce(to[match(x, from)], x)
}

#' A crosswalk as a character vector of zones, named by their labels
#' @noRd
check_crosswalk <- function(crosswalk, call) {
  if (is.null(crosswalk)) {
    return(NULL)
  }
  if (is.atomic(crosswalk) && rlang::is_named(crosswalk)) {
    crosswalk <- data.frame(names(crosswalk), unname(crosswalk))
  }
  if (!is.data.frame(crosswalk) || ncol(crosswalk) < 2L) {
    expected <- "a named vector, or a data frame of labels and their zones"
    abort_argument(crosswalk, expected, "crosswalk", call)
  }
  columns <- lapply(as.list(crosswalk)[1:2], as_id, "crosswalk", call)
  columns <- unique(list2DF(unname(columns)))
  check_unique(
    columns[[1L]], "{.arg crosswalk} gives a label more than one zone",
    call = call
  )
  rlang::set_names(columns[[2L]], columns[[1L]])
}

#' Why each label is left out, or `NA` if it is a zone
#'
#' @param ids Character vector.
#' @param names Character vector like `ids` of their descriptions, or `NULL`.
#' @param job List with the user's `keep`, `drop`, `crosswalk` and `zones`.
#' @noRd
exclusion_kinds <- function(ids, names, job) {
  kinds <- label_kinds(ids)
  kinds[is.na(kinds) & is_placeholder(ids)] <- "unknown"
  described <- label_kinds(names %||% rep(NA_character_, length(ids)))
  kinds <- data.table::fcoalesce(kinds, described)
  # A zone's code may be used again for its total and for its non-movers.
  reused <- described %in% c("total", "non-movers") & ids != (names %||% ids)
  doubtful <- which(!is.na(kinds) & !reused)
  zoned <- !is.na(resolve_labels(ids[doubtful], job$zones))
  kinds[doubtful[zoned | ids[doubtful] %in% names(job$crosswalk)]] <- NA
  listed <- function(labels) {
    keys <- id_key(labels)
    id_key(ids) %in% keys | id_key(names %||% "") %in% setdiff(keys, "")
  }
  if (length(job$keep) > 0L) kinds[listed(job$keep)] <- NA
  if (length(job$drop) > 0L) kinds[listed(job$drop)] <- "as asked"
  kinds
}

#' For each label, the one of `ids` that is spelt most like it, or `NA`
#'
#' Close means within a third of its letters, or holding all of its words.
#' Numbers must agree: codes that differ by a digit are different places.
#'
#' @param names Character vector like `ids` of other ways to write them.
#' @noRd
nearest_ids <- function(labels, ids, names = NULL) {
  known <- fold_text(c(ids, names[!is.na(names)]))
  ids <- c(ids, ids[!is.na(names)])
  digits <- function(x) gsub("[^0-9]", "", x)
  vapply(fold_text(labels), function(label) {
    if (!has_pattern(label, "\\p{L}{3}") || length(ids) == 0L) {
      return(NA_character_)
    }
    gap <- c(utils::adist(label, known)) / pmax(nchar(label), nchar(known))
    words <- strsplit(label, " ", fixed = TRUE)[[1L]]
    inside <- vapply(strsplit(known, " ", fixed = TRUE), function(other) {
      length(other) > 0L && (all(other %in% words) || all(words %in% other))
    }, NA)
    gap[inside] <- gap[inside] / 3
    gap[digits(known) != digits(label) & nzchar(digits(known))] <- 1
    best <- unique(ids[gap == min(gap) & gap <= 1 / 3])
    if (length(best) == 1L) best else NA_character_
  }, "", USE.NAMES = FALSE)
}

# The hint that maps `labels` to their `nearest` ids, where there are any.
crosswalk_hint <- function(job, labels, nearest) {
  found <- rlang::set_names(nearest, labels[seq_along(nearest)])
  found <- found[!is.na(found) & !found %in% found[duplicated(found)]]
  if (length(found) > 0L) {
    as_code(crosswalk = c(if (length(job$crosswalk) < 9L) job$crosswalk, found))
  }
}

#' Fail for labels that are not among the zones
#'
#' @param pairs List of positions `origin` and `destination` in `ids`, and
#'   `row`.
#' @param used Character vector: the `ids` that occur.
#' @noRd
check_strangers <- function(pairs, ids, used, job) {
  rows_of <- function(labels) {
    pairs$row[(ids %in% labels)[pairs$origin] |
                (ids %in% labels)[pairs$destination]]
  }
  if (is.null(job$zones)) {
    if ("NA" %in% setdiff(used, job$keep) && !na_could_be_code(used)) {
      abort_job_rows(
        job, rows_of("NA"), "missing",
        "\"NA\" is unlike the other ids, and may stand for a missing one,",
        "List it in {.arg keep} if it is a zone, and else in {.arg drop}.",
        ids = "NA"
      )
    }
    return(invisible())
  }
  strangers <- setdiff(used, job$zones$id)
  if (length(strangers) == 0L) {
    return(invisible())
  }
  unused <- job$zones[!job$zones$id %in% used, , drop = FALSE]
  nearest <- nearest_ids(
    utils::head(strangers, 20L), unused$id, unused[["name"]]
  )
  code <- crosswalk_hint(job, strangers, nearest)
  abort_job_rows(
    job, rows_of(strangers), "unmatched",
    "Ids are not among the zones ({name_some(strangers)})",
    c(
      mismatch_hint(strangers, job$zones$id),
      if (nrow(unused) > 0L) {
        "No flow mentions {name_some(zone_labels(unused))}."
      },
      if (!is.null(code)) {
        "If the places are the same, give {.code {code}}."
      } else if (nrow(unused) > 0L) {
        "Say which zone a label means with {.arg crosswalk}."
      },
      if (anyNA(nearest)) {
        "Add places to {.arg zones}, and list other labels in {.arg drop}."
      }
    ),
    ids = strangers
  )
}

#' Question labels that are only origins or only destinations
#'
#' In a sparse list that is usual. In a full table it is a misspelling, or in a
#' published matrix a row or column of something else, unless it is a code like
#' the others.
#'
#' @param sides List of the ids that occur as origins and as destinations.
#' @param listed Number of pairs.
#' @noRd
check_lone_labels <- function(sides, listed, job) {
  shared <- Reduce(intersect, sides)
  if (length(shared) == 0L) {
    return(check_sides_meet(sides, listed, job))
  }
  shape <- function(ids) gsub("[0-9]", "9", ids)
  shapes <- grep("9", shape(shared), fixed = TRUE, value = TRUE)
  lone <- lapply(sides, function(ids) {
    ids <- setdiff(ids, c(shared, job$keep))
    ids[!shape(ids) %in% shapes]
  })
  full <- length(shared) >= 3L && listed >= prod(lengths(sides)) / 2
  if (length(unlist(lone)) == 0L || !(full || job$matrix_file)) {
    return(invisible())
  }
  nearest <- nearest_ids(utils::head(lone[[2L]], 20L), lone[[1L]])
  code <- crosswalk_hint(job, lone[[2L]], nearest)
  if (job$matrix_file || !is.null(code)) {
    abort_migrata("unmatched", c(
      "The origins and destinations are not the same zones.",
      x = if (length(lone[[1L]])) "Only origins: {name_some(lone[[1L]])}.",
      x = if (length(lone[[2L]])) "Only destinations: {name_some(lone[[2L]])}.",
      i = if (!is.null(code)) {
        "If the places are the same, give {.code {code}}."
      } else {
        "Join two spellings of a place with {.arg crosswalk}, and list what is
         no zone in {.arg drop}."
      },
      i = "Only for places that lack a row or a column, use {.arg keep}."
    ), ids = unlist(lone, use.names = FALSE), call = job$call)
  }
}

# Names on one side and codes on the other would double the zones.
check_sides_meet <- function(sides, listed, job) {
  if (any(lengths(sides) <= 2L) || listed <= max(lengths(sides)) ||
        any(sides$origin %in% job$keep)) {
    return(invisible())
  }
  problem <- "No origin, such as {name_some(sides$origin[1L])}, is among the
    destinations, such as {name_some(sides$destination[1L])}."
  worded <- vapply(sides, function(x) any(has_pattern(x, "\\p{L}{3}")), NA)
  if (worded[1L] != worded[2L]) {
    abort_migrata("unmatched", c(
      problem,
      i = "Choose columns of one kind with {.arg origin} and {.arg destination},
           or give {.arg zones} with both their ids and their names."
    ), call = job$call)
  }
  if (is.null(job$absent)) {
    warn_migrata("unmatched", c(
      problem,
      i = "They were taken as different places. If they are, say what the moves
           the other way are with {.arg absent}."
    ))
  }
}
