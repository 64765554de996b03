# Estimates of the memory that tests need.

# What a batch of `nsim` simulations needs, besides its curves.
batch_memory <- function(test, nsim) {
  setup <- test$setup
  means <- identical(setup$stat, "schlather")
  terms <- if (is_local(setup)) length(setup$components$a) else 0
  each <- (null_of(test)$memory(test) + 4 * means) * length(setup$from) +
    8 * means * terms * length(setup$r)
  c(
    problem_memory(setup), nsim = each * (nsim + 32),
    parts = 100 * length(setup$from) * NROW(null_of(test)$model(test))
  )
}

curve_set_memory <- function(test, nsim) {
  curves <- 4 * curve_size(test$setup) * (nsim + 32)
  c(batch_memory(test, nsim), "nsim parts r" = curves)
}

# Samples take turns to be simulated, but all their inputs and results are held.
sample_tests_memory <- function(tests, threads) {
  sizes <- vapply(tests, function(test) length(test$setup$from), 0L)
  largest <- test_memory(tests[[which.max(sizes)]], threads)
  if (length(tests) == 1) {
    return(largest)
  }
  setup <- tests[[1]]$setup
  others <- lapply(tests[-which.max(sizes)], function(test) {
    problem_memory(test$setup)
  })
  c(largest, Reduce(`+`, others), if (is_local(setup)) {
    points <- sum(lengths(lapply(tests, `[[`, "points")))
    c("points parts r" = 8 * curve_size(setup) * points)
  } else {
    # Pooling keeps sums and weights beside one sample's curves.
    2 * largest[length(largest)]
  })
}

test_memory <- function(test, threads) {
  setup <- test$setup
  schedule <- schedule_of(test$options)
  # The other stages come in batches, which are smaller.
  nsim <- max(schedule$nsim[is.na(schedule$enough)])
  one_curve <- 8 * length(setup$r) * (nsim + 32)
  one_test <- one_curve * joined_count(test)
  bytes <- c(
    batch_memory(test, nsim),
    if (is_local(setup)) {
      c(
        "points parts r" = 5 * curve_size(setup) * length(test$points),
        "nsim parts threads" = one_test * threads
      )
    } else {
      # The curves that workers simulate are gathered, and copied for ranking.
      # Otherwise the ranker's grades add a quarter.
      copies <- if (has_workers() && tests_per_point(test) == 1) 4 else 1.25
      c(
        "parts r" = 5 * curve_size(setup),
        "nsim parts r" = one_test * copies + one_curve * threads
      )
    }
  )
  if (is_auto(test$options)) names(bytes) <- sub("nsim", "fixed", names(bytes))
  bytes
}
