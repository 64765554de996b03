# Estimates of the memory that work needs, so that it is refused before it
# starts. Each is a named vector of bytes, and the names are ways to shrink it.

# In GB.
memory_limit <- function() {
  limit <- getOption("limacomp.memory", 8)
  if (identical(limit, Inf)) {
    return(limit)
  }
  check_positive(limit, "options(limacomp.memory)")
}

check_memory <- function(bytes, what) {
  limit <- memory_limit()
  if (sum(bytes) <= limit * 1e9) {
    return(invisible())
  }
  ways <- names(sort(bytes[bytes >= max(bytes) / 5], decreasing = TRUE))
  ways <- unique(unlist(strsplit(ways, " ", fixed = TRUE)))
  stop_input(c(
    "{what} would need about {signif(sum(bytes) / 1e9, 2)} GB of memory, and
     the limit is {limit} GB.",
    stats::setNames(memory_advice[ways], rep("i", length(ways))),
    i = "Or raise the limit, in GB:
         {.code options(limacomp.memory = {ceiling(sum(bytes) / 1e9)})}."
  ), class = "memory")
}

memory_advice <- c(
  r = "Give fewer distances in {.arg r}.",
  parts = "Choose some {.arg parts}, or use {.code whole = TRUE}.",
  rmax = "Lower {.arg rmax}, or use {.code correction = \"none\"}.",
  breaks = "Give {.arg breaks} that are fewer, or end at a smaller distance.",
  features = "Screen some of the {.arg features} at a time.",
  levels = "Join rare levels into one.",
  stat = "Use a built-in {.arg stat}.",
  nsim = "Lower {.arg nsim}, or use {.code nsim = \"auto\"}.",
  fixed = "Use a small {.arg nsim}, such as 99, or a part of the pattern.",
  points = "Test some {.arg points} at a time.",
  threads = "Use fewer {.arg threads}, or {.code combine = FALSE}."
)

# What any call to the engine needs for its input.
problem_memory <- function(setup) {
  n <- length(setup$rows)
  terms <- length(setup$components$a)
  share <- if (needs_given_weights(setup)) {
    min(1, pi * (1.5 * largest_distance(setup))^2 / space_size(setup$space))
  } else {
    0
  }
  tables <- length(setup$components$names) * is.function(setup$stat)
  means <- identical(setup$stat, "schlather")
  8 * c(
    parts = 8 * n * terms,
    rmax = 3 * share * n * sum(setup$from),
    "stat parts" = (2 * tables + 4 * (tables > 0)) * n^2,
    r = 4 * means * n * length(setup$r)
  )
}

# The same for observed curves, whose samples take turns.
input_memory <- function(setup) {
  if (!has_samples(setup)) {
    return(problem_memory(setup))
  }
  problem_memory(sample_setup(setup, which.max(setup$samples$sizes)))
}

curve_size <- function(setup) {
  8 * length(setup$r) * length(setup$components$names)
}

curve_memory <- function(setup) {
  curves <- if (setup$family == "local") 2 * sum(setup$from) else 40
  curves <- curves + 8 * length(setup$samples$sizes)
  c(input_memory(setup), "r parts" = curves * curve_size(setup))
}

# What a batch of `nsim` simulations needs, besides its curves.
batch_memory <- function(test, nsim) {
  setup <- test$setup
  means <- identical(setup$stat, "schlather")
  terms <- if (setup$family == "local") length(setup$components$a) else 0
  each <- (simulation_memory(test) + 4 * means) * length(setup$rows) +
    8 * means * terms * length(setup$r)
  c(
    problem_memory(setup), nsim = each * (nsim + 32),
    parts = 100 * length(setup$rows) * NROW(test$null$model)
  )
}

# The bytes for each point of one simulated pattern.
simulation_memory <- function(test) {
  setup <- test$setup
  if (test$options$null == "function" || isTRUE(test$null$renormalise)) {
    table <- if (is.function(setup$stat)) length(setup$rows) else 4
    8 * table * length(setup$components$a)
  } else if (test$options$null == "stationary") {
    4 * (length(test$null$columns) + max(test$null$bundles))
  } else {
    4 * !uses_streams(test)
  }
}

curve_set_memory <- function(test, nsim) {
  curves <- 4 * curve_size(test$setup) * (nsim + 32)
  c(batch_memory(test, nsim), "nsim parts r" = curves)
}

# Samples take turns to be simulated, but all their inputs and results are held.
sample_tests_memory <- function(tests, threads) {
  sizes <- vapply(tests, function(test) length(test$setup$rows), 0L)
  largest <- test_memory(tests[[which.max(sizes)]], threads)
  if (length(tests) == 1) {
    return(largest)
  }
  setup <- tests[[1]]$setup
  others <- lapply(tests[-which.max(sizes)], function(test) {
    problem_memory(test$setup)
  })
  c(largest, Reduce(`+`, others), if (setup$family == "local") {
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
    if (setup$family == "local") {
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
