# The request of a local or a global test, and where its stages run.

run_test <- function(test, threads) {
  local <- is_local(test$setup)
  if (!has_workers()) threads <- thread_count(threads)
  tests <- engine_tests(test)
  check_memory(test_memory(test, tests, threads %||% 1), "This test")
  request <- test_request(tests)
  task <- if (local) "local_tests" else "global_tests"
  runner <- new_runner(task, request, threads)
  on.exit(close_runner(runner))
  start_clock("This test", c(
    faster_curves(test$setup), if (local) "Test only some {.arg points}."
  ))
  count <- length(test$points) * tests_per_point(test)
  fixed <- fixed_tests(tests, joined_count(test))
  mirror <- if (!local && count > 1) mirror_components(test$setup)
  run_stages(count, test$options, function(stage, keep) {
    # An early global stage is too small to be worth sending the pattern.
    if (!has_workers() || (!local && stage$is_early)) {
      return(run_here(runner, stage, keep))
    }
    close_runner(runner)
    if (any(local, count > 1, !is.null(stage$enough))) {
      return(run_stage(runner, stage))
    }
    rank_curves(spread_simulations(request, stage, threads), stage, threads)
  }, fixed, mirror)
}

# Each sample's test, with the engine's form of its null.
engine_tests <- function(test) {
  lapply(sample_tests(test), function(own) {
    c(own, list(engine_null = null_of(own)$request(own)))
  })
}

# One request for all the `tests` from `engine_tests()`.
test_request <- function(tests) {
  setups <- lapply(tests, `[[`, "setup")
  typical <- stats::median(vapply(setups, typical_intensity, 0))
  # All samples' tables of pair values are held at once, so they share a limit.
  cells <- cumsum(vapply(setups, function(setup) length(setup$from)^2, 0))
  requests <- each_sample(tests, function(test, setup, cells) {
    points <- result_focal(test)
    values <- pair_values(setup, with_theo = !is_local(setup))
    request <- engine_problem(setup, values, points)
    request$null <- test$engine_null
    c(request, list(
      points = points, joined = joined_count(test),
      scale = weight_scale(setup, typical), tables = cells <= 25e6
    ))
  }, setups, cells)
  c(list(samples = requests), requests[[1]][c("joined", "r")])
}

# A single test can share out only its simulations. Gives all its curves, as
# distance by simulation by component.
spread_simulations <- function(request, stage, threads) {
  blocks <- split_evenly(stage$skip + seq_len(stage$count))
  curves <- spread(blocks, simulate_block, shared_with(request, threads))
  all <- array(0, replace(dim(curves[[1]]), 2, stage$count + 1))
  # Every block starts with the observed curve.
  all[, 1, ] <- curves[[1]][, 1, ]
  for (i in seq_along(blocks)) {
    all[, blocks[[i]] - stage$skip + 1, ] <- curves[[i]][, -1, ]
  }
  all
}

simulate_block <- function(numbers, request, threads) {
  request[c("skip", "count")] <- list(numbers[1] - 1L, length(numbers))
  global_values(request, threads)$curves
}

# One test of curves that are distance by simulation by component.
rank_curves <- function(curves, stage, threads) {
  stage[c("curves", "distances", "joined")] <- list(
    as.vector(aperm(curves, c(2, 1, 3))), nrow(curves), dim(curves)[3]
  )
  run_task("rank_curves", stage, thread_count(threads), "Ranking")
}
