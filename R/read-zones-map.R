# Zones from a GeoPackage, GeoJSON file or shapefile.

is_map_file <- function(path) {
  tolower(tools::file_ext(path)) %in% c("gpkg", "geojson", "json", "shp")
}

# The grid of a layer's attributes, with its `geometry`.
read_map_grid <- function(reading, layer, crs) {
  need_package("sf", "read maps", reading$call)
  file <- normalizePath(reading$path)
  # sf prints its complaint as well as raising it.
  utils::capture.output(
    layers <- try_reading(reading, "a map", sf::st_layers(file)$name)
  )
  layer <- choose_part(layers, layer, "layer", reading$call)
  if (length(layer) != 1L) {
    abort_migrata("sheet", c(
      "{.file {reading$path}} has {length(layer)} layers.",
      i = "Choose with {.arg layer}: {name_some(layers, 20L)}."
    ), call = reading$call)
  }
  map <- try_reading(reading, "a map", sf::st_read(
    file, layer,
    quiet = TRUE, int64_as_string = TRUE, optional = TRUE,
    options = sprintf("ENCODING=%s", reading$encoding)
  ))
  if (!inherits(map, "sf")) {
    return(frame_grid(reading, map))
  }
  data <- lapply(sf::st_drop_geometry(map), decode_attribute, reading = reading)
  grid <- frame_grid(reading, list2DF(data, nrow(map)))
  grid$geometry <- map_geometry(reading, sf::st_geometry(map), crs)
  grid
}

# A shapefile need not say what its text is encoded in.
decode_attribute <- function(x, reading) {
  if (is.character(x) && !all(validUTF8(x))) {
    note_decision(reading, "Took the text to be Windows-1252; see `encoding`.")
    x[!validUTF8(x)] <- from_windows_1252(x[!validUTF8(x)])
  }
  x
}

map_geometry <- function(reading, geometry, crs) {
  if (!is.null(crs)) {
    system <- tryCatch(sf::st_crs(crs), error = identity, warning = identity)
    if (!inherits(system, "crs") || is.na(system)) {
      abort_argument(crs, "a coordinate reference system", "crs", reading$call)
    }
    return(sf::st_set_crs(sf::st_set_crs(geometry, NA), system))
  }
  system <- sf::st_crs(geometry)
  unknown <- is.na(system) || grepl("^(undefined|unknown)", system$input, TRUE)
  if (unknown || (isTRUE(sf::st_is_longlat(system)) &&
                    isTRUE(max(abs(sf::st_bbox(geometry))) > 360))) {
    abort_migrata("coordinates", c(
      if (unknown) {
        "{.file {reading$path}} does not say what its coordinates are."
      } else {
        "{.file {reading$path}} claims degrees, but seems to be in metres."
      },
      i = "Give {.arg crs}: 4326 for degrees, or the projection's EPSG code."
    ), call = reading$call)
  }
  geometry
}

attach_geometry <- function(table, data) {
  column <- utils::tail(make.unique(c(names(data), "geometry"), "_"), 1L)
  data[[column]] <- table$geometry[table$rows - 1L]
  sf::st_as_sf(data, sf_column_name = column)
}
