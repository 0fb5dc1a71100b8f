# Records that each last until the next: changes of address, moves, and the
# events of demographic surveillance.

# INDEPTH's codes, in the order that they take within a day.
event_kinds <- c(
  BTH = "entry", ENU = "entry", EXT = "exit", OMG = "exit", ENT = "entry",
  IMG = "entry", DLV = "other", OBS = "other", OBL = "other", DTH = "exit",
  OBE = "end"
)

outside_place <- "(outside)"

event_words <- c(
  BTH = "birth|born", ENU = "enumerat(ion|ed)|baseline",
  EXT = "exit|internal out ?migration",
  OMG = "(external )?out ?migration|emigration",
  ENT = "entry|internal in ?migration",
  IMG = "(external )?in ?migration|immigration",
  DLV = "delivery", OBS = "observation", OBL = "last observation",
  DTH = "death|died", OBE = "(observation|study) end|end of (observation|study)"
)

# The position in `event_kinds` of each code or name of an event, or NA.
event_ranks <- function(text) {
  text <- label_key(text)
  patterns <- only_word(tolower(names(event_words)), event_words)
  rank <- rep(NA_integer_, length(text))
  for (i in seq_along(patterns)) rank[has_pattern(text, patterns[i])] <- i
  rank
}

# Do the first values of a column name events, of more than one kind?
are_events <- function(x) {
  if (is.numeric(x) && is.null(value_labels(x))) {
    return(FALSE)
  }
  text <- names(value_labels(x)) %||% plain_text(utils::head(x, 500L))
  ranks <- event_ranks(unique(text[!is_blank(text)]))
  length(unique(ranks[!is.na(ranks)])) > 1L && mean(is.na(ranks)) < 0.5
}

#' As `spell_records()`, giving every stay a wave if the person has enough
#'
#' @param places List of the coded columns of places and of any origins.
#' @return Also the places' `labels`.
#' @noRd
change_records <- function(data, person, time, places, design, call) {
  labels <- places[[1L]]$labels
  stays <- list(
    who = code_of_row(person), start = time$labels[code_of_row(time)],
    place = code_of_row(places[[1L]])
  )
  period <- function(x) {
    read_times(if (time$dated) .Date(x) else x, design$unit)$period
  }
  moves <- !is.null(design$origin)
  waves <- every_wave(
    c(time$period, min(time$period) - moves), time, design, call
  )
  if (!is.null(design$event)) {
    labels <- sort_ids(c(labels, outside_place))
    stays$place <- c(0L, match(places[[1L]]$labels, labels))[stays$place + 1L]
    stays <- event_stays(
      stays, data, match(outside_place, labels), design, call
    )
  } else if (moves) {
    stays <- move_stays(stays, code_of_row(places[[2L]]))
  } else {
    stays <- take_rows(stays, order(stays$who, stays$start))
    warn_same_time(stays)
  }
  # A record of the same place changes nothing, and a last blank is an exit.
  fresh <- c(TRUE, diff(stays$who) != 0L | diff(stays$place) != 0L)
  stays <- take_rows(stays, fresh)
  gone <- !duplicated(stays$who, fromLast = TRUE) & stays$place == 0L
  exit <- rep(NA_real_, length(person$labels))
  exit[stays$who[gone]] <- stays$start[gone]
  stays <- take_rows(stays, !gone)

  began <- replace(period(stays$start), stays$start == -Inf, -Inf)
  replaced <- c(diff(stays$who) == 0L & began[-1L] < waves[1L] + moves, FALSE)
  final <- findInterval(replace(period(exit), is.na(exit), Inf), waves)
  inside <- !replaced & began <= max(waves) & final[stays$who] > 0L
  stays <- take_rows(stays, inside)
  began <- began[inside]
  entering <- !duplicated(stays$who)
  # A wave shows the place in the middle of its period, or for a list of moves
  # at its end.
  late <- FALSE
  if (time$dated && !moves) {
    bounds <- lapply(0:1, function(i) period_start(began + i, design$unit))
    late <- !entering & stays$start > (bounds[[1L]] + bounds[[2L]]) / 2
  }
  wanted <- findInterval(began + late, waves, left.open = TRUE) + 1L
  first <- spread_stays(wanted, stays$who, final[stays$who])
  last <- ifelse(
    c(entering[-1L], TRUE), final[stays$who], c(first[-1L], 0L) - 1L
  )
  pieces <- cut_into_waves(first, last, call)

  totals <- list(recorded = count_changes(stays$who, stays$place, length(exit)))
  if (time$dated) {
    totals$lived <- numeric(length(exit))
    span <- period_start(range(waves) + 0:1, design$unit)
    who <- stays$who[entering]
    days <- pmin(
      exit[who], span[2L], max(time$labels, design$latest), na.rm = TRUE
    ) -
      pmax(stays$start[entering], span[1L])
    if (!moves) {
      totals$lived[who] <- days / (30.4375 * months_in_unit[[design$unit]])
    }
  }
  list(
    person = as_coded(stays$who[pieces$spell]), time = as_coded(pieces$wave),
    place = as_coded(stays$place[pieces$spell]), waves = waves, labels = labels,
    wave_of_time = seq_along(waves), amount = numeric(),
    outside = as.double(sum(!inside)), totals = totals
  )
}

#' The first wave of each stay, so that no two of a person's stays share one
#'
#' Stays are put off to the next free wave, then brought forward to fit before
#' the person's `final` wave. Those that still do not fit share the first.
#'
#' @param wanted,who,final Integer vectors, sorted by person and time.
#' @noRd
spread_stays <- function(wanted, who, final) {
  size <- rle(who)$lengths
  rank <- sequence(size)
  entry <- rep(wanted[rank == 1L], size)
  # The offset makes one cummax() start afresh for each person.
  offset <- as.double(who) * (max(wanted, 0L) + max(size, 0L) + 1)
  later <- cummax(wanted - rank + offset) - offset + rank
  as.integer(pmax(pmin(later, final - rep(size, size) + rank), entry))
}

warn_same_time <- function(stays) {
  together <- diff(stays$who) == 0L & diff(stays$start) == 0
  if (any(together & diff(stays$place) != 0L)) {
    warn_migrata(
      "same_time",
      "Changes of one person at the same time were taken in the rows' order."
    )
  }
}

# Each move gives a stay at its origin and one at its destination.
move_stays <- function(moves, origins) {
  rows <- order(moves$who, moves$start)
  moves <- take_rows(moves, rows)
  origins <- origins[rows]
  first <- !duplicated(moves$who)
  before <- c(0L, moves$place[-length(rows)])
  if (any(!first & origins > 0L & before > 0L & origins != before)) {
    warn_migrata("broken_chain", c(
      "Some moves do not start where the person's last one ended.",
      i = "An unrecorded move between those places was counted."
    ))
  }
  stays <- list(
    who = rep(moves$who, each = 2L),
    start = c(rbind(replace(moves$start, first, -Inf), moves$start)),
    place = c(rbind(origins, moves$place))
  )
  take_rows(stays, c(rbind(origins > 0L, TRUE)))
}

#' The stays that entries and exits imply
#'
#' Between an out-migration and a return the place is `outside`. A last exit, a
#' death or the end of observation gives a stay without a place.
#' @noRd
event_stays <- function(rows, data, outside, design, call) {
  coded <- coded_column(atomic_column(data, design$event, "event", call))
  table <- spell_places(list(coded), call)[[1L]]
  rank <- data.table::fcoalesce(event_ranks(table$id), event_ranks(table$label))
  abort_values(
    coded, is.na(rank), "event",
    "{.arg {design$event}} has {name_some(table$id[is.na(rank)])}",
    "The codes of events are {name_some(names(event_kinds), Inf)}.",
    call = call
  )
  rows$rank <- rank[value_of_row(coded)]
  rows <- take_rows(rows, order(rows$who, rows$start, rows$rank))
  code <- names(event_kinds)[rows$rank]
  kind <- event_kinds[rows$rank]
  # Nothing counts after a death or the end of observation.
  stops <- code %in% c("DTH", "OBE")
  before <- cumsum(stops) - stops
  alive <- before == before[match(rows$who, rows$who)]
  used <- which(alive & (kind != "other" | !duplicated(rows$who)))
  rows <- take_rows(rows, used)
  leaving <- kind[used] %in% c("exit", "end")
  returning <- c(diff(rows$who) == 0L & !leaving[-1L], FALSE)
  # An exit that no entry follows ends the history.
  entries <- cumsum(!leaving)
  ending <- leaving &
    entries == entries[nrow(rows) + 1L - match(rows$who, rev(rows$who))]
  away <- code[used] == "OMG" & returning &
    c(diff(rows$start) > 1, FALSE)
  rows$place[away] <- outside
  rows$place[ending] <- 0L
  take_rows(rows[c("who", "start", "place")], !leaving | away | ending)
}
