# The stages of a screen: here, or in blocks of features on workers.

# The outcome of `run_stages()` for the features that are tested, with their
# `effect`. Its curves are normalised by each feature's `variance`.
run_screen <- function(screen, marks, threads) {
  tested <- which(marks$tested)
  if (length(tested) == 0) {
    return(NULL)
  }
  request <- c(engine_geometry(screen$setup), list(
    null = engine_permutations(screen), stat = screen$setup$stat
  ))
  block <- function(tests) {
    lapply(marks[c("points", "values")], `[`, tested[tests])
  }
  outcome <- run_stages(length(tested), screen$options, function(stage) {
    blocks <- lapply(split_evenly(stage$tests), block)
    stage$tests <- NULL
    join_blocks(spread(blocks, screen_block, list(c(request, stage), threads)))
  })
  gamma <- outcome$obs
  if (request$stat != "variogram") {
    request[c("stat", "features")] <- list("variogram", block(TRUE))
    gamma <- run_task(
      "screen_curves", request, thread_count(threads), "Effect sizes"
    )$values
  }
  outcome$effect <- 1 - matrix(gamma, ncol = length(tested))[1, ]
  outcome
}

# This is what a worker runs.
screen_block <- function(features, request, threads) {
  request$features <- features
  test_block(seq_along(features$points), request, threads, "screen_tests")
}

screen_memory <- function(screen, marks, threads) {
  n <- length(screen$setup$from)
  classes <- length(screen$setup$r)
  schedule <- schedule_of(screen$options)
  nsim <- max(schedule$nsim[is.na(schedule$enough)])
  threads <- thread_count(threads)
  c(
    # Once in R and once in the engine.
    features = 24 * sum(as.double(lengths(marks$values))),
    breaks = 32 * sum(screen$setup$pairs) + 4 * n * classes,
    "features breaks" = 80 * classes * length(marks$names),
    nsim = 8 * classes * nsim * (1 + threads)
  )
}

# `outcome` covers the features that are tested.
new_screen <- function(screen, marks, outcome) {
  setup <- screen$setup
  at <- match(seq_along(marks$names), which(marks$tested))
  each <- function(field) as.double(outcome[[field]])[at]
  nsim <- schedule_of(screen$options)$nsim
  adjusted <- adjusted_p(each("p"), screen$options$adjust)
  significant <- !is.na(adjusted) & adjusted <= screen$options$alpha
  open <- each("open") %in% 1
  screen$results <- data.frame(
    feature = marks$names, effect = each("effect"), z = each("z"),
    r_peak = setup$r[each("peak")], p = each("p"), p_adjusted = adjusted,
    significant = significant,
    nsim = replace(nsim[each("last")], !marks$tested, 0L),
    bound = open & each("last") < length(nsim)
  )
  for (band in band_names) {
    values <- matrix(as.double(outcome[[band]]), length(setup$r))
    values <- values[, at, drop = FALSE]
    screen[[band]] <- values * down_rows(each("variance"), values)
  }
  screen$obs[, marks$constant] <- 0
  screen$constant <- marks$constant
  screen$undecided <- sum(open & !significant)
  structure(screen, class = "limacomp_screen")
}
