test_that("35,000 zones load, and a matrix that cannot fit is refused", {
  withr::local_options(migrata.max_memory = 1e9)
  n <- 35000
  zones <- data.frame(id = seq_len(n), x = seq_len(n) * 100, y = 0)
  flows <- migration_flows(
    data.frame(origin = 1:n, destination = c(2:n, 1), flow = 1), zones
  )
  expect_equal(sum(flow_margins(flows)$inflow), n)
  expect_error(as.matrix(flows), "9.8 GB", class = "migrata_error_memory")
  expect_error(zone_distances(zones), "9.8 GB", class = "migrata_error_memory")
})

test_that("the default limit is the machine's memory", {
  expect_error(check_memory(1e16, "This"), class = "migrata_error_memory")
  expect_no_error(check_memory(2e8, "This"))
})

test_that("more zones than the limit are refused", {
  expect_error(
    migration_zones(data.frame(id = 1:100001)), "100,000",
    class = "migrata_error_size"
  )
})

test_that("limits set by ulimit and by nested control groups are found", {
  system_with <- function(...) {
    root <- withr::local_tempdir()
    files <- list(...)
    for (path in names(files)) {
      dir.create(dirname(file.path(root, path)), FALSE, TRUE)
      writeLines(files[[path]], file.path(root, path))
    }
    system_memory(root)
  }
  expect_equal(system_with(
    `proc/self/cgroup` = "0::/slurm/job_1/step_0",
    `sys/fs/cgroup/slurm/job_1/memory.max` = "2000000",
    `sys/fs/cgroup/slurm/job_1/step_0/memory.max` = "max"
  ), 2e6)
  expect_equal(system_with(
    `proc/self/cgroup` = c("3:cpu:/other", "7:memory:/job"),
    `sys/fs/cgroup/memory/memory.limit_in_bytes` = "9223372036854771712",
    `sys/fs/cgroup/memory/job/memory.limit_in_bytes` = "3000000"
  ), 3e6)
  expect_equal(system_with(
    `proc/self/limits` = c(
      "Max data size      unlimited  unlimited  bytes",
      "Max address space  5000000    unlimited  bytes"
    ),
    `proc/self/status` = "VmSize:\t  1000 kB"
  ), 5e6 - 1024000)
  expect_gt(system_with(), 1e8)
})
