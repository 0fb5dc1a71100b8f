# The same counts as a matrix, and as pairs with and without unlisted zeros.
stored_forms <- function(counts, zones = NULL) {
  dense <- migration_flows(counts, zones, missing = "unobserved")
  pairs <- all_pairs(dense)
  sparse <- function(listed, absent) {
    new_flows(dense$ids, dense$zones, take_rows(pairs, listed), absent = absent)
  }
  list(
    dense, sparse(!pairs$flow %in% 0, "zero"),
    sparse(!is.na(pairs$flow), "unobserved")
  )
}

# Three towns in a row, with one flow suppressed.
three_towns <- function() {
  ids <- c("c", "a", "b")
  stored_forms(
    matrix(c(7, 3, 0, 1, 0, 6, NA, 4, 9), 3, dimnames = list(ids, ids)),
    data.frame(id = ids, population = c(10, 20, 30), x = 0:2 * 1000, y = 0)
  )
}

# Simulated flows among Korea's provinces, with a beta for each row of `groups`
# and one lasting error for each pair.
simulated_set <- function(groups, beta, noise = 0.05) {
  zones <- korea_flows$zones
  size <- zones$population / 1e4
  distances <- zone_distances(zones)
  shock <- function(sd) exp(stats::rnorm(length(distances), sd = sd))
  lasting <- outer(size, size) * shock(0.5)
  new_flow_set(groups, lapply(beta, function(beta) {
    counts <- lasting * shock(noise) * (distances / 10)^-beta
    diag(counts) <- 0
    dimnames(counts) <- dimnames(distances)
    new_flows(zones$id, zones, matrix = round(counts))
  }))
}

# Some years of Korea's flows, with each year's populations.
korea_years <- function(years = c(2013, 2016, 2020)) {
  zones <- korea_zones[names(korea_zones) != "population"]
  migration_flows(
    korea_moves[korea_moves$year %in% years, ], merge(zones, korea_populations),
    groups = "year"
  )
}
