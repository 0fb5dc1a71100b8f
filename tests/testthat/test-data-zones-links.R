towns <- data.frame(id = c("c", "a", "b"))
one_way <- data.frame(
  from = c("a", "a", "b"), to = c("b", "c", "c"), km = c(1, 2, 3)
)
distances_of <- function(x) {
  zone_distances(migration_zones(towns, distances = x))
}
links_of <- function(x, data = towns) {
  do.call(paste, zone_neighbours(migration_zones(data, x)))
}

test_that("distances come as pairs or as xtabs, one way or both", {
  expected <- matrix(
    c(0, 2, 3, 2, 0, 1, 3, 1, 0), 3,
    dimnames = list(origin = towns$id, destination = towns$id)
  )
  expect_identical(distances_of(one_way), expected)
  expect_identical(distances_of(xtabs(km ~ from + to, one_way)), expected)
  expect_identical(distances_of(rbind(one_way, one_way)), expected)
  both <- rbind(one_way, list("b", "a", 9), list("z", "a", 5))
  expected["b", "a"] <- 9
  expect_identical(distances_of(both), expected)
  expect_identical(distances_of(both[3:1]), expected)
  expect_identical(distances_of(xtabs(km ~ to + from, both)), expected)
})

test_that("a pair with no distance, or with two, is refused", {
  for (x in list(one_way[-1L, ], xtabs(km ~ from + to, one_way[-1L, ]))) {
    expect_error(distances_of(x), "a to b", class = "migrata_error_range")
  }
  expect_error(
    distances_of(rbind(one_way, list("a", "b", 7))),
    class = "migrata_error_duplicate"
  )
  expect_error(
    distances_of(setNames(one_way, c("origin", "destination", "flow"))),
    class = "migrata_error_argument"
  )
})

test_that("neighbours come as a matrix, matched by name", {
  ids <- c("a", "b", "c")
  links <- matrix(0, 3, 3, dimnames = list(ids, rev(ids)))
  links["a", "b"] <- 1
  expect_equal(links_of(links), c("a b", "b a"))
  expect_equal(links_of(links > 0), c("a b", "b a"))
  for (bad in list(unname(links), 5 * links)) {
    expect_error(links_of(bad), class = "migrata_error_argument")
  }
})

test_that("an spdep list is matched by id, or else by row", {
  nb <- function(labels) {
    structure(list(2L, 1L, 0L), class = "nb", region.id = labels)
  }
  expect_equal(links_of(nb(c("a", "b", "c"))), c("a b", "b a"))
  expect_equal(suppressMessages(links_of(nb(1:3))), c("c a", "a c"))
  expect_equal(links_of(nb(1:3), data.frame(id = 1:3)), c("1 2", "2 1"))
  expect_error(
    links_of(nb(1:3), data.frame(id = c(3, 1, 2))),
    class = "migrata_error_unmatched"
  )
  expect_error(links_of(nb(4:6)), class = "migrata_error_unmatched")
})
