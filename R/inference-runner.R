# Runs the stages of one request: in this process, or in blocks on workers.
#
# A runner keeps its job open, so that later stages reuse the neighbour index,
# the tables and the fields of the first. Whoever makes one must close it on
# exit.

new_runner <- function(task, request, threads) {
  list2env(list(task = task, request = request, threads = threads))
}

close_runner <- function(runner) {
  if (!is.null(runner$job)) close_job(runner$job)
  runner$job <- runner$sample <- NULL
}

run_stage <- function(runner, stage) {
  if (!has_workers()) {
    return(run_here(runner, stage))
  }
  blocks <- split_evenly(stage$tests)
  stage$tests <- NULL
  shared <- shared_with(runner$request, stage, runner$task, runner$threads)
  join_blocks(spread(blocks, test_block, shared))
}

shared_with <- function(request, ...) {
  needs <- function_needs(request$samples[[1]]$null$simulate)
  structure(list(request, ...), needs = needs)
}

# This is what a worker runs. Only p-values and envelopes come back.
test_block <- function(tests, request, stage, task, threads) {
  runner <- new_runner(task, request, threads)
  on.exit(close_runner(runner))
  run_here(runner, c(stage, list(tests = tests)))
}

# Local tests have a job for each sample, whose findings pass through `keep`.
# All others have one.
run_here <- function(runner, stage, keep = function(found, tests) found) {
  if (runner$task != "local_tests") {
    return(run_on_job(runner, runner$request, 1L, stage))
  }
  samples <- runner$request$samples
  counts <- vapply(samples, function(own) {
    length(own$points) * length(own$components) / own$joined
  }, 0)
  before <- cumsum(counts) - counts
  tests <- split(stage$tests, findInterval(stage$tests - 1, before))
  numbers <- as.integer(names(tests))
  join_blocks(each_sample(samples[numbers], function(own, number, tests) {
    stage$tests <- as.integer(tests - before[number])
    keep(run_on_job(runner, own, number, stage), tests)
  }, numbers, tests, label = stage$label, sizes = lengths(tests)))
}

# Only the latest sample's job stays open, so memory does not grow with samples.
run_on_job <- function(runner, request, sample, stage) {
  if (!identical(runner$sample, sample)) {
    close_runner(runner)
    runner$job <- open_job(runner$task, request)
    runner$sample <- sample
  }
  run_job(runner$job, stage, thread_count(runner$threads))
}
