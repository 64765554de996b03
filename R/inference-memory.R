# The memory that tests need: the engine's own estimate, and R's copies. `tests`
# are from `engine_tests()`.

simulation_memory <- function(work, tests, ...) {
  samples <- lapply(unname(tests), function(test) {
    null <- test$engine_null
    # Like streams, orders need no table of permutations.
    if (!is.null(null$orders)) null$streams <- TRUE
    c(engine_sizes(test$setup), list(null = null))
  })
  c(
    engine_memory(work, list(samples = samples, ...)),
    unlist(lapply(samples, request_memory))
  )
}

curve_set_memory <- function(tests, nsim) {
  copies <- c("nsim parts r" = 2 * curve_size(tests[[1]]$setup) * nsim)
  c(simulation_memory("simulations", tests, nsim = nsim), copies)
}

test_memory <- function(test, tests, threads) {
  nsim <- largest_stage(test$options)
  focal <- lengths(lapply(tests, `[[`, "points"))
  has_several <- length(tests) > 1
  curves <- curve_size(test$setup)
  bytes <- c(
    simulation_memory(
      "tests", tests, nsim = nsim, focal = max(focal), threads = threads,
      joined = joined_count(test)
    ),
    "nsim parts threads" = threads * test$null$orders$bytes,
    if (is_local(test$setup)) {
      # One band is copied at a time, or all samples' bands are held.
      c("points parts r" = curves * sum(focal) * if (has_several) 5 else 1)
    } else if (has_workers() && tests_per_point(test) == 1) {
      # The curves that workers simulate are gathered, and copied for ranking.
      c("nsim parts r" = 2.75 * curves * nsim)
    }
  )
  if (is_auto(test$options)) names(bytes) <- sub("nsim", "fixed", names(bytes))
  naming_neighbours(bytes, test$setup)
}

# Of the stages that hold all their curves. The others come in small batches.
largest_stage <- function(options) {
  schedule <- schedule_of(options)
  max(schedule$nsim[is.na(schedule$enough)])
}
