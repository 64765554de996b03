# The one loop over stages. Each stage gives the open tests fresh simulations,
# and a schedule says what becomes of them. Tests are numbered by component,
# then by point.

# A test whose first p-value is at most this goes on to the second stage.
second_stage_level <- 0.2

# `nsim` has a number for each stage. `settle(p, stage)` takes the p-values of
# the open tests, and gives their new `p` and whether each stays `open`.
schedule_of <- function(options) {
  list(nsim = options$nsim, settle = function(p, stage) {
    list(p = p, open = !is.na(p) & p <= second_stage_level)
  })
}

# The `skip` simulations of earlier stages are never drawn again.
stage_numbers <- function(nsim, stage) {
  list(skip = sum(nsim[seq_len(stage - 1)]), count = nsim[stage])
}

# `rank_stage(stage)` gives the engine's findings for `stage$tests`. The result
# has `p`, `stage` and `used` (simulations) for each test, and its bands.
run_stages <- function(count, options, rank_stage) {
  schedule <- schedule_of(options)
  open <- seq_len(count)
  for (index in seq_along(schedule$nsim)) {
    found <- rank_stage(c(
      stage_numbers(schedule$nsim, index), options[c("alternative", "alpha")],
      list(
        tests = open, last = index == length(schedule$nsim),
        label = stage_label(schedule, index)
      )
    ))
    settled <- schedule$settle(found$p, index)
    found$p <- settled$p
    found$stage <- rep(index, length(open))
    if (index == 1) {
      outcome <- found
    } else {
      for (field in names(found)) {
        each <- length(found[[field]]) / length(open)
        outcome[[field]][stretches(open, each)] <- found[[field]]
      }
    }
    found <- NULL
    open <- open[settled$open]
    if (length(open) == 0) break
  }
  outcome
}

stage_label <- function(schedule, index) {
  if (length(schedule$nsim) > 1) paste("Stage", index) else "Testing"
}

# The places of some tests' values, where each test has so many in a row.
stretches <- function(tests, each) {
  rep((tests - 1) * each, each = each) + seq_len(each)
}
