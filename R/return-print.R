#' @export
print.migrata_return_model <- function(x, ...) {
  totals <- glance(x)
  print_finding(
    paste("Return model, fitted by", x$method),
    describe_return_rates(x),
    if (nrow(x$groups) > 1L) describe_return_gaps(x),
    describe_memory(x),
    paste0(
      "Evidence: ", count_of(totals$later_moves, "later move"), " by ",
      format_people(totals$repeat_movers), ", out of ",
      format_count(totals$people), ". Moves between two waves that leave no ",
      "trace at the second are not observed."
    ),
    if (return_total(x, "forced") > 0) {
      paste0(
        "Returns by people who had lived in every place: ",
        format_count(return_total(x, "forced")), "."
      )
    },
    describe_return_fit(totals),
    x$cautions
  )
  invisible(x)
}

describe_return_rates <- function(fit) {
  rates <- tidy(fit)
  shares <- describe_shares(rates, fit$level)
  # The simulation matches signatures, so its rate is not a count of returns.
  lead <- if (fit$method == "simulation") "In the model, after" else "After"
  back <- "observed moves go back to an earlier place"
  if (nrow(rates) == 1L && ncol(fit$groups) == 0L) {
    return(paste0(lead, " a first move, ", shares, " of ", back, "."))
  }
  labels <- c(
    rates[names(fit$groups)],
    if (length(fit$terms) > 1L) list(describe_moves(rates$term))
  )
  c(
    paste0(lead, " a first move, these shares of ", back, ":"),
    first_lines(paste0("- ", group_labels(list2DF(labels)), ": ", shares))
  )
}

describe_moves <- function(terms) {
  sub("_on", " and later", sub("return_rate_move_", "move ", terms))
}

describe_memory <- function(fit) {
  if (is.null(fit$destinations)) {
    return("There is no baseline, as the fit does not know where people moved.")
  }
  table <- tidy(fit, "memory")
  term <- function(name) table[table$term == name, ]
  excess <- term("excess")
  known <- !is.na(excess$estimate)
  if (!any(known)) {
    return("There is no baseline: later moves start where no first move does.")
  }
  movers <- paste("Movers with no memory, choosing", switch(
    fit$destinations$kind,
    first_moves = "as others do on a first move from the same place,",
    sizes = "destinations by their size,",
    flows = "destinations as in the flows given,"
  ))
  baseline <- format_percent(term("baseline")$estimate)
  gap <- sub(" [(]", " points (", describe_shares(excess, suffix = ""))
  lost <- return_total(fit, "later_moves") - sum(excess$later_moves)
  c(
    if (ncol(fit$groups) == 0L) {
      paste0(
        movers, " would go back on ", baseline, ". The excess is ", gap, ".",
        if (excess$lower > 0) {
          paste(
            " That makes", describe_shares(term("memory_rate")),
            "of later moves returns that the destinations do not explain."
          )
        } else if (excess$upper >= 0) {
          " It cannot be told from zero."
        }
      )
    } else {
      c(paste(movers, "would go back on:"), first_lines(paste0(
        "- ", group_labels(fit$groups), ": ", baseline, "; excess ", gap
      )[known]))
    },
    if (lost > 0) {
      paste(
        "The excess leaves out", count_of(lost, "later move"),
        "from places with no other move to compare with."
      )
    }
  )
}

describe_return_gaps <- function(fit) {
  gaps <- tidy(fit, "differences")
  gaps <- gaps[gaps$term == fit$terms[1L] & !is.na(gaps$lower), ]
  if (nrow(gaps) == 0L) {
    return(NULL)
  }
  gap <- gaps[which.max(abs(gaps$estimate)), ]
  several <- nrow(gaps) > 1L
  sprintf(
    "%s%s: %s minus %s, %.1f points (%.1f to %.1f%s).",
    if (several) "Largest difference" else "Difference",
    if (length(fit$terms) > 1L) " at move 2" else "", gap$group, gap$reference,
    100 * gap$estimate, 100 * gap$lower, 100 * gap$upper,
    if (several) sprintf(", allowing for all %d pairs", nrow(gaps)) else ""
  )
}

describe_return_fit <- function(totals) {
  if (is.na(totals$p_value)) {
    return(NULL)
  }
  least <- totals$p_value <= 1 / (totals$replicates + 1)
  paste0(
    "The signatures ",
    if (totals$p_value < 0.05) "depart" else "show no clear departure",
    " from the model (p ", if (least) "<= " else "= ",
    format_number(totals$p_value, 2L), ")."
  )
}
