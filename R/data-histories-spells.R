# Spells, each with its start and end, cut into waves.

is_open_end <- function(text) {
  is_no_answer(text) | has_pattern(fold_text(text), only_word(
    "(on ?going|present|current|now|today|open|still).*|to date|heute|9{6,}"
  ))
}

#' As `wave_records()`, with a record for each wave that a spell touches
#'
#' @return Also each person's `totals` of moves `recorded`.
#' @noRd
spell_records <- function(person, time, place, end, design, call) {
  who <- code_of_row(person)
  began <- code_of_row(time)
  where <- code_of_row(place)
  start <- time$labels[began]
  ends <- close_spells(spell_ends(end, start, time, design, call), who, start)
  closed <- if (time$dated) .Date(ends) else ends
  closed <- read_times(closed, design$unit)$period
  waves <- every_wave(c(time$period, closed), time, design, call)
  first <- findInterval(time$period[began], waves, left.open = TRUE) + 1L
  last <- findInterval(replace(closed, is.na(closed), Inf), waves)
  pieces <- cut_into_waves(first, last, call)
  spell <- pieces$spell
  wave <- pieces$wave
  edge <- function(x) if (time$dated) period_start(x, design$unit) else x
  amount <- pmin(ends[spell] + 1, edge(waves + 1)[wave], na.rm = TRUE) -
    pmax(start[spell], edge(waves)[wave])
  moments <- distinct_rows(list(wave = wave, began = began[spell]))
  seen <- which(last >= first)
  seen <- seen[order(who[seen], start[seen])]
  totals <- list(recorded = count_changes(who[seen], where[seen], max(who)))
  # Each wave is the middle of its period, so no time is lost at the ends.
  if (time$dated) totals$lived <- numeric(max(who))
  list(
    person = as_coded(who[spell]), time = as_coded(moments$index),
    place = as_coded(where[spell]), waves = waves,
    wave_of_time = moments$rows$wave, amount = amount,
    outside = as.double(sum(last < first)), totals = totals
  )
}

# The design's waves, or else every period that some `periods` span.
every_wave <- function(periods, time, design, call) {
  span <- range(periods, na.rm = TRUE)
  if (is.null(design$waves) && diff(span) > 2000) {
    abort_migrata("waves", c(
      "The records cover {format_count(diff(span))} periods.",
      i = "List a code for a spell that goes on in {.arg unobserved}, or give
           {.arg waves}."
    ), call = call)
  }
  found <- if (is.null(design$waves)) seq(span[1L], span[2L], by = 1)
  choose_waves(found, time, design, call)
}

# The `spell` and `wave` of each piece, from the spells' first and last waves.
cut_into_waves <- function(first, last, call) {
  pieces <- pmax(last - first + 1L, 0L)
  check_memory(80 * sum(as.double(pieces)), "Cutting spells into waves", call)
  list(
    spell = rep.int(seq_along(pieces), pieces), wave = sequence(pieces, first)
  )
}

# Each of `n` people's changes of known place, in records sorted by time.
count_changes <- function(who, where, n) {
  who <- who[where > 0L]
  where <- where[where > 0L]
  as.double(tabulate(who[-1L][diff(who) == 0L & diff(where) != 0L], n))
}

#' Each row's last day or period, and `NA` if the spell goes on
#' @noRd
spell_ends <- function(coded, start, time, design, call) {
  column <- design$end
  values <- coded$values
  values[open_ends(coded, time$labels, time$dated, design)] <- NA
  decimal <- isTRUE(design$decimal)
  times <- read_times(
    if (decimal) decimal_dates(values) else values, design$unit
  )
  abort_values(
    coded, !is.na(values) & times$dated != time$dated,
    "range", "{.arg {column}} is not a time like the start",
    call = call
  )
  ends <- times$instant[value_of_row(coded)]
  abort_rows(
    ends < start, "range", "A spell ends before it starts",
    "List a code for a spell that goes on in {.arg unobserved}.",
    call = call
  )
  abort_rows(
    start %% 1 != 0 | ends %% 1 != 0, "range",
    "A spell starts or ends at a fraction", "Give dates or whole periods.",
    call = call
  )
  # A decimal year is an instant, at which the next spell may begin.
  if (decimal) pmax(ends - 1, start) else ends
}

#' Which of a coded column's ends are codes for a spell that goes on?
#'
#' They are those beyond the `starts` that `unobserved` lists, and years well
#' after both today and the last start.
#' @noRd
open_ends <- function(coded, starts, dated, design) {
  ends <- read_times(coded$values, "year")
  text <- plain_text(coded$column[coded$rows])
  listed <- text %in% design$unobserved &
    (
      ends$instant > max(starts) | ends$instant < min(starts) |
        ends$dated != dated
    )
  latest <- read_times(if (dated) .Date(max(starts)) else max(starts), "year")
  future <- !listed & latest$unit == "year" &
    ends$period > max(this_year(), latest$period) + 5
  if (any(future, na.rm = TRUE)) {
    codes <- text[which(future)]
    warn_migrata("open_spells", c(
      "Spells that end in {name_some(codes)} were taken to go on.",
      i = paste0(
        "Confirm that with ",
        advise_codes("unobserved", design$unobserved, codes), "."
      ),
      i = "They last to the latest time recorded, or through {.arg waves}."
    ), ids = codes)
  }
  which(listed | future)
}

# A spell without an end stops where the person's next begins.
close_spells <- function(ends, who, start) {
  if (!anyNA(ends)) {
    return(ends)
  }
  moments <- distinct_rows(list(who = who, start = start))
  following <- take_rows(moments$rows, moments$index + 1L)
  cut <- which(is.na(ends) & following$who == who)
  if (length(cut) > 0L) {
    warn_migrata(
      "open_spells",
      "Spells without an end were taken to stop where the next one begins."
    )
  }
  replace(ends, cut, following$start[cut] - 1)
}
