lone_beta <- function(n = 41) {
  types <- c("beta", rep_len(c("T", "other"), n - 1))
  with_marks(random_pattern(n), factor(types))
}

test_that("a curve that ignores one side of its pair says so", {
  X <- lone_beta()
  warns <- function(code, words) {
    expect_says(code, "limacomp_warning_ignored", words)
  }
  for (verb in list(lima, mark_cor)) {
    warns(verb(X, "neighbour", parts = "beta:T"), "ignores \"beta\".*from =")
  }
  warns(mark_cor(X, "focal", parts = "T:other"), "ignores \"other\"")
  warns(
    lima(random_pattern(), "neighbour", "clr", parts = "a:b"), "\"a\".*`from`"
  )
  warns(lima_tau(X, parts = "other", from = "T"), "is 0 at every point")
  expect_silent(lima(X, "neighbour", parts = "other:T", from = "other"))
})

test_that("a type with one point has no kappa with itself", {
  X <- lone_beta()
  kappa <- function(X) {
    mark_kappa(X, parts = c("beta", "beta:T"), breaks = c(0, 0.5))
  }
  expect_says(curves <- kappa(X), "limacomp_warning_normaliser", "gives NA")
  expect_identical(as.vector(is.na(as.array(curves))), c(TRUE, FALSE))
  # Nor does its 0 enter a pooled curve.
  several <- with_marks(X, replace(X$marks, 2:12, "beta"))
  pooled <- suppressWarnings(kappa(list(a = X, b = several)))
  expect_equal(as.array(pooled)[1], as.array(kappa(several))[1])
})

test_that("a negative normaliser keeps the value, and warns of its sign", {
  X <- random_pattern(80, 2)
  X$marks <- data.frame(a = X$x + 1, b = X$marks$b / 100 - X$x)
  cross <- function(X, verb, stat, ...) {
    as.array(verb(X, stat, "identity", parts = "a:b", breaks = 0:1 / 5, ...))
  }
  warns <- function(code) {
    expect_says(code, "limacomp_warning_normaliser", "sign is reversed")
  }
  warns(value <- cross(X, mark_cor, "shimatani", normalise = TRUE))
  expect_equal(value, cross(X, mark_cor, "shimatani") / cov(X$marks)[1, 2])
  warns(cross(X, lima, "moran", normalise = TRUE))
  warns(cross(X, mark_cor, "product", normalise = TRUE))
  alike <- with_marks(X, abs(X$marks))
  expect_silent(cross(alike, mark_cor, "isham", normalise = TRUE))
  warns(cross(list(p = alike, q = X), mark_cor, "isham", normalise = TRUE))
})

test_that("a column that no curve reads costs no point", {
  X <- random_pattern(40, 4)
  gappy <- X
  gappy$marks$c[1:30] <- NA
  gappy$marks$d <- NA_real_
  both <- list(
    p = composition(columns = c("a", "b")), q = composition(columns = 3:4)
  )
  summed <- composition("identity", columns = list(s = 1:2, c = "c"))
  cases <- list(a = "identity", "a:b" = "identity", p.a = both, s = summed)
  for (part in names(cases)) {
    curve <- function(X) mark_gamma(X, cases[[part]], parts = part)$est
    expect_identical(expect_silent(curve(gappy)), curve(X))
  }
  gappy$marks$d <- 1
  expect_warning(mark_gamma(gappy, "identity", parts = "a:c"), "30 of 40")
  expect_warning(mark_gamma(gappy, "clr", parts = "a"), "30 of 40")
})

test_that("the printout names the columns behind the curves", {
  X <- random_pattern(30, 12)
  all <- paste("Parts:", toString(letters[1:12]))
  expect_match(printed(mark_gamma(X, "clr", whole = TRUE)), all)
  expect_match(printed(mark_gamma(X, "ilr")), all)
  expect_match(printed(mark_gamma(X, "clr", parts = "b")), all)
  expect_no_match(printed(mark_gamma(X, "identity", parts = "b")), "Parts")
})

test_that("a unit with a multiplier reads as a length", {
  X <- random_pattern(30, 1)
  spatstat.geom::unitname(X) <- list("foot", "feet", 924)
  expect_match(printed(mark_gamma(X)), "0.25 units of 924 feet")
})
