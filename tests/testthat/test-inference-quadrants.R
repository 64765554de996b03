# From the distances alone, for classes of width 0.15.
dense_quadrants <- function(X, a, b, r_peak) {
  d <- spatstat_distances(X)
  near <- abs(d - r_peak) < 0.075 & !diag(nrow(d))
  side <- function(is_high) ifelse(is_high, "high", "low")
  around <- drop(near %*% b) / rowSums(near)
  names <- paste(side(a > mean(a)), side(around > mean(b)), sep = "-")
  replace(names, is.na(r_peak), NA)
}

moran_test <- function(X, ..., parts = c("a", "b:c")) {
  curves <- lima(
    X, "moran", "identity", parts = parts, breaks = 0:3 * 0.15, threads = 1
  )
  envelope_test(curves, 39, seed = 1, threads = 1, ...)
}

test_that("a quadrant sets the point and its neighbours against their means", {
  X <- random_pattern(60)
  table <- as.data.frame(moran_test(X, combine = FALSE))
  expect_identical(names(table)[ncol(table)], "quadrant")
  expect_setequal(table$quadrant, quadrant_names)
  for (pair in list(c("a", "a"), c("b", "c"))) {
    own <- table[table$component == paste(unique(pair), collapse = ":"), ]
    expect_identical(own$quadrant, dense_quadrants(
      X, X$marks[[pair[1]]], X$marks[[pair[2]]], own$r_peak
    ))
  }
  some <- moran_test(X, combine = FALSE, points = c(9, 2))$results
  expect_identical(some$quadrant, table$quadrant[c(17, 18, 3, 4)])
})

test_that("each sample has its own means", {
  study <- list(p = random_pattern(40), q = random_pattern(30, seed = 2))
  study$q$marks <- study$q$marks + 100
  table <- as.data.frame(moran_test(study, parts = "a"))
  for (name in names(study)) {
    own <- table[table$sample == name, ]
    a <- study[[name]]$marks$a
    expect_identical(
      own$quadrant, dense_quadrants(study[[name]], a, a, own$r_peak)
    )
  }
})

test_that("several components at once, and saved tests, have none", {
  X <- random_pattern(30)
  whole <- envelope_test(lima_gamma(X, "clr", whole = TRUE), 19, seed = 1)
  for (test in list(moran_test(X), whole, saved_test())) {
    expect_identical(unique(as.data.frame(test)$quadrant), NA_character_)
  }
})

test_that("around a focal type, neighbours are set against the null's mean", {
  X <- random_pattern(200, 1)
  withr::local_seed(1)
  inside <- X$x < 0.5
  is_beta <- inside & runif(200) < 0.85
  is_t <- !is_beta & runif(200) < ifelse(inside, 0.9, 0.2)
  X$marks <- factor(ifelse(is_beta, "beta", ifelse(is_t, "T", "other")))
  curves <- lima(X, "neighbour", parts = "T", from = "beta", breaks = c(0, 0.2))
  test <- quick_test(curves)
  near <- (spatstat_distances(X) <= 0.2 & !diag(200))[is_beta, ]
  excess <- drop(near %*% (is_t - mean(is_t[!is_beta]) * !is_beta))
  found <- test$results$significant
  expect_gt(sum(found), 5)
  expect_identical(
    test$results$quadrant[found],
    unname(ifelse(excess > 0, "low-high", "low-low"))[found]
  )
  expect_page(plot(test, "quadrant"), "Own mark low, neighbours high")
})
