X <- random_pattern(10, 4)
logs <- log(unname(as.matrix(X$marks)))
partition <- rbind(c(1, -1, 1, -1), c(1, 0, -1, 0), c(0, -1, 0, 1))

ilr <- function(basis) mark_coordinates(X, composition("ilr", basis = basis))

test_that("the pivot basis sets each part against the later ones", {
  expected <- sapply(1:3, function(j) {
    later <- rowMeans(logs[, -(1:j), drop = FALSE])
    sqrt((4 - j) / (5 - j)) * (logs[, j] - later)
  })
  expect_close(ilr("pivot"), expected)
})

test_that("the Helmert basis serves ilr and both isometric alpha methods", {
  helmert <- sapply(1:3, function(j) {
    c(rep(1, j), -j, rep(0, 3 - j)) / sqrt(j * (j + 1))
  })
  expect_close(ilr("helmert"), logs %*% helmert)
  powers <- as.matrix(X$marks / rowSums(X$marks))^0.3
  alpha <- function(method) {
    mark_coordinates(X, composition(method, basis = "helmert", alpha = 0.3))
  }
  closed <- powers / rowSums(powers)
  expect_close(alpha("alpha"), (4 * closed - 1) %*% helmert / 0.3)
  expect_close(alpha("isometric_alpha"), powers %*% helmert / 0.3)
})

test_that("a partition gives its balances, with its rows in any order", {
  expected <- cbind(
    rowMeans(logs[, c(1, 3)]) - rowMeans(logs[, c(2, 4)]),
    (logs[, 1] - logs[, 3]) / sqrt(2), (logs[, 4] - logs[, 2]) / sqrt(2)
  )
  expect_close(ilr(partition), expected)
  expect_close(ilr(partition[3:1, ]), expected[, 3:1])
})

test_that("a partition's names find the parts and name the balances", {
  named <- partition[, 4:1]
  dimnames(named) <- list(c("odd", "", "even"), c("d", "c", "b", "a"))
  expect_close(ilr(named), ilr(partition))
  expect_identical(colnames(ilr(named)), c("odd", "ilr2", "even"))
  table <- as.data.frame(named, row.names = c("u", "v", "w"))
  expect_close(ilr(table), ilr(partition))
  colnames(named)[1] <- "e"
  expect_refusal(ilr(named), "\"e\", which is not among the parts")
})

test_that("a matrix that is no sequential binary partition is refused", {
  refused <- function(basis, pattern) {
    expect_says(ilr(basis), "limacomp_error_basis", pattern)
  }
  refused(2 * partition, "only 1, -1 and 0")
  refused(replace(partition, 1, NA), "only 1, -1 and 0")
  refused(t(partition), "4 rows and 3 columns")
  refused(rbind(partition[1:2, ], c(0, 1, 0, 1)), "row 3 needs both")
  refused(rbind(partition[1:2, ], c(0, 1, -1, 0)), "row 3 does not split")
  refused(partition[c(1, 2, 2), ], "row 3 does not split")
  refused(rbind(c(1, -1, -1, 0), c(0, 1, -1, 0), c(0, 0, 1, -1)), "row 1")
  small <- rbind(c(1, 1, -1), c(1, -1, 0))
  refused(small, "3 columns, for 4 parts")
  expect_refusal(
    mark_gamma(X, composition("ilr", basis = small), whole = TRUE), "4 parts"
  )
  expect_refusal(ilr("Helmert"), "Did you mean \"helmert\"")
})
