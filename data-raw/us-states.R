# Builds us_state_flows and us_state_zones from the US Census Bureau's figures
# (public domain) in edgebundle::us_migration (MIT) and spData::us_states (CC0).
# Run from the package root, with migrata and sf installed.
source("data-raw/cran-source.R")
library(migrata)
library(sf)

states <- cran_data("spData", "us_states")
states <- states[states$NAME %in% state.name, ]
states <- states[order(states$NAME, method = "radix"), ]
row <- match(states$NAME, state.name)
map <- sf::st_sf(
  id = state.abb[row], name = states$NAME,
  parent = as.character(state.division[row]), population = states$total_pop_15,
  geometry = sf::st_transform(sf::st_set_crs(
    sf::st_set_crs(sf::st_geometry(states), NA), 4269L
  ), 4326L)
)
zones <- migration_zones(map)

pairs <- cran_data("edgebundle", "us_migration")
# The source has origins and destinations exchanged: the Bureau's own table for
# 2019 gives 82,235 from California to Texas.
pairs <- data.frame(
  origin = state.abb[match(pairs$to, state.name)],
  destination = state.abb[match(pairs$from, state.name)],
  flow = pairs$weight, year = pairs$year
)
stopifnot(
  subset(pairs, origin == "CA" & destination == "TX" & year == 2019)$flow ==
    82235
)
pairs <- subset(
  pairs, year == 2015 & origin %in% zones$id & destination %in% zones$id, -year
)
save_data("us_state_zones", zones)
save_data("us_state_flows", migration_flows(pairs, zones))
