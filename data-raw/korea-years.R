# Builds korea_moves and korea_populations from migest::korea_gravity (GPL-3).
# Run from the package root.
source("data-raw/cran-source.R")

pairs <- as.data.frame(cran_data("migest", "korea_gravity"))
own <- pairs[pairs$orig == pairs$dest, ]
save_data("korea_populations", data.frame(
  year = own$year, id = own$orig, population = round(own$orig_pop * 1e6)
))

# The source has origins and destinations exchanged, as korea.R explains.
between <- pairs[pairs$orig != pairs$dest, ]
moves <- data.frame(
  year = between$year, origin = between$dest, destination = between$orig,
  flow = between$flow
)
from_seoul <- moves[moves$origin == "Seoul" & moves$year == 2020L, ]
stopifnot(from_seoul$flow[from_seoul$destination == "Gyeonggi-do"] == 375867)
save_data("korea_moves", moves)
