study <- withr::with_seed(1, small_study())
permutations <- withr::with_seed(2, study_permutations(study, 39))
r <- 1:6 / 15
bw <- 0.06

relabel_study <- function(study, order) {
  marks <- do.call(rbind, lapply(study, `[[`, "marks"))[order, ]
  sizes <- vapply(study, spatstat.geom::npoints, 0L)
  Map(marked, study, split(marks, rep(seq_along(sizes), sizes)))
}

test_that("a global test ranks the pooled curves of relabelled samples", {
  # One sample has no normaliser for `b`, and so no part in that curve.
  study$two$marks$b <- 2
  lambda <- Map(function(X, level) level * (1 + X$x), study, c(1, 3, 0.5))
  calls <- list(
    function(X) mark_gamma(X, "identity", normalise = TRUE, r = r, bw = bw),
    function(X) {
      mark_cor(X, "schlather", "clr", whole = TRUE, r = r, bw = bw,
               lambda = lambda, correction = "isotropic")
    },
    function(X) mark_cor(X, pmin, "identity", parts = "a:c", breaks = c(0, r)),
    function(X) mark_L(X, "moran", "identity", parts = "b", r = r),
    function(X) mark_nn(X, "variogram", "clr", k = 1:3)
  )
  for (call in calls) {
    curves <- function(order) {
      despite_normaliser(call(relabel_study(study, order)))
    }
    simulated <- relabelled_curves(
      function(order) as.vector(as.array(curves(order))), permutations
    )
    test <- envelope_test(curves(1:83), permutations = permutations)
    expected <- dense_erl(simulated)
    expect_equal(as.data.frame(test)$p, expected$p)
    expect_close(test$obs, simulated[, 1])
    expect_close(test$lo[!is.na(test$lo)], expected$lo)
  }
})

test_that("local tests are each sample's own, adjusted over all", {
  call <- function(X) lima(X, "schlather", "clr", r = r, bw = bw)
  test <- envelope_test(
    call(study), permutations = permutations, combine = FALSE
  )
  table <- as.data.frame(test)
  expect_identical(utils::tail(names(table), 2), c("sample", "quadrant"))
  expect_identical(table$p_adjusted, p.adjust(table$p, "BH"))
  alone <- envelope_test(
    call(study$two), permutations = permutations[26:65, ] - 25, combine = FALSE
  )
  columns <- c("point", "component", "p", "z", "r_peak")
  expect_equal(
    table[table$sample == "two", columns], as.data.frame(alone)[columns],
    ignore_attr = TRUE
  )
  expect_equal(as_fv(test, 3, sample = 2), as_fv(alone, 3))
})

test_that("a seed gives each sample other permutations, for good", {
  call <- function(X) lima_gamma(X, "clr", whole = TRUE, r = r, bw = bw)
  table <- as.data.frame(envelope_test(call(study[c(1, 2)]), 39, seed = 7))
  p <- function(X, seed) envelope_test(call(X), 39, seed = seed)$results$p
  expect_identical(table$p, c(p(study$one, 7), p(study$two, 7 + 2^32)))
})

test_that("chosen points, stages and ranges keep their samples", {
  study$two$marks$a <- exp(6 * study$two$x)
  curves <- lima_gamma(study, "clr", whole = TRUE, r = r, bw = bw)
  for (nsim in list(c(19, 99), "auto")) {
    run <- function(...) {
      envelope_test(curves, nsim, seed = 1, adjust = "none", ...)
    }
    all <- run()
    table <- as.data.frame(all)
    some <- as.data.frame(run(points = list(three = 2, two = c(9, 4))))
    expect_identical(some$sample, c("two", "two", "three"))
    expect_identical(some$z, table$z[c(34, 29, 67)])
    ranges <- significant_ranges(all)
    found <- table[table$significant, ]
    expect_gt(nrow(found), 10)
    expect_setequal(
      paste(ranges$sample, ranges$point), paste(found$sample, found$point)
    )
  }
  expect_error(envelope_test(curves, points = 1:3), "named by sample")
  expect_error(envelope_test(curves, points = list(one = 26)), "sample \"one\"")
})

test_that("the curves that are drawn again give the test's p", {
  local <- envelope_test(lima_gamma(study, "clr", whole = TRUE), 39, seed = 1)
  set <- as_curve_set(local, 5, sample = "three")
  expect_equal(dense_erl(set$funcs)$p, as.data.frame(local)$p[70])
  global <- envelope_test(mark_gamma(study, "clr")$b, 39, seed = 1)
  expect_equal(dense_erl(as_curve_set(global)$funcs)$p, as.data.frame(global)$p)
  expect_error(as_curve_set(global, sample = "one"), "pools its samples")
})

test_that("no mark leaves its sample or its stratum", {
  # Marks that are constant within those can then never change a curve.
  sides <- lapply(study, function(X) X$x < 0.5)
  steps <- Map(function(X, side, k) marked(X, k + side), study, sides, 1:3)
  for (verb in list(mark_tau, lima_tau)) {
    expect_warning(
      test <- envelope_test(verb(steps), "auto", strata = sides, seed = 1),
      "never reject"
    )
    expect_identical(min(as.data.frame(test)$p, na.rm = TRUE), 1)
  }
  expect_error(
    envelope_test(mark_tau(steps), permutations = replicate(19, 83:1)), "sample"
  )
})

test_that("a user's null and the stationary one work sample by sample", {
  call <- function(X) mark_gamma(X, "clr", parts = "a", r = r, bw = bw)
  reverse <- function(X) X$marks[rev(seq_len(X$n)), ]
  test <- envelope_test(call(study), 19, null = reverse)
  reversed <- lapply(study, function(X) marked(X, reverse(X)))
  expect_close(as_curve_set(test)$funcs[, 2], call(reversed)$est)
  shared <- mark_gamma(study, composition("clr", total = TRUE))
  expect_error(envelope_test(shared, null = reverse), "from all samples")

  fields <- withr::with_seed(3, small_study(c(u = 90, v = 70)))
  local <- function(X, seed) {
    curves <- lima_gamma(X, "clr", parts = "a", r = r, bw = bw)
    envelope_test(curves, 39, null = stationary(~x), seed = seed)
  }
  test <- local(fields, 1)
  expect_identical(summary(test)$model$sample, c("u", "v"))
  expect_identical(test$results$p[91:160], local(fields$v, 1 + 2^32)$results$p)

  global <- function(X, seed) {
    as_curve_set(envelope_test(call(X), 19, null = "stationary", seed = seed))
  }
  own <- Map(
    function(X, seed) global(X, seed)$funcs[, 9], fields, 1 + 0:1 * 2^32
  )
  expect_close(
    global(fields, 1)$funcs[, 9],
    dense_pooled(own, lapply(fields, dense_totals, r, bw))
  )
})

test_that("results do not depend on threads or workers", {
  groups <- withr::with_seed(4, grouped_study())
  results <- function(threads) {
    local <- lima_gamma(study, "clr", threads = threads)
    global <- mark_gamma(study, "clr", threads = threads)
    list(
      envelope_test(
        local, c(19, 99), combine = FALSE, seed = 1, threads = threads
      ),
      envelope_test(global, 99, seed = 1, threads = threads),
      envelope_test(global, 99, combine = FALSE, seed = 1, threads = threads),
      compare_groups(
        grouped_curves(groups), groups$group, groups$subject, "auto", seed = 1,
        threads = threads
      )
    )
  }
  expected <- results(1)
  expect_identical(results(2), expected)
  skip_if_not_installed("future")
  skip_without_workers()
  local_plan("multisession", workers = 2)
  withr::local_options(limacomp.blocks = 5)
  expect_identical(results(1), expected)
})
