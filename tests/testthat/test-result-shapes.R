# The shapes of results, on which users' scripts depend.

X <- random_pattern(12, 2)
r <- c(0.2, 0.3, 0.4)
local <- lima_gamma(X, "identity", r = r, bw = 0.1)
global <- mark_gamma(X, "identity", r = r, bw = 0.1)

test_that("local curves are r by point by component, or a long table", {
  values <- as.array(local)
  expect_identical(dim(values), c(3L, 12L, 2L))
  expect_identical(dimnames(values)[-1], list(
    point = as.character(1:12), component = c("a", "b")
  ))
  table <- as.data.frame(local)
  expect_named(table, c("point", "component", "r", "value", "theo"))
  component <- match(table$component, c("a", "b"))
  cells <- cbind(match(table$r, r), table$point, component)
  expect_identical(table$value, values[cells])
  single <- lima_gamma(X, "clr", whole = TRUE, r = 0.3, bw = 0.1)
  expect_identical(dim(as.array(single)), c(1L, 12L, 1L))
  expect_identical(dimnames(as.array(single))$component, "whole")
})

test_that("global curves are an fv, or an anylist of them", {
  expect_s3_class(global, "anylist")
  expect_named(global, c("a", "b"))
  expect_s3_class(global$b, "fv")
  expect_named(global$b, c("r", "theo", "est"))
  single <- mark_gamma(X, "identity", parts = "b", r = r, bw = 0.1)
  expect_identical(as.data.frame(single), data.frame(
    r = r, theo = global$b$theo, est = global$b$est
  ))
  expect_identical(as.array(global)[, "b"], single$est)
  expect_identical(dim(as.array(single)), c(3L, 1L))
  expect_identical(as.data.frame(global), data.frame(
    component = rep(c("a", "b"), each = 3), r = r,
    theo = c(global$a$theo, single$theo), est = c(global$a$est, single$est)
  ))
})

test_that("cross curves are every ordered pair, focal first", {
  values <- function(...) {
    as.array(lima_tau(X, "identity", r = r, bw = 0.1, ...))
  }
  cross <- values(cross = TRUE)
  expect_identical(dimnames(cross)$component, c("a", "a:b", "b:a", "b"))
  expect_identical(values(parts = c("b:a", "a:a")), cross[, , c("b:a", "a")])
  expect_identical(values(parts = "a:b", cross = TRUE)[, , 1], cross[, , 2])
  expect_refusal(values(parts = "a:B"), "`parts`.*Did you mean \"b\"")
  expect_refusal(values(parts = c("a", "a:a")), "twice")
  expect_refusal(values(parts = 1), "`parts` must be names.*a, b")
})

test_that("a test has a row for each test made", {
  table <- function(...) as.data.frame(envelope_test(..., nsim = 19, seed = 1))
  expect_named(
    table(local)[1:5], c("point", "component", "p", "p_adjusted", "significant")
  )
  expect_identical(
    table(local)[1:2], data.frame(point = 1:12, component = "combined")
  )
  expect_identical(
    table(global, combine = FALSE)[1:2],
    data.frame(point = NA_integer_, component = c("a", "b"))
  )
  expect_identical(table(global$b)$component, "b")
  expect_identical(table(global$b)$p, table(global, combine = FALSE)$p[2])
})

test_that("curves have a summary and a short printout, and can be saved", {
  for (curves in list(local, global, global$a)) {
    expect_identical(summary(curves)[c("r", "bw")], list(r = r, bw = 0.1))
    printed <- capture.output(print(curves))
    expect_lt(length(printed), 10)
    expect_match(printed[1], "mark variogram")
    restored <- unserialize(serialize(curves, NULL))
    expect_identical(
      envelope_test(restored, 19, seed = 1), envelope_test(curves, 19, seed = 1)
    )
  }
})
