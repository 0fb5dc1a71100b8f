#' Read zones from a file
#'
#' Reads a table of zones from any file that [read_flows()] takes, or from a
#' GeoPackage, GeoJSON file or shapefile (which need sf). A note says which
#' columns were used and where in the world the zones lie.
#'
#' @section Columns:
#' Ids, names, populations, areas and coordinates are recognised by their
#' headings. Areas are converted from hectares, square metres or square miles;
#' one whose heading gives no unit is used only if `area_km2` names it. Other
#' columns are kept as covariates. They keep their headings if the file's ids
#' are headed `id`, and otherwise get names in lower case such as `urban_share`.
#' Digits with a leading zero stay text. A column `neighbours` may list each
#' zone's neighbours, separated by `|`.
#'
#' Rows of totals are left out. They are known by their label, by a population
#' that is the sum of all the others, or by one that is the sum over the ids
#' that begin with theirs.
#'
#' @section Coordinates:
#' Metres under the heading of degrees, degrees or kilometres under that of
#' metres, and latitudes beyond 90 are errors. So are longitude and latitude
#' that seem swapped: because the zones lie at sea or in Antarctica and would
#' otherwise be on land, lie off their own map, have too little room for their
#' areas, or have neighbours much further apart in one direction than the other.
#' Naming both `lon` and `lat` skips that check. A map whose own geometry seems
#' swapped gets a warning.
#'
#' A swap goes unseen if it moves the zones from land to land (Spain to East
#' Africa) and they have no neighbours or areas that show it, so read where the
#' note puts them. The land map is Natural Earth's, in cells of one degree.
#'
#' @inheritParams read_flows
#' @param id,name,parent,population,area_km2,lon,lat,x,y Headings or positions
#'   of the columns that [migration_zones()] describes, if they are not
#'   recognised.
#' @param distances `NULL`, or a matrix as for [migration_zones()].
#' @param layer Name or position of the layer, if a GeoPackage has several.
#' @param crs The coordinate reference system of a map that states none or a
#'   wrong one, in a form that [sf::st_crs()] takes, such as an EPSG code.
#' @param encoding String: the encoding of a text file, Stata file or shapefile.
#' @param contiguity,snap For a map: which polygons are neighbours, as in
#'   [migration_zones()].
#' @return A [migration_zones()] object.
#' @seealso [read_flows()], [write_results()]
#' @examples
#' example <- function(name) system.file("extdata", name, package = "migrata")
#' read_zones(example("korea-zones.csv"), example("korea-neighbours.csv"))
#'
#' # Spanish headings, decimal commas, hectares and a total
#' read_zones(example("simulated-zones.csv"))
#' @export
read_zones <- function(path, neighbours = NULL, ..., id = NULL, name = NULL,
                       parent = NULL, population = NULL, area_km2 = NULL,
                       lon = NULL, lat = NULL, x = NULL, y = NULL,
                       distances = NULL, sheet = NULL, layer = NULL, crs = NULL,
                       where = NULL, keep = NULL, drop = NULL, header = NULL,
                       decimal = NULL, delimiter = NULL, encoding = NULL,
                       contiguity = c("queen", "rook"), snap = NULL) {
  rlang::check_dots_empty()
  reading <- new_reading(path, encoding, delimiter, decimal)
  given <- list(
    id = id, name = name, parent = parent, population = population,
    area_km2 = area_km2, lon = lon, lat = lat, x = x, y = y
  )
  options <- list(keep = check_labels(keep), drop = check_labels(drop))
  locate <- function(grid) locate_zones(grid, given, header)
  table <- if (is_map_file(path)) {
    locate(read_map_grid(reading, layer %||% sheet, crs))
  } else if (is.null(layer) && is.null(crs)) {
    read_file_table(reading, sheet, locate)
  } else {
    abort_migrata(
      "argument", "{.arg layer} and {.arg crs} are for maps, not tables."
    )
  }
  note_columns(table, table$roles)
  table <- drop_zone_totals(filter_records(table, where), options)
  data <- zone_table(table, options$keep)
  distances <- distances %||% listed_distances(table, data$id)
  if (!is.null(table$geometry)) data <- attach_geometry(table, data)
  # The coordinates are judged below, with the neighbours as evidence.
  zones <- with_file_rows(table, suppressWarnings(
    migration_zones(
      data,
      distances = distances, contiguity = contiguity, snap = snap
    ),
    classes = "migrata_warning_coordinates"
  ))
  zones <- add_neighbours(
    zones, neighbours %||% listed_neighbours(table, zones), encoding
  )
  check_zone_places(table, zones, trusted = !is.null(lon) && !is.null(lat))
  report_reading(table, count_of(nrow(zones), "zone"))
  zones
}

zone_roles <- function() {
  larger <- any_word("parent|post(al)?|zip|object|distance")
  people <- "population|pop|poblacion|populacao|habitantes|einwohner[a-z]*"
  coordinate <- function(words) {
    extra <- paste(
      "coord[a-z]*|centroide?|centre|center|point|utm|m|metres|meters|geo|deg",
      "degrees|grados|graus|degres|decimal(es)?|dd|wgs ?84",
      sep = "|"
    )
    list(words = c(only_word(words), among_words(words, extra)))
  }
  list(
    id = list(avoid = larger, words = c(
      only_word("id"),
      only_word("geoid[0-9]*|fips|codgeo|(zone|geo) ?(id|code)"),
      any_word(code_words), only_word(level_words)
    )),
    name = list(avoid = larger, words = c(
      only_word("name"), only_word("nombre|nom|nome|label"),
      any_word(name_words), only_word(level_words)
    )),
    parent = list(words = only_word("parent( (id|code))?")),
    population = list(
      avoid = any_word(
        derived_words, "urban[ao]?|rural|(fe)?males?|growth|change|dens|log"
      ),
      words = c(
        only_word("population"), only_word(people),
        any_word(people, "bevolkerung|inhabitants|residents|pop[0-9]+|pobtot")
      )
    ),
    area_km2 = list(
      avoid = any_word(derived_words, "hab|pop|population|einwohner|water"),
      words = c(only_word("area km2"), area_units()$pattern)
    ),
    lon = coordinate("lon|long|lng|longitude?|intptlon(g|[0-9]*)|langengrad"),
    lat = coordinate("lat|latitude?|intptlat[0-9]*|breitengrad"),
    x = coordinate("x|easting|rechtswert"),
    y = coordinate("y|northing|hochwert")
  )
}

area_units <- function() {
  area <-
    "(land |total )?(area|aland|superficie|[a-z]*flache|surface|extension)"
  list(
    pattern = sprintf("^(%s\\b.* )?(%s)$", area, c(
      "km ?2|sq ?km|qkm|square kilomet(re|er)s", "ha|he[ck]tar[a-z]*",
      "sq ?mi(les)?|square miles|mi2", "m2|sq ?m"
    )),
    unit = c("square kilometres", "hectares", "square miles", "square metres"),
    km2 = c(1, 0.01, 2.589988110336, 1e-6)
  )
}

# The table, with `roles`: a named list of the columns found.
locate_zones <- function(grid, given, header) {
  roles <- zone_roles()
  table <- find_table(grid, roles, given, "id", header)
  given <- Filter(Negate(is.null), given)
  found <- Map(
    given_columns, given, names(given), MoreArgs = list(table = table)
  )
  free <- function() setdiff(seq_along(table$names), c(extras, unlist(found)))
  extras <- which(startsWith(table$names, distance_prefix))
  found$id <- found$id %||% identifying_column(
    table, roles$id, setdiff(free(), measure_columns(table))
  )
  # Beside standard headings, "region" is a covariate and not the zone's name.
  if (identical(table$names[found$id], "id")) {
    roles$name$words <- roles$name$words[1:2]
  }
  exact <- intersect(free(), which(table$labels == "name"))
  worded <- setdiff(free(), numeric_columns(table, free()))
  found$name <- found$name %||%
    identifying_column(table, roles$name, union(worded, exact))
  found$id <- found$id %||% found$name
  if (is.null(found$id)) abort_columns(table, NULL, "for the id", "id")
  for (role in setdiff(names(roles), c("name", names(found)))) {
    found[[role]] <- pick_column(
      table, NULL, roles[[role]], role, free(), FALSE
    )
  }
  table$roles <- found[intersect(names(roles), names(found))]
  values <- numeric_columns(table, seq_along(table$names))
  find_records(table, found$id, values, lone_records = TRUE)
}

# "Area" above numbers is a surface if they have fractions or the zones names.
measure_columns <- function(table) {
  numbers <- numeric_columns(table, which(table$labels == "area"))
  Filter(function(j) {
    any(has_pattern(table$labels, any_word(name_words))) ||
      any(has_pattern(grid_text(table, first_rows(table, 1000L), j), "[.,]"))
  }, numbers)
}

# Of a state's code and a county's, the county's has more distinct values.
identifying_column <- function(table, role, among) {
  found <- unique(unlist(lapply(role$words, function(words) {
    role_columns(table$labels, list(words = words, avoid = role$avoid), among)
  })))
  if (length(found) > 0L) {
    rows <- seq_len(nrow(table$cells)) > max(table$header, 0L)
    distinct <- vapply(
      found, function(j) length(unique(table$cells[rows, j])), 0L
    )
    exact <- table$labels[found] %in% c("id", "name")
    found[exact | distinct > 0.7 * max(distinct)][1L]
  }
}

drop_zone_totals <- function(table, options) {
  ids <- column_ids(table, table$roles$id)
  names <- if (!is.null(table$roles$name)) column_text(table, table$roles$name)
  kinds <- exclusion_kinds(ids, names, options)
  kinds[!kinds %in% c("total", "as asked")] <- NA
  if (!is.null(table$roles$population)) {
    rest <- table
    rest$rows <- table$rows[is.na(kinds)]
    people <- column_values(rest, table$roles$population, "count")
    summed <- which(is.na(kinds))[summed_rows(ids[is.na(kinds)], people)]
    kinds[summed[!ids[summed] %in% options$keep]] <- "total"
  }
  note_exclusions(table, ifelse(nzchar(ids), ids, names %||% ""), kinds)
  table$rows <- table$rows[is.na(kinds)]
  if (length(table$rows) == 0L) abort_no_rows(table)
  table
}

# The rows whose population is the sum of the others', or of their parts'.
summed_rows <- function(ids, people) {
  people[is.na(people)] <- 0
  # Small or round numbers add up by chance.
  telling <- people >= 1000 & (people %% 100 != 0 | length(ids) > 20L)
  stems <- ifelse(has_pattern(ids, "^[0-9]+000$"), sub("000$", "", ids), ids)
  summed <- several <- logical(length(ids))
  for (width in sort(setdiff(nchar(stems), max(nchar(stems), 0L)), TRUE)) {
    parts <- nchar(stems) > width & !summed
    sums <- rowsum(
      cbind(people, 1)[parts, , drop = FALSE], substr(stems[parts], 1L, width)
    )
    own <- match(stems, rownames(sums))
    equal <- !is.na(own) & sums[own, 1L] == people & people > 0
    several <- several | (equal & telling & sums[own, 2L] > 1)
    summed <- summed | equal
  }
  summed <- summed & any(several)
  rest <- sum(people[!summed])
  which(summed | (telling & 2 * people == rest & sum(!summed) > 3L))
}

zone_table <- function(table, keep) {
  roles <- table$roles
  data <- Map(function(role, column) {
    switch(role,
      id = known_ids(column_ids(table, column), keep),
      name = blank_to_na(column_text(table, column)),
      parent = column_labels(table, column, column_ids(table, column)),
      population = column_values(table, column, "count") *
        heading_multiplier(table, column),
      area_km2 = column_values(table, column) * area_multiplier(table, column),
      lon = ,
      lat = column_values(table, column, "degrees"),
      column_values(table, column)
    )
  }, names(roles), roles)
  check_spellings(table, data$id[nzchar(data$id)], keep)
  links <- c(neighbour_column(table, data$id), distance_columns(table, data$id))
  others <- setdiff(seq_along(table$names), c(unlist(roles), links))
  standard <- table$names[roles$id] == "id"
  data <- c(data, covariate_columns(table, others, standard))
  # A column that was passed over must not come back under a standard name.
  taken <- c(names(roles), setdiff(names(zone_roles()), names(roles)))
  unique <- make.unique(c(taken, names(data)[-seq_along(roles)]), "_")
  list2DF(rlang::set_names(data, c(names(roles), unique[-seq_along(taken)])))
}

area_multiplier <- function(table, column) {
  units <- area_units()
  unit <- Position(
    function(p) has_pattern(table$labels[column], p), units$pattern
  )
  if (is.na(unit) || unit == 1L) {
    return(1)
  }
  note_decision(table, "Converted areas from ", units$unit[unit], ".")
  units$km2[unit]
}
