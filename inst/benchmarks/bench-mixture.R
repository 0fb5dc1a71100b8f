colombia <- rate_profile(colombia_profile$rate, colombia_profile$share)
draw_moves <- function(n) simulate(colombia, seed = 1, people = n)$sim_1

# The peers stop short of the maximum, so ours must be certified, no lower than
# theirs, and near it.
certified_above <- function(fit, log_likelihood) {
  measures <- glance(fit)
  gain <- measures$logLik - log_likelihood
  abs(measures$max_gradient - 1) <= 1e-6 && gain > -1e-6 && gain < 2
}

moves <- draw_moves(20000)

# CAMAN 0.78 was timed once, on two AMD EPYC cores, with its defaults and 20,000
# counts from the same profile. It is not run here.
recorded <- function(task, ours, seconds, target) {
  mine <- timed(ours)
  stopifnot(max(mine$value@finalacc) <= 1e-7)
  ratio <- seconds / mine$seconds
  record(
    task, show_seconds(mine$seconds), paste0(show_number(ratio), "x"),
    "CAMAN::mixalg (recorded on another run)", show_seconds(seconds),
    paste0(show_number(target), "x"), ratio >= target
  )
}
recorded(
  "mixalg() of 20,000 raw counts",
  function() mixalg(moves, family = "poisson"), 64, 1000
)
tally <- tabulate(moves + 1)
recorded(
  "mixalg() of 20,000 counts, tabulated",
  function() mixalg(seq_along(tally) - 1, tally, "poisson"), 0.024, 1
)

tables <- list(
  "3.3 million" = table(draw_moves(3.3e6)),
  "602 Thai" = table(rep(thai_cohort$counts, thai_cohort$frequency))
)
for (name in names(tables)) {
  values <- as.numeric(names(tables[[name]]))
  people <- as.numeric(tables[[name]])
  benchmark(
    paste("NPMLE of", name, "counts, tabulated; gradient within 1e-6 of 1"),
    function() fit_rate_mixture(values, people, k = "npmle"), "nspmix::cnm",
    function() {
      nspmix <- function(name) getExportedValue("nspmix", name)
      nspmix("cnm")(nspmix("nppois")(values, people))
    },
    function(ours, theirs) certified_above(ours, theirs$ll),
    target = 1, needs = "nspmix"
  )
}

few <- draw_moves(3.3e5)
many <- draw_moves(3.3e6)
growth(
  "Mixture by BIC with 1,000 replicates, 330,000 to 3.3 million raw counts",
  function() fit_rate_mixture(few, replicates = 1000),
  function() fit_rate_mixture(many, replicates = 1000)
)
growth(
  "Mixture with likelihood-ratio intervals, 330,000 to 3.3 million raw counts",
  function() tidy(fit_rate_mixture(few), "measures"),
  function() tidy(fit_rate_mixture(many), "measures")
)
