yearly <- expand.grid(
  origin = c("a", "b", "c"), destination = c("a", "b", "c"), year = 2001:2012,
  age = c("10-14", "5-9"), stringsAsFactors = FALSE
)
yearly$flow <- as.double(seq_len(nrow(yearly)))

test_that("each group gets what its own rows would give", {
  set <- migration_flows(yearly, groups = c("year", "age"))
  expect_identical(set$groups$year, rep(2001:2012, each = 2))
  expect_identical(set$groups$age[1:2], c("5-9", "10-14"))
  for (k in c(1, 14)) {
    rows <- merge(yearly, set$groups[k, ])
    expect_identical(set_members(set)[[k]], migration_flows(rows))
  }
  table <- xtabs(flow ~ year + destination + origin + age, yearly)
  expect_identical(
    layout_figures(migration_flows(table, groups = c("year", "age"))),
    layout_figures(set)
  )
  yearly$year[4] <- NA
  expect_refusal(migration_flows(yearly, groups = "year"), "missing", "row 4")
  expect_refusal(migration_flows(yearly, groups = "month"), "column", "\"age\"")
})

test_that("populations may vary by group, in a table or a file", {
  zones <- data.frame(
    id = letters[1:3], year = rep(2001:2002, each = 3), population = 1:6
  )
  rows <- subset(yearly, year <= 2002 & age == "5-9")
  set <- migration_flows(rows, zones, groups = "year")
  expect_equal(set_members(set)[[2]]$zones$population, 4:6)
  files <- lapply(list(rows, zones), function(x) {
    write_results(x, tempfile(fileext = ".csv"))
  })
  withr::defer(unlink(unlist(files)))
  expect_equal(
    quietly(read_flows(files[[1]], files[[2]], groups = "year")), set
  )
})

test_that("dimensions named current and previous are the right way round", {
  people <- data.frame(previous_region = "a", current_region = "b", weight = 5)
  table <- xtabs(weight ~ current_region + previous_region, people)
  expect_identical(as.matrix(migration_flows(table))["a", "b"], 5)
})

test_that("a column of distances serves zones that have no others", {
  moves <- read.csv(flow_case("flows-with-distance.csv"))
  flows <- quietly(read_flows(flow_case("flows-with-distance.csv")))
  peer <- glm(flow ~ origin + destination + log(distance), poisson, moves)
  expect_equal(
    coef(fit_spatial_interaction(flows, "likelihood"))[["beta"]],
    -coef(peer)[["log(distance)"]],
    tolerance = 1e-5
  )
  zones <- data.frame(id = flows$ids, x = 1000 * 1:4, y = 0)
  km <- function(...) zone_distances(quietly(migration_flows(...))$zones)[1, 2]
  expect_equal(km(moves, zones), 1)
  expect_equal(km(moves, zones, distance = "distance"), 10)
  expect_equal(km(moves[moves$origin > moves$destination, ]), 10)
  expect_null(quietly(migration_flows(moves[1:4, ]))$zones)
  expect_refusal(
    migration_flows(moves[1:4, ], distance = "distance"), "missing"
  )
})

test_that("pairs are sorted as order() sorts them", {
  withr::local_seed(1)
  cells <- sample(130^2, 3000) - 1L
  pairs <- list(
    origin = cells %/% 130L + 1L, destination = cells %% 130L + 1L,
    flow = runif(3000), row = 1:3000
  )
  expect_identical(cpp_sort_pairs(pairs, 130), lapply(pairs, `[`, order(cells)))
  expect_null(cpp_sort_pairs(lapply(pairs, `[`, c(1:3000, 7)), 130))
})
