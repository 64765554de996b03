# From the engine's findings to the object that users get.

# The number of components in each test.
joined_count <- function(test) {
  if (test$options$combine) length(test$setup$components$names) else 1L
}

tests_per_point <- function(test) {
  length(test$setup$components$names) %/% joined_count(test)
}

band_names <- c("obs", "central", "lo", "hi")

# `outcome` is that of `run_stages()`, with `theo`, and with each band as
# distance by component by point.
new_test <- function(test, outcome) {
  names <- test$setup$components$names
  tests <- if (joined_count(test) > 1) "combined" else names
  nsim <- schedule_of(test$options)$nsim
  adjusted <- adjusted_p(outcome$p, test$options$adjust)
  significant <- !is.na(adjusted) & adjusted <= test$options$alpha
  # Each test's leading curve, among those of all components and points.
  curve <- (seq_along(adjusted) - 1) * joined_count(test) + outcome$leading
  test$results <- data.frame(
    point = rep(test$points, each = length(tests)),
    component = rep(tests, length(test$points)),
    p = outcome$p, p_adjusted = adjusted, significant = significant,
    z = outcome$z[curve], r_peak = test$setup$r[outcome$peak[curve]],
    leading = names[(curve - 1) %% length(names) + 1],
    nsim = nsim[outcome$last],
    bound = outcome$open & outcome$last < length(nsim)
  )
  test$z <- matrix(outcome$z, length(names))
  test$undecided <- sum(outcome$open & !significant)
  warn_if_short(outcome$used[which(outcome$used < nsim[outcome$stage])], test)
  kept <- c("stage", "used", "theo", band_names)
  structure(c(test, outcome[kept]), class = "limacomp_test")
}

warn_if_short <- function(used, test) {
  if (length(used) > 0) {
    warn_user(c(
      "Some {simulation_word(test)} give the focal point a zero normaliser, so
       {length(used)} test{?s} used fewer: {min(used)} at least.",
      i = "The p-values are valid. {.code null = \"conditional\"} uses them
           all."
    ), class = "normaliser")
  }
}

# One point's band, as distance by component.
point_band <- function(band, test, at) {
  matrix(test[[band]][, , at], length(test$setup$r))
}
