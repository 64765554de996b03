# One stage of a local or a global test: here, or in blocks on workers.

run_test <- function(test, threads) {
  is_local <- test$setup$family == "local"
  if (!has_workers()) threads <- thread_count(threads)
  tests <- sample_tests(test)
  check_memory(sample_tests_memory(tests, threads %||% 1), "This test")
  problem <- test_request(tests)
  count <- length(test$points) * tests_per_point(test)
  run_stages(count, test$options, function(stage) {
    request <- staged_request(problem, tests, stage)
    # An early global stage is too small to be worth sending the pattern.
    remote <- has_workers() && (is_local || !stage$is_early)
    if (all(remote, !is_local, count == 1, is.null(stage$enough))) {
      return(rank_held(spread_simulations(request, threads), stage, threads))
    }
    task <- if (is_local) "local_tests" else "global_tests"
    blocks <- split_evenly(stage$tests, remote)
    shared <- shared_with(request, threads, task)
    join_blocks(spread(blocks, test_block, shared, remote))
  })
}

# `tests` is from `sample_tests()`.
test_request <- function(tests) {
  requests <- each_sample(tests, function(test) {
    setup <- test$setup
    is_local <- setup$family == "local"
    points <- if (is_local) tested_places(test) else which(setup$from)
    c(
      engine_problem(setup, pair_values(setup, with_theo = !is_local), points),
      list(points = points, joined = joined_count(test))
    )
  })
  if (is.null(names(tests))) requests[[1]] else joined_request(requests, tests)
}

staged_request <- function(request, tests, stage) {
  if (is.null(request$samples)) {
    return(with_stage(request, tests[[1]], stage))
  }
  request[names(stage)] <- stage
  stage$tests <- NULL
  request$samples <- Map(with_stage, request$samples, tests, list(stage))
  request
}

with_stage <- function(request, test, stage) {
  request[names(stage)] <- stage
  request$null <- engine_null(test)
  request
}

shared_with <- function(request, ...) {
  null <- (request$samples[[1]] %||% request)$null
  structure(list(request, ...), needs = function_needs(null$simulate))
}

# This is what a worker runs. Only p-values and envelopes come back.
test_block <- function(tests, request, threads, task) {
  if (task == "local_tests" && !is.null(request$samples)) {
    return(test_samples(tests, request, threads, task))
  }
  request$tests <- tests
  run_task(task, request, thread_count(threads), request$label)
}

join_blocks <- function(blocks) {
  if (length(blocks) == 1) {
    return(blocks[[1]])
  }
  lapply(stats::setNames(nm = names(blocks[[1]])), function(field) {
    unlist(lapply(blocks, `[[`, field), use.names = FALSE)
  })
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
  request[c("skip", "count")] <- list(numbers[1] - 1L, length(numbers))
  global_values(request, threads)$curves
}

# One test of curves that are distance by simulation by component.
rank_held <- function(curves, stage, threads) {
  stage[c("curves", "distances", "joined")] <- list(
    as.vector(aperm(curves, c(2, 1, 3))), nrow(curves), dim(curves)[3]
  )
  run_task("held_tests", stage, thread_count(threads), "Ranking")
}
