# Six close points with extreme marks, among others.
planted_curves <- function(f = lima_tau, n = 120, ...) {
  X <- random_pattern(n, 1)
  near <- order((X$x - 0.5)^2 + (X$y - 0.5)^2)[1:6]
  X$marks[near] <- X$marks[near] + 9
  f(X, r = 1:4 / 25, bw = 0.04, ...)
}

# The stages as their rules read, with all curves of a stage ranked at once.
plain_stages <- function(test, stages, stops = TRUE) {
  count <- nrow(test$results)
  p <- rep(1, count)
  open <- rep(TRUE, count)
  for (stage in seq_len(stages)) {
    level <- 20 / (200 * 4^(stage - 1))
    for (at in which(open)) {
      curves <- simulate_again(test, at, stage, 1L)[, , 1]
      curves <- curves[!is.na(curves[, 1]), , drop = FALSE]
      own <- engine_test(curves, test$options$type)$p
      open[at] <- own <= level && stage < stages
      p[at] <- if (open[at]) level else min(own, p[at])
    }
    if (stops && all(p.adjust(p, "BH")[open] <= 0.05)) break
  }
  data.frame(p, bound = open, significant = p.adjust(p, "BH") <= 0.05)
}

test_that("the stages follow their rules, by either measure", {
  for (type in c("area", "erl")) {
    test <- envelope_test(planted_curves(), "auto", type = type, seed = 1)
    table <- as.data.frame(test)
    expect_gt(max(table$nsim), 799)
    expect_true(any(table$bound))
    expect_equal(table[c("p", "bound", "significant")], plain_stages(test, 7))
  }
})

test_that("stopping early gives the discoveries of going on to max_nsim", {
  test <- envelope_test(planted_curves(), "auto", max_nsim = 3e5, seed = 1)
  expect_lt(max(test$results$nsim), 204799)
  full <- plain_stages(test, 6, stops = FALSE)
  expect_identical(test$results$significant, full$significant)
  expect_true(all(full$p <= test$results$p))
})

test_that("max_nsim closes every test, and the undecided are counted", {
  curves <- planted_curves()
  run <- function(...) envelope_test(curves, "auto", seed = 1, ...)
  test <- run(max_nsim = 3199)
  expect_equal(test$results[c("p", "bound")], plain_stages(test, 3)[1:2])
  test <- run(max_nsim = 1000, adjust = "bonferroni")
  undecided <- sum(test$results$nsim == 799 & test$results$p <= 0.025)
  expect_gt(undecided, 0)
  expect_match(printed(test), paste("could still decide", undecided, "tests"))
})

test_that("envelopes come from the first stage that can reach alpha", {
  for (f in list(lima_tau, mark_tau)) {
    curves <- planted_curves(f)
    first <- as.data.frame(envelope_test(curves, "auto", seed = 1))
    point <- if (nrow(first) > 1) which.max(first$z)
    for (case in list(c(0.1, 200), c(0.05, 800), c(0.01, 3200))) {
      test <- envelope_test(curves, "auto", alpha = case[1], seed = 1)
      set <- as_curve_set(test, point)
      expect_equal(ncol(set$funcs), case[2])
      whole <- engine_test(set$funcs, "area", alpha = case[1])
      envelope <- as_global_envelope(test, point)
      expect_equal(as.list(envelope)[band_names], whole[band_names])
      expect_equal(test$results$z[point %||% 1], whole$z)
    }
  }
})

test_that("a point's draws are relabellings that keep its mark and strata", {
  # Each neighbour is alone at its distance, so its mark can be read off.
  X <- spatstat.geom::ppp(0:7, rep(0, 8), c(0, 8), c(-1, 1), marks = 1:8)
  curves <- lima(X, "neighbour", breaks = 0:7 + 0.5)
  test <- envelope_test(curves, "auto", strata = 1:8 > 3, points = 1, seed = 1)
  drawn <- unname(as_curve_set(test)$funcs)
  expect_true(all(apply(drawn[1:2, ], 2, sort) == 2:3))
  expect_true(all(apply(drawn[3:7, ], 2, sort) == 4:8))
  # What a seed draws is part of the saved format.
  pinned <- cbind(c(3, 2, 5, 7, 6, 4, 8), c(2, 3, 4, 8, 6, 7, 5))
  expect_equal(drawn[, 2:3], pinned)
})

test_that("no result depends on threads, SIMD or the other points tested", {
  nulls <- list("conditional", "total", "stationary")
  for (null in nulls) {
    run <- function(...) {
      as.data.frame(envelope_test(
        planted_curves(), "auto", null = null, alpha = 0.005, adjust = "none",
        seed = 1, ...
      ))
    }
    all <- run(threads = 1)
    expect_identical(run(threads = 2), all)
    some <- order(all$p)[c(1, 9, 60)]
    expect_equal(run(points = some), all[some, ], ignore_attr = TRUE)
    expect_equal(withr::with_options(list(limacomp.simd = FALSE), run()), all)
  }
})

test_that("Schlather's curve and a user's statistic go through the stages", {
  for (stat in list("schlather", function(a, b) a * b)) {
    test <- envelope_test(planted_curves(lima, stat = stat), "auto", seed = 1)
    expect_equal(test$results$p, plain_stages(test, 7)$p)
  }
})

test_that("the memory of \"auto\" does not depend on max_nsim", {
  curves <- planted_curves()
  withr::local_options(limacomp.memory = 0.01)
  expect_silent(envelope_test(curves, "auto", max_nsim = Inf, seed = 1))
  expect_refusal(envelope_test(curves, 1e6), 'nsim = "auto"')
})

test_that("the bar names the stage and the tests still open", {
  options <- list(nsim = "auto", max_nsim = 1e6, alpha = 0.05)
  stage <- new_stage(schedule_of(options), 3, 1:1200, options)
  expect_identical(stage$label, "Stage 3, 1,200 tests open")
})

test_that("settings that do not fit \"auto\" are refused", {
  curves <- planted_curves(mark_tau)
  run <- function(...) envelope_test(curves, ...)
  expect_refusal(run("Auto"), '`nsim` must be "auto"')
  expect_refusal(run("auto", max_nsim = 100), "`max_nsim`.*at least 199")
  expect_refusal(run("auto", max_nsim = 800, alpha = 0.001), "at least 3,199")
  expect_refusal(run("auto", permutations = replicate(19, sample(120))), "own")
  expect_refusal(run(type = "rank"), "`type`")
  expect_says(run(19, max_nsim = 500), "limacomp_warning", "no effect")
})
