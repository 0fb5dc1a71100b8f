# Simulated, overdispersed flows between the zones of a jittered grid.
grid_flows <- function(side = 3, seed = 1, beta = 1.5, size = 4000) {
  withr::local_seed(seed)
  n <- side^2
  cells <- expand.grid(x = seq_len(side), y = seq_len(side))
  zones <- data.frame(
    id = sprintf("z%03d", seq_len(n)), (cells + runif(2 * n, 0, 0.6)) * 1e4,
    population = round(1e4 * rlnorm(n, 0, 0.6)), area_km2 = runif(n, 60, 140)
  )
  touching <- which(as.matrix(dist(cells)) == 1, arr.ind = TRUE)
  links <- data.frame(matrix(zones$id[touching], ncol = 2))
  zones <- migration_zones(zones, links)
  distances <- zone_distances(zones) + diag(4, n)
  means <- size * tcrossprod(zones$population / 1e4) * distances^-beta
  means[] <- rnbinom(n^2, 8, mu = means)
  migration_flows(means, zones)
}

with_counts <- function(flows, counts) {
  migration_flows(counts, flows$zones, missing = "unobserved")
}

as_pair_flows <- function(flows) {
  with_counts(flows, as.data.frame(flows))
}

# A row for each observed pair, for glm().
pair_table <- function(flows, distances = zone_distances(flows$zones),
                       diagonal = FALSE) {
  counts <- as.matrix(flows)
  table <- data.frame(
    origin = factor(row(counts)), destination = factor(col(counts)),
    flow = c(counts), distance = c(distances)
  )
  table$pair <- paste(row(counts) + col(counts), abs(row(counts) - col(counts)))
  table[!is.na(table$flow) & (diagonal | table$origin != table$destination), ]
}

pair_glm <- function(formula, table) {
  glm(formula, quasipoisson, table, control = glm.control(1e-13, 100))
}

image_set <- local({
  cache <- list()
  function(name) {
    path <- real_data("image", paste0(name, ".zip"))
    if (is.null(cache[[name]])) cache[[name]] <<- read_image_studio(path)
    cache[[name]]
  }
})

# A folder of IMAGE Studio files for three zones, with `...` in their place.
image_folder <- function(..., .envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = .envir)
  files <- utils::modifyList(list(
    a.flw = c("OriginId,DestId,Flow", "1,1,0", "1,2,5", "2,3,7", "3,1,2"),
    a.pop = c("Code,PAR", "1,100", "2,200", "3,300"),
    a_xy.cen = c("AreaId,Area,X,Y", "3,9,0,4000", "1,4,0,0", "2,6,3000,0"),
    a.con = c("AreaId,NeigId", "1,2", "3,2", ""),
    a.lbl = c("AreaId,Label", "2,'L'Aquila, IT'", "1,'One'", "3,Three")
  ), list(...))
  for (name in names(files)) {
    writeLines(files[[name]], file.path(folder, name), useBytes = TRUE)
  }
  folder
}

grid_sweep <- function(flows = grid_flows(6), scales = c(6, 12, 24),
                       zonations = 4, ...) {
  withr::with_seed(1, sweep_scales(flows, scales, zonations, ...))
}

grid_countries <- function() {
  betas <- c(A = 0.6, B = 1, C = 1.4, D = 1.8, E = 2.2)
  lapply(betas, function(beta) grid_sweep(grid_flows(6, 10 * beta, beta)))
}

expect_draws <- function(plot) {
  withr::local_pdf(NULL)
  expect_silent(print(plot))
}

# The same flows, with the zones in another order and under other ids.
shuffled_flows <- function(flows) {
  withr::local_seed(9)
  zones <- flows$zones
  ids <- setNames(paste0("n", sample(nrow(zones))), zones$id)
  rename <- function(x) unname(ids[x])
  links <- list2DF(lapply(zone_neighbours(zones), rename))
  table <- list2DF(as.list(zones)[names(zones)])
  table$id <- rename(table$id)
  moves <- as.data.frame(flows)
  moves[1:2] <- lapply(moves[1:2], rename)
  mix <- function(x) x[sample(nrow(x)), ]
  migration_flows(mix(moves), migration_zones(mix(table), mix(links)))
}

printed_text <- function(x) {
  paste(trimws(capture.output(print(x))), collapse = " ")
}

# Reverses, cuts, empties and retypes each field of `x` in turn. `read()` must
# then give what it gave before, or a classed error.
expect_edits_safe <- function(x, read) {
  rows <- function(field, keep) {
    at <- keep(seq_len(NROW(field)))
    if (is.null(dim(field))) field[at] else field[at, , drop = FALSE]
  }
  edits <- list(
    function(field) rows(field, rev), function(field) rows(field, \(i) i[-1]),
    function(field) rows(field, \(i) 0), function(field) "text"
  )
  before <- read(x)
  for (name in setdiff(names(x), "format_version")) {
    for (k in seq_along(edits)) {
      if (inherits(x[[name]], "migration_flows") && k < 4) next
      edited <- x
      edited[[name]] <- edits[[k]](x[[name]])
      after <- tryCatch(read(edited), migrata_error = function(error) before)
      expect_equal(after, before, label = paste("edit", k, "of", name))
    }
  }
}
