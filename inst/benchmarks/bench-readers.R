# Reading a long file of simulated flows between 3,000 zones.

simulated_flow_file <- function(rows) {
  set.seed(1)
  ids <- sprintf("%05d", 1:3000)
  pairs <- sample(length(ids)^2, rows) - 1
  path <- tempfile(fileext = ".csv")
  data.table::fwrite(list(
    origin = ids[pairs %/% length(ids) + 1],
    destination = ids[pairs %% length(ids) + 1],
    flow = stats::rpois(rows, 50 * stats::rexp(rows))
  ), path)
  path
}

local({
  small <- simulated_flow_file(2e5)
  large <- simulated_flow_file(2e6)
  on.exit(unlink(c(small, large)))
  benchmark(
    "Read and check 2 million rows of flows (simulated)",
    function() read_flows(large),
    "read.csv() and migration_flows()",
    function() {
      classes <- c("character", "character", "numeric")
      migration_flows(utils::read.csv(large, colClasses = classes))
    },
    identical
  )
  benchmark(
    "Read and check 2 million rows of flows, beside only reading (simulated)",
    function() read_flows(large),
    "data.table::fread()", function() data.table::fread(large),
    function(flows, table) sum(as.data.frame(flows)$flow) == sum(table$flow),
    target = 1 / 4
  )
  growth(
    "Read flows, 200,000 to 2 million rows (simulated)",
    function() read_flows(small), function() read_flows(large)
  )
})
