# Far more rows than the first lines that show the layout.
rows <- with(round(scattered(2500), 2), data.frame(
  x, y, count = rep(0:4, 500), size = x + 0.5, type = c("a", "b")
))
lines <- c("x,y,count,size,type", do.call(paste, c(rows, sep = ",")))

by_cells <- function(path) {
  cells_to_table(read_delimited(path, NULL), list(), path)
}

outcome <- function(code) tryCatch(listen(code), error = conditionMessage)

test_that("a regular file is read the quick way, to R's own last bit", {
  cells <- cbind(scattered(2500), v = 1:2500 / 1e6, type = "a b")
  path <- csv_of(cells)
  expect_identical(read_regular(path, list()), utils::read.csv(path))
  titled <- file_of(c("Survey", "", lines[1], "m,m,n,cm,", lines[-1]))
  expect_equal(suppressMessages(read_regular(titled, list())), rows)
})

test_that("whatever is odd far down is read as it is cell by cell", {
  odd <- c(
    ",,,,", "", "  ", lines[1], "Source: own", "1,2", "1,2,3,4,a,b",
    "1,2,3,4,\"a", "1,2,3,4,\"a\nb\"", "1,2,3,4,\"a \"\"b\"\"\"", ",,,,a",
    sprintf("1,2,%1$s,%1$s,a", c(
      "#N/A", "#DIV/0!", "n/a", "NA", "", "NaN", "inf", "007", "<0.5", "TRUE",
      "\"1,5\"", "1e3", "12345678901", "1234567890123456789", "\u22122", "1 200"
    ))
  )
  for (line in odd) {
    path <- file_of(append(lines, line, 2400))
    expect_identical(
      outcome(as_table(path)), outcome(by_cells(path)), info = line
    )
  }
  paths <- c(
    file_of(c(lines, "1,2,3,4,\u00e9"), "CP1252"), file_of(lines, end = "\r"),
    file_of(c("Survey", lines), end = "\r\r\n"),
    file_of(c("x;y;a", "1;2;1.250", "3;4;2.500"))
  )
  for (path in paths) {
    expect_identical(outcome(as_table(path)), outcome(by_cells(path)))
  }
})

test_that("a slip in a name is refused before the rows are read", {
  path <- file_of(c(lines, "1,2,3,4,5,6,7"))
  expect_refusal(as_pattern(path), "7 fields")
  expect_refusal(as_pattern(path, marks = "sise"), "mean \"size\"")
  expect_refusal(as_pattern(path, sample = "typ"), "mean \"type\"")
})
