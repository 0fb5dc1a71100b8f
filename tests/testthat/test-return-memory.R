memory_of <- function(histories, ...) {
  fit <- suppressWarnings(fit_return_model(histories, replicates = 0, ...))
  table <- tidy(fit, "memory")
  data.frame(table, row.names = table$term)
}

# The baseline person by person; `weights(i)` is person i's matrix of choices.
baseline_by_loop <- function(routes, weights) {
  chances <- lapply(seq_along(routes), function(i) {
    route <- routes[[i]]
    shares <- prop.table(weights(i), 1)
    vapply(seq_along(route)[-(1:2)], function(t) {
      sum(shares[route[t - 1], unique(route[seq_len(t - 1)])])
    }, numeric(1))
  })
  mean(unlist(chances))
}

routes_of <- function(histories) {
  apply(as.matrix(histories), 1, function(x) rle(unname(x))$values)
}

test_that("the baseline is the chance under other people's first moves", {
  histories <- migration_histories(nlsy_regions)
  routes <- Filter(function(x) length(x) > 1, routes_of(histories))
  stay <- function(k) factor(vapply(routes, `[`, "", k), histories$places)
  others <- function(i) table(stay(1)[-i], stay(2)[-i])
  found <- memory_of(histories)
  baseline <- baseline_by_loop(routes, others)
  expect_equal(found$estimate, c(
    23 / 27, baseline, 23 / 27 - baseline, (23 / 27 - baseline) / (1 - baseline)
  ))
  expect_near(baseline, 0.43, 0.015)
  expect_true(all(found$lower < found$estimate & found$estimate < found$upper))
})

test_that("sizes, zones and flows give the choices, other places included", {
  histories <- migration_histories(nlsy_regions)
  ids <- c("Elsewhere", rev(histories$places))
  sizes <- setNames(c(3, 1, 5, 2, 4), ids)
  choices <- outer(sizes, sizes, function(from, to) to * (from != to))
  expected <- baseline_by_loop(routes_of(histories), function(i) choices)
  for (destinations in list(
    sizes, data.frame(id = ids, population = sizes), migration_flows(choices)
  )) {
    found <- memory_of(histories, destinations = destinations)
    expect_equal(found["baseline", "estimate"], expected)
  }
  refuses <- function(kind, destinations, x = histories) {
    expect_error(
      fit_return_model(x, destinations = destinations),
      class = paste0("migrata_error_", kind)
    )
  }
  refuses("unmatched", sizes[-2])
  refuses("argument", 4)
  refuses("missing", replace(sizes, 1, NA))
  refuses("counts_only", sizes, history_counts(histories))
  refuses(
    "unobserved",
    migration_flows(replace(choices, 2, NA), missing = "unobserved")
  )
})

test_that("movers without memory show no excess, whatever their return rate", {
  withr::local_seed(1)
  steps <- matrix(rbinom(9 * 4000, 1, 0.3) * sample(3, 9 * 4000, TRUE), 9)
  histories <- migration_histories(t(apply(steps, 2, cumsum) %% 4 + 1))
  found <- memory_of(histories)
  expect_gt(found["observed", "lower"], 0.4)
  expect_near(found["excess", "estimate"], 0, 3 * found["excess", "std_error"])
})

test_that("the memory rate is recovered from a panel simulated with it", {
  fit <- fit_return_model(migration_histories(nlsy_regions), replicates = 0)
  panel <- simulate(fit, seed = 1, type = "panel", people = 4e4, memory = TRUE)
  found <- memory_of(migration_histories(panel[1:3]))["memory_rate", ]
  expect_near(
    found$estimate, tidy(fit, "memory")$estimate[4], 3 * found$std_error
  )
  expect_error(simulate(fit, memory = TRUE), class = "migrata_error_argument")
})

test_that("the limits of the excess and the memory rate pass zero together", {
  shares <- list(
    share = c(0.5, 0.3), size = c(30, 80), correlation = 0.3, moves = 30
  )
  lower <- function(level, row) memory_table(shares, level)$lower[row]
  level <- uniroot(lower, c(0.5, 0.9999), row = 3, tol = 1e-12)$root
  expect_near(lower(level, 4), 0, 1e-8)
})
