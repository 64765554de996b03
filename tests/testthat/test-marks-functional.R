times <- c(0, 1, 2.5, 7)

curve_pattern <- function(X = scatter_in(16)) {
  marked(X, positive_columns(spatstat.geom::npoints(X), paste0("t", 1:4)))
}

# The real mark's curves at each t, integrated over the trapezoids between them.
dense_integral <- function(d, values, t, normalise = FALSE, ...) {
  at <- lapply(seq_along(t), function(j) {
    dense_curves(d, values[, j], normalise = normalise, ...)
  })
  area <- function(j) (t[j + 1] - t[j]) * (at[[j]] + at[[j + 1]]) / 2
  integral <- Reduce(`+`, lapply(seq_along(t[-1]), area))
  if (normalise) integral / diff(range(t)) else integral
}

# Every statistic with every scope and normalisation that it has.
curve_cases <- function() {
  cases <- expand.grid(
    stat = c(names(statistics), "own"), local = c(FALSE, TRUE),
    normalise = c(FALSE, TRUE), stringsAsFactors = FALSE
  )
  unscaled <- cases$stat %in% c("shimatani", "schlather", "isham")
  none <- cases$local & (cases$stat == "focal" | (unscaled & cases$normalise))
  lapply(which(!none), function(i) {
    case <- as.list(cases[i, ])
    if (case$stat == "own") case$stat <- function(a, b) a * sqrt(b)
    c(case, info = paste(cases[i, ], collapse = " "))
  })
}

case_curves <- function(case, X, ...) {
  (if (case$local) lima else mark_cor)(
    X, case$stat, functional(times), normalise = case$normalise,
    r = c(0.2, 0.4), bw = 0.1, ...
  )
}

case_formula <- function(case, d, values, ...) {
  dense_integral(
    d, values, times, case$normalise, stat = case$stat, local = case$local,
    r = c(0.2, 0.4), bw = 0.1, ...
  )
}

# The test of `case` at point 3, against the formula on relabelled patterns.
expect_case_test <- function(case, curves, formula, null, permutations) {
  test <- envelope_test(
    curves, alpha = 0.2, null = null, permutations = permutations,
    points = if (case$local) 3
  )
  expected <- relabelled_curves(
    function(order) cbind(formula(order))[, if (case$local) 3 else 1],
    permutations, fixed = if (null == "conditional") 3
  )
  info <- paste(case$info, null)
  expect_close(as_curve_set(test)$funcs, expected, info = info)
  expect_equal(as.data.frame(test)$p, dense_erl(expected)$p, info = info)
}

test_that("every statistic is the trapezoid integral over uneven t", {
  withr::local_seed(1)
  X <- curve_pattern()
  d <- spatstat_distances(X)
  values <- marks_of(X)
  permutations <- replicate(4, sample(16))
  for (case in curve_cases()) {
    curves <- case_curves(case, X)
    formula <- function(order) case_formula(case, d, values[order, ])
    expect_curves(curves, formula(1:16), info = case$info)
    for (null in c("total", if (case$local) "conditional")) {
      expect_case_test(case, curves, formula, null, permutations)
    }
  }
})

test_that("curves as marks combine with networks, intensity and edges", {
  withr::local_seed(2)
  spaces <- list(
    Ang = scatter_on(16, street_grid(3)),
    isotropic = scatter_in(16, window_shapes()$holed),
    translate = scatter_in(16, window_shapes()$mask)
  )
  permutations <- replicate(4, sample(16))
  lambda <- runif(16, 1, 5)
  chosen <- function(case) grepl("vario.* TRUE$|schlather.* FALSE$", case$info)
  for (correction in names(spaces)) {
    X <- curve_pattern(spaces[[correction]])
    d <- spatstat_distances(X)
    values <- marks_of(X)
    edge <- spatstat_edge(X, correction)
    for (case in Filter(chosen, curve_cases())) {
      curves <- case_curves(case, X, correction = correction, lambda = lambda)
      formula <- function(order) {
        case_formula(case, d, values[order, ], edge = edge, lambda = lambda)
      }
      null <- if (case$local) "conditional" else "total"
      expect_case_test(case, curves, formula, null, permutations)
    }
  }
})

test_that("a function constant in t gives the real mark's normalised curve", {
  withr::local_seed(3)
  real <- marked(scatter_in(25))
  flat <- marked(real, as.data.frame(replicate(4, real$marks)))
  for (f in list(mark_kappa, lima_kappa, mark_K, mark_L)) {
    expect_curves(f(flat, transform = functional(times)), as.array(f(real)))
  }
  expect_curves(
    mark_nn(flat, "variogram", functional(times), k = 1:2),
    7 * as.array(mark_nn(real, "variogram", k = 1:2))
  )
})

test_that("dates and times count in days, and t is 1, 2, ... by default", {
  withr::local_seed(4)
  X <- curve_pattern()
  gamma <- function(t) as.array(mark_gamma(X, functional(t), rmax = 0.5))
  days <- c(0, 1, 3, 40)
  noons <- as.POSIXct("2020-02-27 12:00", tz = "UTC") + 86400 * days
  expect_close(gamma(as.Date("2020-02-27") + days), gamma(days))
  expect_close(gamma(noons), gamma(days))
  expect_close(gamma(as.POSIXlt(noons)), gamma(days))
  expect_close(gamma(NULL), gamma(1:4))
})

test_that("gaps leave a point out, or are filled linearly in t", {
  withr::local_seed(5)
  X <- curve_pattern()
  X$marks[2, ] <- c(1, NA, 6, NA)
  X$marks[5, ] <- c(NA, NA, 2, NA)
  expect_says(
    dropped <- lima_tau(X, functional(times), rmax = 0.5),
    "limacomp_warning_missing", "2 of 16"
  )
  expect_equal(summary(dropped)$points, setdiff(1:16, c(2, 5)))

  filling <- functional(times, missing = "interpolate")
  expect_says(
    filled <- lima_tau(X, filling, rmax = 0.5),
    "limacomp_warning_missing", "1 of 16"
  )
  X$marks[2, ] <- c(1, 3, 6, 6)
  complete <- lima_tau(X[-5], functional(times), rmax = 0.5)
  expect_curves(filled, as.array(complete))
  expect_match(printed(filled), "2 values at 1 point interpolated")
})

test_that("a t whose normaliser is zero loses its weight", {
  withr::local_seed(6)
  X <- curve_pattern()
  X$marks$t2 <- 5
  for (f in list(mark_gamma, lima_gamma)) {
    gamma <- function(X, ...) f(X, ..., normalise = TRUE, r = 0.3, bw = 0.1)
    at <- function(t) as.array(gamma(marked(X, X$marks[[t]])))
    expect_says(
      curves <- gamma(X, functional(times)), "limacomp_warning_normaliser",
      "1 value of t"
    )
    expect_curves(curves, (0.5 * at(1) + 3 * at(3) + 2.25 * at(4)) / 5.75)
    expect_true(all(as.data.frame(curves)$theo == 1))
  }
})

test_that("the surface is the real mark's curve at each t", {
  withr::local_seed(7)
  X <- curve_pattern()
  days <- as.Date("2021-05-01") + c(0, 1, 3, 9)
  for (f in list(mark_kappa, mark_gamma, mark_L, lima_gamma, lima_kappa)) {
    curves <- f(X, transform = functional(days), rmax = 0.5)
    point <- if (inherits(curves, "limacomp_local")) 6
    surface <- mark_surface(curves, point)
    expect_named(surface, c("r", "t", "value", "theo"))
    expect_identical(unique(surface$t), days)
    real <- as_fv(f(marked(X, X$marks$t3), rmax = 0.5), point)
    slice <- surface[surface$t == days[3], ]
    expect_identical(slice$r, real$r)
    expect_close(slice$value, real$est)
    expect_close(slice$theo, real$theo)
  }
  test <- envelope_test(curves, 19, points = 6, seed = 1)
  expect_identical(mark_surface(test), surface)
})

test_that("what does not fit a curve is refused", {
  withr::local_seed(8)
  X <- curve_pattern()
  refused <- function(code, words) expect_says(code, "limacomp_error", words)
  refused(functional(c(1, 3, 2)), "increasing")
  refused(functional(c(1, NA)), "finite")
  refused(functional(c("2020-01-01", "2020-01-02")), "as.Date")
  refused(functional(missing = "interpolat"), "Did you mean")
  refused(lima(X, transform = functional(1:3)), "4 columns and 3 values")
  refused(lima_tau(X, functional(), whole = TRUE), "one curve")
  refused(lima_tau(X, t = times), "functional\\(t = \\)")
  refused(mark_surface(mark_tau(X, "clr", rmax = 0.5)), "not curves")
  refused(mark_surface(lima_tau(X, functional(), rmax = 0.5)), "`point`")
})
