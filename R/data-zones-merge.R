#' Zones merged into the regions `ids`, with their outlines side by side
#'
#' @param region Integer vector: each zone's position in `ids`.
#' @noRd
merge_zones <- function(zones, region, ids) {
  table <- data.frame(id = ids)
  parents <- shared_value(zones[["parent"]], region)
  if (!identical(parents, ids)) table$parent <- parents
  for (column in intersect(c("population", "area_km2"), names(zones))) {
    table[[column]] <- sum_by(zones[[column]], region, length(ids))
  }
  centres <- region_centres(zones, region, length(ids))
  table[names(centres)] <- centres
  rename <- function(x) ids[region[match(x, zones$id)]]
  extras <- zone_extras(zones)
  if (!is.null(extras$neighbours)) {
    links <- list2DF(lapply(extras$neighbours, rename))
    extras$neighbours <- check_neighbours(links, ids)
  }
  if (!is.null(extras$outlines)) {
    extras$outlines$id <- rename(extras$outlines$id)
  }
  extras$distances <- region_distances(zones, region, ids)
  new_zones(table, extras)
}

region_centres <- function(zones, region, k) {
  if (!has_centres(zones)) {
    return(list())
  }
  weight <- rep(1, nrow(zones))
  for (column in intersect(c("area_km2", "population"), names(zones))) {
    usable <- sum_by(zones[[column]], region, k)[region] > 0
    weight[which(usable)] <- zones[[column]][which(usable)]
  }
  average <- function(x) {
    sum_by(weight * x, region, k) / sum_by(weight, region, k)
  }
  if (is.null(zones[["lon"]])) {
    return(list(x = average(zones$x), y = average(zones$y)))
  }
  # As directions, so that a region may straddle the 180th meridian.
  east <- average(sinpi(zones$lon / 180))
  north <- average(cospi(zones$lon / 180))
  lon <- atan2(east, north) * 180 / pi
  if (any(zones$lon > 180, na.rm = TRUE)) lon <- lon %% 360
  list(lon = lon, lat = average(zones$lat))
}

# NULL where the zones' own distances are not all known.
region_distances <- function(zones, region, ids) {
  k <- length(ids)
  if (!is.null(attr(zones, "distances"))) {
    own <- zone_distances(zones)
    means <- sum_region_blocks(own, region) / tcrossprod(tabulate(region, k))
    if (any(diag(own) == 0)) diag(means) <- 0
  } else {
    centres <- tryCatch(zone_centres(zones), migrata_error = function(e) NULL)
    if (is.null(centres)) {
      return(NULL)
    }
    means <- cpp_region_distances(
      centres$x, centres$y, centres$degrees, region - 1L, k
    )
  }
  dimnames(means) <- list(origin = ids, destination = ids)
  attr(means, "kilometres") <- in_kilometres(attr(zones, "distances"))
  means
}

# Each region's value, or NULL unless all its zones have the same one.
shared_value <- function(values, region) {
  first <- values[match(seq_len(max(region)), region)]
  if (identical(first[region], values)) first
}

sum_region_blocks <- function(x, region) {
  unname(t(rowsum(t(rowsum(x, region, na.rm = TRUE)), region)))
}
