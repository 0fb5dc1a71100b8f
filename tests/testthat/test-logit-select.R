toy <- logit_toy(70, 12)

select_toy <- function(...) {
  withr::with_seed(1, select_gravity_logit(
    ~distance, toy$flows, toy$zones, "parent",
    ~ origin(urban) + destination(urban) + contiguous +
      destination(log(population)),
    threshold = 6, ...
  ))
}

test_that("selection finds the true terms, with each model's own DIC", {
  selection <- select_toy()
  steps <- tidy(selection)
  expect_setequal(steps$term[-1], labels(terms(logit_toy_formula))[-1])
  expect_identical(glance(selection)$models, 11L)
  expect_equal(steps$change[-1], diff(steps$DIC))
  direct <- logit_toy_fit(toy = toy)
  expect_near(steps$logLik[4], logLik(direct), 1e-4)
  expect_near(steps$DIC[4], glance(direct)$DIC, 1.5)
  expect_near(as.matrix(predict(selection)), as.matrix(predict(direct)), 1e-2)
  expect_named(coef(selection), c("(Intercept)", "distance", steps$term[-1]))
  expect_output(print(selection), "Left out: destination\\(urban\\)")

  quick <- select_toy(method = "mode")
  expect_identical(tidy(quick)$term, steps$term)
  expect_near(tidy(quick)$DIC, steps$DIC, 1.5)
})

test_that("checkpoints and threads do not change a selection", {
  withr::local_options(migrata.quiet = TRUE)
  plain <- with_threads(1, select_toy(steps = 1))
  expect_identical(nrow(tidy(plain)), 2L)
  expect_identical(
    select_toy(steps = 1, checkpoint = withr::local_tempdir()), plain
  )
})

test_that("normal points give the DIC and WAIC of long chains", {
  selection <- select_toy(steps = 1)
  first <- tidy(selection, "candidates")[2, ]
  long <- glance(logit_toy_fit(~ distance + origin(urban), toy))
  expect_near(c(first$DIC, first$p_d), c(long$DIC, long$p_d), 0.3)
  expect_equal(first$WAIC, long$WAIC, tolerance = 0.02)
})

test_that("short chains and empty lists of candidates are reported", {
  counts <- as.matrix(toy$flows)
  counts[, "g04"] <- 0
  expect_warning(
    withr::with_seed(1, select_gravity_logit(
      ~distance, counts, toy$zones, "parent", ~ destination(parent == "g04"),
      iterations = 20, threshold = 1e9
    )),
    "step 1", class = "migrata_warning_convergence"
  )
  expect_error(
    select_gravity_logit(~distance, toy$flows, toy$zones, "parent", ~distance),
    class = "migrata_error_formula"
  )
})
