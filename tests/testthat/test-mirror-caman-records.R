# Calls to CAMAN 0.78 and what they returned, recorded in the folder `peers`
# beside the real data.
withr::local_options(migrata.quiet = TRUE)

# A function of a case's name, which runs its call and gives the `result` and a
# function that looks up what CAMAN `recorded`.
caman_records <- function() {
  read <- function(...) read.csv(real_data("..", "peers", ...), as.is = FALSE)
  calls <- read("calls.csv")
  expected <- read("expected.csv")
  cases <- new.env()
  for (file in list.files(real_data("..", "peers", "data"))) {
    cases[[sub(".csv", "", file, fixed = TRUE)]] <- read("data", file)
  }
  Map(function(case, call) {
    delayedAssign(case, eval(str2lang(call), cases), assign.env = cases)
  }, as.character(calls$case), as.character(calls$call))
  function(case) {
    list(
      result = withr::with_preserve_seed(cases[[case]]),
      recorded = function(quantity, column = NULL) {
        rows <- expected[expected$case == case, ]
        rows <- rows[rows$quantity == quantity, ]
        rows$value[is.null(column) | rows$column %in% column]
      }
    )
  }
}

test_that("converged fits have CAMAN's estimates", {
  run <- caman_records()
  for (case in c(
    "thai_em1", "thai_em2", "thai_em4", "aspirin_mixalg", "vitA_mixalg",
    "vitA_em1", "vitA_em2", "hepab_mixalg", "hepab_em1", "hepab_em2",
    "leuk_mixalg", "heage_em1", "sids_binomial_em3", "sids_poisson_em3",
    "sids_binomial_mixalg", "golub_mixalg"
  )) {
    with(run(case), {
      expect_equal(result@p, recorded("p"), tolerance = 1e-3, label = case)
      expect_equal(result@t, recorded("t"), tolerance = 1e-3, label = case)
      expect_near(result@LL, recorded("exact_LL"), 1e-3)
    })
  }
  with(run("golub_mixalg"), expect_near(
    unlist(getFDR(result, 0.4)), recorded("getFDR(threshold=0.4)"), 1e-3
  ))
  with(run("hepab_em2"), {
    expect_equal(result@classification, recorded("classification"))
    expect_near(sort(result@prob[1:5, ]), sort(recorded("prob")), 1e-4)
  })
})

test_that("where CAMAN stops short, the likelihood is higher", {
  run <- caman_records()
  for (case in c(
    "thai_mixalg", "thai_default", "thai_acc", "thai_em5", "heage_mixalg",
    "heage_em2", "sids_binomial_default"
  )) {
    with(run(case), expect_gte(result@LL, recorded("exact_LL") - 1e-6))
  }
  expect_equal(run("thai_em5")$result@num.k, 5)
  for (case in c("thai_vem", "vitA_vem")) {
    with(run(case), expect_near(result@LL - recorded("LL"), 0.005, 0.005001))
  }
})

test_that("mixcov() has CAMAN's estimates and layout", {
  run <- caman_records()
  for (case in c("aspirin_mixcov1", "NoP_mixcov1")) {
    with(run(case), expect_equal(
      unname(c(coef(result[[1]]), result$LL, result$BIC)),
      c(recorded("coef"), recorded("LL"), recorded("BIC"))
    ))
  }
  for (case in c("NoP_mixcov2", "hepab_mixcov2", "salary_mixcov3")) {
    with(run(case), {
      for (name in c("p", "t", "LL", "BIC", "numPara")) {
        ours <- unname(methods::slot(result, name))
        expect_equal(ours, recorded(name), tolerance = 1e-3, label = case)
      }
      expect_equal(
        result@coefMatrix$Estimate, recorded("coefMatrix", "Estimate"),
        tolerance = 1e-3
      )
    })
  }
  with(run("NoP_mixcov2"), {
    expect_equal(result@classification, recorded("classification"))
    expect_near(result@fittedObs[1:5], recorded("fittedObs"), 1e-3)
  })
  # CAMAN counts the exposure twice here, and puts all 23 in one class.
  expect_equal(tabulate(run("hepab_mixcov2")$result@classification), c(16, 7))
})

test_that("bootstraps agree with CAMAN's in distribution", {
  run <- caman_records()
  for (case in c("thai_anova", "hepab_anova", "vitA_anova")) {
    with(run(case), {
      expect_near(result$overview$BIC, recorded("overview", "BIC"), 1e-3)
      expect_near(result[[2]][["0.9"]], recorded("ratio_quantiles")[1], 1.5)
      expect_near(result[[3]], recorded("p_value"), 0.03)
    })
  }
  for (case in c("hepab_boot", "thai_boot")) {
    with(run(case), {
      error <- sqrt(2 / 100) * c(sd(result$LL), sd(result$LL_k1))
      gaps <- c(mean(result$LL), mean(result$LL_k1)) -
        c(recorded("mean_LL"), recorded("mean_LL_k1"))
      expect_lt(max(abs(gaps / error)), 3)
    })
  }
})
