cells <- withr::with_seed(1, marked(scatter_in(60), data.frame(
  type = rep(c("alpha", "beta", "delta"), 20), side = rep(c("l", "r"), 30),
  size = rep(c(2, 3, 5), 20)
)))
breaks <- c(0, 0.2, 0.4)

test_that("categories that no permutation changes are refused", {
  refused <- function(verb, pattern, ..., X = cells, strata = NULL) {
    curves <- verb(X, "neighbour", categories("type"), breaks = breaks, ...)
    expect_says(
      envelope_test(curves, 19, strata = strata), "limacomp_error_fixed_marks",
      paste0("never reject.*", pattern)
    )
  }
  pair <- "parts = \"alpha:beta\""
  refused(mark_cor, pair, parts = "beta", types = "type", from = "alpha")
  refused(lima, "from = ", parts = "beta", types = "type", from = "alpha")
  refused(mark_cor, "\"delta:beta", types = "type", from = "delta", to = "beta")
  refused(mark_cor, "within a stratum", strata = cells$marks$type)
  refused(mark_cor, "type and sample", X = list(cells, cells), types = "type")
  apart <- lapply(1:3, function(first) cells[seq(first, 60, 3)])
  refused(mark_cor, "varies within a sample", X = apart)
  # The other two still change places, but are no neighbours.
  is_beta <- cells$marks$type == "beta"
  refused(mark_cor, "type", types = is_beta, to = "TRUE")
  refused(mark_cor, "type", types = is_beta, parts = "beta")
})

test_that("real marks warn just where every simulation is the observed curve", {
  X <- marked(cells, cells$marks$size)
  coarse <- ifelse(X$marks == 2, "even", "mixed")
  cases <- expand.grid(
    stat = c("product", "neighbour", "focal"), from = c("even", "mixed"),
    to = c("even", "mixed"), null = c("global", "total", "conditional"),
    normalise = c(FALSE, TRUE), stringsAsFactors = FALSE
  )
  cases <- cases[cases$stat != "focal" | cases$null == "global", ]
  for (case in split(cases, seq_len(nrow(cases)))) {
    verb <- if (case$null == "global") mark_cor else lima
    curves <- verb(
      X, case$stat, types = coarse, from = case$from, to = case$to,
      normalise = case$normalise, breaks = breaks
    )
    heard <- listen(envelope_test(
      curves, 39, null = sub("global", "total", case$null), seed = 1
    ))
    width <- max(heard$value$hi - heard$value$lo, na.rm = TRUE)
    expect_identical(
      any(grepl("never reject", heard$warning)), width < 1e-9,
      info = toString(case)
    )
  }
})

test_that("marks that move, or never vary, get no such word", {
  curves <- mark_kappa(cells, categories("type"), types = "side", rmax = 0.3)
  expect_silent(envelope_test(curves, 19))
  flat <- mark_tau(marked(cells, rep(1, 60)), breaks = breaks)
  expect_silent(envelope_test(flat, 19, strata = cells$marks$side))
})

test_that("a local test of categories may be given classes, not a number", {
  test <- function(given) {
    curves <- lima(
      cells, "neighbour", categories("type"), breaks = breaks, given = given
    )
    envelope_test(curves, 19)
  }
  expect_says(test(~x), "limacomp_error_given", "far too much")
  expect_silent(test(~ cut(x, 3)))
})

test_that("`to` without `types` leads to a test that can reject", {
  expect_refusal(
    mark_cor(cells, "neighbour", categories("type"), parts = "delta",
             from = "beta", to = "delta"),
    "`to` picks.*parts = \"beta:delta\".*other than the mark"
  )
  expect_refusal(
    mark_tau(marked(cells), to = "beta"), "not given[.] . `types` is a column"
  )
})

test_that("a product says where a mark of 0 leaves it blind", {
  X <- marked(cells, pmax(cells$x - stats::median(cells$x), 0))
  run <- function(stat, ...) {
    envelope_test(lima(X, stat, breaks = breaks), 199, seed = 1, ...)
  }
  says <- function(test) any(grepl("own mark is 0", advice_lines(test)))
  product <- run("product")
  expect_output(print(product), "0,\\s+as\\s+at\\s+30\\s+of")
  expect_true(all(product$results$p[X$marks == 0] == 1))
  around <- run("neighbour")
  expect_true(any(around$results$significant[X$marks == 0]))
  expect_false(says(around))
  expect_false(says(run("product", null = "total")))
})

test_that("a test that cannot reject says so plainly", {
  own <- lima(cells, "neighbour", categories("type"), parts = "beta",
              from = "beta", breaks = breaks)
  said <- conditionMessage(expect_error(envelope_test(own, 19)))
  expect_match(said, "never reject.*stays in place")
  expect_no_match(said, "`types`|`to`")
  flat <- lima_gamma(with_marks(cells, rep(1, 60)), breaks = breaks)
  expect_match(printed(envelope_test(flat, 19)), "No test can reject")
})
