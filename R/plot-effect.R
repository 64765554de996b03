# The maps of z at every point, and of the departure that z is the evidence for.

plot_effect <- function(test, parts, by_part) {
  z <- by_point(test, test$z)
  if (by_part) {
    parts <- effect_parts(test, parts, z)
    z <- z[, parts$names, drop = FALSE]
  } else {
    parts <- choose_parts(parts, colnames(z), Inf)
    z <- z[, parts$names, drop = FALSE]
    z <- cbind(all = furthest(z, test$options$alternative))
  }
  # The peak of a curve that is only noise often reaches 3.
  shades <- two_sided_shades(z, "z", least = 4)
  point_map(map_space(test), z, shades, blank = "not tested, or no z") |>
    with_test_text(
      test, parts, by_part, directions = TRUE,
      paste(
        "z: the largest gap to the simulated curves, in their SDs. Not a test,",
        "and no effect size: for that, see plot(test, \"departure\")."
      )
    )
}

effect_parts <- function(test, parts, z) {
  map_parts(
    parts, z, setup_mirrors(test$setup, z), colMeans(abs(z), na.rm = TRUE),
    "the largest z"
  )
}

plot_departure <- function(test, parts) {
  peaks <- match(test$results$r_peak, test$setup$r)
  peaks <- rep(peaks, each = joined_count(test))
  cells <- (seq_along(peaks) - 1) * as.double(nrow(test$obs)) + peaks
  parts <- effect_parts(test, parts, by_point(test, test$z))
  gaps <- by_point(test, test$obs[cells] - test$central[cells])
  gaps <- gaps[, parts$names, drop = FALSE]
  shades <- two_sided_shades(gaps, "Curve -\nexpected")
  point_map(map_space(test), gaps, shades, blank = "not tested, or no z") |>
    with_test_text(
      test, parts, TRUE, directions = TRUE,
      "The curve less the simulated curves' mean, at r_peak, in its own units."
    )
}
