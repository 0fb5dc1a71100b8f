# Sweeps and zonations are plain lists, which users can edit. Every method
# starts here, and gets parts that agree or an error.

# Also puts the results and zones back in order.
intact_sweep <- function(sweep) {
  columns <- c(
    "scale", "zonation", "mean_area_km2", "mean_population",
    setdiff(sweep_indicators, "density_slope")
  )
  is_table <- function(x) {
    is.data.frame(x) && nrow(x) > 0L && is.logical(x[["converged"]]) &&
      all(vapply(as.list(x)[columns], rlang::is_bare_numeric, NA))
  }
  results <- sweep$results
  check_intact(is_table(results), "results")
  results <- take_rows(results, order(results$scale, results$zonation))
  numbers <- seq_len(max(results$zonation, 1L, na.rm = TRUE))
  check_intact(
    identical(
      as.integer(results$zonation), rep(numbers, length(unique(results$scale)))
    ),
    "results"
  )
  check_intact(is_table(sweep$base) && nrow(sweep$base) == 1L, "base")
  check_intact(
    is.data.frame(sweep$zones) && nrow(sweep$zones) == sweep$base$scale, "zones"
  )
  check_intact(
    is.list(sweep$settings) &&
      rlang::is_string(sweep$settings$method, names(zonation_methods)),
    "settings"
  )
  check_intact(is.list(sweep$graph) && is_links(sweep$graph$links), "graph")
  unobserved <- sweep$unobserved %||% 0
  check_intact(rlang::is_bare_numeric(unobserved, 1L), "unobserved")
  sweep$results <- results
  sweep
}

#' A zonation whose regions still belong to its zones
#'
#' Regions that have parted from their zones are no longer contiguous.
#' @noRd
intact_zonation <- function(x) {
  zones <- x$zones
  region <- x$region
  check_intact(is.data.frame(zones) && nrow(zones) > 0L, "zones")
  check_intact(is.character(region) && length(region) == nrow(zones), "region")
  check_intact(is_links(x$links), "links")
  check_intact(rlang::is_string(x$method, names(zonation_methods)), "method")
  links <- lapply(rbind(zone_neighbours(zones), x$links), match, zones$id)
  links <- take_rows(links, which(region[links$from] == region[links$to]))
  both <- list(from = c(links$from, links$to), to = c(links$to, links$from))
  parts <- max(cpp_zonation_parts(nrow(zones), both)) + 1L
  check_intact(!anyNA(region) && parts == length(unique(region)), "region")
  x
}

is_links <- function(links) {
  is.data.frame(links) && is.character(links$from) && is.character(links$to)
}

# A graph holds positions, which mean other zones once the rows have moved.
check_graph <- function(graph, zones) {
  n <- nrow(zones)
  check_intact(
    is.integer(graph$order) && identical(sort(graph$order), seq_len(n)) &&
      is.integer(graph$from) && is.integer(graph$to) &&
      length(graph$from) == length(graph$to),
    "graph"
  )
  links <- rbind(zone_neighbours(zones), graph$links)
  ends <- lapply(links, match, zones$id[graph$order])
  wanted <- pair_key(c(ends$from, ends$to), c(ends$to, ends$from), n)
  check_intact(setequal(wanted, pair_key(graph$from, graph$to, n)), "zones")
}
