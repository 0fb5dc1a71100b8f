seeded_curve <- function(flows = city_toy(30), ..., replicates = 8) {
  withr::with_seed(1, fit_scaling_curve(flows, replicates, c(0.4, 1.2), ...))
}

test_that("the curve is the mean of lm() or glm() over the partitions", {
  flows <- city_toy(30, scale = 0.02)
  size <- sort(flows$zones$population)
  rows <- order(flows$zones$population)
  counts <- as.matrix(flows)[rows, rows]
  fit_group <- function(members, method) {
    total <- colSums(counts[members, , drop = FALSE])
    exposure <- sum(size[members]) - size * members
    if (method == "poisson") {
      fit <- glm(total ~ log(size), quasipoisson,
        offset = log(exposure), subset = exposure > 0, epsilon = 1e-12
      )
      return(coef(fit)[[2]])
    }
    coef(lm(log(total) ~ log(size), subset = total > 0))[[2]]
  }
  for (method in scaling_methods) {
    curve <- suppressMessages(seeded_curve(flows, method = method))
    expect_gt(curve$zero_share, 0)
    beta <- with(curve$partitions, mapply(function(start, width) {
      group <- floor((log(size) - start) / width)
      laws <- sapply(unique(group), function(g) fit_group(group == g, method))
      laws[match(group, unique(group))]
    }, start, width))
    expect_equal(tidy(curve)$estimate, rowMeans(beta), tolerance = 1e-7)
  }
})

test_that("the band is that of leaving out one destination at a time", {
  flows <- city_toy(30)
  counts <- as.matrix(flows)
  for (method in scaling_methods) {
    curve <- tidy(seeded_curve(flows, method = method, replicates = 3))
    refits <- sapply(1:30, function(j) {
      counts[-j, j] <- NA
      predict(suppressWarnings(
        seeded_curve(city_edit(flows, counts), method = method, replicates = 3)
      ))
    })
    variance <- rowSums((refits - curve$estimate)^2) + curve$partition_sd^2 / 3
    ratio <- curve$std_error / sqrt(variance)
    expect_near(ratio, 1, if (method == "poisson") 0.25 else 1e-8)
    expect_near(median(ratio), 1, 0.05)
  }
})

test_that("zeros bias the paper's method, and not the default", {
  withr::local_seed(1)
  size <- round(exp(seq(log(5e4), log(1e7), length.out = 150)))
  counts <- matrix(rpois(150^2, tcrossprod(size) / 5e11), 150)
  dimnames(counts) <- list(1:150, 1:150)
  flows <- migration_flows(counts, data.frame(id = 1:150, population = size))
  expect_near(predict(fit_scaling_curve(flows, 20), 1e5), 1, 0.1)
  paper <- suppressMessages(
    fit_scaling_curve(flows, 20, method = "least_squares")
  )
  expect_lt(predict(paper, 1e5), 0.8)
  expect_false(any(grepl("below 1", capture.output(paper))))
})

test_that("a known curve and its crossing are recovered", {
  size <- round(exp(seq(log(1e4), log(1e8), length.out = 61)))
  beta <- 1 + 0.05 * log(size / 2e6)
  counts <- t(outer(size, beta, "^"))
  dimnames(counts) <- list(1:61, 1:61)
  flows <- migration_flows(counts, data.frame(id = 1:61, population = size))
  curve <- fit_scaling_curve(flows, 5, width = c(0.01, 0.1))
  expect_equal(predict(curve), beta)
  expect_equal(predict(curve, c(10, 2e6, 1e10)), c(beta[1], 1, beta[61]))
  expect_equal(
    unlist(glance(curve)[c("crossing", "crossing_lower", "crossing_upper")]),
    rep(2e6, 3),
    ignore_attr = TRUE, tolerance = 1e-6
  )
  expect_output(print(curve), "above 1 from about 2,000,000 people")
})

test_that("the crossing is the last one, and only if the curve ends above 1", {
  curve <- seeded_curve(city_toy(4, scale = 10))
  crossing <- function(beta) {
    curve$cities[c("population", "estimate")] <- list(10^(1:4), beta)
    glance(sealed(curve))$crossing
  }
  expect_equal(crossing(c(0.8, 1.1, 0.9, 1.1)), 10^3.5)
  expect_equal(crossing(c(0.8, 1.1, 1.1, 0.9)), NA_real_)
  expect_equal(crossing(rep(1.1, 4)), NA_real_)
})

test_that("a curve that cannot be told from 1 says so", {
  curve <- seeded_curve()
  curve$cities$std_error <- 0.5
  expect_output(print(sealed(curve)), "None of the three can be told from 1")
})

test_that("threads, order, ids and checkpoints change nothing", {
  curve <- seeded_curve(replicates = 40)
  expect_identical(with_threads(1, seeded_curve(replicates = 40)), curve)
  expect_identical(
    seeded_curve(replicates = 40, checkpoint = withr::local_tempdir()), curve
  )
  other <- seeded_curve(city_disguise(city_toy(30))$flows, replicates = 40)
  expect_identical(tidy(other)[-(1:2)], tidy(curve)[-(1:2)])
})

test_that("cities without an exponent are named", {
  flows <- city_toy()
  counts <- as.matrix(flows)
  counts["c03", ] <- 0
  expect_warning(
    curve <- fit_scaling_curve(
      city_edit(flows, counts), 5, c(1e-4, 1e-4),
      method = "poisson"
    ),
    "c03",
    class = "migrata_warning_unidentified"
  )
  expect_false(anyNA(tidy(curve)))
  expect_error(
    fit_scaling_curve(city_edit(flows, 0 * counts)),
    class = "migrata_error_unidentified"
  )
})

test_that("bad settings are refused", {
  for (width in list(0.2, c(0, 1), c(2, 1), c(NA, 1), c("a", "b"))) {
    expect_error(
      fit_scaling_curve(korea_flows, width = width),
      class = "migrata_error_argument"
    )
  }
  expect_error(
    fit_scaling_curve(korea_flows, 2e9),
    class = "migrata_error_memory"
  )
})

test_that("by the paper's method the US curve crosses 1 near four million", {
  withr::local_seed(1)
  expect_message(
    curve <- fit_scaling_curve(city_metros(), method = "least_squares"),
    class = "migrata_message_zeros"
  )
  expect_near(glance(curve)$intervals, 33, 1)
  expect_near(glance(curve)$crossing, 4e6, 5e5)
  # Below this the curve dips: a few origins, most of whose flows are zero.
  expect_near(predict(curve, 1e5), 0.7, 0.1)
  expect_near(glance(curve)$beta_largest, 1.16, 0.03)
})
