# From a file's path to a data frame or an sf object. Nothing here knows about
# patterns, but for the names of position columns, which show the header.

# `data` as a table: read, if it is a path.
as_table <- function(data, coords = NULL, sheet = NULL) {
  if (is_string(data)) {
    return(read_file(data, coords, sheet))
  }
  refuse_sheet(sheet)
  data
}

read_file <- function(path, coords, sheet) {
  if (!file.exists(path)) {
    stop_input(c(
      "{.arg data} names the file {.file {path}}, which does not exist.",
      suggestion(basename(path), list.files(dirname(path))),
      i = "The working directory is {.file {getwd()}}."
    ), class = "file")
  }
  path <- path.expand(path)
  if (!is.character(coords) || length(coords) != 2) coords <- NULL
  switch(file_kind(path),
    text = {
      refuse_sheet(sheet)
      table <- cells_to_table(read_delimited(path, coords), coords, path)
      if (is.null(coords)) with_wkt(table, path) else table
    },
    excel = cells_to_table(read_workbook(path, coords, sheet), coords, path),
    zip = read_zip(path, coords, sheet),
    spatial = read_spatial(path, sheet)
  )
}

# By content where the name can mislead: some programs call their text ".xls".
file_kind <- function(path) {
  if (dir.exists(path)) {
    return("spatial")
  }
  name <- sub("[.](gz|bz2|xz)$", "", tolower(basename(path)))
  extension <- sub("^[^.]*$|.*[.]", "", name)
  if (extension %in% c("rds", "rda", "rdata")) {
    stop_file(
      path, "holds R objects, not a table",
      "Open it with {.fn readRDS} or {.fn load}, and pass the table."
    )
  }
  start <- reading(path, readBin(path, "raw", 4))
  packed <- paste(start, collapse = "") %in% c("504b0304", "d0cf11e0")
  tables <- c(
    "", "csv", "csv2", "tsv", "psv", "txt", "text", "tab", "dat", "data",
    "prn", "xyz", "xls", "xlsx", "xlsm"
  )
  # MapInfo's own tables are called ".tab" too.
  mapinfo <- identical(start, charToRaw("!tab"))
  if (extension == "zip") {
    "zip"
  } else if (!extension %in% tables || mapinfo) {
    "spatial"
  } else if (packed) {
    "excel"
  } else {
    "text"
  }
}

read_zip <- function(path, coords, sheet) {
  table <- zipped_table(path)
  if (is.null(table)) {
    return(read_spatial(path, sheet))
  }
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  file <- reading(path, warnings_stop(
    utils::unzip(path, table, junkpaths = TRUE, exdir = folder)
  ))
  read_file(file, coords, sheet)
}
