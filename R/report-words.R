# The report is for readers who do not use R, so its technical words are
# explained where they appear and its tables have plain headings.

# Each row is a pattern, the word as it is shown, and its meaning.
report_glossary <- function() {
  rbind(
    c("interval|\\blower\\b", "Interval", "A range meant to hold the true value
      with the stated probability. In tables it runs from lower to upper."),
    c("standard error", "Standard error", "How much an estimate would typically
      differ in another sample."),
    c("\\bbeta\\b", "Beta", "An exponent. For distance, a larger one means that
      flows fall faster as distance grows. For population, 1 means in proportion
      to size."),
    c("\\bcpc\\b|common part", "CPC, or common part", "The share of migrants
      that a model puts on the right pair of places, from 0 to 1."),
    c("srmse", "SRMSE", "The typical error in a flow, over the mean flow."),
    c("square error", "Mean square error", "The average of the squared errors,
      in which large flows count most."),
    c("\\br.?squared\\b|\\br2\\b", "R squared", "The share of the variation
      that a model accounts for."),
    c("connectivity", "Connectivity", "The share of pairs of places with at
      least one migrant."),
    c("effectiveness", "Effectiveness", "Net migration as a percentage of all
      moves: 0 if every flow is matched by its reverse."),
    c("intensity", "Intensity", "Migrants for every 100 residents."),
    c("inequality", "Inequality", "How unevenly migrants are spread over the
      pairs of places, from 0 to 1."),
    c("zonation", "Zonation", "One way of merging small places into regions. In
      IRA-wave, regions grow outwards from places picked at random."),
    c("courgeau", "Courgeau's k", "How fast the share of people who count as
      migrants rises as a country is cut into more regions."),
    c("turnover", "Turnover", "Arrivals plus departures."),
    c("least squares", "Least squares", "Fitting by making the sum of the
      squared errors as small as it can be."),
    c("gravity", "Gravity model", "Flows grow with the two places' sizes and
      fall with the distance between them."),
    c("radiation", "Radiation model", "Flows fall with the number of people who
      live nearer than the destination."),
    c("constrained", "Doubly constrained", "A model that is given each place's
      departures and arrivals, and only pairs them up."),
    c("cross.?valid|\\bfolds?\\b|held.out", "Cross-validation", "Scoring a model
      on parts of the data, called folds, that it was not fitted to."),
    c("\\bodds\\b|\\blogit\\b", "Odds, logit", "The chance of a move divided by
      the chance of none. A logit model explains their logarithm."),
    c("dispersion|dispersed", "Dispersion", "How many times more the counts vary
      than chance alone would make them."),
    c("binomial|poisson", "Binomial, Poisson", "Standard models of counts that
      vary by chance. A beta-binomial one lets them vary more."),
    c("likelihood|loglik|deviance", "Likelihood", "How probable the data are
      under a model. Larger is better; the deviance is its opposite."),
    c("\\b(bic|aic|dic|waic)\\b", "AIC, BIC, DIC", "Scores of fit with a penalty
      for complexity. Smaller is better."),
    c("r.?hat|effective draws|\\bess\\b", "R-hat, effective draws", "Checks of a
      simulation. R-hat should be near 1, with hundreds of draws."),
    c("\\bprior|posterior|credible", "Prior, posterior", "What is assumed before
      seeing the data, and what follows after. A credible interval describes the
      latter."),
    c("converge", "Converged", "The search for the best fit reached it."),
    c("bootstrap|replicates", "Bootstrap", "Judging uncertainty by refitting to
      many resamples, called replicates."),
    c("\\bgini\\b", "Gini coefficient", "Unevenness: 0 if moves are spread
      equally, and near 1 if a few people or routes have them all."),
    c("\\bp.value\\b", "p-value", "The chance of so large a gap if there were
      truly none."),
    c("identified", "Identified", "Settled by the data alone, given a large
      enough survey.")
  )
}

# The entries that some text uses, as meanings named by their words.
words_used <- function(text) {
  entries <- report_glossary()
  text <- tolower(paste(text, collapse = " "))
  used <- vapply(entries[, 1L], has_pattern, logical(1), text = text)
  stats::setNames(entries[used, 3L], entries[used, 2L])
}

plain_headings <- function(names) {
  plain <- c(
    n = "people", logLik = "log-likelihood", rhat = "R-hat", srmse = "SRMSE",
    ess_bulk = "effective draws", ess_tail = "effective draws in the tails",
    df = "degrees of freedom", k = "groups", id = "place"
  )
  names <- ifelse(names %in% names(plain), plain[names], names)
  names <- sub("^cpc", "CPC", sub("std_error", "standard error", names))
  sub("^(.)", "\\U\\1", gsub("_", " ", names, fixed = TRUE), perl = TRUE)
}

# Text with whatever it quotes in backticks set as code.
report_text <- function(text) {
  pieces <- as.list(strsplit(text, "`", fixed = TRUE)[[1L]])
  quoted <- seq_along(pieces) %% 2L == 0L
  code <- function(x) htmltools::tags$code(x, .noWS = "outside")
  pieces[quoted] <- lapply(pieces[quoted], code)
  pieces
}
