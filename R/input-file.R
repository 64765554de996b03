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

refuse_sheet <- function(sheet) {
  if (!is.null(sheet)) {
    stop_input(c(
      "{.arg sheet} picks a sheet of a workbook or a layer of a spatial file,
       but {.arg data} is neither.",
      i = "Leave {.arg sheet} out."
    ))
  }
}

# `fault` and `advice` are templates that see the caller's variables, and `...`.
stop_file <- function(path, fault, advice, ..., env = parent.frame()) {
  fault <- paste0("The file {.file {path}} in {.arg data} ", fault, ".")
  names(advice) <- rep("i", length(advice))
  stop_input(c(fault, advice), class = "file", path = path, ..., env = env)
}

# Runs another package's reader, whose errors become ours.
reading <- function(path, code) {
  tryCatch(code, error = function(e) {
    stop_file(path, "cannot be read", c(
      "The reader says: {reason}",
      "Check that it is complete and has its format's extension, or save it
       again as CSV, xlsx or GeoPackage."
    ), reason = trim_text(conditionMessage(e)))
  })
}

# A damaged archive gives only a warning.
warnings_stop <- function(code) {
  withCallingHandlers(code, warning = function(w) stop(conditionMessage(w)))
}

# The name of the sheet or layer that `sheet` stands for.
check_sheet <- function(sheet, sheets) {
  if (is_whole(sheet) && length(sheet) == 1 && sheet %in% seq_along(sheets)) {
    return(sheets[sheet])
  }
  if (!is_string(sheet)) {
    stop_input(c(
      "{.arg sheet} must be a name, or a number from 1 to {length(sheets)}, not
       {describe(sheet)}.",
      i = "The file has {.val {sheets}}."
    ))
  }
  check_choice(in_case_of(sheet, sheets), sheets, "sheet")
}

tell_sheet <- function(used, sheets) {
  if (length(sheets) > 1) {
    tell_user(c(
      "Reading {.val {used}}, and not {.val {setdiff(sheets, used)}}.",
      i = "Choose another with {.arg sheet}."
    ))
  }
}
