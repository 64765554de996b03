X <- random_pattern(30)
spatstat.geom::unitname(X) <- c("metre", "metres")
curves <- mark_gamma(X, "clr")
curve <- curves$a

test_that("a global curve works as spatstat's own do", {
  withr::local_pdf(NULL)
  expect_identical(spatstat.geom::unitname(curve)$plural, "metres")
  expect_identical(spatstat.explore::fvnames(curve, ".y"), "est")
  expect_equal(with(curve, est - theo), curve$est - curve$theo)
  expect_equal(as.function(curve)(curve$r[9]), curve$est[9])
  other <- curves$b
  both <- spatstat.explore::eval.fv(curve + other)
  expect_equal(both$est, curve$est + other$est)
  expect_output(print(both), "Function value object")
  expect_silent(plot(curve))
  expect_silent(plot(curve, . / theo ~ r))
  expect_silent(plot(curves))
})

test_that("curves that were changed cannot be tested", {
  edited <- curve
  edited$est[3] <- 0
  changed <- list(
    edited, curve[1:10, ], spatstat.explore::eval.fv(2 * curve), curves[1:2],
    curves[3:1], spatstat.explore::Kest(X, correction = "none")
  )
  for (x in changed) {
    expect_says(envelope_test(x), "limacomp_error_changed", "`r` and `parts`")
  }
})

test_that("a global curve can be the summary function of envelope()", {
  reversed <- function(X) list(relabel(X, 30:1), X)
  envelope <- function(X, ...) {
    spatstat.explore::envelope(
      X, ..., nsim = 4, simulate = rep(reversed(X), 2), verbose = FALSE
    )
  }
  sizes <- with_marks(X, X$marks$a)
  for (estimator in list(mark_kappa, mark_cor, mark_L)) {
    result <- envelope(sizes, estimator)
    each <- lapply(reversed(sizes), estimator, correction = "isotropic")
    expect_close(result$obs, each[[2]]$est)
    expect_close(result$hi, pmax(each[[1]]$est, each[[2]]$est))
  }
  funargs <- list(transform = "clr", parts = "a", correction = "none")
  result <- envelope(X, mark_gamma, funargs = funargs)
  moved <- mark_gamma(relabel(X, 30:1), "clr")$a
  expect_close(result$lo, pmin(curve$est, moved$est))
  withr::local_pdf(NULL)
  expect_silent(plot(result))
})

test_that("as_fv() gives a point's curves, and a test's envelope", {
  withr::local_pdf(NULL)
  local <- lima_gamma(X, "clr", bw = 0.1)
  table <- as.data.frame(local)
  table <- table[table$point == 7 & table$component == "b", ]
  seventh <- as_fv(local, point = 7)
  expect_named(seventh, c("a", "b", "c"))
  expect_identical(seventh$b$est, table$value)
  expect_identical(seventh$b$theo, table$theo)

  test <- envelope_test(local, 39, points = c(9, 7), seed = 1)
  banded <- as_fv(test, point = 7)$b
  expect_close(banded$est, table$value)
  expect_identical(banded$theo, table$theo)
  expect_identical(banded$hi, as_global_envelope(test, point = 7)$b$hi)
  expect_silent(plot(banded))
  expect_identical(as_fv(curves), curves)
  expect_identical(as_fv(envelope_test(curve, 19, seed = 1))$theo, curve$theo)

  expect_refusal(as_fv(local), "`point` must be one row number")
  expect_refusal(as_fv(local, 31), "rows are 1 to 30")
  expect_refusal(as_fv(test, 8), "not tested.*rows")
  expect_refusal(as_fv(curve, 1), "does not apply to global")
})

test_that("any column name stays text, in results, plots and messages", {
  withr::local_pdf(NULL)
  odd <- c("Cd (mg/kg)", "50%s {x}", "a:b", "r", "est", "`'\"\\", "arg\u00edl")
  X <- random_pattern(20, 7)
  plain <- as.array(mark_tau(X, "clr", parts = c("c:b", "d")))
  names(X$marks) <- odd
  curves <- mark_tau(X, "clr")
  expect_named(curves, odd)
  expect_named(curves$r, c("r", "theo", "est"))
  expect_output(print(curves), "50%s {x}", fixed = TRUE)
  expect_silent(plot(curves))
  for (curve in curves[1:3]) expect_silent(plot(curve))
  picked <- as.array(mark_tau(X, "clr", parts = c("a:b:50%s {x}", "r")))
  expect_identical(unname(picked), unname(plain))
  test <- envelope_test(curves, 19, combine = FALSE, seed = 1)
  expect_identical(as.data.frame(test)$component, odd)

  X$marks[[2]] <- X$marks[[2]] - mean(X$marks[[2]])
  expect_refusal(mark_tau(X, "clr"), "\"50%s \\{x\\}\"")
  expect_refusal(mark_tau(X), "50%s \\{x\\}")
  expect_says(mark_kappa(X, "identity"), "limacomp_warning", "50%s \\{x\\}")
})

test_that("names that clash are made distinct, with a message", {
  names(X$marks) <- c("a", "total", "a:total")
  spec <- composition(columns = 1:3, total = TRUE)
  expect_says(
    values <- mark_coordinates(X, spec), "limacomp_message", "\"total.1\""
  )
  expect_identical(colnames(values), c("a", "total", "a:total", "total.1"))
  expect_says(
    curves <- mark_tau(X, composition(columns = 1:3), cross = TRUE),
    "limacomp_message", "repeat a name"
  )
  expect_identical(anyDuplicated(names(curves)), 0L)
})
