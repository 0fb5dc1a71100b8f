# Whatever a user does to one field of a data object, each use of it gives what
# it gave before, or an error of the package's own.

shuffle <- function(x) {
  order <- sample(NROW(x))
  if (is.null(dim(x))) x[order] else x[order, , drop = FALSE]
}

edits <- list(
  reordered = shuffle,
  cut = function(x) utils::head(x, NROW(x) %/% 2),
  emptied = function(x) utils::head(x, 0),
  removed = function(x) NULL,
  text = function(x) retype(x, as.character),
  doubles = function(x) retype(x, as.double),
  factors = function(x) retype(x, factor),
  listed = function(x) as.list(x)
)

retype <- function(x, as) {
  if (is.list(x)) {
    x[] <- lapply(x, retype, as)
  } else if (!is.null(x)) {
    values <- suppressWarnings(as(x))
    x <- structure(values, dim = dim(x), dimnames = dimnames(x))
  }
  x
}

expect_edits_safe <- function(object, uses, skip = character()) {
  run <- function(x, use) {
    withr::with_seed(1, suppressWarnings(use(x), classes = "migrata_warning"))
  }
  before <- lapply(uses, run, x = object)
  cases <- expand.grid(
    field = names(object), edit = names(edits), stringsAsFactors = FALSE
  )
  cases <- cases[!paste(cases$field, cases$edit) %in% skip, ]
  faults <- Map(function(field, edit) {
    edited <- object
    edited[field] <- list(withr::with_seed(2, edits[[edit]](object[[field]])))
    if (identical(edited, object)) {
      return(NULL)
    }
    safe <- mapply(function(use, before) {
      tryCatch(
        isTRUE(all.equal(run(edited, use), before, tolerance = 1e-6)),
        migrata_error = function(e) TRUE, error = function(e) FALSE
      )
    }, uses, before)
    sprintf("%s %s: %s", field, edit, names(uses)[!safe])
  }, cases$field, cases$edit)
  expect_equal(as.character(unlist(faults)), character())
}

test_that("edited flows are right or refused", {
  uses <- list(
    matrix = function(x) as.matrix(x)[korea_zones$id, korea_zones$id],
    beta = function(x) coef(fit_spatial_interaction(x)),
    indicators = function(x) migration_indicators(x)$effectiveness,
    regions = function(x) as.matrix(aggregate_flows(x))
  )
  # Fewer listed pairs are other flows, and as valid.
  expect_edits_safe(korea_flows, uses, c("pairs cut", "pairs emptied"))
  expect_edits_safe(migration_flows(as.matrix(korea_flows), korea_zones), uses)
})

test_that("edited zones are right or refused", {
  ids <- korea_zones$id
  for (rows in list(17:1, c(5:17, 1:4))) {
    zones <- korea_zones[rows, ]
    expect_equal(zone_distances(zones)[ids, ids], zone_distances(korea_zones))
    expect_setequal(
      do.call(paste, zone_neighbours(zones)),
      do.call(paste, zone_neighbours(korea_zones))
    )
  }
  for (column in names(korea_zones)) {
    for (edit in c("text", "doubles", "factors")) {
      zones <- korea_zones
      zones[[column]] <- edits[[edit]](zones[[column]])
      found <- tryCatch(zone_distances(zones), migrata_error = function(e) NULL)
      expect_equal(found %||% zone_distances(korea_zones),
                   zone_distances(korea_zones))
    }
  }
})

test_that("edited histories and their counts are right or refused", {
  histories <- migration_histories(nlsy_regions)
  uses <- list(
    signatures = function(x) signatures(x, "married"),
    rates = function(x) coef(fit_rate_mixture(x, k = 2, replicates = 0)),
    returns = function(x) coef(fit_return_model(x, replicates = 20))
  )
  places <- list(places = function(x) tidy(place_profiles(x)))
  expect_edits_safe(histories, c(uses, places))
  expect_edits_safe(history_counts(histories, "married"), uses)
})

test_that("edited survey shares are right or refused", {
  two <- subset(fao_paths, country == "Mali")
  shares <- survey_shares(migration_paths(two, by = "sex"))
  uses <- list(
    table = function(x) as.matrix(as.data.frame(x)),
    paths = function(x) as.matrix(tidy(fit_migration_paths(x, ranges = FALSE)))
  )
  # Unnamed numbers in another order are other shares, and as valid.
  expect_edits_safe(shares, uses, "value reordered")
})

test_that("a fit whose zones or flows were sorted is right or refused", {
  saved <- readRDS(test_path("fixtures", "format-1", "results.rds"))$results
  for (name in c("interaction", "logit", "city")) {
    fit <- saved[[name]]
    uses <- function(x) {
      ids <- korea_zones$id
      list(tidy(x), glance(x), as.matrix(predict(x))[ids, ids])
    }
    paths <- list("zones", c("flows", "zones"), c("flows", "pairs"), "places")
    for (path in paths) {
      part <- Reduce(`[[`, path, fit)
      if (!is.data.frame(part)) next
      edited <- fit
      edited[[path]] <- withr::with_seed(1, shuffle(part))
      found <- tryCatch(uses(edited), migrata_error = function(e) uses(fit))
      same <- isTRUE(all.equal(found, uses(fit)))
      expect_true(same, label = toString(c(name, path)))
    }
  }
})
