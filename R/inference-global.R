# Global tests: simulate by blocks of permutations, then rank all the curves.

run_global_test <- function(test, threads) {
  setup <- test$setup
  nsim <- test$options$nsim
  check_memory(test_memory(setup, max(nsim)), "This test")
  values <- pair_values(setup)
  problem <- engine_problem(setup, values)
  size <- c(length(setup$r), length(setup$components$names), 1)
  tests <- tests_per_point(test)
  outcome <- list(
    p = rep(NA_real_, tests), stage = rep(1L, tests),
    theo = global_theo(setup, values)
  )
  outcome[band_names] <- list(array(NA_real_, size))
  pending <- seq_len(tests)
  for (stage in seq_along(nsim)) {
    if (length(pending) == 0) break
    curves <- simulate_global(test, values, problem, stage, threads)
    for (index in pending) {
      joined <- if (tests == 1) seq_len(size[2]) else index
      ranked <- rank_curves(curves[, , joined, drop = FALSE], test$options)
      outcome$p[index] <- ranked$p
      outcome$stage[index] <- stage
      for (band in band_names) outcome[[band]][, joined, 1] <- ranked[[band]]
    }
    pending <- which(outcome$p <= second_stage_level)
  }
  outcome$used <- replace(as.double(nsim[outcome$stage]), is.na(outcome$p), NA)
  outcome
}

# A stage's curves, as distance by labelling by component.
simulate_global <- function(test, values, problem, stage, threads) {
  nsim <- test$options$nsim
  # A first stage is small. Running it here, workers get the pattern only once.
  remote <- has_workers() && stage == length(nsim)
  numbers <- stage_skip(nsim, stage) + seq_len(nsim[stage])
  blocks <- lapply(split_evenly(numbers, remote), function(numbers) {
    permutation_block(test$permutations, numbers[1] - 1, length(numbers))
  })
  shared <- list(problem = problem, threads = threads)
  answers <- spread(blocks, run_global, shared, remote)
  curves <- lapply(answers, global_values, setup = test$setup, values = values)
  if (length(curves) == 1) {
    return(curves[[1]])
  }
  # Every block starts with the observed curve.
  all <- array(0, replace(dim(curves[[1]]), 2, nsim[stage] + 1))
  all[, 1, ] <- curves[[1]][, 1, ]
  done <- 1
  for (block in curves) {
    all[, done + seq_len(ncol(block) - 1), ] <- block[, -1, ]
    done <- done + ncol(block) - 1
  }
  all
}

# One test of curves that are distance by labelling by component.
rank_curves <- function(curves, options) {
  by_row <- matrix(aperm(curves, c(2, 1, 3)), ncol(curves))
  usable <- !is.na(colSums(by_row))
  ranked <- list(p = NA_real_)
  ranked[band_names] <- list(rep(NA_real_, length(usable)))
  ranked$obs <- by_row[1, ]
  if (any(usable)) {
    request <- c(options, list(curves = by_row[, usable, drop = FALSE]))
    answer <- run_task("rank", request, 1L, "Ranking")
    ranked$p <- answer$p
    for (band in band_names) ranked[[band]][usable] <- answer[[band]]
  }
  ranked
}
