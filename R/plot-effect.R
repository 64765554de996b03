# The maps of z at every point, and of the departure that z is the evidence for.

plot_effect <- function(test, parts, by_part) {
  note <- paste(
    "z: the largest gap to the simulated curves, in their SDs. Not a test,",
    "and no effect size: for that, see plot(test, \"departure\")."
  )
  effect_map(test, test$z, z_shades, parts, by_part, note)
}

plot_departure <- function(test, parts) {
  peaks <- match(test$results$r_peak, test$setup$r)
  peaks <- rep(peaks, each = joined_count(test))
  cells <- (seq_along(peaks) - 1) * as.double(nrow(test$obs)) + peaks
  effect_map(
    test, test$obs[cells] - test$central[cells],
    function(gaps) two_sided_shades(gaps, "Curve -\nexpected"), parts, TRUE,
    "The curve less the simulated curves' mean, at r_peak, in its own units."
  )
}

# `values` are those of the curves, and the function `shade` gives their shades.
effect_map <- function(test, values, shade, parts, by_part, note) {
  z <- by_point(test, test$z)
  parts <- map_parts(
    parts, z, setup_mirrors(test$setup, z), colMeans(abs(z), na.rm = TRUE),
    "the largest z"
  )
  values <- by_point(test, values) |>
    in_panels(parts, by_part, test$options$alternative)
  blank <- "not tested, or no z"
  point_map(map_space(test), values, shade(values), blank = blank) |>
    with_test_text(test, parts, note, by_part, directions = TRUE)
}
