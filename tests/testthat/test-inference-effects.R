# z at each distance and component, from a list of curve sets.
dense_effects <- function(sets) {
  do.call(rbind, Map(function(set, name) {
    simulated <- set$funcs[, -1, drop = FALSE]
    z <- (set$funcs[, 1] - rowMeans(simulated)) / apply(simulated, 1, sd)
    data.frame(z = z, r_peak = set$r, leading = name)
  }, sets, names(sets)))
}

test_that("z is the furthest from the simulated curves, in their sd", {
  X <- field_pattern(60, c("a", "b", "c"))
  furthest <- list(two.sided = abs, less = `-`, greater = identity)
  for (f in list(lima_gamma, mark_gamma)) {
    curves <- f(X, "identity", r = 1:6 / 20, bw = 0.05)
    point <- if (inherits(curves, "limacomp_local")) 9
    for (alternative in names(furthest)) {
      for (nsim in list(39, c(19, 59), "auto")) {
        test <- envelope_test(
          curves, nsim, alternative = alternative, points = point, seed = 1
        )
        all <- dense_effects(as_curve_set(test))
        expect_equal(
          as.data.frame(test)[names(all)],
          all[which.max(furthest[[alternative]](all$z)), ], ignore_attr = TRUE
        )
      }
    }
  }
})

test_that("tests of single parts lead with themselves", {
  curves <- lima_gamma(random_pattern(), "clr")
  apart <- as.data.frame(envelope_test(curves, 39, combine = FALSE, seed = 1))
  joined <- as.data.frame(envelope_test(curves, 39, seed = 1))
  expect_named(joined, c(
    "point", "component", "p", "p_adjusted", "significant", "z", "r_peak",
    "leading", "nsim", "bound", "quadrant"
  ))
  expect_identical(apart$leading, apart$component)
  strongest <- apart[order(apart$point, -abs(apart$z))[1:30 * 3 - 2], ]
  effects <- c("z", "r_peak", "leading")
  expect_equal(joined[effects], strongest[effects], ignore_attr = TRUE)
})

test_that("where all simulated curves tie there is no z", {
  X <- with_marks(random_pattern(), rep(0.1, 30))
  table <- as.data.frame(envelope_test(lima_tau(X), 19, seed = 1))
  expect_true(all(is.na(table[c("z", "r_peak", "leading")])))
})
