# Simulated flows with gaps, and a one-way covariate of pairs.
covariate_case <- function(side = 4) {
  flows <- grid_flows(side)
  counts <- as.matrix(flows)
  counts[cbind(c(1, 2, 7), c(2, 9, 3))] <- NA
  flows <- with_counts(flows, counts)
  tie <- counts
  tie[] <- withr::with_seed(2, runif(length(counts)))
  table <- pair_table(flows)
  ends <- cbind(as.integer(table$origin), as.integer(table$destination))
  links <- zone_neighbours(flows$zones)
  table$contiguous <- paste(flows$ids[ends[, 1]], flows$ids[ends[, 2]]) %in%
    paste(links$from, links$to)
  table$tie <- tie[ends]
  table$from <- log(flows$zones$population[ends[, 1]])
  table$to <- log(flows$zones$population[ends[, 2]])
  table$cost <- -log(table$distance)
  list(flows = flows, pairs = list(tie = tie), table = table)
}

test_that("covariates and masses' exponents agree with glm()", {
  case <- covariate_case()
  formulas <- list(
    doubly = flow ~ cost + contiguous + tie + origin + destination,
    origin = flow ~ cost + to + contiguous + tie + origin,
    destination = flow ~ cost + from + contiguous + tie + destination,
    none = flow ~ cost + from + to + contiguous + tie
  )
  for (constraint in names(formulas)) {
    peer <- pair_glm(formulas[[constraint]], case$table)
    free <- constraint != "doubly"
    for (form in list(case$flows, as_pair_flows(case$flows))) {
      fit <- fit_spatial_interaction(
        form, "likelihood", constraint,
        mass = if (free) "population", errors = "quasi_poisson",
        covariates = ~ contiguous + tie, pairs = case$pairs,
        estimate_mass = free
      )
      at <- 1 + seq_along(coef(fit))
      expect_near(coef(fit), coef(peer)[at], 1e-6)
      expect_equal(unname(vcov(fit)), unname(vcov(peer)[at, at]),
        tolerance = 1e-5
      )
      expect_equal(glance(fit)$df, peer$rank)
      for (type in c("response", "pearson", "deviance")) {
        ours <- residuals(fit, type = type)
        expect_near(ours[!is.na(ours)], residuals(peer, type), 1e-4)
      }
    }
  }
})

test_that("on mean distance, every mean is matched and the sandwich is exact", {
  case <- covariate_case()
  table <- case$table
  fit <- fit_spatial_interaction(
    case$flows,
    errors = "sandwich", covariates = ~ contiguous + tie, pairs = case$pairs
  )
  error <- c(na.omit(c(residuals(fit))))
  z <- model.matrix(~ distance + contiguous + tie + origin + destination, table)
  x <- replace(z, cbind(seq_len(nrow(z)), 2), table$cost)
  expect_near(colSums(z * error) / colSums(z * table$flow), 0, 1e-7)
  bread <- solve(crossprod(z, (table$flow - error) * x))
  meat <- crossprod(rowsum(z * error, table$pair))
  expected <- bread %*% meat %*% t(bread) * nrow(z) / (nrow(z) - ncol(z))
  expect_equal(unname(vcov(fit)), unname(expected[2:4, 2:4]), tolerance = 1e-5)
})

test_that("robust errors of covariates are close to those of exact leverages", {
  case <- covariate_case(6)
  peer <- pair_glm(
    flow ~ cost + contiguous + tie + origin + destination, case$table
  )
  left_out <- residuals(peer, "response") / (1 - hatvalues(peer))
  moves <- (model.matrix(peer) * left_out) %*% summary(peer)$cov.unscaled
  exact <- sqrt(colSums(rowsum(moves, case$table$pair)^2))[2:4]
  fit <- fit_spatial_interaction(
    case$flows, "likelihood",
    covariates = ~ contiguous + tie, pairs = case$pairs
  )
  expect_near(tidy(fit)$std_error / exact, 1, 0.07)
})

test_that("Austria's provinces give the results of spint", {
  # Flows from Dennett (2012), Estimating flows between geographical locations,
  # UCL CASA working paper 184. The distances, masses and results are as in the
  # tests of PySAL's spint.
  ids <- paste0("AT", c(11:13, 21:22, 31:34))
  counts <- km <- matrix(0, 9, 9, dimnames = list(ids, ids))
  counts[diag(9) == 0] <- c(
    1131, 1887, 69, 738, 98, 31, 43, 19, 1633, 14055, 416, 1276, 1850, 388, 303,
    159, 2301, 20164, 1080, 1831, 1943, 742, 674, 407, 85, 379, 1597, 1608, 328,
    317, 469, 114, 762, 1110, 2973, 1252, 1081, 622, 425, 262, 196, 2027, 3498,
    346, 1332, 2144, 821, 274, 49, 378, 1349, 310, 851, 2117, 630, 106, 87, 424,
    978, 490, 670, 577, 546, 569, 33, 128, 643, 154, 328, 199, 112, 587
  )
  km[lower.tri(km)] <- c(
    103.001845, 84.204666, 220.811933, 132.00748, 214.511814, 246.933305,
    390.85611, 505.089539, 45.796272, 216.994739, 129.878172, 140.706671,
    201.232355, 343.50075, 453.515594, 249.932874, 158.630661, 186.420738,
    244.108305, 387.61776, 498.407152, 92.407958, 151.777157, 92.894408,
    194.851669, 306.105825, 124.563096, 122.433524, 261.893783, 376.34667,
    81.753652, 208.456383, 314.793199, 145.076472, 258.591197, 114.46325
  )
  zones <- data.frame(
    id = ids,
    sent = c(4320, 21478, 30500, 5012, 8811, 11349, 6021, 4477, 2275),
    drawn = c(5452, 27169, 28710, 4354, 9069, 8577, 4963, 3923, 2026), one = 1
  )
  flows <- migration_flows(
    t(counts), migration_zones(zones, distances = km + t(km))
  )
  agrees <- function(estimate, std_error, deviance, ...) {
    fit <- fit_spatial_interaction(
      flows, "likelihood", ...,
      decay = "exponential", errors = "poisson"
    )
    expect_near(coef(fit) / estimate, 1, 1e-6)
    if (!is.null(std_error)) {
      expect_near(tidy(fit)$std_error / std_error, 1, 1e-4)
      expect_near(glance(fit)$deviance, deviance, 1e-3)
    }
  }
  agrees(
    c(6.20544765e-3, 0.863867812, 0.880474585),
    c(5.18488192e-5, 5.1683844e-3, 4.78122141e-3), 19806.4087, "none",
    mass = "one",
    covariates = ~ log(origin(sent)) + log(destination(drawn))
  )
  agrees(
    c(0.00727113, 0.89278717), c(5.26601057e-5, 4.66889578e-3), 15279.9742,
    "origin",
    mass = "drawn", estimate_mass = TRUE
  )
  agrees(
    c(0.00693755, 0.89235874), c(5.12438958e-5, 5.14257895e-3), 15673.2226,
    "destination",
    mass = "sent", estimate_mass = TRUE
  )
  agrees(0.00791533, NULL, NULL, "doubly")
})

test_that("predictions follow new covariates and masses as glm()'s do", {
  flows <- grid_flows(4)
  case <- covariate_case()
  table <- pair_table(flows)
  table$tie <- case$pairs$tie[diag(16) == 0]
  size <- flows$zones$population
  table$to <- log(size[table$destination])
  peer <- pair_glm(flow ~ log(distance) + to + tie + origin, table)
  fit <- fit_spatial_interaction(
    flows, "likelihood", "origin",
    mass = "population", pairs = case$pairs, estimate_mass = TRUE
  )
  zones <- flows$zones
  zones$population <- rev(size)
  table$to <- log(rev(size)[table$destination])
  table$tie <- table$tie^2
  expected <- predict(peer, table, "response")
  shares <- ave(expected, table$origin, FUN = proportions)
  ours <- predict(fit, zones = zones, pairs = list(tie = case$pairs$tie^2))
  expect_near(
    as.matrix(ours)[diag(16) == 0] / ave(table$flow, table$origin, FUN = sum),
    shares, 1e-7
  )
  expect_error(
    predict(fit, pairs = list(other = case$pairs$tie)),
    class = "migrata_error_argument"
  )
})

test_that("a fit keeps its formula's constants, and its settings repeat it", {
  flows <- grid_flows(4)
  fit <- local({
    near <- 15
    fit_spatial_interaction(flows, covariates = ~ I(distance < near))
  })
  expect_named(coef(fit), c("beta", "I(distance < 15)"))
  again <- do.call(fit_spatial_interaction, c(list(flows), fit$settings))
  expect_identical(again, fit)
  table <- as.data.frame(flows)[1:2]
  table$near <- zone_distances(flows$zones)[as.matrix(table)] < 15
  listed <- fit_spatial_interaction(flows, pairs = table)
  expect_equal(unname(coef(listed)), unname(coef(fit)))
})

test_that("terms that cannot be estimated are refused by name", {
  case <- covariate_case()
  refuses <- function(covariates, class, text = NULL, flows = case$flows, ...) {
    expect_error(
      fit_spatial_interaction(
        flows,
        covariates = covariates, pairs = case$pairs, ...
      ),
      text,
      class = paste0("migrata_error_", class)
    )
  }
  refuses(~ tie + log(origin(population)), "redundant", "origin")
  refuses(~ destination(population) + tie, "redundant", "destination")
  refuses(~ tie + I(2 * tie + 1), "redundant", "2 \\* tie")
  refuses(~ I(0 * tie), "redundant")
  refuses(~ log(distance), "redundant", calibrate = "likelihood")
  counts <- replace(as.matrix(case$flows), case$pairs$tie > 0.9, 0)
  refuses(~ I(tie > 0.9), "redundant", flows = with_counts(case$flows, counts))
  refuses(~ I(1 / (tie > 0.5)), "missing", "z001 to")
  refuses(~ origin(id), "formula")
  refuses(~tie, "argument", specific = "origin")
  refuses(NULL, "argument", estimate_mass = TRUE)
})
