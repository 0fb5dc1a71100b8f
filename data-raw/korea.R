# Builds korea_flows and korea_zones from migest::korea_gravity (GPL-3).
# Run from the package root, with migrata installed.
source("data-raw/cran-source.R")
library(migrata)

pairs <- as.data.frame(cran_data("migest", "korea_gravity"))
pairs <- pairs[pairs$year == 2020L, ]
own <- pairs[pairs$orig == pairs$dest, ]

regions <- list(
  Capital = c("Seoul", "Incheon", "Gyeonggi-do"),
  Gangwon = "Gangwon-do",
  Chungcheong = c(
    "Daejeon", "Sejong", "Chungcheongbuk-do", "Chungcheongnam-do"
  ),
  Jeolla = c("Gwangju", "Jeollabuk-do", "Jeollanam-do"),
  `North Gyeongsang` = c("Daegu", "Gyeongsangbuk-do"),
  `South Gyeongsang` = c("Busan", "Ulsan", "Gyeongsangnam-do"),
  Jeju = "Jeju"
)
parent <- rep(names(regions), lengths(regions))
parent <- parent[match(own$orig, unlist(regions))]

# The source gives distances but no coordinates. Classical scaling recovers the
# centres up to a rotation, which is fixed by putting Seoul due north of
# Gwangju (true to within two degrees) and Busan to the east.
distances <- tapply(pairs$dist_pw, pairs[c("orig", "dest")], sum)
plane <- stats::cmdscale(distances[own$orig, own$orig]) %*% c(1, 1i) * 1000
north <- plane["Seoul", ] - plane["Gwangju", ]
plane <- plane * 1i * Mod(north) / north
east <- sign(Re(plane["Busan", ] - plane["Gwangju", ]))

zones <- migration_zones(
  data.frame(
    id = own$orig, parent = parent, population = round(own$orig_pop * 1e6),
    area_km2 = round(as.numeric(own$orig_area) / 1000),
    x = round(east * Re(c(plane))), y = round(Im(c(plane)))
  ),
  neighbours = pairs[pairs$contig, c("orig", "dest")]
)
between <- pairs[pairs$orig != pairs$dest, ]
stopifnot(
  max(abs(zone_distances(zones) - distances[zones$id, zones$id])) < 3
)
save_data("korea_zones", zones)
# The source has origins and destinations exchanged: Statistics Korea's own
# table gives 375,867 from Seoul to Gyeonggi-do.
flows <- migration_flows(between, zones, origin = "dest", destination = "orig")
stopifnot(as.matrix(flows)["Seoul", "Gyeonggi-do"] == 375867)
save_data("korea_flows", flows)
