#' Get the counts out of flows
#'
#' @param x,object A [migration_flows()] object, or a set of them.
#' @param n Whole number: how many rows.
#' @param row.names,optional,... Unused.
#' @return `as.matrix()` gives a square matrix with origins in rows, ids as
#'   names and `NA` for unobserved pairs. A set must have one group.
#'
#'   `as.data.frame()` and `tidy()` give `origin`, `destination` and `flow` for
#'   the pairs that were listed, which for a matrix is all of them. If any pair
#'   is unobserved, the column `unlisted_pairs` says whether pairs without a row
#'   are `"zero"` or `"unobserved"`. Keep that column, and [migration_flows()]
#'   gives the same flows back. `head()` and `tail()` show that table's ends.
#'
#'   `glance()` gives the numbers of `zones`, of `migrants` between them, of
#'   `routes` with any migrant and of `unobserved` pairs. `summary()` gives a
#'   list of that row (`totals`), each zone's `outflow`, `inflow` and `net`
#'   (`zones`), and the ten `largest` flows.
#'
#'   A set's tables start with the groups' columns.
#' @seealso [flows_as_data] to select, add and transpose flows.
#' @importFrom utils head tail
#' @examples
#' counts <- matrix(c(0, 95, 120, 0), 2, dimnames = list(1:2, 1:2))
#' as.data.frame(migration_flows(counts))
#' summary(korea_flows)
#' @export
as.matrix.migration_flows <- function(x, ...) {
  x <- intact_flows(x)
  if (is_dense(x)) {
    return(x$matrix)
  }
  counts <- empty_flow_matrix(x$ids, x$absent)
  counts[cbind(x$pairs$origin, x$pairs$destination)] <- x$pairs$flow
  counts
}

#' @export
as.matrix.migration_flow_set <- function(x, ...) as.matrix(as_flows(x))

# nolint start: object_name_linter. The generic names the argument.
#' @rdname as.matrix.migration_flows
#' @export
as.data.frame.migration_flows <- function(x, row.names = NULL, optional = FALSE,
                                          ...) {
  # nolint end
  gaps <- any(vapply(each_flows(x), has_unobserved, NA))
  table <- stack_flows(x, function(flows) {
    table <- if (is_dense(flows)) all_pairs(flows) else listed_pairs(flows)
    table[1:2] <- lapply(table[1:2], function(zone) flows$ids[zone])
    # A matrix lists every pair, so only na.omit() would leave one out.
    unlisted <- if (is_dense(flows)) "unobserved" else flows$absent
    if (gaps) table$unlisted_pairs <- rep(unlisted, nrow(table))
    table
  })
  named <- sort_ids(c(table$origin, table$destination))
  if (!identical(x$ids, named)) attr(table, "ids") <- x$ids
  if (!all(x$ids %in% named)) attr(table, "idle") <- setdiff(x$ids, named)
  table
}

#' @export
as.data.frame.migration_flow_set <- as.data.frame.migration_flows

#' @rdname as.matrix.migration_flows
#' @export
tidy.migration_flows <- function(x, ...) as.data.frame(x)

# Predictions have methods of their own, which add intervals.
#' @export
tidy.migration_flow_set <- function(x, ...) {
  own <- lengths(lapply(set_members(x), class)) > 1L
  if (all(own)) stack_flows(x, tidy, ...) else as.data.frame(x)
}

#' @rdname as.matrix.migration_flows
#' @export
head.migration_flows <- function(x, n = 6L, ...) utils::head(tidy(x), n)

#' @rdname as.matrix.migration_flows
#' @export
tail.migration_flows <- function(x, n = 6L, ...) utils::tail(tidy(x), n)

#' @export
head.migration_flow_set <- head.migration_flows

#' @export
tail.migration_flow_set <- tail.migration_flows

#' @rdname as.matrix.migration_flows
#' @export
glance.migration_flows <- function(x, ...) {
  stack_flows(x, function(flows) {
    moves <- flow_pairs(flows)$flow
    data.frame(
      zones = length(flows$ids), migrants = sum(moves), routes = length(moves),
      unobserved = count_unobserved(flows)
    )
  })
}

#' @export
glance.migration_flow_set <- glance.migration_flows

#' @rdname as.matrix.migration_flows
#' @export
summary.migration_flows <- function(object, ...) {
  labels <- zone_labels(flow_zones(object) %||% list(id = object$ids))
  zones <- stack_flows(object, function(flows) {
    margins <- flow_margins(flows)
    data.frame(
      id = flows$ids, name = labels, margins[-1L],
      net = margins$inflow - margins$outflow
    )
  })
  top <- function(table) {
    take_rows(table, utils::head(order(-table$flow), 10L))
  }
  largest <- top(stack_flows(object, function(flows) top(flow_pairs(flows))))
  ends <- c("origin", "destination")
  largest[ends] <- lapply(largest[ends], function(zone) labels[zone])
  structure(
    list(totals = glance(object), zones = zones, largest = largest),
    class = "migrata_flow_summary"
  )
}

#' @export
summary.migration_flow_set <- summary.migration_flows

#' @export
print.migrata_flow_summary <- function(x, ...) {
  zones <- x$zones[order(-x$zones$net), names(x$zones) != "id"]
  show <- function(title, table) {
    if (nrow(table) > 0L) {
      print_finding(title)
      print_rows(table)
      cat("\n")
    }
  }
  show("Migration flows", x$totals)
  show("Largest net gains", utils::head(zones[zones$net > 0, ], 5L))
  losers <- zones[rev(which(zones$net < 0)), ]
  show("Largest net losses", utils::head(losers, 5L))
  show("Largest flows", x$largest)
  if (any(x$totals$unobserved > 0)) {
    print_finding("The totals leave out the unobserved pairs.")
  }
  invisible(x)
}

print_rows <- function(table, most = 12L) {
  print_table(utils::head(table, most))
  if (nrow(table) > most) {
    print_finding(paste("... and", format_count(nrow(table) - most), "more."))
  }
}

#' @export
print.migration_flows <- function(x, ...) {
  n <- length(x$ids)
  unobserved <- count_unobserved(x)
  print_finding(
    "Migration flows",
    paste(
      format_count(sum(flow_margins(x)$outflow)), "migrants between",
      format_count(n), "zones."
    ),
    if (unobserved > 0) {
      paste(
        format_count(unobserved), "of", format_count(n^2 - n),
        "pairs are unobserved."
      )
    },
    describe_zone_columns(x$zones)
  )
  invisible(x)
}

describe_zone_columns <- function(zones) {
  if (!is.null(zones)) {
    paste0("Zone columns: ", paste(names(zones), collapse = ", "), ".")
  }
}

#' @export
print.migration_flow_set <- function(x, ...) {
  totals <- glance(x)
  varying <- setdiff(names(set_members(x)[[1L]]$zones), names(x$zones))
  print_finding(
    paste("Migration flows by", paste(names(x$groups), collapse = " and ")),
    paste(
      count_of(nrow(totals), "group"), "of flows between",
      format_count(length(x$ids)), "zones."
    ),
    describe_zone_columns(x$zones),
    if (length(varying) > 0L) {
      paste0("Varying by group: ", paste(varying, collapse = ", "), ".")
    }
  )
  shown <- c("migrants", if (any(totals$unobserved > 0)) "unobserved")
  totals[shown] <- lapply(totals[shown], format_count)
  print_rows(totals[c(names(x$groups), shown)])
  invisible(x)
}
