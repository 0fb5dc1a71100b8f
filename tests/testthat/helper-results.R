# One small object of each class that a user might save, from bundled data.
example_results <- function() {
  withr::local_seed(1)
  withr::local_options(migrata.quiet = TRUE)
  flows <- migrata::korea_flows
  histories <- migration_histories(migrata::nlsy_regions)
  mixture <- fit_rate_mixture(histories, replicates = 50)
  regions <- aggregate_flows(flows)
  terms <- ~ log(distance) + destination(log(population))
  logit <- function(...) {
    fit_gravity_logit(
      terms, regions, flows$zones, ...,
      family = "beta_binomial"
    )
  }
  fine <- logit(by = "parent", chains = 2, iterations = 500)
  sweep <- function(scales) sweep_scales(flows, scales, 5, islands = "link")
  city <- fit_city_model(flows, "fitted")
  published <- migrata::fao_paths
  mali <- published[published$country == "Mali" & published$sex == "female", ]
  shares <- survey_shares(migration_paths(mali))
  paths <- fit_migration_paths(shares)
  normal <- function(x) sum(dnorm(x, log = TRUE))
  environment(normal) <- globalenv()
  setup <- createBayesianSetup(normal, lower = c(-5, -5), upper = c(5, 5))

  list(
    zones = flows$zones, flows = flows, histories = histories,
    counts = history_counts(histories), shares = shares,
    mixture = mixture, profile = rate_profile(c(0, 1), c(0.7, 0.3)),
    components = test_rate_components(mixture, replicates = 19),
    returns = fit_return_model(histories, replicates = 99),
    places = place_profiles(histories),
    divides = place_divides(histories, c("wage", "married")),
    logit = fine, prediction = predict(fine, interval = "credible"),
    selection = select_gravity_logit(
      ~ log(distance), flows,
      candidates = ~ destination(log(population)), family = "beta_binomial",
      method = "mode"
    ),
    scales = compare_gravity_logit(
      fine = fine, broad = logit(scale = "parent", method = "mode"),
      flows = flows
    ),
    interaction = fit_spatial_interaction(flows),
    zonation = random_zonation(flows$zones, 5, islands = "link"),
    sweep = sweep(c(8, 11, 14)),
    countries = compare_countries(
      list(a = sweep(c(8, 11, 14)), b = sweep(c(9, 12, 15))),
      area = 10000, population = 4.3e6
    ),
    scaling = fit_scaling(area_km2 ~ population, flows$zones),
    laws = fit_scaling_table(flows, below = 2e6, above = 2e6),
    curve = fit_scaling_curve(flows, 50, width = c(0.5, 2)),
    city = city, simulation = simulate(city, 5),
    projection = project_cities(city, 3, replicates = 5),
    comparison = compare_flow_models(
      city, fit_city_model(flows, "gravity"),
      folds = 3
    ),
    paths = paths, sensitivity = sweep_paths(paths, c(0.05, 0.1)),
    caman = mixalg(
      "counts", "frequency",
      family = "poisson", data = migrata::thai_cohort
    ),
    mcmc = runMCMC(setup, "DEzs", list(iterations = 3000, message = FALSE))
  )
}

# The same for the classes and fields that 0.2.0 added.
added_results <- function() {
  withr::local_seed(1)
  withr::local_options(migrata.quiet = TRUE)
  histories <- migration_histories(migrata::nlsy_regions)
  c(
    examples_downscale(), examples_flows(), examples_interaction(),
    examples_mixture(),
    list(
      checked_histories = histories,
      sealed_returns = fit_return_model(histories, replicates = 99)
    )
  )
}

has_method <- function(generic, x) {
  found <- function(class) !is.null(getS3method(generic, class, TRUE))
  any(vapply(class(x), found, logical(1)))
}

# What a script reads from a saved object, without drawing random numbers.
read_outs <- function(x) {
  generics <- c("tidy", "glance", "coef", "fitted", "predict", "as.matrix")
  generics <- Filter(function(generic) has_method(generic, x), generics)
  if (inherits(x, c("history_counts", "migration_flow_set"))) {
    generics <- c("tidy", "glance")
  }
  if (inherits(x, "migrata_sweep")) {
    return(list(tidy = tidy(x), predict = predict(x, area = 10000)))
  }
  lapply(setNames(nm = generics), function(generic) get(generic)(x))
}

# One row per argument of each exported function and registered method.
current_interface <- function() {
  space <- asNamespace("migrata")
  methods <- getNamespaceInfo(space, "S3methods")
  borrowed <- c("tidy", "glance", "autoplot", "augment")
  names <- c(
    setdiff(getNamespaceExports(space), borrowed),
    paste(methods[, 1], methods[, 2], sep = ".")
  )
  names <- sort(names[!startsWith(names, ".")], method = "radix")
  rows <- lapply(names, function(name) {
    arguments <- formals(get(name, space))
    defaults <- vapply(arguments, deparse1, character(1), USE.NAMES = FALSE)
    data.frame(
      name,
      argument = c(names(arguments), if (length(arguments) == 0) ""),
      default = c(gsub(" +", " ", defaults), if (length(arguments) == 0) "")
    )
  })
  do.call(rbind, rows)
}

# Checkpointed work that is quick and draws random numbers.
checkpointed_sweep <- function(folder, flows = migrata::korea_flows) {
  sweep_scales(flows, c(8, 12), 3, islands = "link", checkpoint = folder)
}
