# Opens `page` in headless Chromium in a frame `width` pixels wide, runs
# `script` on its `doc`, and gives the strings that the script returns.
in_browser <- function(page, width, script) {
  program <- Find(nzchar, Sys.which(c("chromium", "google-chrome")))
  skip_if(is.null(program), "Chromium is not installed")
  skip_on_cran()
  folder <- withr::local_tempdir()
  file.copy(page, file.path(folder, "page.html"))
  writeLines(c(
    "<meta charset='utf-8'><pre></pre><script>function run(doc) {", script, "}",
    "</script><iframe src='page.html' height='900' frameborder='0'",
    sprintf("width='%d' onload='document.querySelector(`pre`)", width),
    ".textContent = run(this.contentDocument).map(encodeURIComponent)'>",
    "</iframe>"
  ), file.path(folder, "frame.html"))
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
    "--disable-background-networking", "--disable-component-update",
    "--disable-sync", "--allow-file-access-from-files", "--dump-dom",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox",
    shQuote(paste0("--user-data-dir=", file.path(folder, "profile"))),
    shQuote(paste0("file://", normalizePath(folder, "/"), "/frame.html"))
  )
  dom <- withr::with_envvar(
    c(TMPDIR = tempdir()),
    system2(program, flags, stdout = TRUE, stderr = FALSE, timeout = 120)
  )
  text <- sub(".*<pre>(.*)</pre>.*", "\\1", paste(dom, collapse = ""))
  found <- vapply(strsplit(text, ",")[[1]], URLdecode, "", USE.NAMES = FALSE)
  `Encoding<-`(found, "UTF-8")
}
