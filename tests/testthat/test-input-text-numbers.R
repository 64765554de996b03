test_that("plainly numeric text is read", {
  text <- c(" 1.5", "-2e3", "+.5", "7.", "", "NA", NA, "3\u00a0", "-Inf")
  expect_identical(text_kind(text), "numbers")
  expect_identical(
    read_numbers(text, "a"), c(1.5, -2000, 0.5, 7, NA, NA, NA, 3, -Inf)
  )
  expect_identical(read_numbers(factor(c("10", "2")), "a"), c(10, 2))
  expect_identical(read_numbers(c(NA, NA), "a"), c(NA_real_, NA))
  expect_identical(read_numbers(1:2, "a"), c(1, 2))
  expect_identical(read_numbers(character(), "a"), numeric())
})

test_that("a spoilt number is refused with its column, row and cause", {
  causes <- c(
    "12,5" = "decimal comma", "1,200" = "comma or a thousands",
    "1 200" = "thousands", "1.200,5" = "thousands", "1'200" = "thousands",
    "<0.5" = "detection", "n.d." = "detection", "NULL" = "missing value",
    "-" = "missing value", "#DIV/0!" = "missing value", "35%" = "percentage",
    "12 cm" = "its unit", "$3" = "its unit", "4.5*" = "note",
    "33.9S" = "compass", "0x1F" = "typing slip", "{oops}" = "typing slip"
  )
  causes["\u22123.5"] <- "plain minus"
  causes["\uff11\uff12"] <- "full-width"
  for (bad in names(causes)) {
    x <- c("1.5", bad, "3", bad)
    expect_identical(text_kind(x), "spoilt", label = bad)
    expect_says(
      read_numbers(x, "Cd {%s}", rows = 11:14), "limacomp_error_text",
      paste0("Cd [{]%s[}].*row 12 .*2 of its 4.*rows 12, 14.*", causes[bad])
    )
  }
})

test_that("columns with few or no good values are still spoilt numbers", {
  spoilt <- list(
    c("12,5", "3,25"), c("35%", "4%"), c("3", "NULL", "NULL", "n.d."),
    c("<0.5", "<0.5"), c("12 cm", "9 cm"), c("n.d.", "n.d."), c("3", "lost"),
    c(1:50, "5O"), factor(c("1", "-"))
  )
  for (x in spoilt) expect_identical(text_kind(x), "spoilt", label = x[1])
})

test_that("labels and dates are text", {
  labels <- list(
    c("DF", "GF", "ND"), c("A1", "B2"), c("11", "12a", "12b", "13"),
    c("12g", "12a", "12b"), c("2024-01-02", "2024-02-03"), "01/02/2024",
    "01.02.2024", "12:30", c("10th & Cambie", "7", "Main", "Oak"),
    c("<10", "10-20", ">20"), c("Stump", ""), c("-", "none")
  )
  for (x in labels) expect_identical(text_kind(x), "text", label = x[1])
  expect_says(read_numbers(c("a", "b"), "sp"), "limacomp_error", "labels")
  expect_error(read_numbers(c(TRUE, NA), "a"), class = "limacomp_error")
  expect_error(read_numbers(Sys.Date(), "a"), class = "limacomp_error")
})

test_that("invalid encodings do no harm", {
  stray <- rawToChar(as.raw(c(0x31, 0xb5, 0x67)))
  for (encoding in c("unknown", "UTF-8", "latin1", "bytes")) {
    Encoding(stray) <- encoding
    expect_identical(text_kind(c("1.5", "2", stray)), "spoilt")
    expect_error(read_numbers(c("1", stray), stray), class = "limacomp_error")
  }
})
