#' Group zones into random contiguous regions
#'
#' `random_zonation()` draws a zonation, and `sweep_zonation()` rebuilds one of
#' a sweep's. Pass either to [aggregate_flows()], or map it with `autoplot()`.
#'
#' Each region starts from a zone drawn at random. With `"wave"`, the IRA-wave
#' of Stillwell et al. (2016), the regions take turns to annex all their free
#' neighbours, which keeps them compact. With `"ira"`, Openshaw's (1977) initial
#' random aggregation, a random region annexes one random neighbour at a time,
#' which gives ragged shapes.
#'
#' Islands cannot join a contiguous region, so they are refused by name. Add
#' ferry links to the zones' neighbours, or set `islands = "link"`: the smallest
#' detached part is then linked to the nearest zone outside it, until one part
#' is left.
#'
#' Zones are put in order by their coordinates and other data, so that after
#' [set.seed()] neither the order of their rows nor their ids change the result.
#'
#' @param zones A [migration_zones()] object with neighbours, or
#'   [migration_flows()] that carry one.
#' @param regions Whole number: how many regions to make.
#' @param method String: `"wave"` or `"ira"`.
#' @param islands String: what a detached part of the zones is cause for, an
#'   `"error"` or a `"link"`.
#' @param sweep A result of [sweep_scales()].
#' @param scale,zonation Whole numbers: a row of `tidy(sweep)`.
#' @param x A zonation.
#' @param ... Must be empty.
#' @return A result of class `migrata_zonation`. `tidy()` gives each zone's `id`
#'   and `region`, and `glance()` the regions' sizes in zones. Its `links` are
#'   the pairs of zones that were linked across water.
#' @references Openshaw, S. (1977) Algorithm 3: a procedure to generate
#'   pseudo-random aggregations of N zones into M zones, where M is less than N.
#'   *Environment and Planning A*, 9, 1423-1428.
#' @examples
#' set.seed(1)
#' five <- random_zonation(korea_zones, 5, islands = "link")
#' five
#' aggregate_flows(korea_flows, five)
#' @export
random_zonation <- function(zones, regions, method = c("wave", "ira"),
                            islands = c("error", "link")) {
  if (inherits(zones, "migration_flows")) zones <- zones$zones
  zones <- as_zones(zones)
  check_number(regions, 1, whole = TRUE)
  method <- check_choice(method)
  islands <- check_choice(islands)
  check_region_count(regions, nrow(zones))
  graph <- zonation_graph(zones, islands)
  grow_zonation(zones, graph, regions, method, draw_seed(), 1L)
}

#' @rdname random_zonation
#' @export
sweep_zonation <- function(sweep, scale, zonation = 1) {
  check_class(sweep, "migrata_sweep", "sweep_scales")
  sweep <- intact_sweep(sweep)
  check_number(scale, whole = TRUE)
  check_number(zonation, 1, max(sweep$results$zonation), whole = TRUE)
  scales <- unique(sweep$results$scale)
  if (!scale %in% scales) {
    expected <- paste("one of the sweep's scales,", name_some(scales))
    abort_argument(scale, expected, "scale", environment())
  }
  check_intact(rlang::is_bare_numeric(sweep$seed, 1L), "seed")
  check_graph(sweep$graph, sweep$zones)
  grow_zonation(
    sweep$zones, sweep$graph, scale, sweep$settings$method, sweep$seed, zonation
  )
}

grow_zonation <- function(zones, graph, regions, method, seed, number) {
  grown <- cpp_zonation_grow(
    nrow(zones), graph, regions, method == "wave", seed, number
  )
  # Padded, so that the regions sort the same as text and as numbers.
  labels <- sprintf("%0*d", nchar(as.integer(regions)), grown + 1L)
  new_result(list(
    region = labels[order(graph$order)], zones = zones, method = method,
    links = graph$links
  ), "migrata_zonation")
}

check_region_count <- function(regions, n, call = caller_env()) {
  if (any(regions > n)) {
    abort_migrata("regions", c(
      "Cannot make {name_some(regions[regions > n])} regions from {n} zones.",
      i = "Each region needs at least one zone."
    ), call = call)
  }
}

#' @rdname random_zonation
#' @export
tidy.migrata_zonation <- function(x, ...) {
  rlang::check_dots_empty()
  x <- intact_zonation(x)
  data.frame(id = x$zones$id, region = x$region)
}

#' @rdname random_zonation
#' @export
glance.migrata_zonation <- function(x, ...) {
  check_glance_dots(...)
  sizes <- table(intact_zonation(x)$region)
  data.frame(
    method = x$method, zones = sum(sizes), regions = length(sizes),
    smallest = min(sizes), largest = max(sizes), links = nrow(x$links)
  )
}

#' @export
print.migrata_zonation <- function(x, ...) {
  row <- glance(x)
  print_finding(
    paste0("Random zonation (", zonation_methods[[x$method]], ")"),
    paste0(
      count_of(row$zones, "zone"), " in ",
      count_of(row$regions, "contiguous region"), " of ",
      describe_span(c(row$smallest, row$largest)),
      if (row$largest == 1L) " zone." else " zones."
    ),
    describe_links(x$links, x$zones)
  )
  invisible(x)
}

zonation_methods <- c(wave = "IRA-wave", ira = "IRA")

describe_links <- function(links, zones) {
  if (nrow(links) > 0L) {
    ends <- lapply(links, function(id) zone_labels(zones)[match(id, zones$id)])
    paste0(
      "Islands were linked: ", name_some(paste(ends$from, "to", ends$to)), "."
    )
  }
}
