test_that("Table 3 gives the paper's summary figures", {
  measures <- tidy(mixture_colombia(), "measures", top = c(0.05, 0.24))
  expect_equal(
    measures$term, c("mean_rate", "no_move", "gini", "top_5", "top_24")
  )
  expect_near(measures$estimate[2:3], c(0.77216, 0.72063), 5e-6)
  expect_near(measures$estimate[4:5], c(0.25, 0.8), 0.005)
})

test_that("the measures equal those of a population written out", {
  rates <- rep(c(4, 0, 1), c(10, 60, 30))
  measures <- tidy(
    rate_profile(c(4, 0, 1), c(0.1, 0.6, 0.3)), "measures", top = 0.2
  )
  expect_equal(measures$estimate, c(
    mean(rates), mean(dpois(0, rates)),
    mean(abs(outer(rates, rates, `-`))) / (2 * mean(rates)),
    sum(sort(rates)[81:100]) / sum(rates)
  ))
})

test_that("concentration is undefined when nobody moves", {
  measures <- tidy(rate_profile(0, 1), "measures", top = 0.1)
  expect_identical(measures$estimate, c(0, 1, NA, NA))
})

test_that("a profile's shares must add up", {
  expect_error(rate_profile(0:1, c(0.5, 0.4)), class = "migrata_error_range")
  expect_error(rate_profile(0:2, c(0.5, 0.5)), class = "migrata_error_length")
  expect_error(rate_profile(-1, 1), class = "migrata_error_range")
  expect_message(thirds <- rate_profile(1:3, rep(0.333, 3)), "Rescaled")
  expect_equal(sum(tidy(thirds)$share), 1)
})

test_that("an edited fit gives the same answer or a classed error", {
  fit <- withr::with_options(
    list(migrata.quiet = TRUE), mixture_nlsy(by = "married", k = 2)
  )
  reversed <- function(x) x[rev(seq_len(nrow(x))), , drop = FALSE]
  edits <- list(
    reversed, function(x) x[-1, , drop = FALSE], function(x) NULL,
    function(x) x[0, , drop = FALSE], function(x) lapply(x, as.character)
  )
  changed <- lapply(c("cells", "profiles"), function(field) {
    parts <- lapply(edits, function(edit) lapply(fit[[field]], edit))
    parts <- c(parts, list(rev(fit[[field]])))
    lapply(parts, function(part) replace(fit, field, list(part)))
  })
  changed <- c(
    unlist(changed, recursive = FALSE), list(replace(fit, "per", 2)),
    lapply(edits, function(edit) replace(fit, "groups", list(edit(fit$groups))))
  )
  for (edited in changed) {
    for (read in list(glance, predict, fitted)) {
      found <- tryCatch(read(edited), migrata_error = function(e) read(fit))
      expect_equal(found, read(fit))
    }
  }
})
