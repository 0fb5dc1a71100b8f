withr::local_options(migrata.quiet = TRUE)

test_that("vectors, columns and an earlier result give one fit", {
  mix <- caman_thai()
  expect_silent(
    vectors <- mixalg(thai_cohort$counts, thai_cohort$frequency, "poisson")
  )
  expect_identical(vectors@t, mix@t)
  expect_identical(mixalg.EM(mixalg.VEM(mix), 1, 1)@dat, mix@dat)
  expect_equal(mixalg(1:5, var.lnOR = 2)@dat[, 4], rep(2, 5))
  expect_equal(
    mixalg(c(1, 2, 9), c(9, 1, 2))@dat[1, 4], var(rep(c(1, 2, 9), c(9, 1, 2)))
  )
})

test_that("bad input is an error that names its cause", {
  expect_error(mixalg(1:3, family = "normal"), class = "migrata_error_argument")
  expect_error(
    mixalg("count", data = thai_cohort),
    class = "migrata_error_column"
  )
  expect_error(mixalg("counts"), "data")
  expect_error(mixalg(c(1, NA)), "row 2")
  expect_error(mixalg(c(1, 0.5), family = "poisson"), "row 2")
  expect_error(mixalg(c(1, 7), family = "binomial", pop.at.risk = 5), "row 2")
  expect_error(mixalg(1:4, 1:2), class = "migrata_error_length")
  expect_error(mixalg(numeric()), class = "migrata_error_empty")
  expect_error(mixalg(c(2, 2)), class = "migrata_error_variance")
  expect_error(mixalg(1:3, startk = 0), class = "migrata_error_argument")
  expect_error(mixalg.VEM(thai_cohort), class = "migrata_error_argument")
  expect_warning(mixalg(1:3, NULL, "poisson", var.lnOR = 2), "does not use")
})

test_that("a result with an edited slot is refused", {
  mix <- caman_thai()
  edits <- list(
    t = numeric(), t = -mix@t, t = NA * mix@t, p = mix@p[-1], family = "gamma",
    dat = mix@dat[0, ], dat = mix@dat[, 1:3]
  )
  for (i in seq_along(edits)) {
    edited <- mix
    methods::slot(edited, names(edits)[i]) <- edits[[i]]
    expect_error(mixalg.paraBoot(edited, 2), class = "migrata_error_damaged")
  }
})
