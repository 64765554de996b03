# Local tests: by blocks of focal points, each block through both stages.

run_local_test <- function(test, theo, threads) {
  setup <- test$setup
  options <- test$options
  points <- match(test$points, setup$rows)
  blocks <- split_evenly(points)
  if (!has_workers()) threads <- thread_count(threads)
  bytes <- test_memory(
    setup, max(options$nsim), length(points), joined_count(test), threads %||% 1
  )
  check_memory(bytes, "This test")
  request <- local_request(test, pair_values(setup, with_theo = FALSE), points)
  stages <- lapply(
    seq_along(options$nsim), stage_permutations,
    permutations = test$permutations, nsim = options$nsim
  )
  outcomes <- spread(blocks, test_block, list(request, stages, threads))
  outcome <- if (length(blocks) == 1) outcomes[[1]] else join_blocks(outcomes)
  outcome$theo <- theo[match(test$points, focal_rows(setup)), , drop = FALSE]
  outcome
}

local_request <- function(test, values, points) {
  c(
    engine_problem(test$setup, values, points),
    test$options[c("null", "alternative", "alpha")],
    list(joined = joined_count(test))
  )
}

# This is what a worker runs. Only p-values and envelopes come back.
test_block <- function(points, request, stages, threads) {
  threads <- thread_count(threads)
  size <- c(length(request$r), length(request$components))
  tests <- size[2] %/% request$joined
  run <- function(stage, points, wanted) {
    request[c("permutations", "points", "wanted")] <-
      list(stages[[stage]], points, wanted)
    label <- if (length(stages) > 1) paste("Stage", stage) else "Testing"
    run_task("local_tests", request, threads, label)
  }
  outcome <- run(1, points, rep(TRUE, tests * length(points)))
  outcome$stage <- rep(1L, length(outcome$p))
  again <- matrix(!is.na(outcome$p) & outcome$p <= second_stage_level, tests)
  if (length(stages) > 1 && any(again)) {
    some <- colSums(again) > 0
    wanted <- as.vector(again[, some])
    second <- run(2, points[some], wanted)
    outcome$stage[again] <- 2L
    outcome$p[again] <- second$p[wanted]
    outcome$used[again] <- second$used[wanted]
    # A test's values are one stretch of each band.
    stretch <- size[1] * request$joined
    to <- rep((which(again) - 1) * stretch, each = stretch) + seq_len(stretch)
    from <- rep(wanted, each = stretch)
    for (band in band_names) outcome[[band]][to] <- second[[band]][from]
  }
  for (band in band_names) dim(outcome[[band]]) <- c(size, length(points))
  outcome
}

join_blocks <- function(outcomes) {
  fields <- c("p", "stage", "used", band_names)
  joined <- lapply(stats::setNames(nm = fields), function(field) {
    unlist(lapply(outcomes, `[[`, field), use.names = FALSE)
  })
  size <- dim(outcomes[[1]]$obs)[1:2]
  for (band in band_names) {
    dim(joined[[band]]) <- c(size, length(joined[[band]]) / prod(size))
  }
  joined
}
