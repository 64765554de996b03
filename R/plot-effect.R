# The map of z at every point.

plot_effect <- function(test, parts, by_part) {
  z <- by_point(test, test$z)
  if (by_part) {
    parts <- map_parts(
      parts, z, setup_mirrors(test$setup, z), colMeans(abs(z), na.rm = TRUE),
      "the largest z"
    )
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
      "z: the largest gap to the simulated curves, in their SDs. Not a test."
    )
}
