# Simulated flows by year, age and sex, laid out at random as offices do.

layout_zones <- list(
  names = c("Aldby", "North West", "West", "San Luis", "Par\u00e1", "Van"),
  codes = c("01", "02", "03", "11", "12"), numbers = as.character(1:5),
  both = c("11 Aldby", "26 Brora", "27 Calder", "31 Elvan")
)

layout_dimensions <- list(
  year = c("2019", "2020"), age = c("0-14", "15-64", "65+"),
  sex = c("Males", "Females")
)

# A list of the `cells` of a file, the `arguments` that read it, the `truth` as
# layout_figures() gives it, and a line `about` it.
invent_layout <- function(seed) {
  withr::local_seed(seed)
  pick <- function(x) x[[sample(length(x), 1)]]
  zones <- pick(layout_zones)
  dimensions <- sample(layout_dimensions, sample(0:2, 1, prob = c(1, 3, 3)))
  data <- expand.grid(
    c(list(origin = zones, destination = zones), dimensions),
    stringsAsFactors = FALSE
  )
  data$flow <- sample(pick(c(9, 900)), nrow(data), TRUE) *
    (data$origin != data$destination)
  truth <- sorted_figures(data)
  style <- list(
    matrix = runif(1) < 0.7, sides = sample(c("origin", "destination")),
    merged = runif(1) < 0.5, totals = runif(1) < 0.4,
    affixed = runif(1) < 0.25, joined = runif(1) < 0.3
  )
  places <- vapply(dimensions, function(x) {
    pick(c("outer", "across", "caption", if (style$matrix) c("inner", "under")))
  }, "")
  if (style$matrix && !"inner" %in% places && runif(1) < 0.3) {
    places[1][length(places) > 0] <- "indented"
  }
  if (style$totals) data <- with_total_zone(data)
  data$flow[data$origin == data$destination] <- pick(c("0", "", "-", "7"))
  if (style$affixed) {
    data$origin <- paste("From", data$origin)
    data$destination <- paste("To", data$destination)
  }
  cells <- lay_out(data, places[names(dimensions)], style)
  width <- max(lengths(cells))
  list(
    cells = t(vapply(cells, function(x) c(x, character(width))[1:width],
                     character(width))),
    delimiter = pick(c(",", ";", "\t")), truth = truth,
    arguments = list(groups = sort(names(dimensions))),
    about = paste(
      toString(names(Filter(isTRUE, style))),
      toString(paste(names(places), places))
    )
  )
}

with_total_zone <- function(data) {
  for (side in c("origin", "destination")) {
    sums <- aggregate(flow ~ ., data[names(data) != side], sum)
    sums[[side]] <- "Total"
    data <- rbind(data, sums)
  }
  data
}

# The lines of a file, as a list of character vectors.
lay_out <- function(data, places, style) {
  at <- function(place) names(places)[places == place]
  captions <- at("caption")
  blocks <- split(data, do.call(paste, c(list(""), data[captions])))
  lines <- lapply(blocks, function(block) {
    c(
      lapply(captions, function(name) {
        c(if (style$merged && style$matrix) name, block[[name]][1])
      }),
      lay_out_block(block, at, style), list("")
    )
  })
  c(
    list("Simulated moves between zones", ""), unlist(unname(lines), FALSE),
    list("Source: simulated data")
  )
}

lay_out_block <- function(block, at, style) {
  down <- c(
    at("outer"), style$sides[if (style$matrix) 1 else 1:2], at("inner"),
    at("indented")
  )
  across <- c(at("across"), if (style$matrix) style$sides[2], at("under"))
  levels_of <- function(columns) {
    unique(rev(expand.grid(rev(lapply(block[columns], unique)),
                           stringsAsFactors = FALSE)))
  }
  key <- function(x) do.call(paste, unname(x))
  once <- function(x) {
    for (j in rev(seq_len(ncol(x) - 1))) {
      if (style$merged) x[duplicated(key(x[1:j])), j] <- ""
    }
    as.matrix(x)
  }
  rows <- levels_of(down)
  columns <- if (length(across) > 0) levels_of(across) else data.frame("Moves")
  figures <- matrix("", nrow(rows), nrow(columns))
  figures[cbind(
    match(key(block[down]), key(rows)),
    if (length(across) > 0) match(key(block[across]), key(columns)) else 1
  )] <- block$flow
  joined <- style$joined && length(at("under")) == 0
  headings <- t(if (joined) as.matrix(key(columns)) else once(columns))
  body <- asplit(cbind(once(rows), figures), 1)
  if (length(at("indented")) > 0) {
    down <- down[-length(down)]
    body <- unlist(recursive = FALSE, lapply(seq_along(body), function(i) {
      c(
        if (!duplicated(key(rows[down]))[i]) list(body[[i]][seq_along(down)]),
        list(body[[i]][-length(down)])
      )
    }))
  }
  corner <- matrix("", nrow(headings), length(down))
  corner[nrow(headings), ] <- down
  lapply(c(asplit(cbind(corner, headings), 1), body), as.character)
}

# The off-diagonal figures of flows or of a set, in a fixed order.
layout_figures <- function(flows) sorted_figures(as.data.frame(flows))

sorted_figures <- function(data) {
  data <- data[data$origin != data$destination, ]
  keys <- do.call(paste, data[sort(setdiff(names(data), "flow"))])
  stats::setNames(as.double(data$flow), keys)[order(keys, method = "radix")]
}
