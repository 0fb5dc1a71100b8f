# How often the return model's and the places' claims hold, in simulated panels.
# Each fit handles a batch of independent samples as its `by` groups.

local({
  set.seed(1)
  batch <- 10L
  rate <- 0.7612
  paper <- "The paper's model"

  # Panels of the paper's model. With several `rates`, people differ in theirs.
  paper_panel <- function(people, rates = rate, ...) {
    do.call(rbind, Map(function(rate, part) {
      panel <- simulate_panel(
        people / length(rates), colombia_profile, rate, 2008:2016, ...
      )
      panel$person <- panel$person + part * people
      panel
    }, rates, seq_along(rates)))
  }

  # Movers who choose by the rows of `choices`, except that with the chance
  # `home` someone away from their first place goes back to it.
  chain_panel <- function(people, choices, home = 0) {
    yearly <- 1 - exp(-colombia_profile$rate / 8)
    chance <- sample(yearly, people, TRUE, colombia_profile$share)
    running <- t(apply(prop.table(choices, 1L), 1L, cumsum))
    lived <- matrix(
      sample(nrow(choices), people, TRUE, rowSums(choices)), people, 9L
    )
    for (wave in 2:9) {
      lived[, wave] <- lived[, wave - 1L]
      go <- which(runif(people) < chance)
      to <- 1L + rowSums(running[lived[go, wave], ] < runif(length(go)))
      back <- lived[go, wave] != lived[go, 1L] & runif(length(go)) < home
      lived[go, wave] <- ifelse(back, lived[go, 1L], to)
    }
    data.frame(
      person = c(row(lived)), year = c(col(lived)), location = c(lived)
    )
  }

  as_samples <- function(panel, weighted = FALSE) {
    panel$sample <- factor(panel$person %% batch)
    panel$weight <- rlnorm(max(panel$person), sdlog = 0.7)[panel$person]
    migration_histories(
      panel,
      weights = if (weighted) "weight", attributes = "sample"
    )
  }
  fits <- function(samples, panel, weighted = FALSE, ...) {
    lapply(seq_len(samples / batch), function(i) {
      histories <- as_samples(panel(), weighted)
      suppressWarnings(fit_return_model(histories, by = "sample", ...))
    })
  }
  tables <- function(results, ...) do.call(rbind, lapply(results, tidy, ...))
  covers <- function(table, value) {
    stats::na.omit(table$lower <= value & value <= table$upper)
  }

  # The return rate
  record_rate(
    "Return rate: 95% interval, 150 people (about 19 repeat movers)", paper,
    covers(tables(fits(400, function() paper_panel(1500))), rate)
  )
  plain <- fits(1000, function() paper_panel(1e4))
  record_rate(
    "Return rate: 95% interval, 1,000 people", paper,
    covers(tables(plain), rate)
  )
  record_rate(
    "Return rates of 10 alike groups: no difference excludes zero", paper,
    vapply(plain, function(fit) all(covers(tidy(fit, "differences"), 0)), NA),
    c(0.89, 0.995)
  )
  record_rate(
    "\"The signatures depart from the model\" is printed", paper,
    tables(plain, "tests")$p_value < 0.05, c(0.03, 0.07)
  )
  mixed <- fits(400, function() paper_panel(1e4, c(0.55, 0.95)), TRUE)
  record_rate(
    "Return rate: 95% interval, 1,000 people with survey weights",
    "Half return at 55% and half at 95% (outside the model)",
    covers(tables(mixed), 0.75)
  )
  record_rate(
    "Return rate by simulation: 95% interval, 1,000 people", paper,
    covers(tables(
      fits(100, function() paper_panel(1e4), method = "simulation")
    ), rate),
    c(0.89, 0.995)
  )

  # The baseline. These intervals do not use the bootstrap.
  memory <- function(results, term) {
    table <- tables(results, "memory")
    table[table$term == term, ]
  }
  flows <- read_flows(data_path("colombia", "flows.csv"))
  colombia <- as.matrix(flows) * (1 - diag(33))
  dimnames(colombia) <- list(1:33, 1:33)
  chains <- function(people, ..., weighted = FALSE) {
    panel <- function() chain_panel(batch * people, ...)
    fits(400, panel, weighted, replicates = 0)
  }
  claim <- "Excess of returns: 95% interval,"
  equal <- chains(545, 1 - diag(4))
  record_rate(
    paste(claim, "545 people"), "No memory, four equal places",
    covers(memory(equal, "excess"), 0)
  )
  unequal <- chains(3000, colombia)
  record_rate(
    paste(claim, "3,000 people"), "No memory, Colombia's 33 departments",
    covers(memory(unequal, "excess"), 0)
  )
  homing <- chains(3000, colombia, 0.5, weighted = TRUE)
  population <- tidy(fit_return_model(
    migration_histories(chain_panel(1e6, colombia, 0.5)),
    replicates = 0, destinations = migration_flows(colombia)
  ), "memory")
  for (row in 2:4) {
    record_rate(
      paste0(
        c("", "Baseline", "Excess", "Memory rate")[row],
        " of returns: 95% interval, 3,000 people with survey weights"
      ),
      "Half of later moves go home, in Colombia (outside the model)",
      covers(memory(homing, population$term[row]), population$estimate[row])
    )
  }
  mean_share <- function(term) {
    sprintf("%.1f%%", vapply(list(equal, unequal), function(results) {
      100 * mean(memory(results, term)$estimate, na.rm = TRUE)
    }, numeric(1)))
  }
  record_table(
    "Returns of movers without memory",
    "Means over 400 simulated panels of nine waves. People move as often as in
     the paper, and choose among equal places or by the flows between Colombia's
     departments in the 2005 census. A fair baseline equals their returns.",
    data.frame(
      Places = c("Four equal", "Colombia's 33"),
      Returns = mean_share("observed"), Baseline = mean_share("baseline"),
      `1 / (places - 1)` = sprintf("%.1f%%", 100 / c(3, 32)),
      check.names = FALSE
    )
  )

  # Places. Where they are alike, each has the shares of the whole population.
  truth <- glance(place_profiles(migration_histories(paper_panel(1e6))))
  places <- tidy(place_profiles(as_samples(paper_panel(2e5)), by = "sample"))
  for (term in c("leave", "return")) {
    record_rate(
      sprintf("A place's chance to %s: 95%% interval, 63 places", term), paper,
      covers(places[places$term == term, ], truth[[term]])
    )
  }
  none <- replicate(200L, {
    panel <- chain_panel(6000, colombia, 0.5)
    histories <- migration_histories(transform(panel, coin = person %% 2))
    c(
      glance(place_divides(histories, "coin"))$above_zero == 0,
      all(covers(tidy(place_profiles(histories, "coin"), "differences"), 0))
    )
  })
  alike <- "Two alike groups in Colombia's 33 departments (outside the model)"
  record_rate(
    "Divides: no place is marked as above zero", alike, none[1L, ],
    c(0.92, 0.995)
  )
  record_rate(
    "Differences by place: none excludes zero", alike, none[2L, ],
    c(0.92, 0.995)
  )
})
