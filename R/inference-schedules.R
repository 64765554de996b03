# A schedule says how many fresh simulations each stage has, and what becomes of
# the tests after it. Its fields are:
# - `nsim`, a number for each stage;
# - `envelopes`, the last stage that gives envelopes and effect sizes;
# - `enough`, for each stage: NA to hold all its curves, or the number of
#   extreme curves up to which p must be exact;
# - `settle(p, stage)`, which turns the open tests' p-values of that stage into
#   their new `p` and whether each stays `open`;
# - `is_decided(p, open, counted_as)`, whether the stages may end with these
#   tests open.

schedule_of <- function(options) {
  if (is_auto(options)) auto_schedule(options) else fixed_schedule(options$nsim)
}

# A test whose first p-value is at most this goes on to the second stage.
second_stage_level <- 0.2

fixed_schedule <- function(nsim) {
  list(
    nsim = nsim, envelopes = length(nsim), enough = rep(NA, length(nsim)),
    settle = function(p, stage) {
      more <- stage < length(nsim)
      list(p = p, open = more & !is.na(p) & p <= second_stage_level)
    },
    is_decided = function(p, open, counted_as) FALSE
  )
}

auto_sizes <- function(max_nsim) {
  nsim <- 200 * 4^(0:11) - 1
  as.integer(nsim[nsim <= max_nsim])
}

# A test stays open while at most 20 curves are as extreme as its own.
auto_schedule <- function(options) {
  nsim <- auto_sizes(options$max_nsim)
  level <- 20 / (nsim + 1)
  list(
    nsim = nsim, envelopes = min(which(level <= options$alpha), length(nsim)),
    # With 80 such curves, p has reached the level of the stage before.
    enough = ifelse(nsim < 1000, NA, 80L),
    settle = function(p, stage) {
      open <- !is.na(p) & p <= level[stage]
      if (stage > 1) p <- pmin(p, level[stage - 1], na.rm = TRUE)
      if (stage < length(nsim)) p[open] <- level[stage]
      list(p = p, open = open)
    },
    is_decided = function(p, open, counted_as) {
      all(adjusted_p(p, options$adjust, counted_as)[open] <= options$alpha)
    }
  )
}

# A test that cannot vary keeps its p, and a repeat gets its original's.
adjusted_p <- function(p, method, counted_as = seq_along(p)) {
  made <- which(!is.na(p) & counted_as == seq_along(p))
  p[made] <- stats::p.adjust(p[made], method)
  p[pmin(counted_as, seq_along(p), na.rm = TRUE)]
}

# The `skip` simulations of earlier stages are never drawn again.
stage_numbers <- function(nsim, stage) {
  list(skip = sum(nsim[seq_len(stage - 1)]), count = nsim[stage])
}

# The options `nsim` and `max_nsim`. `given` are the user's permutations.
check_schedule <- function(nsim, max_nsim, alpha, given) {
  if (!identical(nsim, "auto")) {
    return(list(nsim = check_nsim(nsim, alpha, given)))
  }
  if (!is.null(given)) {
    stop_input(c(
      "{.code nsim = \"auto\"} draws its own permutations.",
      i = "Give only one of {.arg nsim} and {.arg permutations}."
    ))
  }
  sizes <- auto_sizes(Inf)
  least <- min(sizes[1 / (sizes + 1) <= alpha], max(sizes))
  if (!is.numeric(max_nsim) || length(max_nsim) != 1 ||
        !isTRUE(max_nsim >= least)) {
    stop_input(c(
      "{.arg max_nsim} must be one number, at least {big_number(least)} for
       alpha = {alpha}, not {describe(max_nsim)}.",
      i = "The stages have 199, 799, 3,199, ... simulations."
    ), class = "nsim")
  }
  list(nsim = "auto", max_nsim = as.double(max_nsim))
}

check_nsim <- function(nsim, alpha, given) {
  if (!is_whole(nsim) || length(nsim) > 2 || any(nsim < 1) || sum(nsim) > 1e9) {
    stop_input(
      "{.arg nsim} must be {.val auto}, a number of permutations, or two for two
       stages, not {describe(nsim)}."
    )
  }
  nsim <- as.integer(nsim)
  if (!is.null(given) && sum(nsim) != ncol(given)) {
    stop_input(c(
      "{.arg nsim} asks for {sum(nsim)} permutations, but {.arg permutations}
       has {ncol(given)}.",
      i = "Leave {.arg nsim} out."
    ))
  }
  if (is.unsorted(nsim, strictly = TRUE)) {
    stop_input(c(
      "The second stage in {.arg nsim} must be larger than the first.",
      i = "For example {.code nsim = c(199, 9999)}."
    ))
  }
  check_reachable(nsim, alpha)
}

# No p-value is below 1 / (nsim + 1), and each stage has a level to reach.
check_reachable <- function(nsim, alpha) {
  levels <- if (length(nsim) == 1) alpha else c(second_stage_level, alpha)
  least <- ceiling(1 / levels - 1e-9) - 1
  short <- which(nsim < least)[1]
  if (!is.na(short)) {
    stop_input(c(
      "With {.arg nsim} = {nsim[short]} no p-value can be as small as
       {if (levels[short] == alpha) 'alpha = '}{levels[short]}.",
      i = "Use at least {big_number(least[short])} permutations."
    ), class = "nsim")
  }
  nsim
}
