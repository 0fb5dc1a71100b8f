#' @rdname compare_gravity_logit
#' @param x A result of `compare_gravity_logit()`.
#' @param type String: `"coefficients"` or `"validation"`.
#' @export
tidy.migrata_logit_comparison <- function(x,
                                          type = c("coefficients",
                                                   "validation"),
                                          ...) {
  if (asks_for_broom(...)) {
    return(broom_table())
  }
  rlang::check_dots_empty()
  type <- check_choice(type)
  if (type == "validation") logit_check_validated(x)
  check_format(x)
  x[[type]]
}

logit_check_validated <- function(x, call = caller_env()) {
  if (is.null(x$validation)) {
    abort_migrata("argument", c(
      "The comparison has no validation.",
      i = "Give {.fn compare_gravity_logit} the {.arg flows} to score against."
    ), call = call)
  }
}

#' @export
glance.migrata_logit_comparison <- function(x, ...) {
  check_glance_dots(...)
  x$fits
}

#' @export
print.migrata_logit_comparison <- function(x, ...) {
  table <- x$coefficients
  terms <- unique(table$term)
  estimates <- matrix(
    "", length(terms), nrow(x$fits),
    dimnames = list(NULL, x$fits$model)
  )
  cells <- cbind(match(table$term, terms), match(table$model, x$fits$model))
  estimates[cells] <- sprintf("%.3f", table$estimate)
  print_finding(
    "Logit gravity models compared",
    "Each model's terms are scaled over its own zones."
  )
  print_table(data.frame(term = terms, estimates, check.names = FALSE))
  for (subset in intersect(c("common", "other"), x$validation$subset)) {
    logit_print_scores(x$validation[x$validation$subset == subset, ])
  }
  if ("unfitted gravity" %in% x$validation$model) {
    print_finding("", paste(
      "The score to beat is unfitted gravity: the observed flows shared out in",
      "proportion to both populations over distance."
    ))
  }
  invisible(x)
}

logit_print_scores <- function(scores) {
  best <- which.max(scores$cpc)
  print_finding("", if (scores$subset[1L] == "common") {
    paste0(
      "On the ", format_count(scores$pairs[1L]), " observed pairs that all ",
      "predict, ", scores$model[best], " has the most migrants in common with ",
      "the data (cpc): ", format_percent(scores$cpc[best], 0L), "."
    )
  } else {
    "On the pairs that only some predict, such as those inside a unit:"
  })
  print_table(cbind(scores["model"], round(scores[-(1:2)], 3L)))
}
