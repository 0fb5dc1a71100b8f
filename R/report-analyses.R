# The report's sections, and those for panels and surveys.

#' Describe one section of the report
#'
#' @param title,about Strings: the heading, and how to read the section.
#' @param fit Function of the named list of earlier sections' fits.
#' @param plots Named list of `autoplot()` types, or `NULL` for the default
#'   plot; the names describe them to screen readers. Or a function of the fit
#'   that gives a named list of ggplots.
#' @param tables Function of the fit that gives a named list of data frames.
#' @param finding Function of the fit that prints the finding.
#' @param open Whole number: how many of the tables start unfolded.
#' @param map Function of the fit that gives HTML to show, or `NULL`.
#' @noRd
analysis <- function(title, about, fit, plots = list(), tables = fit_tables,
                     finding = print, open = 1L, map = function(fit) NULL) {
  draw <- function(fit) {
    lapply(plots, function(type) {
      if (is.null(type)) autoplot(fit) else autoplot(fit, type = type)
    })
  }
  list(
    title = title, about = about, fit = fit, tables = tables, finding = finding,
    plots = if (is.function(plots)) plots else draw, open = open, map = map
  )
}

fit_tables <- function(fit) list(Estimates = tidy(fit), Fit = glance(fit))

panel_analyses <- function(histories, by) {
  # A mistaken `by` is an error in the call, not a gap in the data.
  shares <- signatures(histories, by)
  list(
    signatures = analysis(
      "The sequences of places",
      "A signature names places in the order a person first lived in them: A
       never moved, AB moved once, ABA went back and ABC moved on.",
      function(fits) histories,
      function(fit) list(`The tree of signatures` = autoplot(fit, by = by)),
      function(fit) list(Signatures = shares)
    ),
    rates = analysis(
      "Who moves again",
      "People are sorted into groups that move at different rates. A high Gini
       coefficient means that a few people make most of the moves.",
      function(fits) fit_rate_mixture(histories, by = by),
      list(
        `Moving rates across the population` = "profile",
        `Observed and modelled numbers of moves` = "fit"
      )
    ),
    returns = analysis(
      "Who goes back",
      "The return rate is the chance that a move after the first leads to a
       place where the person has lived before.",
      function(fits) fit_return_model(histories, by = by),
      list(`Observed against modelled signatures` = "signatures")
    ),
    places = analysis(
      "Which places keep and regain people",
      "For each place, the chance that a resident leaves and that a leaver comes
       back. Small places have wide intervals.",
      function(fits) place_profiles(histories, by = by),
      list(`Leaving and returning by place` = NULL)
    )
  )
}

survey_analyses <- function(shares) {
  list(
    paths = analysis(
      "Paths from childhood to today",
      "A survey sees only parts of each life, so the paths are estimated. Where
       a range is wide, the data do not settle the figure, and the estimate
       rests on the prior.",
      function(fits) fit_migration_paths(shares),
      list(
        `The estimated paths` = NULL,
        `Stayers, single and repeat movers` = "mobility"
      ),
      function(fit) {
        c(list(Indicators = tidy(fit, "indicators")), fit_tables(fit))
      }
    ),
    sensitivity = analysis(
      "What rests on the assumptions",
      "The same estimate under other priors and other sizes of measurement
       error. Trust the figures that hardly move.",
      function(fits) {
        sweep_paths(fits$paths %||% fit_migration_paths(shares, ranges = FALSE))
      },
      list(`Estimates by prior and error` = NULL),
      function(fit) list(Fits = glance(fit))
    )
  )
}
