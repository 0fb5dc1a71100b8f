#' The connected graph of neighbours in which regions grow
#'
#' @param flows The zones' flows, to tell apart zones with the same data.
#' @return A list: `order`, the zones' rows in canonical order; `from` and `to`,
#'   positions in that order; and `links`, the ids of the pairs added.
#' @noRd
zonation_graph <- function(zones, islands, flows = NULL, call = caller_env()) {
  neighbours <- zone_neighbours(zones)
  order <- canonical_order(zones, neighbours, flows)
  zones <- zones[order, , drop = FALSE]
  from <- match(neighbours$from, zones$id)
  to <- match(neighbours$to, zones$id)
  part <- cpp_zonation_parts(nrow(zones), list(from = from, to = to)) + 1L
  if (max(part) > 1L && islands == "error") abort_islands(zones, part, call)
  added <- link_parts(zones, part, call)
  from <- c(from, added$from, added$to)
  to <- c(to, added$to, added$from)
  sorted <- order(from, to)
  list(
    order = order, from = from[sorted], to = to[sorted],
    links = data.frame(from = zones$id[added$from], to = zones$id[added$to])
  )
}

# Ids decide only between zones that nothing else tells apart.
canonical_order <- function(zones, neighbours, flows) {
  columns <- c("lon", "lat", "x", "y", "population", "area_km2")
  keys <- as.list(zones)[intersect(columns, names(zones))]
  # Sums are rounded, since their last digits depend on the order of the terms.
  if (!is.null(attr(zones, "distances"))) {
    keys$remoteness <- signif(rowSums(zone_distances(zones)), 10L)
  }
  if (!is.null(flows)) {
    keys <- c(keys, lapply(flow_margins(flows)[-1L], signif, 10L))
  }
  from <- match(neighbours$from, zones$id)
  to <- match(neighbours$to, zones$id)
  keys$degree <- tabulate(from, nrow(zones))
  rank <- data.table::frankv(keys, ties.method = "dense")
  while (anyDuplicated(rank)) {
    around <- sum_by(round(1e6 * sqrt(rank[to] + 0.5)), from, nrow(zones))
    finer <- data.table::frankv(list(rank, around), ties.method = "dense")
    if (max(finer) == max(rank)) break
    rank <- finer
  }
  order(rank, zones$id, method = "radix")
}

abort_islands <- function(zones, part, call) {
  detached <- part != which.max(tabulate(part))
  abort_migrata("islands", c(
    "The zones fall into {max(part)} parts that no neighbours connect.",
    x = "Outside the largest part:
         {name_some(interaction_labels(zones)[detached], 10L)}.",
    i = "Add links to the zones' {.arg neighbours}, or set
         {.code islands = \"link\"} to link each part to the nearest zone."
  ), ids = zones$id[detached], parts = unname(split(zones$id, part)),
  call = call)
}

# The positions `from` and `to` of the links that join the parts into one.
link_parts <- function(zones, part, call) {
  links <- list(from = integer(), to = integer())
  if (max(part) == 1L) {
    return(links)
  }
  measure <- distance_measurer(zones, call = call)
  if (is.null(measure)) zone_centres(zones, call)
  for (step in seq_len(max(part) - 1L)) {
    sizes <- tabulate(part)
    smallest <- which.min(replace(sizes, sizes == 0L, NA))
    inside <- which(part == smallest)
    outside <- which(part != smallest)
    nearest <- vapply(inside, function(zone) {
      distances <- measure(rep(zone, length(outside)), outside)
      c(min(distances), outside[which.min(distances)])
    }, numeric(2L))
    best <- which.min(nearest[1L, ])
    links$from[step] <- inside[best]
    links$to[step] <- as.integer(nearest[2L, best])
    part[inside] <- part[links$to[step]]
  }
  links
}
