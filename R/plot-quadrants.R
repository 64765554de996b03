# The map of the significant points' quadrants.

# GeoDa's colours, in the order of `quadrant_names`.
quadrant_colours <- c("#FF0000", "#F4ADA8", "#A7ADF9", "#0000FF")

plot_quadrants <- function(test, parts) {
  check_quadrants(test)
  results <- test$results
  space <- map_space(test)
  styles <- state_styles(space, FALSE)
  state <- match(results$quadrant, quadrant_names)
  state[!results$significant | is.na(state)] <- 5L
  state <- by_point(test, replace(state, !is_counted(test), 6L), 6L)
  z <- by_point(test, test$z)
  parts <- found_parts(parts, state < 5, z, NULL)
  state <- as.vector(state[, parts$names])
  z <- z[, parts$names, drop = FALSE]
  styles <- styles[c(rep("edge", 4), "quiet", untested_style(state == 6)), ]
  rownames(styles)[1:4] <- quadrant_names
  is_focal <- !is.null(focal_type(test$setup))
  labels <- if (is_focal) {
    sub("(.*)-", "Own mark \\1,\nneighbours ", quadrant_names)
  } else {
    capitalised(quadrant_names)
  }
  styles[1:4, c("colour", "symbol", "label")] <- list(
    quadrant_colours, 21, labels
  )
  styles$label <- sprintf(
    "%s (%s)", styles$label, big_number(tabulate(state, 6))
  )
  shades <- styled_shades(state, abs(z), styles, quadrant_names)
  meaning <- if (is_focal) {
    paste(
      "Own mark: high if the point is of that category itself. Neighbours: at",
      "r_peak, against random labelling with the focal type in place."
    )
  } else {
    paste(
      "High-low: the point's own value is above its mean, and its neighbours'",
      "at r_peak below theirs."
    )
  }
  with_test_text(
    point_map(space, z, shades), test, parts,
    paste(meaning, "Of A:B, A is the point's and B the neighbours'."),
    directions = FALSE
  )
}

check_quadrants <- function(test) {
  if (has_places(test$setup)) {
    stop_input(c(
      "Places have no mark of their own, so {.arg x} has no quadrants.",
      i = "Leave {.arg type} out: the map shows where the neighbours are high."
    ), class = "meaningless")
  }
  if (!has_quadrants(test)) {
    stop_input(c(
      "{.arg x} tests several components at once, so it has no quadrants.",
      i = "Test each on its own: give {.code combine = FALSE}, and leave out
           {.code whole = TRUE}."
    ))
  }
  results <- test$results
  if (all(is.na(results$quadrant)) && any(results$p < 1, na.rm = TRUE)) {
    stop_input(c(
      "{.arg x} holds no quadrants.",
      i = "A test saved by an earlier limacomp has none. Run
           {.fn envelope_test} again."
    ), class = "format")
  }
}
