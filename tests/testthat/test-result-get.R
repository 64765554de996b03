# GET's test of our curves must be our test.
expect_as_get <- function(test, point = NULL, component = NULL) {
  ours <- as_global_envelope(test, point, component = component)
  theirs <- GET::global_envelope_test(
    as_curve_set(test, point, component = component), nstep = 1,
    type = summary(test)$type,
    alpha = summary(test)$alpha, alternative = summary(test)$alternative
  )
  expect_identical(class(ours), class(theirs))
  expect_equal(attr(ours, "p"), attr(theirs, "p"))
  columns <- function(x) {
    tables <- if (is.data.frame(x)) list(x) else x
    lapply(tables, function(x) as.list(x)[c("r", "obs", "central", "lo", "hi")])
  }
  expect_equal(columns(ours), columns(theirs), tolerance = 1e-10)
}

# Few distinct marks on a grid, so that many simulated values tie.
tied_pattern <- function() {
  withr::local_seed(1)
  marks <- replicate(2, sample(c(0.1, 0.2, 0.7), 36, replace = TRUE))
  spatstat.geom::ppp(
    rep(1:6, 6), rep(1:6, each = 6), c(0, 7), c(0, 7),
    marks = data.frame(a = marks[, 1], b = marks[, 2])
  )
}

test_that("envelopes and curve sets have GET's shape, with or without GET", {
  curves <- lima_gamma(random_pattern(), "clr")
  test <- envelope_test(curves, 39, combine = FALSE, seed = 1)
  envelope <- as_global_envelope(test, 5, component = "b")
  expect_s3_class(envelope, "global_envelope")
  expect_named(envelope, c("r", "obs", "central", "lo", "hi"))
  expect_identical(attr(envelope, "p"), as.data.frame(test)$p[4 * 3 + 2])
  set <- as_curve_set(test, 5, component = "b")
  observed <- as.array(curves)[, "5", "b"]
  expect_identical(set$r, summary(curves)$r[!is.na(observed)])
  expect_close(set$funcs[, "obs"], observed[!is.na(observed)])
  expect_equal(dense_erl(set$funcs)$p, attr(envelope, "p"))
  expect_named(as_curve_set(test, 5), c("a", "b", "c"))
})

test_that("L is tested where no simulated K is negative", {
  X <- random_pattern()
  run <- function(f) {
    envelope_test(f(X, "product", "clr", normalise = FALSE), 39, seed = 1)
  }
  k <- do.call(rbind, lapply(as_curve_set(run(mark_K)), `[[`, "funcs"))
  usable <- rowSums(k < 0) == 0
  expect_false(all(usable))
  test <- run(mark_L)
  l <- do.call(rbind, lapply(as_curve_set(test), `[[`, "funcs"))
  expect_close(l, sqrt(k[usable, ] / pi))
  expect_equal(as.data.frame(test)$p, dense_erl(l)$p)
})

test_that("a curve that was not tested cannot be handed over", {
  X <- spatstat.geom::ppp(c(0, 0.1, 0.2, 1), rep(0.5, 4), marks = diag(4) + 1)
  curves <- lima_gamma(X, "clr", rmax = 0.2, bw = 0.05)
  test <- envelope_test(curves, 19, points = c(1, 4), seed = 1)
  for (convert in list(as_curve_set, as_global_envelope)) {
    expect_error(convert(test, 4), class = "limacomp_error_no_test")
    expect_says(convert(test, 2), "limacomp_error", "not tested")
    expect_says(convert(test), "limacomp_error", "`point`")
    expect_says(convert(test, 1, component = "a"), "limacomp_error", "together")
  }
})

test_that("GET gives our p-values and envelopes, with ties and one-sided", {
  skip_if_not_installed("GET")
  for (X in list(random_pattern(parts = 2), tied_pattern())) {
    local <- lima_tau(X, "identity", r = 1:8 * X$window$xrange[2] / 24)
    global <- mark_gamma(X, "identity", r = summary(local)$r)
    for (alternative in c("two.sided", "less", "greater")) {
      run <- function(x, ...) {
        envelope_test(x, 99, alternative = alternative, seed = 1, ...)
      }
      expect_as_get(run(global))
      expect_as_get(run(global, combine = FALSE, alpha = 0.1), component = "b")
      expect_as_get(run(local, null = "total"), 8)
      expect_as_get(run(local, combine = FALSE, alpha = 0.3), 15, "a")
      expect_as_get(run(global, type = "area"))
      for (point in c(3, 8, 15)) expect_as_get(run(local, type = "area"), point)
    }
  }
})

test_that("GET agrees for K, L, indices, two stages and curves with NA", {
  skip_if_not_installed("GET")
  X <- random_pattern()
  run <- function(x, nsim = 39) envelope_test(x, nsim, seed = 1)
  expect_as_get(run(mark_K(X, "variogram", "clr")))
  expect_as_get(run(mark_nn(X, "variogram", "clr", k = 1:3)))
  expect_as_get(run(mark_nn(X, "variogram", "clr", whole = TRUE)))
  expect_as_get(run(mark_nn(X, "variogram", "clr")))
  expect_as_get(run(mark_L(X, "variogram", "clr")))
  test <- run(lima_gamma(X, "clr", bw = 0.005), c(19, 99))
  for (point in match(1:2, test$stage)) expect_as_get(test, point)
})

test_that("GET prints and plots our envelopes, single and combined", {
  skip_if_not_installed("GET")
  withr::local_pdf(NULL)
  X <- random_pattern(parts = 2)
  names(X$marks) <- c("50% sand", "silt {fine}")
  spatstat.geom::unitname(X) <- c("metre", "metres")
  run <- function(...) {
    envelope_test(lima_gamma(X, "identity"), 39, points = 1, seed = 1, ...)
  }
  apart <- run(combine = FALSE, alternative = "less")
  envelopes <- list(
    as_global_envelope(run()),
    as_global_envelope(apart, component = "50% sand"), as_global_envelope(apart)
  )
  for (envelope in envelopes) {
    expect_s3_class(ggplot2::ggplotGrob(plot(envelope)), "gtable")
    expect_match(printed(envelope), paste0("test.*", attr(envelope, "p")))
  }
})

test_that("GET is given each part's p-value when they are tested apart", {
  curves <- mark_gamma(random_pattern(), "clr")
  test <- envelope_test(curves, 99, combine = FALSE, seed = 1)
  labels <- paste0(c("a", "b", "c"), " (p = ", as.data.frame(test)$p, ")")
  envelope <- as_global_envelope(test)
  expect_identical(attr(envelope, "labels"), labels)
  skip_if_not_installed("GET")
  for (label in labels) expect_match(printed(envelope), label, fixed = TRUE)
  panels <- ggplot2::ggplot_build(plot(envelope))$layout$layout
  expect_true(all(labels %in% unlist(lapply(panels, as.character))))
})
