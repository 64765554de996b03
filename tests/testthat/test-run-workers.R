skip_if_not_installed("future")

# Local and global curves that need all that a worker can be sent.
spread_curves <- withr::with_seed(1, {
  X <- scatter_in(41, window_shapes()$holed)
  X <- marked(X, positive_columns(41) * exp(cbind(3 * X$x, 0, 0)))
  lapply(list(lima, mark_cor), function(f) {
    f(X, "schlather", "identity", correction = "isotropic", lambda = 1 + X$y)
  })
})

spread_tests <- function() {
  lapply(
    spread_curves, envelope_test, c(19, 101), combine = FALSE,
    strata = 1:41 > 20, seed = 1, threads = 1
  )
}

in_one_process <- spread_tests()

test_that("results are the same on one thread and on two", {
  X <- random_pattern(80)
  for (f in list(lima_gamma, mark_gamma)) {
    run <- function(threads) {
      curves <- f(X, "clr", threads = threads)
      envelope_test(curves, c(19, 199), seed = 1, threads = threads)
    }
    expect_identical(run(1), run(2))
  }
})

test_that("multisession workers give the results of one process", {
  skip_without_workers()
  expect_setequal(in_one_process[[1]]$stage, 1:2)
  expect_true(2 %in% in_one_process[[2]]$stage)
  simulated <- as_curve_set(in_one_process[[2]])
  curves <- mark_gamma(random_pattern(), "clr")
  given <- withr::with_seed(1, replicate(19, sample(30)))
  with_given <- envelope_test(curves, permutations = given)

  local_plan(future::multisession, workers = 2)
  expect_identical(spread_tests(), in_one_process)
  expect_identical(as_curve_set(in_one_process[[2]], threads = 1), simulated)
  withr::local_options(limacomp.blocks = 5, limacomp.threads = 1)
  expect_identical(spread_tests(), in_one_process)
  expect_identical(envelope_test(curves, permutations = given), with_given)
})

test_that("workers give the same under every null, and in every stage", {
  skip_without_workers()
  X <- field_pattern(60, c("a", "b"))
  X$marks$a <- X$marks$a + 4 * X$x
  # As at the prompt: the function and what it uses are global.
  withr::defer(rm("shuffled", "block", envir = globalenv()))
  own <- evalq({
    block <- 60
    shuffled <- function() sample(block)
    function(X) X$marks[shuffled(), ]
  }, globalenv())
  run <- function() {
    lapply(list(lima_gamma, mark_gamma), function(f) {
      test <- function(...) {
        curves <- f(X, "identity", r = 1:4 / 12)
        envelope_test(curves, ..., seed = 1, threads = 1)
      }
      list(
        test("auto", alpha = 0.01), test("auto", alpha = 0.01, combine = FALSE),
        test("auto", null = "stationary"), test(39, null = stationary(~y)),
        test(39, null = own)
      )
    })
  }
  expected <- run()
  local_plan(future::multisession, workers = 2)
  expect_identical(run(), expected)
})

test_that("a cluster gives the same, and a dead worker an error", {
  skip_without_workers()
  cluster <- parallelly::makeClusterPSOCK(2, rscript_libs = .libPaths())
  withr::defer(for (i in 1:2) try(parallel::stopCluster(cluster[i]), TRUE))
  local_plan(future::cluster, workers = cluster)
  expect_identical(spread_tests(), in_one_process)
  working <- parallel::clusterEvalQ(cluster, isNamespaceLoaded("limacomp"))
  expect_identical(unlist(working), c(TRUE, TRUE))

  # The second worker ends as soon as it starts on its block.
  parallel::clusterEvalQ(cluster[2], suppressMessages(trace(
    "run_job", quote(quit("no")), where = asNamespace("limacomp")
  )))
  curves <- lima_gamma(random_pattern(parts = 1))
  expect_says(
    envelope_test(curves, 19, threads = 1), "limacomp_error_worker",
    "A worker failed, so the test has no result"
  )
})

test_that("future.batchtools gives the same, and leaves R's generator alone", {
  skip_without_workers()
  skip_if_not_installed("future.batchtools")
  withr::local_dir(withr::local_tempdir())
  withr::local_options(limacomp.blocks = 2)
  local_plan(future.batchtools::batchtools_local)
  withr::local_seed(1)
  before <- .Random.seed
  expect_identical(spread_tests(), in_one_process)
  expect_identical(.Random.seed, before)
})

test_that("a scheduler gets 10 jobs, unless the user gives a number", {
  skip_if_not_installed("future.batchtools")
  template <- file_of("#!/bin/sh", extension = ".tmpl")
  # Setting a plan would try it out with a job, and there is no scheduler here.
  jobs <- function(...) {
    slurm <- future.batchtools::batchtools_slurm
    strategy <- future::tweak(slurm, template = template, ...)
    local_plan(strategy, substitute = FALSE, .init = FALSE)
    blocks <- split_evenly(1:1000)
    expect_identical(unlist(blocks), 1:1000)
    length(blocks)
  }
  expect_identical(jobs(), 10L)
  expect_identical(jobs(workers = 4), 4L)
  expect_identical(jobs(workers = 100), 100L)
  withr::local_options(future.batchtools.workers = 30)
  expect_identical(jobs(), 30L)
  withr::local_options(limacomp.blocks = 40)
  expect_identical(jobs(workers = 100), 40L)
})

test_that("future's size limit is lifted for a test, and only for it", {
  skip_without_workers()
  withr::local_options(future.globals.maxSize = 1e5)
  local_plan(future::multisession, workers = 2)
  large <- seq_len(1e5) + 0
  add <- function(block, x) sum(x[block])
  environment(add) <- baseenv()
  expect_identical(spread(list(1:3, 4:5), add, list(large)), list(6, 9))
  expect_error(future::value(future::future(sum(large))), "size")
})

test_that("a screen is the same on workers, in any number of blocks", {
  skip_without_workers()
  tissue <- small_tissue()
  run <- function() {
    quiet_screen(
      tissue$X, tissue$counts, stat = "moran", transform = "root_share",
      nsim = "auto", alpha = 0.01
    )
  }
  here <- run()
  local_plan(future::multisession, workers = 2)
  withr::local_options(limacomp.blocks = 3)
  expect_identical(run(), here)
})
