X <- random_pattern(24)
marks <- as.matrix(X$marks)
d <- spatstat.geom::pairdist(X)
r <- c(0, 0.1, 0.25, 0.4)
kinds <- rep(c("oak", "ash", "elm"), c(10, 8, 6))

dense_case <- function(case, a, b = a, ...) {
  dense_curves(
    d, a, b, every_statistic[[case$stat]], r, 0.04,
    local = case$local, normalise = case$normalise, ...
  )
}

dense_theo <- function(case, a, b = a, ...) {
  stat <- every_statistic[[case$stat]]
  theo <- dense_normaliser(a, b, stat, case$local, ...)
  if (case$normalise) theo[] <- 1
  if (case$stat %in% dense_centred) theo[] <- 0
  rep(theo, each = length(r))
}

test_that("each statistic follows its formula, auto and cross", {
  for (case in meaningful_cases()) {
    curves <- case_curves(
      case, X, "identity", parts = c("b", "c:a"), r = r, bw = 0.04
    )
    both <- function(f) c(f(case, marks[, 2]), f(case, marks[, 3], marks[, 1]))
    info <- toString(case)
    expect_close(as.array(curves), both(dense_case), info = info)
    expect_close(as.data.frame(curves)$theo, both(dense_theo), info = info)
  }
})

test_that("a whole curve is the summed curves over the summed normalisers", {
  for (case in meaningful_cases(whole_statistics)) {
    curves <- case_curves(case, X, "clr", whole = TRUE, r = r, bw = 0.04)
    info <- toString(case)
    expect_close(as.array(curves), dense_case(case, clr_of(marks)), info = info)
    expect_close(
      as.data.frame(curves)$theo, dense_theo(case, clr_of(marks)), info = info
    )
  }
})

test_that("types pick the pairs and the moments", {
  sides <- list(
    list("oak", "ash"), list("oak", "oak"),
    list(c("oak", "elm"), c("ash", "elm"))
  )
  for (side in sides) {
    from <- kinds %in% side[[1]]
    to <- kinds %in% side[[2]]
    for (case in meaningful_cases()) {
      curves <- case_curves(
        case, X, "identity", parts = "a:b", r = r, bw = 0.04,
        types = kinds, from = side[[1]], to = side[[2]]
      )
      expect_close(
        as.array(curves),
        dense_case(case, marks[, 1], marks[, 2], from = from, to = to),
        info = toString(c(case, side))
      )
    }
  }
})

test_that("types may be a column, a factor, numbers or dates", {
  gamma <- function(X, types, from) {
    as.array(lima_gamma(X, r = r, bw = 0.1, types = types, from = from))
  }
  Y <- with_marks(X, marks[, 1])
  expected <- gamma(Y, kinds, "ash")
  expect_identical(dimnames(expected)$point, as.character(11:18))
  beside <- with_marks(X, data.frame(marks = marks[, 1], kind = kinds))
  expect_identical(gamma(beside, "kind", "ash"), expected)
  expect_identical(gamma(Y, factor(kinds), factor("ash")), expected)
  codes <- match(kinds, unique(kinds))
  expect_identical(gamma(Y, codes, 2), expected)
  days <- as.Date("2020-01-01") + codes
  expect_identical(gamma(Y, days, days[11]), expected)

  expect_refusal(gamma(Y, kinds, "ahs"), "`from`.*Did you mean \"ash\"")
  expect_refusal(gamma(Y, NULL, "ash"), "`types` is not given")
  expect_refusal(gamma(Y, kinds[-1], NULL), "23 values, but `X` has 24")
  expect_refusal(gamma(beside, "knid", NULL), "Did you mean \"kind\"")
})

test_that("the four kernels follow their formulas, beyond the last r too", {
  for (kernel in names(dense_kernels)) {
    for (case in meaningful_cases(c("variogram", "schlather"))[1:4]) {
      curves <- case_curves(
        case, X, "identity", parts = "a", r = r, kernel = kernel,
        bw = if (kernel != "cumulative") 0.04
      )
      expect_close(
        as.array(curves), dense_case(case, marks[, 1], kernel = kernel),
        info = toString(c(case, kernel))
      )
    }
  }
})

test_that("the cumulative kernel counts a pair at exactly r", {
  Y <- spatstat.geom::ppp(c(0.1, 0.4, 0.8), rep(0.5, 3), marks = c(2, 3, 5))
  curve <- mark_tau(Y, r = c(0.3, 0.4, 0.7), kernel = "cumulative")
  expect_close(curve$est, cumsum(c(6, 15, 10)) / 1:3)
})

test_that("the functions named after a statistic compute it", {
  shortcuts <- list(
    list(lima_tau, mark_tau, "product", FALSE),
    list(lima_kappa, mark_kappa, "product", TRUE),
    list(lima_gamma, mark_gamma, "variogram", FALSE),
    list(lima_iota, mark_iota, "shimatani", FALSE)
  )
  for (row in shortcuts) {
    for (local in c(TRUE, FALSE)) {
      curves <- row[[2 - local]](X, "identity", parts = "a", r = r, bw = 0.04)
      case <- list(stat = row[[3]], local = local, normalise = row[[4]])
      expect_close(as.array(curves), dense_case(case, marks[, 1]))
    }
  }
})

test_that("differentiation copes with equal marks", {
  few <- rep_len(c(1, 2, 2, 5), 24)
  for (case in meaningful_cases("differentiation")) {
    curves <- case_curves(case, with_marks(X, few), r = r, bw = 0.04)
    expect_close(as.array(curves), dense_case(case, few))
  }
})

test_that("a combination without meaning says why, and what to use", {
  refused <- function(code, pattern) {
    expect_says(code, "limacomp_error_meaningless", pattern)
  }
  refused(mark_gamma(X, "alr", whole = TRUE), "distances.*Use \"clr\"")
  refused(lima(X, "focal", "clr"), "own mark.*mark_cor")
  for (stat in c("shimatani", "schlather", "isham")) {
    refused(lima(X, stat, "clr", normalise = TRUE), "is 0.*\"moran\"")
  }
  no_whole <- setdiff(names(every_statistic), whole_statistics)
  for (stat in every_statistic[no_whole]) {
    refused(mark_cor(X, stat, "clr", whole = TRUE), "basis.*\"variogram\"")
  }
  refused(mark_tau(X, "clr", whole = TRUE, parts = "a"), "`parts` does not")
  refused(mark_tau(X, "clr", whole = TRUE, cross = TRUE), "`cross` does not")
  expect_refusal(
    lima(X, "differentiation", "clr"), "positive.*\"a\".*row 1.*variogram"
  )
  expect_refusal(lima_kappa(X, "clr", normalise = FALSE), "lima_tau")
  expect_refusal(mark_tau(X, "clr", stat = "moran"), "`stat` does not apply")
})

test_that("a user's function must give a finite number for each pair", {
  Y <- with_marks(X, marks[, 1])
  expect_refusal(mark_cor(Y, min), "for 576 pairs.*vectorised")
  expect_refusal(mark_cor(Y, paste), "character.*vectorised")
  expect_refusal(mark_cor(Y, function(a, b) 1 / (a - b)), "Inf for a = ")
  expect_refusal(mark_cor(Y, function(a, b) stop("{50%s}")), "failed: \\{50%s")
  expect_close(mark_cor(Y, `>`, r = r, bw = 0.04)$est, rep(0.5, 4))
  large <- random_pattern(5001, 1)
  expect_refusal(mark_cor(large, pmin, r = 0, bw = 0.01), "5,000 points")
})
