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
  fields <- intersect(c("points", "values", "coefficients"), names(marks))
  request$features <- lapply(marks[fields], `[`, tested)
  request$design <- screen$setup$design
  fixed <- fixed_features(request$features, screen)
  outcome <- screen_stages(request, screen$options, fixed, threads)
  gamma <- outcome$obs
  if (request$stat != "variogram") {
    request$stat <- "variogram"
    gamma <- run_task(
      "screen_curves", request, thread_count(threads), "Effect sizes"
    )$values
  }
  outcome$effect <- 1 - matrix(gamma, ncol = length(tested))[1, ]
  outcome
}

screen_stages <- function(request, options, fixed, threads) {
  runner <- new_runner("screen_tests", request, threads)
  on.exit(close_runner(runner))
  features <- request$features
  request$features <- NULL
  run_stages(length(features$points), options, function(stage, keep) {
    if (!has_workers()) {
      return(run_here(runner, stage))
    }
    blocks <- lapply(split_evenly(stage$tests), function(tests) {
      lapply(features, `[`, tests)
    })
    stage$tests <- NULL
    join_blocks(spread(blocks, screen_block, list(request, stage, threads)))
  }, fixed)
}

# This is what a worker runs. It is sent only its own features.
screen_block <- function(features, request, stage, threads) {
  request$features <- features
  tests <- seq_along(features$points)
  test_block(tests, request, stage, "screen_tests", threads)
}

screen_memory <- function(screen, marks, threads) {
  sizes <- list(
    points = length(screen$setup$from), classes = length(screen$setup$r),
    pairs = sum(screen$setup$pairs), features = length(marks$names),
    values = sum(as.double(lengths(marks$values))),
    nsim = largest_stage(screen$options), threads = thread_count(threads)
  )
  c(
    engine_memory("screen", sizes), features = 12 * sizes$values,
    "features breaks" = 48 * sizes$classes * sizes$features
  )
}

# `outcome` covers the features that are tested.
new_screen <- function(screen, marks, outcome) {
  screen$setup <- setup <- update_setup(screen$setup, design = NULL)
  at <- match(seq_along(marks$names), which(marks$tested))
  each <- function(field) as.double(outcome[[field]])[at]
  nsim <- schedule_of(screen$options)$nsim
  adjusted <- adjusted_p(
    as.double(outcome$p), screen$options$adjust, as.integer(outcome$counted_as)
  )[at]
  screen$counted <- counted_flags(outcome)[at] %in% TRUE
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
