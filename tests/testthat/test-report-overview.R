overview_page <- function(flows, envir = parent.frame()) {
  part <- run_report_part(
    list(analyses = list(overview = overview_analysis(flows))), NULL
  )
  path <- withr::local_tempfile(fileext = ".html", .local_envir = envir)
  writeBin(charToRaw(report_page("Title", list(Flows = part))), path)
  path
}

test_that("the opening names who gains, who loses and the largest flow", {
  section <- run_analysis(overview_analysis(korea_flows), list())
  counts <- as.matrix(korea_flows)
  net <- colSums(counts) - rowSums(counts)
  expect_equal(unlist(section$finding, use.names = FALSE), c(
    "2,534,114 moves between 17 places.",
    sprintf(
      "Gyeonggi-do gained most: %s people on balance. Seoul lost most: %s %s",
      format_count(max(net)), format_count(-min(net)), "people on balance."
    ),
    "The largest flow was 375,867 people, from Seoul to Gyeonggi-do."
  ))
  expect_equal(section$tables[[2]]$net, unname(head(sort(net), 5)))
})

test_that("a click on the map shows a place's flows, on a desk or a phone", {
  flows <- us_state_flows
  hostile <- "Texas <img src=x onerror='document.title=1'> \"&amp;"
  flows$zones$name[flows$ids == "TX"] <- hostile
  script <- sprintf("
    const svg = doc.querySelector('svg');
    const arrows = () => doc.querySelectorAll('.arrows polygon').length;
    const before = arrows();
    svg.scrollIntoView();
    const box = doc.querySelector('[data-place=\"%d\"]')
      .getBoundingClientRect();
    const click = () => doc
      .elementFromPoint(box.x + 0.6 * box.width, box.y + 0.45 * box.height)
      .dispatchEvent(new MouseEvent('click', { bubbles: true }));
    click();
    const cells = doc.querySelectorAll('.chosen td');
    const seen = [before, arrows(), doc.querySelector('.chosen p').textContent,
      cells[0].textContent, cells[1].textContent];
    click();
    const page = doc.documentElement;
    return [...seen, arrows(), page.scrollWidth <= page.clientWidth, doc.title];
  ", which(flows$ids == "TX") - 1)
  counts <- as.matrix(us_state_flows)
  totals <- sprintf(
    "%s: %s arrived and %s left.", hostile, format_count(sum(counts[, "TX"])),
    format_count(sum(counts["TX", ]))
  )
  page <- overview_page(flows)
  for (width in c(1200, 360)) {
    expect_equal(
      in_browser(page, width, script),
      c("30", "16", totals, "California", "65,546", "30", "true", "Title")
    )
  }
})
