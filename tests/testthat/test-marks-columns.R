X <- random_pattern(20)
expected <- clr_of(X$marks)

clr <- function(marks, ...) {
  mark_coordinates(with_marks(X, marks), composition(...))
}

with_cell <- function(value) {
  X$marks$b[7] <- value
  X$marks
}

test_that("a part that arrived as spoilt text is an error with its cause", {
  causes <- c(
    "12,5" = "decimal comma", "<0.5" = "detection limit", "NULL" = "missing",
    "1 200" = "thousands", "35%" = "percentage"
  )
  for (text in names(causes)) {
    pattern <- paste0("\"b\".*row 7.*", text, ".*", causes[[text]])
    marks <- with_cell(text)
    expect_refusal(clr(marks), pattern)
    marks$b <- factor(marks$b)
    expect_refusal(clr(marks), pattern)
  }
})

test_that("text that is plainly numeric is converted", {
  marks <- X$marks
  marks$b <- sprintf(" %.17g", marks$b)
  expect_close(suppressMessages(clr(marks)), expected)
  marks$b <- factor(marks$b)
  expect_close(suppressMessages(clr(marks, columns = 1:3)), expected)
})

test_that("text and factors beside the parts are set aside, with a message", {
  marks <- cbind(name = month.name[1:10], X$marks, zone = gl(2, 10))
  expect_says(
    values <- clr(marks), "limacomp_message", "Using a, b, c .*name, zone"
  )
  expect_close(values, expected)
  expect_silent(clr(marks, columns = c("a", "b")))
  expect_refusal(clr(marks, columns = c("a", "name")), "\"name\".*January")
})

test_that("a sum, an identifier or a coordinate taken as a part is named", {
  extras <- list(
    all = list(rowSums(X$marks), "the sum"),
    tree_id = list(20:1, "an identifier"),
    number = list(101:120, "an identifier"),
    Easting = list(X$y + 5, "a coordinate"),
    along = list(X$x, "a coordinate")
  )
  for (name in names(extras)) {
    marks <- X$marks
    marks[[name]] <- extras[[name]][[1]]
    expect_one_warning(
      clr(marks), "limacomp_warning_columns",
      paste0("\"", name, "\" looks like ", extras[[name]][[2]], ".*`columns`")
    )
    expect_silent(clr(marks, columns = 1:4))
  }
  expect_silent(clr(stats::setNames(X$marks, c("Y", "Zr", "lipid"))))
})

test_that("negative and infinite values are errors that name the cell", {
  expect_refusal(clr(with_cell(-9999)), "\"b\" is -9999 in row 7.*NA")
  expect_refusal(clr(with_cell(Inf)), "\"b\" is Inf in row 7.*NA")
  expect_refusal(clr(with_cell(-Inf), "identity"), "\"b\" is -Inf in row 7")
})

test_that("a column without any value is named", {
  marks <- cbind(X$marks, Hg = NA_real_)
  expect_refusal(clr(marks), "\"Hg\" is missing at every point.*columns")
  expect_refusal(clr(marks, total = "Hg"), "\"Hg\" is missing at every point")
})

test_that("marks that are absent or no numbers are refused", {
  expect_refusal(lima(spatstat.geom::unmark(X)), "no marks.*Attach")
  for (marks in list(letters[1:20], as.Date("2020-01-01") + 1:20)) {
    expect_refusal(lima(with_marks(X, marks)), "must be numbers.*`types`")
  }
})

test_that("several numeric columns need a transform", {
  expect_refusal(lima(X), "3 numeric.*\"clr\".*\"identity\".*functional")
})

test_that("messages lead to one column, and to the column with most NA", {
  X <- jura_soil
  names(X$marks)[1] <- "{Cd}"
  expect_error(lima(X), 'columns = "{Cd}"', fixed = TRUE)
  expect_error(lima_gamma(X, "Pb"), 'columns = "Pb"', class = "limacomp_error")
  X$marks$Ni[1:3] <- NA
  X$marks$Co[9] <- NA
  expect_warning(mark_coordinates(X, "clr"), '"Ni" has the most NA \\(3\\)')
})

test_that("a column that `marks` dropped is to be kept", {
  X <- as_pattern(six_plots(), marks = c("oak", "ash"))
  curves <- mark_gamma(X, "clr", breaks = c(0, 500))
  calls <- alist(
    envelope_test(curves, strata = "plot"), mark_screen(X, strata = "plot"),
    mark_screen(spatstat.geom::unmark(X), X$marks, strata = "plot"),
    mark_gamma(X, "clr", types = "plot"), mark_gamma(X, categories("plot")),
    mark_gamma(X, composition("clr", total = "plot"))
  )
  for (call in calls) {
    said <- expect_error(suppressMessages(eval(call)), class = "limacomp_error")
    text <- gsub("\\s+", " ", conditionMessage(said))
    expect_match(text, "\"plot\".*eep .* among the `marks` of `as_pattern")
    expect_no_match(text, "They are: .", fixed = TRUE)
  }
})
