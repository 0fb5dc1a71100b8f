toy <- toy_country()

test_that("the engine's kernel is the one that was learned", {
  learning <- new.env()
  folder <- system.file("benchmarks", package = "migrata")
  sys.source(file.path(folder, "downscale-learning.R"), learning)
  problem <- downscale_problem(
    as_flows(toy$coarse), toy$zones, "parent",
    outflow = "departures"
  )
  terms <- downscale_terms(problem)
  pairs <- which(diag(25) == 0, arr.ind = TRUE)
  x <- learning$pair_terms(terms, pairs[, 1], pairs[, 2])
  beta <- setNames(sin(seq_len(ncol(x))) / 3, colnames(x))
  plain <- terms$sending[pairs[, 1]] * terms$receiving[pairs[, 2]] *
    exp(drop(x %*% beta))
  engine <- cpp_downscale_rows(downscale_model(terms, beta), 0:24, 0:24)
  expect_near(log(engine[pairs]), log(plain), 1e-5)
  used <- downscale_coefficients$term[downscale_coefficients$part == "kernel"]
  expect_equal(setdiff(used, colnames(x)), character())
})
