# From the engine's findings to the object that users get.

# The number of components in each test.
joined_count <- function(test) {
  if (test$options$combine) length(test$setup$components$names) else 1L
}

tests_per_point <- function(test) {
  length(test$setup$components$names) %/% joined_count(test)
}

# `outcome` is that of `run_stages()`, with `theo`, and with each band as
# distance by component by point.
new_test <- function(test, outcome) {
  names <- test$setup$components$names
  tests <- if (joined_count(test) > 1) "combined" else names
  nsim <- schedule_of(test$options)$nsim
  results <- data.frame(
    point = rep(test$points, each = length(tests)),
    component = rep(tests, length(test$points)),
    findings_table(
      outcome, test$options, test$setup$r, names, joined_count(test)
    )
  )
  test$results <- with_sample_column(
    results, test$setup$study, rep(test$focal, each = length(tests))
  ) |> with_direction_column(test$setup)
  test$z <- matrix(outcome$z, length(names))
  test$counted <- counted_flags(outcome)
  test$undecided <- sum(outcome$open & !results$significant & test$counted)
  warn_if_short(outcome$used[which(outcome$used < nsim[outcome$stage])], test)
  kept <- c("stage", "used", "theo", band_names)
  structure(c(test, outcome[kept]), class = "limacomp_test")
}

# A row for each test. Each joins `joined` curves, whose `names` recur in turn.
findings_table <- function(outcome, options, r, names, joined) {
  nsim <- schedule_of(options)$nsim
  adjusted <- adjusted_p(outcome$p, options$adjust, outcome$counted_as)
  # Each test's leading curve, among those of all tests.
  curve <- (seq_along(adjusted) - 1) * joined + outcome$leading
  data.frame(
    p = outcome$p, p_adjusted = adjusted,
    significant = !is.na(adjusted) & adjusted <= options$alpha,
    z = outcome$z[curve], r_peak = r[outcome$peak[curve]],
    leading = names[(curve - 1) %% length(names) + 1],
    nsim = nsim[outcome$last],
    bound = outcome$open & outcome$last < length(nsim)
  )
}

# For each row of a test's results, the number of its point among those tested.
result_points <- function(test) {
  rep(seq_along(test$points), each = tests_per_point(test))
}

warn_if_short <- function(used, test) {
  if (length(used) > 0) {
    warn_user(c(
      "Some {null_of(test)$simulations} give the focal point a zero normaliser,
       so {length(used)} test{?s} used fewer: {min(used)} at least.",
      i = "The p-values are valid. {.code null = \"conditional\"} uses them
           all."
    ), class = "normaliser")
  }
}

# One point's band, as distance by component.
point_band <- function(band, test, at) {
  matrix(test[[band]][, , at], length(test$setup$r))
}
