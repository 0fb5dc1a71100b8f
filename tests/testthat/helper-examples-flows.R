examples_flows <- function() {
  moves <- migrata::korea_moves
  set <- migration_flows(
    moves[moves$year >= 2019L, ], migrata::korea_zones,
    groups = "year"
  )[1:6, 1:6]
  list(
    flow_set = set, by_group = fit_spatial_interaction(set),
    group_table = migration_indicators(set), flow_summary = summary(set)
  )
}
