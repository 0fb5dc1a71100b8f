boot_paths <- function(x, replicates = 12, ...) {
  set.seed(1)
  fit_migration_paths(
    x,
    error_sd = "design", ranges = FALSE, replicates = replicates, starts = 1,
    ...
  )
}

test_that("bootstrap errors agree with the linearised ones", {
  shares <- dhs_shares(small_path_survey())
  indicators <- tidy(boot_paths(shares, 600), "indicators")
  table <- as.data.frame(shares)
  ratio <- subset(indicators, term == "returnees_rural_of_leavers")$std_error /
    table$std_error[table$measure == "return" & table$from == "rural"]
  expect_near(ratio, 1, 0.1)
})

test_that("intervals cover the truth, identified or not", {
  terms <- c(
    "stayers", "moves_urban_to_rural", "returnees_rural_of_leavers",
    "repeat_of_movers"
  )
  bounds <- confint(boot_paths(small_path_survey(nsim = 40), 20), terms, 0.9)
  truth <- coef(fao_survey("Mali", "male"))[terms]
  held <- matrix(bounds[, 1] <= truth & truth <= bounds[, 2], 4)
  expect_near(mean(held[1:3, ]), 0.9, 0.08)
  expect_gt(mean(held[4, ]), 0.9)
})

test_that("survey answers get intervals by default, and shares do not", {
  withr::local_seed(1)
  fit <- fit_migration_paths(small_path_survey(), starts = 1)
  expect_output(print(fit), "Never moved, of all people .* to .* yes")
  expect_equal(dim(fit$draws)[3], 200)
  expect_null(fit_migration_paths(small_path_survey(), ranges = FALSE)$draws)
  expect_null(fit_migration_paths(fao_survey())$draws)
})

test_that("the prior's pull on an estimate does not carry off its interval", {
  truth <- fao_survey("Mali", "male")
  answers <- simulate(truth, seed = 1, clusters = 2000, cluster_size = 20)
  set.seed(1)
  fit <- fit_migration_paths(
    answers,
    ranges = FALSE, replicates = 99, starts = 1
  )
  row <- subset(tidy(fit, "indicators"), term == "stayers")
  answered <- weighted.mean(!answers$moved, answers$weight)
  expect_gt(answered - row$estimate, 3 * row$std_error)
  expect_equal(row$lower, row$estimate)
  expect_near((row$upper - answered) / row$std_error, qnorm(0.975), 0.6)
})

test_that("threads, batches, row order and ids change no replicate", {
  answers <- small_path_survey(nsim = 3)
  fit <- with_threads(1, boot_paths(answers))
  expect_identical(with_threads(2, boot_paths(answers)), fit)
  expect_identical(
    boot_paths(answers, checkpoint = withr::local_tempdir()), fit
  )
  other <- answers[sample(nrow(answers)), ]
  other$cluster <- paste0("c", 1000 - as.integer(other$cluster))
  other$stratum <- chartr("ru", "za", other$stratum)
  expect_near(confint(boot_paths(other)), confint(fit), 1e-6)
})

test_that("constraints narrow intervals, unless samples contradict them", {
  answers <- small_path_survey()
  known <- data.frame(term = "repeat_of_movers", lower = 0.8)
  free <- confint(boot_paths(answers), "repeat_movers")
  expect_gt(
    confint(boot_paths(answers, constraints = known), "repeat_movers")[1],
    free[1] + 0.1
  )
  most <- weighted.mean(!answers$moved, answers$weight)
  expect_warning(
    fit <- boot_paths(
      answers,
      constraints = data.frame(term = "stayers", upper = most)
    ),
    class = "migrata_warning_bootstrap"
  )
  expect_equal(confint(fit, "stayers")[2], most)
  expect_equal(confint(fit, "repeat_movers"), free)
})

test_that("one cluster allows no bootstrap", {
  answers <- small_path_survey()
  answers$cluster <- answers$stratum <- "1"
  expect_warning(answers <- dhs_shares(answers), "one cluster")
  expect_error(boot_paths(answers), class = "migrata_error_design")
  expect_error(boot_paths(answers, 0), class = "migrata_error_design")
})
