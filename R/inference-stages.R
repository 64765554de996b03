# The one loop over stages. Each gives the open tests fresh simulations, and a
# schedule says what becomes of them. Tests are numbered by component, then by
# point.

# `rank_stage(stage, keep)` gives the engine's findings for `stage$tests`. It
# may instead hand them to `keep(found, tests)` piece by piece, so that none is
# held twice. The result has each test's `p`, its `last` stage and whether it is
# still `open`; and from the `stage` of its envelope, the other findings.
# `fixed` flags the tests that cannot vary, and `mirror` numbers the one that
# each may repeat: the result has their `counted_as()`.
run_stages <- function(count, options, rank_stage, fixed = FALSE,
                       mirror = NULL) {
  schedule <- schedule_of(options)
  start_clock("The tests", faster_schedule(options))
  open <- seq_len(count)
  p <- numeric(count)
  last <- integer(count)
  outcome <- list()
  # While `keep` can reach the findings, a change by the caller would copy them.
  on.exit(rm(outcome), add = TRUE)
  keep <- function(found, tests) {
    if (index > schedule$envelopes) found <- found[names(found) == "p"]
    for (field in names(found)) {
      each <- length(found[[field]]) / length(tests)
      if (length(tests) == count) {
        outcome[[field]] <<- found[[field]]
      } else {
        if (is.null(outcome[[field]])) {
          outcome[[field]] <<- numeric(each * count)
        }
        outcome[[field]][stretches(tests, each)] <<- found[[field]]
      }
    }
  }
  for (index in seq_along(schedule$nsim)) {
    new_round(later_work(options, index))
    keep(rank_stage(new_stage(schedule, index, open, options), keep), open)
    if (index == 1) counted <- counted_as(outcome, fixed, mirror)
    # Rounding may not part a test from the one that counts for it.
    source <- pmin(counted[open], open, na.rm = TRUE)
    settled <- schedule$settle(outcome$p[source], index)
    p[open] <- settled$p
    last[open] <- index
    open <- open[settled$open]
    if (length(open) == 0 || schedule$is_decided(p, open, counted)) break
  }
  outcome[c("p", "last", "stage", "open", "counted_as")] <- list(
    p, last, pmin(last, schedule$envelopes), seq_len(count) %in% open, counted
  )
  outcome
}

# That of the later stages, as a multiple of this one's, on a null map.
later_work <- function(options, index) {
  if (is_auto(options)) {
    return(if (index == 1) 2 else 1)
  }
  sum(options$nsim[-seq_len(index)]) * second_stage_level / options$nsim[index]
}

faster_schedule <- function(options) {
  if (is_auto(options)) {
    "Lower {.arg max_nsim}, at the price of the smallest p-values."
  } else {
    "Lower {.arg nsim}, or use {.code nsim = \"auto\"}."
  }
}

new_stage <- function(schedule, index, tests, options) {
  stages <- length(schedule$nsim)
  c(
    stage_numbers(schedule$nsim, index),
    options[c("alternative", "alpha", "type")],
    list(
      tests = tests, envelopes = index <= schedule$envelopes,
      enough = if (!is.na(schedule$enough[index])) schedule$enough[index],
      is_early = index < min(stages, 3),
      label = if (stages == 1) {
        "Testing"
      } else {
        sprintf(
          "Stage %d, %s %s open", index, big_number(length(tests)),
          if (length(tests) == 1) "test" else "tests"
        )
      }
    )
  )
}
