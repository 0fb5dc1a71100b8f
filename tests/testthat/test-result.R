withr::local_options(migrata.quiet = TRUE)
fixture <- function(...) test_path("fixtures", "format-1", ...)
saved <- readRDS(fixture("results.rds"))
added <- readRDS(test_path("fixtures", "added-0.2.0.rds"))
saved$results <- c(saved$results, added$results)
saved$read <- c(saved$read, added$read)
fresh <- c(example_results(), added_results())

is_plain <- function(x) {
  if (typeof(x) %in% c("externalptr", "closure", "weakref")) {
    return(FALSE)
  }
  if (is.environment(x)) {
    return(nzchar(environmentName(x)))
  }
  parts <- c(if (is.list(x)) unclass(x), attributes(x))
  all(vapply(parts, is_plain, logical(1)))
}

# A later release may add columns and fields, but not lose or change them.
expect_keeps <- function(now, before, label) {
  if (is.list(before) && !is.null(names(before))) {
    now <- unclass(now)[names(before)]
    before <- unclass(before)[names(before)]
  }
  expect_equal(now, before, tolerance = 1e-6, label = label)
}

test_that("every class of result has a saved fixture", {
  methods <- getNamespaceInfo("migrata", "S3methods")
  classes <- methods[methods[, 1] == "glance", 2]
  kept <- unlist(lapply(saved$results, class))
  expect_equal(setdiff(classes, kept), "migrata_report")
})

for (name in names(saved$results)) {
  test_that(paste("a saved", name, "still loads, prints and predicts"), {
    x <- saved$results[[name]]
    expect_output(print(x))
    now <- read_outs(x)
    for (generic in names(saved$read[[name]])) {
      expect_keeps(now[[generic]], saved$read[[name]][[generic]], generic)
    }
    expect_true(all(names(x) %in% names(fresh[[name]])))
    if (inherits(x, "migrata_result")) {
      expect_output(print(summary(x)), "Estimates")
      expect_s3_class(ggplot2::ggplot_build(autoplot(x)), "ggplot_built")
    }
  })
}

test_that("results are plain data with a version and the shared methods", {
  for (x in Filter(function(x) inherits(x, "migrata_result"), fresh)) {
    expect_true(is_plain(x), label = class(x)[1])
    expect_identical(x$format_version, 1L)
    expect_identical(class(tidy(x)), "data.frame")
    expect_identical(class(glance(x)), "data.frame")
    path <- withr::local_tempfile(fileext = ".csv")
    write_results(x, path)
    expect_equal(nrow(read.csv(path)), nrow(tidy(x)))
  }
})

test_that("saved chains continue", {
  longer <- continue_gravity_logit(saved$results$logit, 100)
  expect_equal(dim(pointwise_log_lik(longer)), c(600, 2, 42))
  longer <- runMCMC(saved$results$mcmc)
  expect_equal(nrow(getSample(longer)), 2 * nrow(getSample(saved$results$mcmc)))
})

test_that("a saved checkpoint resumes", {
  folder <- withr::local_tempdir()
  files <- list.files(fixture("checkpoint"), full.names = TRUE)
  file.copy(files[-length(files)], folder)
  resumed <- checkpointed_sweep(folder, saved$results$flows)
  expect_keeps(tidy(resumed), tidy(saved$sweep), "sweep")
})

test_that("written files still open whole", {
  same <- function(flows) {
    written <- saved$results$flows
    ids <- written$ids
    expect_identical(as.matrix(flows)[ids, ids], as.matrix(written))
  }
  same(read_flows(fixture("flows.csv")))
  same(read_image_studio(fixture("image.zip")))
  expect_equal(
    signatures(read_history_counts(fixture("counts.csv"))),
    signatures(fresh$histories)
  )
  skip_if_not_installed("readxl")
  same(read_flows(fixture("flows.xlsx")))
})
