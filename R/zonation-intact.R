# Sweeps and zonations are plain lists, which users can edit. Every method
# starts here, and gets parts that agree or an error.

# Also puts the results and zones back in order.
intact_sweep <- function(sweep) {
  columns <- c(
    "scale", "zonation", "mean_area_km2", "mean_population",
    setdiff(sweep_indicators, "density_slope")
  )
  is_table <- function(x) {
    nrow(x) > 0L && is.logical(x[["converged"]]) && has_numbers(x, columns)
  }
  results <- sweep$results
  require_parts(results = is_table(results))
  results <- take_rows(results, order(results$scale, results$zonation))
  numbers <- seq_len(max(results$zonation, 1L, na.rm = TRUE))
  require_parts(
    results = identical(
      as.integer(results$zonation), rep(numbers, length(unique(results$scale)))
    ),
    base = is_table(sweep$base) && nrow(sweep$base) == 1L,
    zones = is.data.frame(sweep$zones) && nrow(sweep$zones) == sweep$base$scale,
    settings = rlang::is_string(sweep$settings$method, names(zonation_methods)),
    graph = is_links(sweep$graph$links),
    unobserved = rlang::is_bare_numeric(sweep$unobserved %||% 0, 1L)
  )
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
  require_parts(
    zones = is.data.frame(zones) && nrow(zones) > 0L, links = is_links(x$links),
    region = is.character(region) && length(region) == nrow(zones),
    method = rlang::is_string(x$method, names(zonation_methods))
  )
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
  require_parts(
    graph = is.integer(graph$order) && is.integer(graph$from) &&
      is.integer(graph$to) && length(graph$from) == length(graph$to) &&
      identical(sort(graph$order), seq_len(n))
  )
  links <- rbind(zone_neighbours(zones), graph$links)
  ends <- lapply(links, match, zones$id[graph$order])
  wanted <- pair_key(c(ends$from, ends$to), c(ends$to, ends$from), n)
  check_intact(setequal(wanted, pair_key(graph$from, graph$to, n)), "zones")
}
