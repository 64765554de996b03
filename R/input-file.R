# From a file's path to a data frame or an sf object. Nothing here knows about
# patterns, but for the columns that the user has named, and the names of
# position columns, which show the header.

# `data` as a table: read, if it is a path.
as_table <- function(data, coords = NULL, sheet = NULL, marks = NULL,
                     sample = NULL) {
  if (!is_string(data)) {
    refuse_sheet(sheet)
    return(data)
  }
  if (!file.exists(data)) {
    stop_input(c(
      "{.arg data} names the file {.file {data}}, which does not exist.",
      suggestion(basename(data), list.files(dirname(data))),
      i = "The working directory is {.file {getwd()}}."
    ), class = "file")
  }
  roles <- list(
    coords = if (is.character(coords) && length(coords) == 2) coords,
    marks = if (is.character(marks) && length(marks) > 0) marks,
    sample = if (is_string(sample)) sample
  )
  read_file(path.expand(data), roles, sheet)
}

# `roles` holds the names that the user gave as `coords`, `marks` and `sample`.
read_file <- function(path, roles, sheet, depth = 0) {
  kind <- file_kind(path)
  if (kind %in% c("text", "parquet")) refuse_sheet(sheet)
  if (depth > 3) {
    stop_file(path, "holds archives within archives", "Unpack it first.")
  }
  folder <- withr::local_tempdir()
  read_unpacked <- function(file) read_file(file, roles, sheet, depth + 1)
  switch(kind,
    text = {
      table <- read_regular(path, roles) %||%
        cells_to_table(read_delimited(path, roles$coords), roles, path)
      if (is.null(roles$coords)) with_wkt(table, path) else table
    },
    xls = ,
    xlsx = {
      book <- checked_workbook(path, kind, folder)
      cells_to_table(read_workbook(book, roles$coords, sheet), roles, path)
    },
    parquet = read_parquet(path),
    spatial = read_spatial(path, sheet),
    zip = read_unpacked(unzip_data(path, folder)),
    read_unpacked(decompress(path, compressors[[kind]], folder))
  )
}

# By content, since names mislead: some programs call their text ".xls". A
# compressed file gives its name among the `compressors`.
file_kind <- function(path) {
  if (dir.exists(path)) {
    return("spatial")
  }
  named <- function(extensions) {
    grepl(sprintf("[.](%s)([.](gz|bz2|xz))?$", extensions), tolower(path))
  }
  if (named("rds|rda|rdata")) {
    stop_file(
      path, "holds R objects, not a table",
      "Open it with {.fn readRDS} or {.fn load}, and pass the table."
    )
  }
  start <- reading(path, readBin(path, "raw", 262))
  if (identical(start[258:262], charToRaw("ustar"))) {
    stop_file(
      path, "is a tar archive",
      "Unpack it with {.fn untar}, and give the path of the table."
    )
  }
  signatures <- c(
    zip = "504b0304", xls = "d0cf11e0", parquet = "5041523115",
    stats::setNames(nm = names(compressors))
  )
  found <- startsWith(paste(start, collapse = ""), signatures)
  kind <- c(names(signatures)[found], if (named("zip")) "zip", "text")[1]
  if (kind == "zip" && "xl/workbook.xml" %in% names(zip_members(path))) {
    return("xlsx")
  }
  # JSON, XML, GeoPackage and MapInfo's own tables, which are called ".tab" too.
  markup <- "^\\s*([{]\\s*\"|<[?]xml|SQLite format|!table)"
  is_spatial <- switch(kind,
    zip = named("ods|kmz"),
    text = length(grepRaw(markup, start[start != 0])) > 0 || named(paste0(
      "shp|shx|dbf|prj|gpkg|(geo)?json[ls]?|[kg]ml|xml|gpx|vrt|mi[fd]|",
      "dxf|gmt"
    )) || (!named("[ctp]sv|txt|dat") && !is_text(start)),
    FALSE
  )
  if (is_spatial) "spatial" else kind
}

# GeoParquet is for sf, whose builds may have a driver for it.
read_parquet <- function(path) {
  if (requireNamespace("nanoparquet", quietly = TRUE)) {
    table <- as.data.frame(reading(path, nanoparquet::read_parquet(path)))
    if (!is.list(table[["geometry"]])) {
      return(table)
    }
  } else if (!requireNamespace("sf", quietly = TRUE) ||
               !"Parquet" %in% sf::st_drivers()$name) {
    stop_file(path, "is in the Parquet format, which needs another package", c(
      "Install it with {.code install.packages(\"nanoparquet\")}.",
      "Or convert the file to CSV, as in Python with
       {.code pandas.read_parquet(path).to_csv(\"cells.csv\", index=False)}."
    ))
  }
  read_spatial(path, NULL)
}
