withr::local_options(migrata.quiet = TRUE)

test_that("raw counts, frequencies and a table agree", {
  raw <- rep(thai_cohort$counts, thai_cohort$frequency)
  expect_identical(fit_rate_mixture(raw), mixture_thai())
  expect_identical(fit_rate_mixture(table(raw)), mixture_thai())
})

test_that("rates scale with exposure and state their unit", {
  plain <- tidy(mixture_thai())
  expect_equal(plain$unit[1], "moves per observation window")
  scaled <- tidy(mixture_thai(exposure = 1e6))
  expect_equal(scaled$rate * 1e6, plain$rate)
  expect_equal(scaled$unit[1], "moves per exposure unit")
  expect_equal(tidy(mixture_thai(exposure = 3, per = 3))$rate, plain$rate)
})

test_that("histories give moves per window, or per year", {
  window <- mixture_nlsy()
  counts <- fit_rate_mixture(0:4, c(481, 43, 16, 4, 1))
  expect_equal(coef(window), coef(counts))
  expect_equal(glance(window)$unit, "moves per 7 years")
  yearly <- glance(mixture_nlsy(per = 1))
  expect_equal(yearly$mean_rate, 91 / 545 / 7)
  expect_equal(yearly$unit, "moves per year")
})

test_that("people followed for different lengths bring their exposure", {
  panel <- real_table("panels", "nls_women_south_metro.csv")
  histories <- suppressMessages(
    migration_histories(panel, max_gap = Inf, window = "own")
  )
  people <- tidy(histories)
  people <- people[people$exposure > 0, ]
  fit <- suppressWarnings(
    suppressMessages(fit_rate_mixture(histories, per = 1)),
    classes = "migrata_warning_observation"
  )
  expect_equal(
    coef(fit), coef(fit_rate_mixture(people$moves, exposure = people$exposure))
  )
  expect_true(glance(fit)$converged)
})

test_that("a panel of one person, or where nobody moves, is fitted", {
  one <- data.frame(
    person = 1, year = 2001:2004, location = c("a", "b", "b", "a")
  )
  expect_equal(tidy(fit_rate_mixture(migration_histories(one)))$rate, 2)
  one$location <- "a"
  expect_output(
    print(fit_rate_mixture(migration_histories(one))), "Nobody moves"
  )
})

test_that("survey weights count as their effective sample", {
  moves <- rep(thai_cohort$counts, thai_cohort$frequency)
  equal <- fit_rate_mixture(moves, 5000, weight_type = "survey")
  expect_equal(glance(equal), glance(mixture_thai()))

  panel <- nlsy_regions
  panel$weight <- 1000 * (1 + panel$person %% 3)
  histories <- migration_histories(panel, weights = "weight")
  people <- tidy(histories)
  fit <- fit_rate_mixture(histories)
  expect_equal(nobs(fit), sum(people$weight)^2 / sum(people$weight^2))
  expect_equal(
    glance(fit)$mean_rate, weighted.mean(people$moves, people$weight)
  )
  expect_warning(
    fit_rate_mixture(0:2, c(0.7, 0.2, 0.1)),
    class = "migrata_warning_weights"
  )
})

test_that("by fits each group as it would be fitted alone", {
  people <- tidy(migration_histories(nlsy_regions))
  grouped <- tidy(mixture_nlsy(by = "married"))
  alone <- tidy(fit_rate_mixture(people$moves[people$married == "Married"]))
  expect_equal(grouped$rate[grouped$married == "Married"], alone$rate)
  expect_equal(
    tidy(fit_rate_mixture(people$moves, by = people["married"]))$rate,
    grouped$rate
  )
  expect_equal(
    tidy(fit_rate_mixture(people$moves, by = people$married))$share,
    grouped$share
  )
  expect_equal(nrow(glance(mixture_nlsy(by = "wage"))), 4)
})

test_that("renaming people and places changes nothing", {
  withr::local_seed(1)
  panel <- nlsy_regions[sample(nrow(nlsy_regions)), ]
  panel$person <- paste0("p", 1e6 - panel$person)
  panel$location <- chartr("NSW", "zyx", panel$location)
  fit <- function(data) {
    withr::with_seed(
      2, fit_rate_mixture(migration_histories(data), replicates = 20)
    )
  }
  expect_identical(fit(panel), fit(nlsy_regions))
})

test_that("bad data are refused with their rows", {
  expect_error(
    fit_rate_mixture(c(1, NA, 2)), "row 2",
    class = "migrata_error_missing"
  )
  expect_error(
    fit_rate_mixture(c(1, 2, -1)), "row 3",
    class = "migrata_error_range"
  )
  expect_error(
    fit_rate_mixture(c(0.5, 2)), "row 1",
    class = "migrata_error_range"
  )
  expect_error(fit_rate_mixture(1:2, c(1, -1)), "weights.*row 2")
  expect_error(fit_rate_mixture(1:2, exposure = c(0, 1)), "exposure.*row 1")
  expect_error(fit_rate_mixture(1:4, 1:2), class = "migrata_error_length")
  expect_error(fit_rate_mixture(1:2, c(0, 0)), class = "migrata_error_empty")
  expect_error(fit_rate_mixture(1:2, 1:0, by = c("a", "b")), "\"b\"")
  expect_error(fit_rate_mixture(numeric()), class = "migrata_error_empty")
  for (x in list("1", factor(1), thai_cohort, diag(2), table(1, 1))) {
    expect_error(fit_rate_mixture(x), class = "migrata_error_argument")
  }
  expect_error(mixture_nlsy(weights = 1), class = "migrata_error_argument")
  expect_error(mixture_thai(by = "sex"), class = "migrata_error_argument")
  expect_error(
    fit_rate_mixture(1:2, by = data.frame(k = 1:2)),
    class = "migrata_error_column"
  )
})
