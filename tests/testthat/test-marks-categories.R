trees <- withr::with_seed(1, marked(
  scatter_in(60), factor(sample(c("oak", "ash", "elm"), 60, TRUE, 3:1))
))
r <- 1:5 / 20

test_that("the cross product is spatstat's mark connection function", {
  skip_if_not_installed("spatstat.data")
  X <- spatstat.data::amacrine
  grid <- seq(0, 0.25, length.out = 2049)
  # spatstat bins the distances, and drops the pairs beyond the last.
  inner <- grid >= 0.06 & grid <= 0.17
  ours <- mark_tau(
    X, cross = TRUE, r = grid, bw = 0.02, correction = "translate"
  )
  for (pair in list(c("on", "on"), c("on", "off"), c("off", "off"))) {
    theirs <- spatstat.explore::markconnect(
      X, pair[1], pair[2], r = grid, bw = 0.02, correction = "translate"
    )
    own <- ours[[paste(unique(pair), collapse = ":")]]
    expect_close(own$est[inner], theirs$trans[inner], 1e-3)
    expect_close(own$theo, theirs$theo)
  }
})

test_that("every statistic is that of the 0-or-1 columns", {
  flags <- outer(trees$marks, levels(trees$marks), "==") + 0
  d <- spatstat_distances(trees)
  for (stat in c("product", "variogram", "shimatani", "schlather", "isham")) {
    for (local in c(FALSE, TRUE)) {
      verb <- if (local) lima else mark_cor
      pairs <- expand.grid(b = 1:3, a = 1:3)
      expected <- Map(function(a, b) {
        dense_curves(d, flags[, a], flags[, b], stat, r, 0.05, local = local)
      }, pairs$a, pairs$b)
      curves <- verb(trees, stat, cross = TRUE, r = r, bw = 0.05)
      expect_curves(curves, unlist(expected), info = stat)
    }
  }
})

test_that("the whole variogram is the chance that two points differ", {
  d <- spatstat_distances(trees)
  differ <- outer(trees$marks, trees$marks, "!=")
  expected <- vapply(r, function(r) mean(differ[d <= r & d > 0]), 0)
  curves <- mark_gamma(trees, whole = TRUE, r = r, kernel = "cumulative")
  expect_curves(curves, expected)
})

test_that("a test relabels the categories", {
  permutations <- withr::with_seed(2, replicate(39, sample(60)))
  curve <- function(order) {
    X <- marked(trees, trees$marks[order])
    as.vector(as.array(mark_kappa(X, cross = TRUE, r = r, bw = 0.05)))
  }
  test <- envelope_test(
    mark_kappa(trees, cross = TRUE, r = r, bw = 0.05),
    permutations = permutations
  )
  expected <- dense_erl(relabelled_curves(curve, permutations))
  expect_equal(as.data.frame(test)$p, expected$p)
  expect_close(test$hi, expected$hi)
})

test_that("factors, text, flags and codes are all categories", {
  expected <- mark_coordinates(trees)
  expect_identical(colnames(expected), c("ash", "elm", "oak"))
  table <- data.frame(
    x = trees$x, y = trees$y, kind = as.character(trees$marks),
    code = 1e5 * as.integer(trees$marks), height = trees$x + 0.5
  )
  X <- as_pattern(table, unit = "m")
  expect_identical(mark_coordinates(X, "categories"), expected)
  expect_identical(mark_coordinates(X, categories("kind")), expected)
  codes <- mark_coordinates(X, categories(2))
  expect_identical(colnames(codes), c("100000", "200000", "300000"))
  expect_identical(unname(codes), unname(expected))
  flags <- mark_coordinates(marked(trees, trees$marks == "oak"))
  expect_identical(flags[, "TRUE"], expected[, "oak"])
  both <- list(
    kind = categories("kind"), own = composition("identity", "height")
  )
  expect_identical(ncol(mark_coordinates(X, both)), 4L)
})

test_that("rare and unused levels do no harm", {
  padded <- marked(trees, factor(trees$marks, c("fir", levels(trees$marks))))
  expect_silent(curves <- mark_tau(padded, cross = TRUE))
  expect_identical(as.array(curves), as.array(mark_tau(trees, cross = TRUE)))
  expect_match(printed(curves), "no curve: fir")
  padded$marks[1] <- "fir"
  expect_silent(test <- envelope_test(lima_gamma(padded), 39, seed = 1))
  expect_false(anyNA(as.data.frame(test)$p))
  lone <- envelope_test(mark_tau(padded, parts = "fir"), 39, seed = 1)
  expect_identical(as.data.frame(lone)$p, 1)
})

test_that("a missing or blank category is left out, with a warning", {
  labels <- replace(as.character(trees$marks), c(3, 9), c(NA, " "))
  expect_warning(
    curves <- lima_gamma(marked(trees, labels), whole = TRUE), "rows 3, 9",
    class = "limacomp_warning_missing"
  )
  expect_identical(summary(curves)$points, setdiff(1:60, c(3, 9)))
})

test_that("a user's null may lose a level, but not invent one", {
  curves <- mark_tau(trees, r = r, bw = 0.05, whole = TRUE)
  test <- envelope_test(curves, 19, null = function(X) rep("oak", X$n))
  expect_close(test$hi, rep(1, 5))
  expect_error(
    envelope_test(curves, 19, null = function(X) rep("fir", X$n)), "fir",
    class = "limacomp_error_null"
  )
})

test_that("what is no category is refused", {
  two <- marked(
    trees, data.frame(u = trees$marks, v = trees$marks, w = trees$x)
  )
  refused <- function(code, text) {
    expect_error(code, text, class = "limacomp_error")
  }
  refused(mark_tau(two, "categories"), "needs its `column`")
  refused(mark_tau(two, categories("w")), "whole-number codes")
  refused(mark_tau(two, categories("z")), "`column` names")
  refused(categories(c("u", "v")), "one mark column")
  named <- marked(trees, paste0("id", 1:60))
  refused(mark_tau(named, "categories"), "value of its own")
  refused(envelope_test(lima_gamma(trees), null = "stationary"), "categories")
  refused(composition_summary(trees, "categories"), "one composition")
})

test_that("`parts` that are labels of another column point to it", {
  X <- marked(trees, data.frame(
    donor = 7, site = c("up", "down"), "k{ind" = as.character(trees$marks),
    check.names = FALSE
  ))
  advice <- "categories[(]\"k[{]ind\"[)]"
  suppressMessages({
    for (parts in c("oak:ash", "elm", "k{ind")) {
      expect_refusal(mark_kappa(X, parts = parts), advice)
    }
    expect_refusal(mark_kappa(list(X, X), parts = "oak:ash"), advice)
    expect_refusal(mark_kappa(X, categories("site"), parts = "oak"), advice)
    expect_refusal(mark_kappa(X, parts = "yew"), "They are: donor[.]$")
  })
})

test_that("labels of the samples are no candidates for the categories", {
  table <- as.data.frame(scatter_in(60))
  table$image <- rep(c("p", "q"), each = 30)
  table$stage <- rep(c("early", "late"), each = 30)
  table$type <- rep_len(c("A", "B", "C"), 60)
  curves <- function(transform) {
    X <- quiet_pattern(table, sample = "image")
    as.array(mark_tau(X, transform, breaks = c(0, 0.3), threads = 1))
  }
  expect_identical(curves("categories"), curves(categories("type")))
  expect_identical(curves(NULL), curves(categories("type")))
  table$stage[1] <- "late"
  expect_refusal(curves("categories"), "needs its")
})
