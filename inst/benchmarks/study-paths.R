# Simulation studies of fit_migration_paths(): do the ranges hold the truth, and
# do the intervals cover it?

set.seed(7)
source("peers-paths.R")

# Markov populations with random transitions, some of them close to zero.
random_populations <- function(types, n) {
  k <- length(types)
  paths <- peer_paths(types)
  actions <- c("stay", paste0("move_", types))
  tables <- lapply(seq_len(n), function(id) {
    steps <- prop.table(matrix(rgamma(3 * k * (k + 1), 0.7), k + 1), 2)
    childhood <- prop.table(rgamma(k, 2))
    data.frame(
      id, childhood = types[paths$childhood], first = actions[paths$first + 1],
      second = actions[paths$second + 1],
      share = childhood[paths$childhood] * steps[paths$one] * steps[paths$two]
    )
  })
  migration_paths(do.call(rbind, tables), by = "id")
}

for (k in 2:4) {
  n <- c(200, 10, 2)[k - 1]
  truth <- random_populations(letters[seq_len(k)], n)
  fit <- fit_migration_paths(truth, ranges = FALSE)
  ranges <- path_ranges(fit, within = "exact")
  held <- ranges$minimum <= coef(truth) + 1e-9 &
    coef(truth) <= ranges$maximum + 1e-9
  record_rate(
    sprintf("Path ranges from exact shares hold the truth, %d place types", k),
    sprintf("%d random Markov populations", n), held, c(1, 1)
  )
}

# Surveys of 3,000 people in 200 clusters. Nobody in these populations moves and
# then stays, which a survey records as a stay and then a move.
mali <- fao_paths[fao_paths$country == "Mali" & fao_paths$sex == "male", ]
homing <- with(mali, first != "stay" & second == paste0("move_", childhood))
tilted <- transform(mali, share = prop.table(share * ifelse(homing, 3, 1)))
truths <- list(
  "The published paths of men in Mali" = mali,
  "The same, with a pull to the childhood type (outside the model)" = tilted
)
surveys <- 100
for (name in names(truths)) {
  truth <- migration_paths(truths[[name]])
  exact <- fit_migration_paths(truth, ranges = FALSE)
  set <- path_ranges(exact, "exact", markov = FALSE)
  fit <- fit_migration_paths(
    simulate(truth, surveys, clusters = 100, cluster_size = 15)
  )
  bounds <- confint(fit)
  by_term <- function(flags) matrix(flags, ncol = surveys)
  held <- by_term(bounds[, 1] <= set$minimum + 1e-6 &
                    set$maximum - 1e-6 <= bounds[, 2])
  fixed <- set$maximum - set$minimum < 1e-4
  record_rate(
    "Paths: 95% interval holds an identified quantity", name,
    held[fixed & set$maximum > 1e-4, ]
  )
  # One end is often 0 or 1, and cannot be missed: hence the higher bound.
  record_rate(
    "Paths: 95% interval holds all the values of an unidentified one", name,
    held[!fixed, ], c(0.92, 0.99)
  )
  indicators <- -seq_len(nrow(mali))
  marked <- by_term(tidy(fit, "indicators")$identified)
  record_rate(
    "Paths: an indicator is rightly marked as identified or not", name,
    marked == fixed[indicators], c(0.98, 1)
  )
}
