# What in finished histories may not be a move, and what moves they may miss.

warn_doubtful_places <- function(histories, design) {
  places <- histories$places
  warn_alike_places(places, "with `renamed`")
  if (is.null(design$lookup)) {
    known <- c(design$keep, names(histories$notes$names))
    warn_suspect_codes(
      setdiff(suspect_codes(places), known), design$unobserved, "unobserved"
    )
  }
  changes <- renumbered_places(histories)
  changes <- changes[!changes$from %in% design$keep, ]
  if (NROW(changes) == 0L) {
    return(invisible())
  }
  # The parts of a place that was split take its id.
  split <- paste(changes$from, changes$wave)
  split <- split %in% split[duplicated(split)]
  renamed <- c(design$renamed, rlang::set_names(
    ifelse(split, changes$from, changes$to),
    ifelse(split, changes$to, changes$from)
  ))
  said <- paste(changes$from, "to", changes$to, "in", changes$wave)
  mendable <- all(changes$gone) && is.null(design$lookup) &&
    !anyDuplicated(names(renamed))
  warn_migrata("renumbered", c(
    "Nearly everyone in a place seems to move at once: {name_some(said)}.",
    i = if (mendable) {
      paste0("If only its id changed, give ", advised(renamed = renamed), ".")
    } else {
      "If only the ids changed, give each place one id in all waves."
    },
    i = "If the moves are real, list the places left in {.arg keep}."
  ), ids = unique(changes$from))
}

# Two spellings of one place would turn a stay into a move.
warn_alike_places <- function(places, where) {
  places <- places[validUTF8(places)]
  plain <- sub("^0+(?=.)", "", tolower(trimws(places)), perl = TRUE)
  alike <- places[plain %in% plain[duplicated(plain)]]
  if (length(alike) > 0L) {
    warn_migrata("alike_places", c(
      "Some places differ only by case, spaces or leading zeros:
       {name_some(alike)}.",
      i = "A change between them counts as a move. Merge them {where}."
    ), ids = alike)
  }
}

#' The places that four in five residents leave together for one place, or for
#' places that did not exist
#'
#' That is chance among a few people, so it takes 20 of them; or 5 if a place is
#' new or `gone`, and 3 if both hold, unless places are as small as households.
#' Unless both hold, so many leavers must also be unusual for the place.
#'
#' @return `NULL`, or a data frame of `from`, `to`, `wave` and `gone`.
#' @noRd
renumbered_places <- function(histories) {
  paths <- histories$trajectories
  places <- histories$places
  if (as.double(length(places)) * nrow(paths) > 2e7) {
    return(NULL)
  }
  people <- tabulate(histories$people$trajectory, ncol(paths))
  steps <- cpp_histories_steps(paths, as.double(people), length(places))
  followed <- steps$stayed + steps$left
  emptied <- steps$left >= pmax(0.8 * followed, 3)
  if (!any(emptied)) {
    return(NULL)
  }
  # Each place's rate of leaving in other steps, drawn towards everyone else's.
  general <- (sum(steps$left) - steps$left) / (sum(followed) - followed + 1)
  usual <- (rowSums(steps$left) - steps$left + 2 * general) /
    (rowSums(followed) - followed + 2)
  unusual <- array(
    stats::pbinom(steps$left - 1, followed, usual, lower.tail = FALSE) < 0.01,
    dim(followed)
  )
  few <- length(places) <= max(50, sum(people) / 20)
  absent <- function(wave) tabulate(paths[wave, ], length(places)) == 0L
  do.call(rbind, lapply(which(colSums(emptied) > 0L), function(step) {
    rows <- which(c(FALSE, emptied[, step])[paths[step, ] + 1L])
    rows <- rows[paths[step + 1L, rows] > 0L]
    moves <- sum_rows(
      list(from = paths[step, rows], to = paths[step + 1L, rows]),
      list(n = people[rows])
    )
    new <- absent(1L)[moves$to] & absent(step)[moves$to]
    gone <- absent(nrow(paths))[moves$from]
    pooled <- sum_by(moves$n * (new & gone), moves$from, length(places))
    needed <- 0.8 * followed[moves$from, step]
    alone <- moves$from %in% moves$from[moves$n >= needed]
    n <- ifelse(new & gone & !alone, pooled[moves$from], moves$n)
    least <- c(20, 5, 3)[1L + few * (new + gone)]
    data.frame(
      from = places[moves$from], to = places[moves$to], gone = gone,
      wave = wave_labels(histories$waves, histories$unit)[step + 1L]
    )[n >= pmax(needed, least) & (unusual[moves$from, step] | new & gone), ]
  }))
}

# A sentence on the recorded moves that no wave shows, or NULL.
describe_hidden_moves <- function(histories) {
  recorded <- histories$notes[["recorded"]]
  hidden <- if (!is.null(recorded)) recorded - observed_totals(histories)$moves
  if (isTRUE(hidden > 0)) {
    sprintf(
      "The waves hide %s of the %s recorded, since some stays are too short.",
      format_count(hidden), count_of(recorded, "move")
    )
  }
}

# The same for time that was recorded but lies before or after the waves.
describe_short_exposure <- function(histories) {
  lived <- histories$notes[["lived"]]
  counted <- if (!is.null(lived)) observed_totals(histories)$exposure
  if (isTRUE(lived > 1.1 * counted)) {
    sprintf(
      paste(
        "Exposure runs from the first wave to the last, %s person-%ss of the",
        "%s recorded, so rates are too high by %s."
      ),
      format_count(counted), histories$unit, format_count(lived),
      format_percent(lived / counted - 1, 0L)
    )
  }
}

warn_hidden_moves <- function(histories) {
  dated <- !is.null(histories$notes[["lived"]])
  finer <- if (dated && histories$unit != "month") {
    "For finer waves, give {.code unit = \"month\"}."
  }
  hidden <- describe_hidden_moves(histories)
  if (!is.null(hidden)) warn_migrata("hidden_moves", c("{hidden}", i = finer))
  short <- describe_short_exposure(histories)
  if (!is.null(short)) inform_migrata("exposure", c("{short}", i = finer))
}

# Unweighted totals of `people`, `moves`, `exposure`, `transitions` and people
# who leave `early`.
observed_totals <- function(histories) {
  cells <- histories_cells(histories)
  shapes <- histories_shapes(histories)
  shapes$people <- 1
  shapes$early <- shapes$last_wave < length(histories$waves)
  lapply(
    shapes[c("people", "moves", "exposure", "transitions", "early")],
    function(x) sum(x[cells$trajectory] * cells$people)
  )
}

#' Why observed moves may be far from the true ones, as finished sentences
#'
#' Sightings count as far apart from 18 months on average. Loss counts once the
#' people lost are a tenth as many as the moves seen, and 1% of all people.
#' @noRd
histories_cautions <- function(histories) {
  totals <- observed_totals(histories)
  months <- months_in_unit[histories$unit]
  years <- months / 12 * totals$exposure /
    (totals$transitions - histories$notes$imputed)
  dropped <- rlang::set_names(count_dropped(histories), drop_reasons)
  dropped <- sum(dropped[c("seen in one wave only", "gap too long")])
  lost <- dropped + totals$early + (histories$notes[["unfinished"]] %||% 0)
  seen <- totals$people + dropped
  as.character(c(
    if (isTRUE(years >= 1.5)) {
      paste(
        "People are seen", format_number(years, 2L),
        "years apart on average. Moves",
        "that are undone or followed by another in between go unseen, so rates",
        "are too low and shares of stayers too high beside a yearly panel."
      )
    },
    if (lost >= max(0.1 * totals$moves, 0.01 * seen)) {
      paste0(
        format_count(lost), " of ", format_people(seen), " (",
        format_percent(lost / seen, 0L), ") were dropped or not seen to the ",
        "end, beside ", count_of(totals$moves, "observed move"), ". If people ",
        "are lost because they move, rates are too low."
      )
    },
    describe_hidden_moves(histories), describe_short_exposure(histories)
  ))
}

#' Raise `histories_cautions()` as one warning, and return them invisibly
#' @noRd
warn_observation <- function(histories) {
  cautions <- histories_cautions(histories)
  if (length(cautions) > 0L) {
    warn_migrata("observation", c(
      "Observed moves may be far from the true ones.",
      rlang::set_names(sprintf("{cautions[%d]}", seq_along(cautions)), "i")
    ))
  }
  invisible(cautions)
}
