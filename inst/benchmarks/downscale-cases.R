# Countries whose fine flows are known, grouped into units. Shared by
# data-raw/downscale.R and study-downscale.R.

image_countries <- c(
  BEL_2005_589 = "Belgium", Bolivia_2001_112 = "Bolivia",
  BRA_2000_588 = "Brazil", CAN_2006_1Y_288 = "Canada",
  CAN_2006_5Y_288 = "Canada", Colombia_2005_33_5Y = "Colombia",
  Cuba_2002_169 = "Cuba", DNK_2011_99 = "Denmark",
  Dominican_Republic_2010_155 = "Dominican Republic", ECU_2001_995 = "Ecuador",
  El_Salvador_2007_262 = "El Salvador", FIN_2011_336 = "Finland",
  GER_2009_412 = "Germany", GHA_2000_110 = "Ghana",
  Honduras_2001_298 = "Honduras", Indonesia_2010_494 = "Indonesia",
  Iran_2011_367 = "Iran", Italy_2009_107 = "Italy",
  Malaysia_2000_136 = "Malaysia", NLD_2010_431 = "Netherlands",
  Nicaragua_2005_153 = "Nicaragua", US_2000_3107 = "United States"
)

# The countries on which the model's terms were chosen.
design_countries <- c(
  "Belgium", "Brazil", "Cuba", "Dominican Republic", "Ecuador", "El Salvador",
  "Germany", "Honduras", "Iran", "Italy", "Malaysia", "Netherlands"
)

# These sets number their zones by official code, so each state, province or
# department is a run of so many zones.
unit_runs <- list(
  Belgium = c(70, 19, 65, 27, 64, 65, 69, 84, 44, 44, 38),
  Bolivia = c(10, 20, 16, 16, 16, 6, 15, 8, 5),
  Brazil = c(
    8, 5, 13, 4, 22, 4, 8, 21, 15, 33, 19, 23, 19, 13, 13, 32, 66, 13, 18, 63,
    39, 20, 35, 11, 22, 18, 1
  ),
  Canada = c(11, 3, 18, 15, 98, 49, 23, 18, 19, 28, 1, 2, 3),
  Cuba = c(14, 19, 15, 14, 13, 8, 8, 10, 13, 8, 14, 13, 9, 10, 1),
  Denmark = c(30, 17, 22, 19, 11),
  `El Salvador` = c(12, 13, 16, 33, 22, 19, 16, 22, 9, 13, 23, 20, 26, 18),
  Germany = c(15, 1, 46, 2, 53, 26, 36, 44, 96, 6, 1, 18, 18, 13, 14, 23),
  Ghana = c(11, 12, 5, 12, 15, 18, 13, 13, 6, 5),
  Honduras = c(
    8, 10, 21, 23, 12, 16, 19, 28, 6, 17, 4, 19, 28, 16, 23, 28, 9, 11
  ),
  Italy = c(6, 1, 4, 9, 2, 7, 3, 8, 4, 9, 2, 5, 5, 4, 1, 5, 2, 3, 9, 3),
  Nicaragua = c(12, 8, 9, 6, 13, 10, 13, 6, 9, 9, 10, 4, 8, 10, 6, 8, 12)
)

# Each zone's administrative unit, or NULL where those are not known.
real_units <- function(country, zones, root) {
  if (country == "United States") {
    # The state of the nearest county in a list that names the states.
    counties <- utils::read.csv(file.path(root, "us_county", "zones.csv"))
    nearest <- mapply(function(lon, lat) {
      which.min((counties$lon - lon)^2 + (counties$lat - lat)^2)
    }, zones$lon, zones$lat)
    return(counties$parent[nearest])
  }
  runs <- unit_runs[[country]]
  units <- rep(seq_along(runs), runs)
  if (country == "Italy") {
    # Provinces made since 1968 come last.
    units <- c(units, 7, 15, 20, 1, 4, 4, 8, 10, 18, 18, 1, 20, 20, 20, 20)
  }
  if (!is.null(runs)) as.character(units[as.integer(zones$id)])
}

# A case for each number of random `regions` that leaves two zones a unit, and
# one for the real units. Each has the true matrix, the `coarse` flows with the
# moves inside units on their diagonal, and zones with their true totals.
set_cases <- function(set, regions, root = Sys.getenv("MIGRATA_DATA")) {
  path <- file.path(root, "image", paste0(set, ".zip"))
  flows <- suppressWarnings(read_image_studio(path))
  zones <- flows$zones
  truth <- as.matrix(flows)
  diag(truth) <- 0
  zones$departures <- unname(rowSums(truth))
  zones$arrivals <- unname(colSums(truth))
  country <- image_countries[[set]]
  units <- lapply(regions[2 * regions <= nrow(zones)], function(k) {
    random_zonation(zones, k, islands = "link")$region
  })
  names(units) <- rep("random", length(units))
  units$real <- real_units(country, zones, root)
  unname(Map(function(unit, kind) {
    zones$parent <- unit
    list(
      set = set, country = country, kind = kind, zones = zones, truth = truth,
      coarse = migration_flows(sum_blocks(truth, unit))
    )
  }, units, names(units)))
}

# The cases behind both the package's coefficients and the study.
all_cases <- function() {
  set.seed(1)
  unlist(lapply(names(image_countries), set_cases, c(12, 25)), FALSE)
}

sum_blocks <- function(x, unit) t(rowsum(t(rowsum(x, unit)), unit))

# What downscale_flows() makes of a case when it is `given` some of the totals,
# `without` the zones' areas or neighbours.
case_problem <- function(case, given, without = "nothing") {
  zones <- case$zones
  if (grepl("areas", without)) zones$area_km2 <- NULL
  if (grepl("neighbours", without)) attr(zones, "neighbours") <- NULL
  migrata:::downscale_problem(
    case$coarse, zones, "parent",
    outflow = if (given %in% c("outflow", "both")) "departures",
    inflow = if (given %in% c("inflow", "both")) "arrivals",
    within = if (given == "inside") "diagonal" else "estimate"
  )
}

common_part <- function(x, y) 2 * sum(pmin(x, y)) / (sum(x) + sum(y))
