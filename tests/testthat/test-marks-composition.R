X <- random_pattern(20, 4)
parts <- unname(as.matrix(X$marks))

test_that("coordinates have their documented names", {
  names <- function(method) colnames(mark_coordinates(X, method))
  for (method in c("clr", "centred_alpha", "identity")) {
    expect_identical(names(method), c("a", "b", "c", "d"))
  }
  expect_identical(names("alr"), c("a/d", "b/d", "c/d"))
  expect_identical(names("lr"), c("a/b", "a/c", "a/d", "b/c", "b/d", "c/d"))
  expect_identical(names("ilr"), paste0("ilr", 1:3))
  expect_identical(names("alpha"), paste0("alpha", 1:3))
  expect_identical(names("isometric_alpha"), paste0("alpha", 1:3))
})

test_that("identity leaves the columns as they are", {
  negative <- with_marks(X, -X$marks)
  expect_identical(unname(mark_coordinates(negative, "identity")), -parts)
})

test_that("alr divides by the reference, given by name or position", {
  for (reference in list("b", 2)) {
    values <- mark_coordinates(X, composition("alr", reference = reference))
    expect_close(values, log(parts[, -2] / parts[, 2]))
    expect_identical(colnames(values), c("a/b", "c/b", "d/b"))
  }
  expect_refusal(
    mark_coordinates(X, composition("alr", reference = 7)), "`reference`.*\"d\""
  )
})

test_that("`columns` picks parts, and as a list sums them", {
  for (columns in list(c("d", "a"), c(4, 1))) {
    values <- mark_coordinates(X, composition(columns = columns))
    expect_close(values, clr_of(parts[, c(4, 1)]))
  }
  groups <- composition(columns = list(fine = c("a", "c"), coarse = 4))
  values <- mark_coordinates(X, groups)
  expect_close(values, clr_of(cbind(parts[, 1] + parts[, 3], parts[, 4])))
  expect_identical(colnames(values), c("fine", "coarse"))
  expect_output(print(mark_gamma(X, groups)), "fine = a \\+ c")

  pick <- function(columns) mark_coordinates(X, composition(columns = columns))
  expect_refusal(pick(c("a", "B")), "`columns`.*Did you mean \"b\"")
  expect_refusal(pick(c(1, 5)), "numbered 1 to 4")
  expect_refusal(pick(list(u = 1:2, v = 2:3)), "\"b\" twice")
  expect_refusal(pick(list(1, 2)), "distinct name")
  expect_refusal(pick("a"), "at least 2 parts")
})

test_that("the total is the weighted log of the row sum or of a column", {
  total <- function(...) mark_coordinates(X, composition(...))
  size <- log(rowSums(parts))
  beta <- sum(apply(clr_of(parts), 2, var)) / var(size)
  expect_close(total(total = TRUE), cbind(clr_of(parts), sqrt(beta) * size))
  for (method in c("ilr", "alr", "lr")) {
    expect_close(total(method, total = TRUE)[, "total"], sqrt(beta) * size)
  }
  expect_close(
    total(total = "d", beta = 4),
    cbind(clr_of(parts[, 1:3]), 2 * log(parts[, 4]))
  )
})

test_that("the total adds its squared distance to the whole variogram", {
  gamma <- function(X, ...) mark_gamma(X, ..., r = 1:3 / 10, bw = 0.1)
  for (method in c("clr", "lr")) {
    both <- gamma(X, composition(method, total = TRUE, beta = 3), whole = TRUE)
    size <- gamma(with_marks(X, log(rowSums(parts))))
    expect_close(both$est, gamma(X, "clr", whole = TRUE)$est + 3 * size$est)
  }
  expect_output(print(both), "beta = 3")
})

test_that("a total that is constant, not positive or missing is caught", {
  shares <- with_marks(X, round(X$marks / rowSums(parts), 3))
  expect_refusal(
    mark_coordinates(shares, composition(total = TRUE)), "hardly varies.*beta"
  )
  by_d <- composition(total = "d")
  X$marks$d[3] <- 0
  expect_refusal(mark_coordinates(X, by_d), "positive.*\"d\" is 0 in row 3")
  X$marks$d[3] <- NA
  expect_one_warning(mark_coordinates(X, by_d), "limacomp_warning", "row 3")
  expect_refusal(composition(total = 4), "`total`.*column's name")
})

test_that("two compositions are closed apart, and can be crossed", {
  both <- list(
    tree = composition(columns = 1:2), soil = composition("alr", columns = 3:4)
  )
  values <- mark_coordinates(X, both)
  expect_identical(colnames(values), c("tree.a", "tree.b", "soil.c/d"))
  tree <- clr_of(parts[, 1:2])
  soil <- log(parts[, 3] / parts[, 4])
  expect_close(values, cbind(tree, soil))
  curves <- lima_iota(X, both, parts = "soil.c/d:tree.b", r = 0.2, bw = 0.1)
  expect_close(as.array(curves), dense_curves(
    spatstat.geom::pairdist(X), soil, tree[, 2], "shimatani", 0.2, 0.1,
    local = TRUE
  ))

  X$marks$a[2] <- X$marks$d[5] <- NA
  expect_one_warning(
    mark_coordinates(X, both), "limacomp_warning_missing", "2 of 20.*rows 2, 5"
  )
  expect_refusal(mark_coordinates(X, unname(both)), "distinct name")
  expect_refusal(
    mark_coordinates(X, list(a = functional())), "only compositions"
  )
})

test_that("the summary has the centre, variation and total variance", {
  variation <- outer(1:4, 1:4, Vectorize(function(j, l) {
    var(log(parts[, j] / parts[, l]))
  }))
  centre <- exp(colMeans(log(parts)))
  for (method in c("clr", "alr", "ilr")) {
    summary <- composition_summary(X, method)
    expect_close(summary$centre, centre / sum(centre))
    expect_close(summary$variation, variation)
    expect_close(summary$total_variance, sum(variation) / 8)
  }
  expect_named(summary$centre, names(X$marks))
  expect_identical(rownames(summary$variation), names(X$marks))
  expect_output(print(summary), "4 parts\n\nCentre.*Total variance")
  expect_refusal(composition_summary(X, "identity"), "one composition")
})

test_that("under an alpha method the centre is the Frechet mean", {
  X$marks$a[1] <- parts[1, 1] <- 0
  centre <- colMeans(parts^0.25 / rowSums(parts^0.25))^4
  for (method in c("alpha", "centred_alpha", "isometric_alpha")) {
    spec <- composition(method, alpha = 0.25)
    summary <- composition_summary(X, spec)
    expect_close(summary$centre, centre / sum(centre))
    expect_close(
      summary$total_variance, sum(apply(mark_coordinates(X, spec), 2, var))
    )
  }
})

test_that("arguments out of range or without effect are refused", {
  expect_refusal(composition("crl"), "`method`.*Did you mean \"clr\"")
  expect_refusal(composition("alpha", alpha = 0), "`alpha`.*above 0")
  expect_refusal(composition("alpha", alpha = 1.5), "`alpha`.*at most 1")
  expect_refusal(composition(total = TRUE, beta = -1), "`beta`.*above 0")
  expect_refusal(composition(beta = 1), "`beta`.*no effect.*total = TRUE")
  expect_refusal(composition(reference = 1), "`reference`.*no effect.*alr")
  expect_refusal(composition(limit = 0.1), "`limit`.*multiplicative")
  expect_refusal(composition("identity", zeros = "drop"), "`zeros`.*no effect")
  expect_refusal(composition(zeroes = "drop"), "Did you mean \"zeros\"")
})

test_that("a setting that the method has no use for gives a warning", {
  ignored <- "limacomp_warning_ignored"
  expect_one_warning(
    composition("clr", alpha = 0.2, basis = "helmert"), ignored,
    "`alpha` and `basis` have no effect"
  )
  expect_one_warning(composition("ilr", alpha = 0.5), ignored, "^`alpha` has")
  expect_one_warning(
    composition("centred_alpha", basis = "pivot"), ignored, "^`basis` has"
  )
  expect_silent(composition("alpha", alpha = 0.2, basis = "helmert"))
  expect_one_warning(
    mark_gamma(random_pattern(40, 1), bw = 1, kernel = "cumulative"), ignored,
    "`bw` has no effect"
  )
})
