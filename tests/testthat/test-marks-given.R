zoned_sites <- function(n = 80, seed = 1) {
  withr::local_seed(seed)
  sites <- data.frame(x = runif(n), y = runif(n), depth = rexp(n))
  sites$zone <- c("west", "middle", "east")[ceiling(3 * sites$x)]
  sites$a <- 5 + 2 * (sites$zone == "west") + sites$depth + rnorm(n)
  sites$b <- 5 + sites$y + rnorm(n)
  sites
}

sites_pattern <- function(sites, marks = c("a", "zone", "depth"), ...) {
  quiet_pattern(sites, marks = marks, window = spatstat.geom::square(1), ...)
}

lm_marks <- function(values, formula, sites) {
  sites$values <- values
  unname(resid(lm(update(formula, values ~ .), sites))) + mean(values)
}

test_that("the variogram given covariates is gstat's residual variogram", {
  skip_if_not_installed("gstat")
  sites <- zoned_sites()
  breaks <- 0:5 / 10
  theirs <- gstat::variogram(
    a ~ zone + log(depth), ~ x + y, sites, boundaries = breaks
  )
  ours <- mark_gamma(
    sites_pattern(sites), given = ~ zone + log(depth), breaks = breaks
  )
  expect_equal(ours$est, theirs$gamma)
  fit <- summary(lm(a ~ zone + log(depth), sites))
  expect_equal(summary(ours)$explained, c(a = fit$r.squared))
  expect_match(printed(ours), "Given ~zone + log(depth), which", fixed = TRUE)
})

test_that("local curves and their tests see the residuals as the marks", {
  sites <- zoned_sites()
  ours <- lima_tau(sites_pattern(sites, "a"), given = ~ zone + y, data = sites)
  sites$a <- lm_marks(sites$a, ~ zone + y, sites)
  plain <- lima_tau(sites_pattern(sites, "a"))
  expect_equal(ours$values, plain$values)
  expect_equal(quick_test(ours)$results, quick_test(plain)$results)
})

test_that("each component has its own share, also out of its list", {
  sites <- zoned_sites()
  X <- sites_pattern(sites, c("a", "b", "depth"))
  curves <- mark_gamma(X, "identity", given = ~depth)
  shares <- cor(sites$depth, sites[c("a", "b")])[1, ]^2
  expect_equal(summary(curves)$explained, shares)
  expect_equal(summary(curves$b)$explained, shares["b"])
  expect_s3_class(quick_test(curves), "limacomp_test")
})

test_that("each sample has its own fit, even with one level of a factor", {
  sites <- zoned_sites(120)
  sites$plot <- ifelse(sites$zone == "west", "one", "two")
  one <- sites$plot == "one"
  curves <- function(sites, marks, ...) {
    X <- sites_pattern(sites, marks, sample = "plot")
    as.array(mark_tau(X, breaks = 0:3 / 10, ...), by = "sample")
  }
  left <- sites
  left$a[one] <- lm_marks(sites$a[one], ~depth, sites[one, ])
  left$a[!one] <- lm_marks(sites$a[!one], ~ zone * depth, sites[!one, ])
  expected <- curves(left, "a")
  given <- ~ zone * depth
  expect_equal(curves(sites, c("a", "zone", "depth"), given = given), expected)
  expect_equal(curves(sites, "a", given = given, data = sites), expected)
})

test_that("a function as null has `given` applied to each simulation", {
  sites <- zoned_sites()
  curves <- mark_gamma(sites_pattern(sites), given = ~ zone + depth)
  shifted <- function(X) X$marks$a + rnorm(1) * X$marks$depth
  set <- as_curve_set(envelope_test(curves, 19, null = shifted, seed = 1))
  expect_equal(unname(set$funcs), matrix(curves$est, 129, 20))
})

test_that("covariates that cannot be used are refused", {
  sites <- zoned_sites()
  sites$zone[3] <- NA
  run <- function(...) mark_gamma(sites_pattern(sites), ...)
  expect_refusal(run(given = ~ zone + depth), "row 3.*Fill it in.*unknown")
  expect_refusal(run(given = "zone"), "`given` must be a one-sided formula")
  expect_refusal(run(data = sites), "no use without `given`")
  both <- composition("identity", columns = c("a", "depth"))
  expect_refusal(run(both, given = ~depth), "a mark that the curves use")
  expect_refusal(run(both, given = ~height), "Give others in `data`")
})

test_that("a screen given covariates is that of the residuals", {
  skip_if_not_installed("Matrix")
  sites <- zoned_sites(200)
  X <- sites_pattern(sites, c("zone", "depth"))
  withr::local_seed(2)
  counts <- cbind(
    rare = rbinom(200, 1, 0.02), small = rpois(200, 2), large = 1e6 + sites$a
  )
  given <- ~ zone + depth
  left <- apply(counts, 2, lm_marks, given, sites)
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  for (stat in c("variogram", "moran")) {
    ours <- quiet_screen(X, sparse, stat = stat, given = given)
    plain <- quiet_screen(X, left, stat = stat, strata = "zone")
    expect_equal(ours$obs, plain$obs)
    expect_equal(ours$results, plain$results)
  }
  shares <- 1 - apply(left, 2, var) / apply(counts, 2, var)
  expect_equal(summary(ours)$explained, shares)
})

test_that("a screen leaves out its covariates, and what they explain in full", {
  sites <- zoned_sites()
  sites$twice <- 2 * sites$depth
  X <- sites_pattern(sites, c("a", "twice", "depth"))
  table <- screen_table(X, given = ~depth)
  expect_equal(table$feature, c("a", "twice"))
  expect_equal(is.na(table$p), c(FALSE, TRUE))
  expect_equal(screen_table(X, given = ~1), screen_table(X))
})

test_that("strata from a formula cross factors and fifths of numbers", {
  sites <- zoned_sites(100)
  fifths <- cut(sites$depth, quantile(sites$depth, 0:5 / 5) + c(-1, rep(0, 5)))
  strata <- interaction(sites$zone, fifths)
  X <- sites_pattern(sites)
  curves <- mark_gamma(X, "identity", parts = "a") |> suppressMessages()
  expect_equal(
    quick_test(curves, strata = ~ zone + depth)$lo,
    quick_test(curves, strata = strata)$lo
  )
  expect_equal(
    screen_table(X, strata = ~ zone + depth),
    screen_table(sites_pattern(sites, "a"), strata = strata)
  )
  expect_refusal(quick_test(curves, strata = ~a), "a mark that the curves use")
})

test_that("counts move only within the levels that are given", {
  sites <- zoned_sites()
  sites$a <- round(abs(sites$a))
  curves <- mark_gamma(sites_pattern(sites), given = ~ zone + depth)
  test <- quick_test(curves)
  expect_equal(test$lo, quick_test(curves, strata = "zone")$lo)
  expect_match(printed(test), "within 3 strata")
})

test_that("a table in another order than the points is refused", {
  sites <- zoned_sites()
  sites$plot <- c("u", "v")
  run <- function(X, data) {
    curves <- mark_gamma(X, given = ~depth, data = data, rmax = 0.4)
    unname(summary(curves)$explained)
  }
  X <- sites_pattern(sites, "a")
  expect_equal(run(X, sites), cor(sites$a, sites$depth)^2)
  expect_refusal(run(X, sites[order(sites$depth), ]), "not in the order")
  study <- sites_pattern(sites, "a", sample = "plot")
  by_sample <- sites[order(sites$plot), ]
  expect_refusal(run(study, by_sample), "not in the order.*point")
  moved <- lapply(study, spatstat.geom::shift, c(1, 1))
  expect_refusal(run(moved, sites), "sample after sample")
  expect_equal(run(moved, by_sample), run(study, sites))
  sites$zone[3] <- ""
  expect_refusal(mark_gamma(X, given = ~zone, data = sites), "missing.*row 3")
})
