# Zones for a set of flows, whose file may list them once for each group.

#' @param groups Character vector: the names of the groups' columns.
#' @param ... Passed to `read_zones()`.
#' @return Zones, or a data frame that repeats them with the columns of `groups`
#'   that the file has.
#' @noRd
read_group_zones <- function(path, groups, sheet = NULL, ...) {
  if (length(groups) == 0L || is_map_file(path)) {
    return(read_zones(path, sheet = sheet, ...))
  }
  table <- read_file_table(new_reading(path), sheet, function(grid) {
    locate_zones(grid, list(), NULL)
  })
  columns <- match(fold_heading(groups), table$labels)
  names(columns) <- groups
  columns <- columns[!is.na(columns)]
  if (length(columns) == 0L) {
    return(read_zones(path, sheet = sheet, ...))
  }
  values <- unique(list2DF(lapply(columns, column_text, table = table)))
  old <- options(migrata.quiet = TRUE)
  on.exit(options(old))
  each <- lapply(seq_len(nrow(values)), function(i) {
    read_zones(path, sheet = sheet, where = as.list(values[i, , FALSE]), ...)
  })
  tables <- lapply(each, function(zones) {
    list2DF(
      as.list(zones)[!fold_heading(names(zones)) %in% fold_heading(groups)]
    )
  })
  new_zones(bind_groups(values, tables), zone_extras(each[[1L]]))
}

# As add_neighbours(), for zones that may repeat.
add_group_neighbours <- function(zones, neighbours, encoding,
                                 call = caller_env()) {
  if (!is.data.frame(zones) || !anyDuplicated(zones[["id"]])) {
    zones <- as_zones(zones, call = call)
    return(add_neighbours(zones, neighbours, encoding, call))
  }
  zones$id <- as_id(zones$id, "id", call)
  once <- as_zones(zones[!duplicated(zones$id), ], call = call)
  new_zones(
    zones, zone_extras(add_neighbours(once, neighbours, encoding, call))
  )
}
