#' How far apart two groups' migration is in each place
#'
#' A place's divide is the straight-line distance between two groups'
#' probabilities of leaving and of return, as given by [place_profiles()]. With
#' `by = c("age", "sex")` these are the age and gender divides of Prieto Curiel
#' et al.: the youngest quartile against the oldest, and women against men.
#'
#' Noise alone makes a distance positive, so small places seem to have large
#' divides. The interval, an addition to the paper, spans the distances that
#' joint intervals for the two differences allow. It starts at 0 when the
#' groups cannot be told apart. An attribute's intervals hold for all places
#' together, so those marked as above zero are not the chance finds of a long
#' list.
#'
#' @inheritSection signatures Groups
#' @inheritParams place_profiles
#' @param by Character vector of attributes, each of which gives one divide.
#' @param groups `NULL`, or a list that gives, under an attribute's name, the
#'   two groups to compare. The default is its first and last group.
#' @param x A result of `place_divides()`.
#' @param type String: `"places"`, or `"overall"` for all places together.
#' @return A result of class `migrata_place_divides`. `tidy()` gives the
#'   `attribute`, the `group` and `reference` compared, `place`, the divide's
#'   `estimate` with its interval, and the differences in `leave` and `return`.
#'   The divide is `NA` where nobody in one of the groups leaves.
#' @seealso [autoplot.migrata_place_divides()] for the paper's Figure 8.
#' @examples
#' histories <- migration_histories(nlsy_regions)
#' divides <- place_divides(histories, by = c("wage", "married"))
#' divides
#' tidy(divides)
#' @export
place_divides <- function(histories, by, groups = NULL, within = NULL,
                          level = 0.95, simultaneous = TRUE) {
  check_flag(simultaneous)
  call <- rlang::current_env()
  check_by(by, histories_frame(histories)$attributes)
  named <- is.list(groups) && rlang::is_named(groups) &&
    all(names(groups) %in% by)
  if (!is.null(groups) && !named) {
    abort_argument(groups, "a list named by attributes in `by`", "groups", call)
  }
  profiles <- lapply(by, function(attribute) {
    profile_places(histories, attribute, within, level, call)
  })
  divides <- Map(function(profile, attribute) {
    labels <- group_labels(profile$groups)
    pair <- divide_pair(labels, groups[[attribute]], attribute, call)
    data.frame(
      attribute = attribute, group = labels[pair[1L]],
      reference = labels[pair[2L]],
      share_distances(
        profile$shares[[pair[1L]]], profile$shares[[pair[2L]]], level,
        simultaneous
      )
    )
  }, profiles, by)
  sealed_result(list(
    divides = stack_tables(divides), places = profiles[[1L]]$places,
    residents = place_residents(profiles[[1L]]), level = level,
    simultaneous = simultaneous, cautions = warn_observation(histories)
  ), "migrata_place_divides")
}

# The positions among `labels` of the two groups to compare.
divide_pair <- function(labels, wanted, attribute, call) {
  pair <- if (is.null(wanted)) {
    known <- which(labels != "(missing)")
    unique(c(utils::head(known, 1L), utils::tail(known, 1L)))
  } else {
    unique(match(as.character(wanted), labels))
  }
  if (length(pair) != 2L || anyNA(pair)) {
    abort_migrata("argument", c(
      "A divide needs two groups of {.val {attribute}}.",
      i = "Its groups are {name_some(labels, 12L)}."
    ), call = call)
  }
  pair
}

share_distances <- function(group, reference, level, simultaneous) {
  # A divide rests on two differences. That of all places is a family apart.
  single <- !is.na(group$place)
  known <- single & !is.na(group$estimate + reference$estimate)
  divides <- sum(known & group$term == "return")
  gaps <- share_differences(group, reference, bonferroni_level(level, 2))
  if (simultaneous) {
    joint <- bonferroni_level(level, 2 * divides)
    gaps[single, ] <- share_differences(group, reference, joint)[single, ]
  }
  leave <- gaps$term == "leave"
  distance <- function(x) sqrt(x[leave]^2 + x[!leave]^2)
  data.frame(
    place = gaps$place[leave], estimate = distance(gaps$estimate),
    lower = distance(pmax(gaps$lower, -gaps$upper, 0)),
    upper = distance(pmax(-gaps$lower, gaps$upper)),
    leave = gaps$estimate[leave], return = gaps$estimate[!leave]
  )
}

#' @rdname place_divides
#' @export
tidy.migrata_place_divides <- function(x, type = c("places", "overall"), ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  place_rows(x$divides, overall = type == "overall")
}

#' @rdname place_divides
#' @export
glance.migrata_place_divides <- function(x, ...) {
  check_glance_dots(...)
  divides <- tidy(x)
  data.frame(
    places = length(x$places), attributes = length(unique(divides$attribute)),
    estimated = sum(!is.na(divides$estimate)),
    above_zero = sum(divides$lower > 0, na.rm = TRUE)
  )
}

#' @export
print.migrata_place_divides <- function(x, ...) {
  overall <- tidy(x, "overall")
  places <- tidy(x)
  lines <- vapply(seq_len(nrow(overall)), function(i) {
    row <- overall[i, ]
    own <- places[places$attribute == row$attribute, ]
    clear <- own[which(own$lower > 0), ]
    paste0(
      "- ", row$attribute, ", ", row$group, " against ", row$reference, ": ",
      describe_shares(row, x$level, suffix = ""),
      " overall; above zero in ", format_count(nrow(clear)), " of ",
      format_count(length(x$places)), " places",
      if (nrow(clear) > 0L) {
        paste(", most clearly in", clear$place[which.max(clear$lower)])
      },
      "."
    )
  }, character(1))
  print_finding(
    "Divides between groups, by place",
    "Distance between the groups' observed chances of leaving and of return, in
     percentage points:",
    lines,
    if (isTRUE(x$simultaneous)) {
      "Each count of places allows for the number tested."
    } else {
      "Each place is tested on its own, so among many some pass by chance."
    },
    x$cautions
  )
  invisible(x)
}
