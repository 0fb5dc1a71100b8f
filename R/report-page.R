# The report as HTML. All text is escaped by htmltools on its way in.

report_page <- function(title, parts) {
  tags <- htmltools::tags
  anchors <- lapply(seq_along(parts), function(i) {
    paste0("part", i, "-", names(parts[[i]]$sections))
  })
  contents <- Map(report_contents, names(parts), parts, anchors)
  body <- Map(function(heading, part, anchors) {
    list(tags$h2(heading), unname(Map(report_section, part$sections, anchors)))
  }, names(parts), parts, anchors)
  asset <- function(name) system.file("report", name, package = "migrata")
  script <- paste(readLines(asset("map.js")), collapse = "\n")
  page <- htmltools::htmlTemplate(
    asset("template.html"),
    script = htmltools::HTML(paste0("<script>", script, "</script>")),
    hash = script_hash(script),
    title = title, contents = htmltools::tagList(unname(contents)),
    body = htmltools::tagList(unname(body)), date = format(Sys.Date()),
    version = format(utils::packageVersion("migrata")), document_ = FALSE
  )
  enc2utf8(as.character(page))
}

# The page's security policy allows this one script, by its hash.
script_hash <- function(script) {
  digits <- cli::hash_sha256(script)
  bytes <- substring(digits, seq(1L, 63L, 2L), seq(2L, 64L, 2L))
  base64enc::base64encode(as.raw(strtoi(bytes, 16L)))
}

report_contents <- function(heading, part, anchors) {
  tags <- htmltools::tags
  items <- Map(function(section, anchor) {
    count <- length(section$warnings)
    tags$li(
      tags$a(href = paste0("#", anchor), section$title),
      if (!is.null(section$reason)) {
        tags$span(class = "badge", "not run")
      } else if (count > 0L) {
        label <- paste(count, ngettext(count, "warning", "warnings"))
        tags$span(class = "badge warning", label)
      }
    )
  }, part$sections, anchors)
  tags$div(tags$strong(heading), tags$ul(unname(items)))
}

report_section <- function(section, anchor) {
  tags <- htmltools::tags
  boxes <- function(texts, class, label) {
    lapply(texts, function(text) {
      tags$p(class = class, tags$b(label), report_text(text))
    })
  }
  tables <- Filter(NROW, section$tables)
  printed <- any(lengths(lapply(section$finding, `[[`, "table")) > 0L)
  words <- words_used(c(
    section[c("about", "finding", "warnings", "notes")], names(section$images),
    lapply(tables, function(table) {
      c(plain_headings(names(table)), table[["term"]], table[["model"]])
    })
  ))
  tags$section(
    id = anchor,
    tags$h3(section$title),
    tags$p(class = "about", section$about),
    boxes(section$reason, "note", "Not run."),
    if (length(section$finding) > 0L) {
      tags$div(class = "finding", lapply(section$finding, function(part) {
        list(
          lapply(part$text, function(text) tags$p(report_text(text))),
          if (!is.null(part$table)) html_table(part$table)
        )
      }))
    },
    boxes(section$warnings, "warning", "Warning."),
    boxes(section$notes, "note", "Note."),
    section$map,
    unname(Map(function(image, caption) {
      tags$figure(tags$img(src = image, alt = caption))
    }, section$images, names(section$images))),
    unname(Map(
      report_table, tables, names(tables),
      seq_along(tables) <= section$open & !printed
    )),
    if (length(words) > 0L && is.null(section$reason)) {
      tags$details(tags$summary("What the words mean"), tags$dl(unname(Map(
        function(word, meaning) list(tags$dt(word), tags$dd(meaning)),
        names(words), words
      ))))
    }
  )
}

report_table <- function(table, caption, open, most = 100L) {
  tags <- htmltools::tags
  if (nrow(table) > most) {
    caption <- paste0(
      caption, " (the first ", most, " of ", format_count(nrow(table)), " rows)"
    )
  }
  tags$details(
    open = if (open && nrow(table) <= 20L) NA,
    tags$summary(caption), html_table(utils::head(table, most))
  )
}

html_table <- function(table) {
  tags <- htmltools::tags
  figures <- function(x) is.numeric(x) || !any(grepl("[[:alpha:]]", x))
  classes <- ifelse(vapply(table, figures, TRUE), "number", "text")
  cells <- do.call(cbind, lapply(table, report_cells))
  header <- plain_headings(names(table))
  if (nrow(table) == 1L && ncol(table) > 6L) {
    cells <- cbind(header, cells[1L, ])
    header <- c("Measure", "Value")
    classes <- c("text", "number")
  }
  rows <- function(cells, tag) {
    cells[] <- sprintf(
      "<%1$s class=\"%2$s\">%3$s</%1$s>", tag, classes[col(cells)],
      htmltools::htmlEscape(cells)
    )
    lines <- apply(cells, 1L, paste, collapse = "")
    htmltools::HTML(paste0("<tr>", lines, "</tr>", collapse = "\n"))
  }
  tags$div(class = "scroll", tags$table(
    tags$thead(rows(t(header), "th")), tags$tbody(rows(cells, "td"))
  ))
}

report_cells <- function(x) {
  text <- if (is.numeric(x)) {
    tiny <- x != 0 & abs(x) < 1e-4
    ifelse(tiny, sprintf("%.1e", as.double(x)), format_number(x, 4L))
  } else if (is.logical(x)) {
    ifelse(x, "yes", "no")
  } else {
    as.character(x)
  }
  ifelse(is.na(x), "", text)
}
