# Coverage of the rate mixture's 95% intervals under the defaults, and the size
# of its tests.

set.seed(1)
samples <- as.integer(Sys.getenv("MIGRATA_SAMPLES", "400"))

# Each truth is a table of rates and shares.
even <- function(rate) data.frame(rate, share = 1 / length(rate))
truths <- list(
  "Colombia's three rates" = colombia_profile[c("rate", "share")],
  "gamma rates, which no finite mixture has" =
    even(qgamma(ppoints(1e5), 0.4, 0.4 / 0.44))
)
truths[[1L]]$share <- proportions(truths[[1L]]$share)
draw_rates <- function(truth, n) {
  truth$rate[findInterval(runif(n), cumsum(truth$share)) + 1L]
}
measures <- function(x, type = "measures") tidy(x, type, top = 0.05)
known <- function(truth) {
  measures(rate_profile(truth$rate, truth$share))$estimate
}
holds <- function(table, truth) table$lower <= truth & truth <= table$upper
terms <- c("Mean rate", "Chance of no move", "Gini index", "Top 5%'s share")

# Counts cannot tell apart distributions with different Gini indices or top
# shares. An interval that holds for all of them covers most more than 95%.
identified <- c(TRUE, TRUE, FALSE, FALSE)
record_terms <- function(what, truth, hits) {
  for (j in seq_len(nrow(hits))) {
    record_rate(
      paste0("Mixture: ", terms[j], what), truth, hits[j, ],
      c(0.92, if (identified[j]) 0.98 else 1)
    )
  }
}

coverage <- function(label, truth, fit, times = samples) {
  value <- known(truth)
  found <- replicate(times, measures(fit()), simplify = FALSE)
  hits <- vapply(found, holds, logical(4), value)
  if (!is.null(label)) record_terms("", label, hits)
  width <- vapply(found, function(x) x$upper - x$lower, numeric(4))
  sprintf("%.0f%% (%.3f)", 100 * rowMeans(hits), apply(width, 1L, median))[3:4]
}

rows <- NULL
for (name in names(truths)) {
  for (size in c(600, 3000, 20000)) {
    fit <- function(...) {
      fit_rate_mixture(rpois(size, draw_rates(truths[[name]], size)), ...)
    }
    people <- format(size, big.mark = ",")
    rows <- rbind(rows, c(
      name, people,
      coverage(paste(people, "people with", name), truths[[name]], fit),
      coverage(NULL, truths[[name]], times = samples / 8, function() {
        suppressWarnings(fit(replicates = 99, intervals = "bootstrap"))
      })
    ))
  }
}
colnames(rows) <- c(
  "Truth", "People", "Gini", "Top 5%", "Gini, bootstrap", "Top 5%, bootstrap"
)
record_table(
  "Intervals for the concentration of moves",
  paste(
    "Coverage of 95% intervals, with their median width, in simulated counts.
    The number of components is chosen by BIC. The default likelihood-ratio
    intervals were run on", samples, "samples, and the bootstrap, with 99
    replicates, on", samples / 8, "samples."
  ),
  as.data.frame(rows)
)

gamma <- truths[[2L]]
coverage("1,000 people with gamma rates, seen for 1 to 8 years", gamma, \() {
  years <- sample(8, 1000, TRUE)
  moves <- rpois(1000, draw_rates(gamma, 1000) * years / 8)
  fit_rate_mixture(moves, exposure = years, per = 8)
})

# A survey that reaches movers with `odds` times the chance of others, and whose
# weights vary for other reasons too.
draw_survey <- function(truth, n, odds) {
  moves <- rpois(10 * n, draw_rates(truth, 10 * n))
  chance <- ifelse(moves > 0, odds, 1) * runif(10 * n, 0.3, 1)
  seen <- runif(10 * n) < n * proportions(chance)
  data.frame(moves, weight = 1 / chance)[seen, ]
}
for (odds in c(1 / 3, 3)) {
  label <- paste(
    "a weighted survey of 1,500 with gamma rates, in which movers are 3 times",
    if (odds < 1) "harder" else "easier", "to reach"
  )
  coverage(label, gamma, function() {
    with(draw_survey(gamma, 1500, odds), {
      fit_rate_mixture(moves, weight, weight_type = "survey")
    })
  })
}

# Real counts are not Poisson: a panel shows at most one move between waves.
men <- tidy(migration_histories(nlsy_regions))$moves
record_terms(
  "", "samples of 600 from the real men of nlsy_regions",
  replicate(samples, holds(
    measures(fit_rate_mixture(sample(men, 600, TRUE)))[1:2, ],
    c(mean(men), mean(men == 0))
  ))
)

record_rate(
  "Mixture: the printed upper limit on stayers, which is one side of 95%",
  "3,000 people, 70% of them stayers and the rest at one rate",
  replicate(samples / 2, {
    fit <- fit_rate_mixture(rpois(3000, 1.5 * rbinom(3000, 1, 0.3)))
    text <- paste(trimws(capture.output(fit)), collapse = " ")
    most <- regmatches(text, regexec("none to ([0-9.]+)%", text))[[1L]][2L]
    as.numeric(most) >= 70
  }) |> Filter(f = Negate(is.na)),
  c(0.92, 1)
)

gaps <- known(gamma) - known(truths[[1L]])
record_terms(
  ", difference between two groups",
  "weighted surveys of 1,000 with gamma rates and with Colombia's",
  replicate(samples / 2, {
    groups <- lapply(truths, draw_survey, 1000, 1 / 2)
    fit <- with(do.call(rbind, groups), fit_rate_mixture(
      moves, weight,
      by = rep(1:2, sapply(groups, nrow)), weight_type = "survey"
    ))
    holds(measures(fit, "differences"), gaps)
  })
)

# The mean rate's intervals alone, since the others would multiply the time.
for (groups in c(4, 10)) {
  record_rate(
    "Mixture: all differences in the mean rate include 0",
    paste(groups, "identical groups of 600 with gamma rates"),
    replicate(samples / 5, {
      moves <- rpois(600 * groups, draw_rates(gamma, 600 * groups))
      fit <- fit_rate_mixture(moves, by = rep(factor(seq_len(groups)), 600))
      table <- tidy(fit, "differences", top = numeric())
      all(holds(table[table$term == "mean_rate", ], 0))
    }),
    c(0.9, 1)
  )
}

hits <- replicate(samples, {
  people <- data.frame(age = sample(-4:4 * 5, 1000, TRUE), male = 0:1)
  ratio <- exp(-0.03 * people$age + 0.3 * people$male)
  moves <- rpois(1000, draw_rates(gamma, 1000) * ratio)
  fit <- fit_rate_mixture(moves, covariates = ~ age + male, data = people)
  expected <- predict(fit, data.frame(age = 0, male = 0))
  c(
    holds(tidy(fit), c(-0.03, 0.3)),
    expected$moves_lower <= 0.44 & 0.44 <= expected$moves_upper
  )
})
claims <- c("rate ratio for age", "rate ratio for sex", "predicted moves")
for (j in 1:3) {
  record_rate(
    paste("Mixture with covariates:", claims[j]),
    "1,000 people with gamma rates", hits[j, ]
  )
}

two <- data.frame(rate = c(0.4, 4.8), share = c(0.7, 0.3))
fit_two <- function(...) {
  fit_rate_mixture(rpois(2000, draw_rates(two, 2000)), k = 2, ...)
}
record_rate(
  "Mixture: bootstrap interval of the faster rate, with k known",
  "2,000 people at two rates",
  replicate(samples / 2, {
    limits <- confint(fit_two(replicates = 199), "rate_2")
    limits[1L] <= 4.8 && 4.8 <= limits[2L]
  })
)
record_rate(
  "Mixture: the 5% test of two components against three keeps two",
  "2,000 people at two rates",
  replicate(samples / 2, {
    tidy(test_rate_components(fit_two(), k = 2, replicates = 39))$p_value > 0.05
  })
)
