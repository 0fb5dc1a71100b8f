#' Add flows or zones up into larger regions
#'
#' Sums the flows between the zones of each two regions. The regions become the
#' zones of the result, with whichever of these the zones allow:
#'
#' * `population` and `area_km2`, summed;
#' * a centre, weighted by population, or else by area;
#' * distances: the plain mean over two regions' pairs of zones, as in
#'   Stillwell et al. (2016), not the distance between their centres;
#' * neighbours, and a `parent` that all of a region's zones share;
#' * a `name`, from a column such as `parent_name` if `by` is `"parent"`;
#' * outlines, without the borders inside a region if sf is installed.
#'
#' Other columns are left behind, since no one rule adds them all up.
#'
#' @param flows A [migration_flows()] object or a set of them, or a table or
#'   matrix that makes one.
#' @param zones A [migration_zones()] object, or a data frame that makes one.
#' @param by Each zone's region: the name of a column of the zones; a vector
#'   named by zone id; a data frame whose first two columns hold zone ids and
#'   regions; or a result of [random_zonation()].
#' @param within String: `"drop"` the moves that stay inside a region, or
#'   `"keep"` them on the diagonal.
#' @param partial Flag. A flow between regions is unobserved if that of any
#'   pair of their zones is. `TRUE` sums the observed pairs instead, which gives
#'   a lower bound.
#' @return Flows between the regions, or the regions as zones, sorted by id.
#' @examples
#' regions <- aggregate_flows(korea_flows, by = "parent")
#' as.matrix(regions)
#' aggregate_zones(korea_flows$zones, by = "parent")
#' @export
aggregate_flows <- function(flows, by = "parent", within = c("drop", "keep"),
                            partial = FALSE) {
  within <- check_choice(within)
  check_flag(partial)
  call <- environment()
  if (!is_flow_set(flows)) flows <- as_flows(flows)
  last <- NULL
  regions <- map_flows(flows, function(flows) {
    labels <- region_labels(by, flows$ids, flows$zones, call)
    # Groups mostly share their zones, whose outlines are slow to merge.
    if (!identical(flows$zones, last$zones)) {
      merged <- as_regions(flows$zones, labels, by)
      last <<- list(zones = flows$zones, merged = merged)
    }
    counts <- region_counts(flows, labels, within, partial, call)
    new_flows(
      rownames(counts), last$merged,
      matrix = counts, absent = flows$absent
    )
  })
  unobserved <- sum(glance(regions)$unobserved)
  if (unobserved > 0 && !partial) {
    inform_migrata("unobserved", c(
      "{format_count(unobserved)} flows between regions are unobserved,
       because some between their zones are.",
      i = "{.code partial = TRUE} sums the observed ones."
    ))
  }
  regions
}

#' @rdname aggregate_flows
#' @export
aggregate_zones <- function(zones, by = "parent") {
  zones <- as_zones(zones)
  as_regions(zones, region_labels(by, zones$id, zones, environment()), by)
}

as_regions <- function(zones, labels, by) {
  zones <- as_zones(zones)
  ids <- sort_ids(labels)
  region <- match(labels, ids)
  regions <- dissolve_outlines(merge_zones(zones, region, ids))
  names <- if (rlang::is_string(by)) zones[[paste0(by, "_name")]]
  if (is.null(names)) {
    return(regions)
  }
  regions$name <- shared_value(plain_text(names), region)
  regions[order(!names(regions) %in% c("id", "name"))]
}

region_counts <- function(flows, labels, within, partial, call) {
  ids <- sort_ids(labels)
  check_memory(
    32 * length(ids)^2,
    paste("Adding up", format_count(length(ids)), "regions"), call
  )
  totals <- sum_region_flows(flows, match(labels, ids), length(ids))
  unknown <- if (partial) totals$known == 0 else totals$unknown > 0
  counts <- replace(totals$flow, unknown, NA)
  diag(counts) <- if (within == "keep") diag(totals$flow) else 0
  dimnames(counts) <- list(origin = ids, destination = ids)
  counts
}

# The region of each of `zone_ids`, as text.
region_labels <- function(by, zone_ids, zones, call) {
  if (inherits(by, "migrata_zonation")) by <- tidy(by)
  if (rlang::is_string(by) && is.null(names(by))) {
    labels <- as_zones(zones, by, call = call)[[by]]
    return(as_id(labels, by, call))
  }
  if (is.data.frame(by) && ncol(by) >= 2L) {
    ids <- by[[1L]]
    by <- by[[2L]]
  } else if (is.atomic(by) && !is.null(names(by))) {
    ids <- names(by)
  } else {
    expected <- "a column name, a vector named by zone id or a data frame"
    abort_argument(by, expected, "by", call)
  }
  ids <- as_id(ids, "by", call)
  check_unique(ids, "{.arg by} lists a zone more than once", call = call)
  rows <- match_ids(zone_ids, ids, "those of `by`", "zones", call)
  lost <- zone_ids[is.na(by[rows])]
  if (length(lost) > 0L) {
    abort_migrata(
      "missing", "{.arg by} gives no region for zones {name_some(lost)}.",
      ids = lost, call = call
    )
  }
  as_id(unname(by[rows]), "by", call)
}

#' Sums between regions
#'
#' @param region Integer vector with values in `1:k`.
#' @return A list of `k` by `k` matrices: the observed `flow`, and the numbers
#'   of `known` and `unknown` pairs of zones.
#' @noRd
sum_region_flows <- function(flows, region, k) {
  all_pairs <- tcrossprod(as.double(tabulate(region, k)))
  pairs <- listed_pairs(flows)
  if (!is.null(pairs)) {
    cell <- pair_key(region[pairs$destination], region[pairs$origin], k)
    total <- function(x) matrix(sum_by(x, cell, k^2), k, k)
    seen <- !is.na(pairs$flow)
    flow <- total(replace(pairs$flow, !seen, 0))
    unknown <- if (flows$absent == "zero") {
      total(!seen)
    } else {
      all_pairs - total(seen)
    }
  } else {
    counts <- as.matrix(flows)
    flow <- sum_region_blocks(counts, region)
    unknown <- 0 * flow
    if (anyNA(counts)) {
      unknown <- sum_region_blocks(is.na(counts) + 0L, region)
    }
  }
  list(flow = flow, known = all_pairs - unknown, unknown = unknown)
}
