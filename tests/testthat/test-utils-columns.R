test_that("64-bit integers are numbers, in columns and matrices", {
  skip_if_not_installed("bit64")
  counts <- bit64::as.integer64(c(0, 5, 3e9, 0))
  attr(counts, "dim") <- c(2L, 2L)
  dimnames(counts) <- list(c("a", "b"), c("a", "b"))
  expect_equal(c(as.matrix(migration_flows(counts))), c(0, 5, 3e9, 0))
  expect_identical(check_numbers(bit64::as.integer64(7), 1), 7)
  big <- "9007199254740993"
  expect_identical(as_id(bit64::as.integer64(big)), big)
})

test_that("a labelled category stays one, and a labelled quantity is cut", {
  skip_if_not_installed("haven")
  people <- data.frame(
    region = haven::labelled(rep(1:12, 3), setNames(1:12, month.name)),
    age = haven::labelled(21:56, c(`not stated` = 99L))
  )
  expect_equal(nrow(group_rows(people, "region")$groups), 12)
  expect_equal(nrow(group_rows(people, "age")$groups), 4)
  declared <- haven::labelled_spss(c(1, 99), na_values = 99)
  expect_identical(plain_numbers(declared), c(1, NA))
})

test_that("composed and decomposed letters make one id and one group", {
  forms <- c("Bogot\u00e1", "Bogota\u0301")
  expect_equal(as_id(forms), forms[c(1, 1)])
  moves <- data.frame(
    origin = c(forms[1], "Cali"), destination = c("Cali", forms[2]), flow = 1
  )
  expect_length(migration_flows(moves)$ids, 2)
  for (place in list(forms, factor(forms))) {
    expect_equal(nrow(group_rows(data.frame(town = place), "town")$groups), 1)
  }
})

test_that("distances with a unit become kilometres", {
  skip_if_not_installed("units")
  metres <- matrix(c(0, 5000, 5000, 0), 2, dimnames = list(1:2, 1:2))
  zones <- migration_zones(
    data.frame(id = 1:2),
    distances = units::set_units(metres, "m", mode = "standard")
  )
  expect_equal(zone_distances(zones)[1, 2], 5)
})
