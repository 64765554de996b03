# One stage of a local or a global test: here, or in blocks on workers.

run_test <- function(test, threads) {
  local <- is_local(test$setup)
  if (!has_workers()) threads <- thread_count(threads)
  tests <- sample_tests(test)
  check_memory(sample_tests_memory(tests, threads %||% 1), "This test")
  problem <- test_request(tests)
  task <- if (local) "local_tests" else "global_tests"
  count <- length(test$points) * tests_per_point(test)
  run_stages(count, test$options, function(stage) {
    request <- with_stage(problem, stage)
    # An early global stage is too small to be worth sending the pattern.
    remote <- has_workers() && (local || !stage$is_early)
    if (all(remote, !local, count == 1, is.null(stage$enough))) {
      return(rank_curves(spread_simulations(request, threads), stage, threads))
    }
    join_blocks(spread(
      split_evenly(stage$tests, remote),
      if (local) local_test_block else test_block,
      shared_with(request, threads, task), remote
    ))
  })
}

# One request for all the `tests` from `sample_tests()`.
test_request <- function(tests) {
  setups <- lapply(tests, `[[`, "setup")
  typical <- stats::median(vapply(setups, typical_intensity, 0))
  # All samples' tables of pair values are held at once, so they share a limit.
  cells <- cumsum(vapply(setups, function(setup) length(setup$from)^2, 0))
  requests <- each_sample(tests, function(test, setup, cells) {
    points <- result_focal(test)
    values <- pair_values(setup, with_theo = !is_local(setup))
    request <- engine_problem(setup, values, points)
    request$null <- null_of(test)$request(test)
    c(request, list(
      points = points, joined = joined_count(test),
      scale = weight_scale(setup, typical), tables = cells <= 25e6
    ))
  }, setups, cells)
  c(list(samples = requests), requests[[1]][c("joined", "r")])
}

with_stage <- function(request, stage) {
  request[names(stage)] <- stage
  stage$tests <- NULL
  request$samples <- lapply(request$samples, replace, names(stage), stage)
  request
}

shared_with <- function(request, ...) {
  needs <- function_needs(request$samples[[1]]$null$simulate)
  structure(list(request, ...), needs = needs)
}

# This is what a worker runs. Only p-values and envelopes come back.
test_block <- function(tests, request, threads, task) {
  request$tests <- tests
  run_task(task, request, thread_count(threads), request$label)
}

# Local tests run one sample after another.
local_test_block <- function(tests, request, threads, task) {
  counts <- vapply(request$samples, function(own) {
    length(own$points) * length(own$components) / own$joined
  }, 0)
  before <- cumsum(counts) - counts
  tests <- split(tests, findInterval(tests - 1, before))
  numbers <- as.integer(names(tests))
  join_blocks(unname(each_sample(
    request$samples[numbers], function(own, tests, before) {
      test_block(as.integer(tests - before), own, threads, task)
    }, tests, before[numbers], label = request$label
  )))
}

# A single test can share out only its simulations. Gives all its curves, as
# distance by simulation by component.
spread_simulations <- function(request, threads) {
  blocks <- split_evenly(request$skip + seq_len(request$count))
  curves <- spread(blocks, simulate_block, shared_with(request, threads))
  all <- array(0, replace(dim(curves[[1]]), 2, request$count + 1))
  # Every block starts with the observed curve.
  all[, 1, ] <- curves[[1]][, 1, ]
  for (i in seq_along(blocks)) {
    all[, blocks[[i]] - request$skip + 1, ] <- curves[[i]][, -1, ]
  }
  all
}

simulate_block <- function(numbers, request, threads) {
  stage <- list(skip = numbers[1] - 1L, count = length(numbers))
  global_values(with_stage(request, stage), threads)$curves
}

# One test of curves that are distance by simulation by component.
rank_curves <- function(curves, stage, threads) {
  stage[c("curves", "distances", "joined")] <- list(
    as.vector(aperm(curves, c(2, 1, 3))), nrow(curves), dim(curves)[3]
  )
  run_task("rank_curves", stage, thread_count(threads), "Ranking")
}
