image_extensions <- c("flw", "pop", "cen", "con", "lbl", "ids")

#' The files of an IMAGE Studio data set
#'
#' @param scratch String: a folder for the copies of an archive's members.
#' @return A list by extension of paths, each named by the member's own name.
#' @noRd
image_files <- function(path, scratch, call) {
  zipped <- !dir.exists(path)
  if (zipped) {
    listing <- read_archive(path, utils::unzip(path, list = TRUE), call)
    members <- listing$Name
    dir.create(scratch)
  } else {
    members <- list.files(path, recursive = TRUE)
  }
  files <- lapply(stats::setNames(nm = image_extensions), function(extension) {
    member <- choose_image_member(members, extension, path, call)
    if (length(member) == 0L) {
      return(NULL)
    }
    file <- file.path(path, member)
    if (zipped) {
      file <- file.path(scratch, extension)
      copy_member(path, member, listing$Length[members == member], file, call)
    }
    stats::setNames(file, iconv(member, "UTF-8", "UTF-8", sub = "?"))
  })
  if (is.null(files$flw)) {
    abort_migrata(
      "format", "{.file {path}} holds no {.file .flw} file of flows.",
      call = call
    )
  }
  files
}

choose_image_member <- function(members, extension, path, call) {
  found <- members[has_extension(members, extension)]
  if (extension == "lbl") {
    original <- grepl("original", found, ignore.case = TRUE, useBytes = TRUE)
    return(utils::head(found[order(!original)], 1L))
  }
  if (length(found) > 1L) {
    abort_migrata("format", c(
      "{.file {path}} holds several .{extension} files: {name_some(found)}.",
      i = "Keep one data set in each folder or archive."
    ), call = call)
  }
  found
}
