# A simulated curve is the estimator applied to the relabelled pattern.

r <- c(0.1, 0.2, 0.35)
kinds <- rep(c("oak", "ash"), 8)

# Each moves every mark, and keeps it within its kind.
permutations <- cbind(c(3:16, 1:2), c(15:16, 1:14), c(7:16, 1:6))

expect_relabelled <- function(case, X, ..., point = 5) {
  estimate <- function(X) case_curves(case, X, ..., r = r, bw = 0.1)
  curves <- estimate(X)
  if (!case$local) point <- NULL
  for (null in c("total", if (case$local) "conditional")) {
    test <- envelope_test(
      curves, null = null, points = point, permutations = permutations,
      alpha = 0.25
    )
    sets <- as_curve_set(test, point)
    if (inherits(sets, "curve_set")) sets <- list(sets)
    simulated <- do.call(rbind, lapply(sets, `[[`, "funcs"))
    permutation <- permutations[, 3]
    if (null == "conditional") {
      permutation <- dense_conditional(permutation, point)
    }
    expected <- as.array(estimate(relabel(X, permutation)))
    if (case$local) expected <- expected[, as.character(point), ]
    info <- toString(c(case, null))
    expect_close(simulated[, 4], expected, info = info)
    # The test itself must have seen the curves that were drawn again.
    expect_close(test$central, rowMeans(simulated), info = info)
  }
}

test_that("it holds for each statistic, by part and across parts", {
  X <- random_pattern(16)
  for (case in meaningful_cases()) {
    expect_relabelled(case, X, "identity", parts = c("a", "b:c"))
  }
})

test_that("it holds for whole compositions", {
  X <- random_pattern(16)
  for (case in meaningful_cases(whole_statistics)) {
    expect_relabelled(case, X, "clr", whole = TRUE)
  }
})

test_that("it holds between types, and from a type to all", {
  X <- random_pattern(16)
  for (case in meaningful_cases()) {
    expect_relabelled(
      case, X, "identity", parts = "a:b",
      types = kinds, from = "oak", to = if (case$normalise) "ash"
    )
  }
})

# With many terms the engine takes the running means from a table of pairs.
test_that("it holds for Schlather's I with few terms and with many", {
  for (parts in c(8, 9, 20)) {
    X <- random_pattern(16, parts)
    d <- spatstat.geom::pairdist(X)
    for (case in meaningful_cases("schlather")) {
      curves <- case_curves(case, X, "clr", whole = TRUE, r = r, bw = 0.1)
      expect_close(as.array(curves), dense_curves(
        d, clr_of(X$marks), stat = "schlather", r = r, bw = 0.1,
        local = case$local, normalise = case$normalise
      ))
    }
    case <- list(stat = "schlather", local = TRUE, normalise = FALSE)
    expect_relabelled(case, X, "clr", whole = TRUE)
    expect_relabelled(
      case, X, "clr", whole = TRUE, types = kinds, from = "oak", to = "ash"
    )
    expect_relabelled(case, X, "clr", whole = TRUE, types = kinds, to = "oak")
  }
})

test_that("drawn permutations keep marks within their type", {
  X <- with_marks(random_pattern(16), ifelse(kinds == "oak", 2, 7))
  curves <- mark_tau(X, types = kinds, r = r, bw = 0.1)
  expect_warning(test <- envelope_test(curves, 19, seed = 1), "never reject")
  expect_close(as_curve_set(test)$funcs, rep(curves$est, 20))
})
