plots <- six_plots()

# The table as R itself writes it.
written <- function(table = plots, sep = ",", ..., names = FALSE) {
  table$plot <- sub("\u00f1", "~", table$plot)
  lines <- utils::capture.output(utils::write.table(
    table, sep = sep, ..., row.names = names, qmethod = "double"
  ))
  sub("~", "\u00f1", lines)
}

expect_plots <- function(path, message = NULL, ...) {
  marks <- c("plot", "oak", "ash")
  heard <- listen(as_pattern(path, marks = marks, ...))
  expect_identical(heard$value, as_pattern(plots, marks = marks))
  expect_length(heard$warning, 0)
  if (is.null(message)) {
    expect_length(heard$message, 0)
  } else {
    expect_match(paste(heard$message, collapse = " "), message)
  }
}

column_of <- function(values, sep = ";", x = 1:3, ...) {
  lines <- paste(c("x", x), c("y", 3, 1, 7), c("a", values), sep = sep)
  listen(as_pattern(file_of(lines), marks = "a", ...))
}

test_that("separators, decimal marks and line ends give one pattern", {
  for (sep in c(",", ";", "\t", "|", " ", ", ")) {
    expect_plots(file_of(written(sep = sep)))
    expect_plots(file_of(paste0(written(sep = sep), sep)))
  }
  for (sep in c(";", "\t")) expect_plots(file_of(written(sep = sep, dec = ",")))
  for (end in c("\r\n", "\r", "\n\n", "\n,,,,\n", "\n  \n")) {
    expect_plots(file_of(written(), end = end))
  }
  expect_plots(file_of(written(sep = "\t"), extension = ".XLS"))
  expect_plots(file_of(written(names = TRUE, col.names = NA)))
  expect_plots(file_of(written(sep = " ", names = TRUE)), "row name")
})

test_that("encodings give one pattern", {
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    expect_plots(file_of(written(), encoding))
    marked <- paste0(c("\ufeff", rep("", 6)), written())
    expect_plots(file_of(marked, encoding))
  }
  expect_plots(file_of(written(), "CP1252"), "line 2 .*Windows-1252")
})

test_that("what surrounds the table is passed over, and named", {
  lines <- written()
  expect_plots(file_of(c(toupper(lines[1]), lines[-1])))
  expect_plots(
    file_of(c("Survey; 2024", "Axes: x, y", "", lines)), "lines 1, 2 above"
  )
  expect_plots(file_of(append(lines, ",m,m,stems,m2/ha", 1)), "line 2 as units")
  expect_plots(file_of(append(lines, lines[1], 4)), "line 5 as a repeated")
  expect_plots(file_of(c(lines, "", "Source: own,,,,")), "line 9 as a note")
  expect_plots(
    file_of(c("plot,x,y,Trees,", ",,,oak,ash", lines[-1])), "second header"
  )
  named <- file_of(c("Survey", "plot,U,V,oak,ash", lines[-1]))
  expect_plots(named, "Survey", coords = c("u", "v"))

  sums <- paste(c("Total", colSums(plots[-1])), collapse = ",")
  expect_warning(X <- as_pattern(file_of(c(lines, sums))), "row 7")
  expect_identical(X$marks, as_pattern(plots)$marks)
})

test_that("text stays text, and a site without figures stays a row", {
  heard <- listen(as_pattern(file_of(c(
    "id,x,y,NA,note", "000,n/a,n/a,n/a,", "007,1,5,0.5,\"two", "lines\"",
    "010,4,2,NULL,5\" pipe", "011,8,9,2,\"NA\"", "012,,,,"
  ))))
  expect_identical(heard$value$marks, data.frame(
    id = c("007", "010", "011"), "NA" = c(0.5, NA, 2),
    note = c("two\nlines", "5\" pipe", "NA"), check.names = FALSE
  ))
  expect_match(heard$warning, "2 of 5 rows.*rows 1, 5")
  expect_match(heard$message, "as missing in column")
})

test_that("thousands are told from decimals, and a guess is announced", {
  forms <- list(
    c("1.234,5", "7", "-2"), c("1,234.5", "7", "\u22122"),
    c("1\u00a0234,5", "7,0", "-2"), c("1'234.5", "7", "-2e0")
  )
  for (values in forms) {
    heard <- column_of(values)
    expect_identical(heard$value$marks, c(1234.5, 7, -2))
    expect_length(c(heard$message, heard$warning), 0)
  }
  heard <- column_of(c("7", "1.250", "9"), x = c("1,5", 2:3))
  expect_identical(heard$value$marks, c(7, 1250, 9))
  expect_match(heard$warning, "\"a\" has \"1.250\" in row 2.*read as 1250")
  heard <- column_of(c("7", "1,250", "9"))
  expect_identical(heard$value$marks, c(7, 1.25, 9))
  expect_match(heard$message, "read as 1.250")
  expect_refusal(
    column_of(c("7", "1,250", "9"), "\t"), "\"a\".*row 2.*comma or a thousands"
  )
  expect_refusal(column_of(c("1,5", "2.5", "3")), "row 1.*decimal comma")
  expect_refusal(column_of(c("1,5", "oops", "3,5")), "row 2 has \"oops\"")
  heard <- column_of(c("<0,5", "2,5", "3"), below_limit = 0.5)
  expect_identical(heard$value$marks, c(0.25, 2.5, 3))
})

test_that("rows of the wrong length are named, however far down", {
  lines <- c("x,y,a", paste(1:500, 1:500 %% 7, 7, sep = ","))
  expect_refusal(
    as_pattern(file_of(replace(lines, 400, "1,5,2,5,7"))),
    "5 fields in line 400, but 3"
  )
  expect_one_warning(
    as_pattern(file_of(replace(lines, 400, "1,5"))), "limacomp_warning_file",
    "line 400"
  )
  for (line in c(3, 400)) {
    path <- file_of(replace(lines, line, "1,5,\"7"))
    expect_refusal(
      as_pattern(path, marks = "a"), sprintf("row %d|line %d", line - 1, line)
    )
  }
  dittos <- c("x,y,a", "1,5,oak", "4,2,\"", "8,9,\"", "3,3,ash")
  expect_one_warning(
    quiet_pattern(file_of(dittos)), "limacomp_warning_file", "ends in line 4"
  )
})

test_that("files that hold no table are refused with the cause", {
  expect_refusal(as_pattern("no {such}.csv"), "does not exist")
  expect_refusal(as_pattern(file_of("")), "is empty")
  expect_refusal(as_pattern(file_of("x,y,a")), "no rows")
  expect_refusal(as_pattern(file_of(c("a;b", "1;2"))), "2 columns: a, b")
  expect_refusal(as_pattern(file_of(c("a", "1"))), "only one column")
  bare <- file_of(c("Survey", written()[-1]))
  expect_refusal(as_pattern(bare), "no header.*line 2")
  expect_refusal(as_pattern(bare, coords = c("12.5", "710")), "no header")
  expect_refusal(as_pattern(file_of("\002\003")), "not text")
  expect_refusal(as_pattern(file_of("", extension = ".rds")), "readRDS")
  expect_refusal(as_pattern(file_of(written()), sheet = 1), "`sheet`")
  expect_refusal(as_pattern(plots, sheet = 1), "`sheet`")
})

test_that("a workbook's table is found, with its digits and dates", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  book <- openxlsx::createWorkbook()
  for (name in c("Notes", "Plots", "Dated", "Blank")) {
    openxlsx::addWorksheet(book, name)
  }
  openxlsx::writeData(book, "Notes", "Read me")
  openxlsx::writeData(book, "Plots", "Survey")
  openxlsx::writeData(book, "Plots", plots, startRow = 3, startCol = 2)
  dated <- data.frame(
    five_trees()[1:2], day = as.Date("2024-03-01") + 0:4, a = 1:5 + 0.125,
    typed = "1,5"
  )
  openxlsx::writeData(book, "Dated", dated)
  path <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::saveWorkbook(book, path)

  expect_plots(path, "Reading \"Plots\".*line 1 above")
  expect_plots(path, "^Passed over", sheet = "plots")
  expect_identical(
    as_pattern(path, sheet = 3)$marks,
    data.frame(day = format(dated$day), a = dated$a, typed = 1.5)
  )
  expect_refusal(as_pattern(path, sheet = "Plot"), "mean \"Plots\"")
  expect_refusal(as_pattern(path, sheet = 5), "from 1 to 4")
  expect_refusal(as_pattern(path, sheet = "Blank"), "is empty")
  writeBin(readBin(path, "raw", 200), path)
  expect_refusal(as_pattern(path), "cannot be read")
})

test_that("spatial files and their layers are read by sf", {
  skip_if_not_installed("sf")
  sites <- sf::st_as_sf(four_towns(), coords = 1:2, crs = 4326)
  names(sites)[1] <- "jobs 2024"
  expected <- quiet_pattern(sites)
  for (extension in c(".geojson", ".gpkg")) {
    path <- withr::local_tempfile(fileext = extension)
    sf::st_write(sites, path, "towns", quiet = TRUE)
    X <- quiet_pattern(path, marks = "jobs 2024")
    expect_equal(as.data.frame(X), as.data.frame(expected))
  }
  sf::st_write(sites[1:3, ], path, "fewer", quiet = TRUE)
  expect_match(listen(as_pattern(path))$message[1], "towns.*not.*fewer")
  expect_identical(quiet_pattern(path, sheet = "fewer")$n, 3L)
  expect_refusal(as_pattern(file_of("x", extension = ".shp")), "cannot be read")

  wkt <- sprintf("POINT (%s %s),%d", plots$x, plots$y, 1:6)
  expect_identical(as_pattern(file_of(c("WKT,2024", wkt)))$y, plots$y)
})

test_that("the content decides what kind a file is", {
  expect_plots(file_of(written(), extension = ".out"))
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  for (extension in c(".xls", ".csv", ".zip", "")) {
    path <- withr::local_tempfile(fileext = extension)
    book <- withr::local_tempfile(fileext = ".xlsx")
    openxlsx::write.xlsx(plots, book)
    file.copy(book, path)
    expect_plots(path)
  }
})

test_that("a Parquet file is read, or its conversion explained", {
  path <- withr::local_tempfile(fileext = ".parquet")
  if (requireNamespace("nanoparquet", quietly = TRUE)) {
    nanoparquet::write_parquet(plots, path)
    expect_plots(path)
  }
  writeBin(c(charToRaw("PAR1"), as.raw(21:1)), path)
  expect_refusal(as_pattern(path), "cannot be read|nanoparquet.*to_csv")
})

test_that("`unit` and `crs` overrule the system of a file", {
  skip_if_not_installed("sf")
  saved <- function(side, crs, extension, env = parent.frame()) {
    path <- withr::local_tempfile(fileext = extension, .local_envir = env)
    points <- sf::st_as_sf(scattered(20, side), coords = 1:2, crs = crs)
    suppressMessages(sf::st_write(points, path, quiet = TRUE))
    path
  }
  expect_as_given <- function(path, side, expected, ...) {
    heard <- listen(as_pattern(path, ...))
    expect_equal(heard$value$x, scattered(20, side)$x)
    expect_identical(unit_of(heard$value), expected)
    expect_length(heard$warning, 0)
  }
  undefined <- paste0(
    'GEOGCS["Undefined geographic SRS",DATUM["unknown",SPHEROID["unknown",',
    '6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.01745329]]'
  )
  for (crs in list(NA, undefined)) {
    expect_as_given(saved(8, crs, ".gpkg"), 8, "units")
    expect_as_given(saved(8, crs, ".gpkg"), 8, "metres", unit = "m")
  }
  pixels <- saved(900, NA, ".geojson")
  expect_refusal(as_pattern(pixels), "out of range.*overrules a file")
  expect_as_given(pixels, 900, "pixel", unit = "pixel")
  expect_as_given(pixels, 900, "metres", crs = 32632)
  expect_as_given(saved(8, NA, ".geojson"), 8, "metres", unit = "m")
  expect_as_given(saved(900, 32632, ".gpkg"), 900, "feet", unit = "ft")

  path <- withr::local_tempfile(fileext = ".geojson")
  sf::st_write(sf::st_as_sf(four_towns(), coords = 1:2), path, quiet = TRUE)
  expect_identical(quiet_pattern(path, unit = "km"), quiet_pattern(path))
  expect_says(as_pattern(path, unit = "m"), "limacomp_warning", "Setting aside")
})
