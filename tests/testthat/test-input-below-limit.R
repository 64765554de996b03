with_a <- function(a) cbind(six_plots(), a)

read_a <- function(a, ...) {
  listen(as_pattern(with_a(a), marks = c("a", "oak", "plot"), ...))
}

test_that("each way to write a limit gives the same fraction of it", {
  rest <- c(2.1, 3.4, 1.2, 0.9)
  forms <- list(
    c("ND<0.5", "< 0.2", rest), c(-0.5, -0.2, rest),
    factor(c("-0.5", "\u22640.2", rest)), c("n.d. <.5", "<=2e-1", rest)
  )
  for (a in forms) {
    heard <- read_a(a, below_limit = 0.65)
    expect_equal(heard$value$marks$a, c(0.325, 0.13, rest))
    expect_identical(heard$value$marks[-1], six_plots()[c("oak", "plot")])
    expect_match(heard$message, "0.65 of their limit: 2 in \"a\"[.]")
    expect_length(heard$warning, 0)
  }
})

test_that("no limit means zero, and a majority warns", {
  heard <- read_a(c("ND", "bdl", "<1", "4", "5", NA), below_limit = 0.5)
  expect_identical(heard$value$marks$a, c(0, 0, 0.5, 4, 5, NA))
  expect_match(heard$message, "limit: 1 in \"a\".*to 0: 2 in \"a\"")
  expect_match(heard$warning, "Most values.*\"a\" [(]60%")
})

test_that("labels are left alone", {
  for (a in list(c("ND", "SD", "MN"), c("<10", "10-20", ">20"))) {
    expect_identical(read_a(a, below_limit = 0.5)$value$marks$a, rep(a, 2))
  }
})

test_that("without `below_limit` the error names it", {
  for (text in c("ND<0.5", "< 0.5", "ND", "<LOD")) {
    expect_refusal(read_a(c(1.5, text, 3:6)), "row 2.*below_limit")
  }
  X <- as_pattern(with_a(c(-0.5, 2:6)), marks = c("a", "oak"))
  expect_refusal(lima_gamma(X, "clr"), "negative.*below_limit")
})

test_that("missing-value codes and wrong settings are refused", {
  expect_refusal(
    read_a(c(1, -9999, 3:6), below_limit = 0.65), "\"a\" has -9999 in row 2"
  )
  expect_refusal(read_a(c(">9", 2:6), below_limit = 0.65), "upper limit")
  expect_refusal(as_pattern(six_plots(), below_limit = 0.65), "needs `marks`")
  for (wrong in list(0, 65, NA, TRUE, "0.5", c(0.5, 0.6))) {
    expect_refusal(read_a(1:6, below_limit = wrong), "`below_limit` must be")
  }
})

test_that("negative codes are pointed out, and signed marks are not", {
  withr::local_seed(1)
  read <- function(a, marks = "a", ...) {
    table <- data.frame(x = 1e3 * runif(60), y = 1e3 * runif(60), a)
    listen(as_pattern(table, marks = marks, ...))
  }
  measured <- round(0.2 + rexp(40), 2)
  coded <- c(rep(-0.1, 20), measured)
  two_limits <- c(rep(c(-0.1, -0.2), 10), NA, measured[-1])
  for (a in list(coded, two_limits, as.character(coded))) {
    heard <- read(a)
    expect_match(heard$message, "limits.*20 in \"a\".*`below_limit`")
    expect_equal(heard$value$marks, as.double(a))
  }
  expect_length(read(coded, NULL)$message, 0)
  expect_no_match(read(coded, below_limit = 0.65)$message, "look like")
  signed <- list(
    rnorm(60), round(rnorm(60, 1), 1), rep(-2:2, 12), rep(c(-1, 1), 30),
    rep(-2:17, 3), rep(c(-3:-1, 1:12), 4), c(rep(-999, 20), measured),
    c(-0.1, measured, measured[1:19]), drop(scale(c(numeric(40), 31:50))),
    c(-Inf, -Inf, 1:58)
  )
  for (a in signed) expect_length(read(a)$message, 0)
})
