arms <- data.frame(image = 1:13, arm = rep(c("a", "b"), c(7, 6)))

test_that("one tiny image does not take the distances out of a comparison", {
  patterns <- withr::with_seed(1, lapply(1:13, function(i) {
    X <- scatter_in(80)
    marked(X, stats::rnorm(80) + 6 * (i > 7) * X$x)
  }))
  compare <- function(x, ..., rmax = 0.4) {
    patterns[[1]] <- spatstat.geom::ppp(x, 0 * x, marks = seq_along(x))
    curves <- mark_gamma(
      patterns, normalise = TRUE, breaks = seq(0, rmax, by = 0.05)
    )
    listen(compare_groups(curves, ..., data = arms, seed = 1))
  }
  tiny <- c(0, 0.33, 1)
  kept <- compare(tiny, "arm")
  expect_match(kept$warning, "fewer than 10 points: \"1\"")
  for (heard in list(kept, compare(tiny, ~arm, min_points = 0))) {
    expect_match(heard$message[1], "most of its distances .*\"1\"")
    expect_no_match(printed(heard$value), "no curve")
    expect_match(printed(heard$value), "a [(]6[)].* of 12 subjects")
    expect_true(as.data.frame(heard$value)$significant)
    expect_false(anyNA(heard$value$lo))
  }
  expect_match(compare(tiny, ~arm)$message[1], "fewer than 10 points: \"1\"")
  gappy <- compare(c(0, 0.02, 0.14), "arm", min_points = 0, rmax = 0.15)
  expect_length(gappy$warning, 0)
  expect_match(printed(gappy$value), "of \"1\" leave 2 of the 3 distances")
})

test_that("min_points counts each category, and B:A counts once", {
  patterns <- withr::with_seed(1, lapply(1:13, function(i) {
    rare <- if (i == 2) 9 else 10
    marked(scatter_in(70), factor(rep(1:3, c(30, 40 - rare, rare)), 1:3, 1:3))
  }))
  curves <- mark_kappa(patterns, cross = TRUE, breaks = 0:2 / 5)
  for (group in list(~arm, "arm")) {
    comparison <- suppressMessages(
      compare_groups(curves, group, data = arms, min_points = 10)
    )
    table <- as.data.frame(comparison)
    expect_identical(table$subjects, 13L - grepl("3", table$component))
    once <- c(1:3, 5:6, 9)
    expect_identical(table$p_adjusted[once], p.adjust(table$p[once], "BH"))
    expect_identical(table$p_adjusted[c(4, 7, 8)], table$p_adjusted[c(2, 3, 6)])
    expect_match(printed(comparison), "of 6 tests")
  }
})

test_that("a curve that all subjects share keeps p = 1 and does not count", {
  study <- withr::with_seed(1, grouped_study(c(a = 7, c = 6), each = 1))
  patterns <- lapply(study$X, function(X) marked(X, cbind(X$marks[1], b = 0.3)))
  curves <- mark_tau(patterns, "identity", breaks = 0:2 / 5)
  for (group in list(~arm, "arm")) {
    table <- as.data.frame(compare_groups(curves, group, data = arms))
    expect_identical(table$p_adjusted, c(table$p[1], 1))
  }
})
