near_20 <- function(values, at = c(5, 50)) {
  X <- random_pattern(80, 1)
  with_marks(X, replace(20 + log(X$marks), at, values))
}

test_that("a code for a missing mark is named, with its column and rows", {
  for (code in c(-9999, -999, -99, -9, 999, 9999, 99999, -32768, 1e30, -3.4e38,
                 9.96921e36)) {
    expect_warning(
      mark_coordinates(near_20(code)),
      paste(format(code), "in rows 5, 50"), fixed = TRUE
    )
  }
  X <- random_pattern(40)
  X$marks$b[7] <- 9999
  for (transform in list("clr", "identity", functional())) {
    expect_says(
      mark_coordinates(X, transform), "limacomp_warning_missing_code",
      "\"b\" has 9999 in row 7.*NA"
    )
  }
})

test_that("a true value that is also a code passes in silence", {
  X <- random_pattern(80, 1)
  for (values in list(20:99, c(-1, 0, 1), c(999, 1:79 * 8), X$marks * 1e30,
                      c(-9, -8:8))) {
    expect_silent(mark_coordinates(with_marks(X, rep_len(values, 80))))
  }
})

test_that("marks too small to multiply are refused, but not such shares", {
  X <- random_pattern(30)
  tiny <- with_marks(X, X$marks * 1e-300)
  for (transform in list("identity", functional())) {
    expect_says(mark_gamma(tiny, transform), "limacomp_error_marks", "Rescale")
  }
  expect_equal(mark_coordinates(tiny, "clr"), mark_coordinates(X, "clr"))
})

test_that("a pattern made with spatstat gets the reader's checks, once", {
  X <- random_pattern(40, 1)
  species <- rep_len(c("red oak", "red\u00a0oak", "ash"), 40)
  oaks <- with_marks(X, factor(species))
  expect_message(flags <- mark_coordinates(oaks), "Tidied")
  expect_identical(colnames(flags), c("ash", "red oak"))

  table <- data.frame(x = X$x + 3e5, y = X$y + 3e5, v = X$marks)
  table[7, 1:2] <- 0
  stray <- spatstat.geom::ppp(
    table$x, table$y, c(0, 4e5), c(0, 4e5), marks = table$v
  )
  expect_says(mark_coordinates(stray), "limacomp_warning_missing_code", "row 7")
  expect_warning(read <- quiet_pattern(table), "row 7")
  expect_silent(mark_coordinates(read))
})

test_that("a warning of several samples says what it was in each", {
  X <- random_pattern(50, 2)
  centred <- function(part) {
    X$marks[[part]] <- X$marks[[part]] - mean(X$marks[[part]]) + 0.001
    X
  }
  study <- list(p = centred("a"), q = centred("b"), s = centred("a"))
  expect_says(
    lima_kappa(study, "identity", threads = 1), "limacomp_warning_normaliser",
    "of \"a\".*sample \"p\", and likewise in \"s\".*In \"q\": The .* of \"b\""
  )
})

test_that("repeated digits are a code only if far from all other values", {
  for (code in c(-888, 888, -77, 7777)) {
    expect_warning(mark_coordinates(near_20(code)), paste(code, "in rows 5"))
  }
  expect_silent(mark_coordinates(near_20(888, 5)))
  X <- random_pattern(80, 1)
  expect_silent(mark_coordinates(with_marks(X, c(888, 888, 1:78 * 5))))
})

test_that("codes in covariates are named, in the marks and in `data`", {
  X <- random_pattern(80, 1)
  data <- data.frame(v = X$marks, height = near_20(-9999)$marks)
  named <- function(...) {
    expect_says(
      mark_gamma(..., given = ~ height), "limacomp_warning_missing_code",
      "\"height\" has -9999 in rows 5, 50.*given"
    )
  }
  named(X, data = data)
  named(with_marks(X, data))
})
