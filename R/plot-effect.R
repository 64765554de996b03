# The map of z at every point.

plot_effect <- function(test, parts, by_part) {
  z <- point_z(test)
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
  space <- value_space(test$setup)
  places <- as_places(z)
  # The peak of a curve that is only noise often reaches 3.
  shades <- two_sided_shades(places$value, 0, paint_of(space), least = 4)
  map <- value_map(space, cbind(places, shades[c("shade", "rank")]))
  map$plot +
    shades$scale +
    legend_title(paint_of(space), "z") +
    test_text(test, parts, by_part, directions = TRUE, c(
      paste(
        "z: how many standard deviations a curve lies above (+) or below (-)",
        "the simulated ones, where it is furthest. It is no test."
      ),
      if (anyNA(z)) "Crosses: not tested, or no z.", map$notes
    ))
}

has_z <- function(test) !all(is.na(test$z))

# Tests that were made have a z, unless all their simulated curves tie.
check_has_z <- function(test, type) {
  if (!has_z(test) && any(test$results$p < 1, na.rm = TRUE)) {
    stop_input(c(
      "{.arg x} holds no effect sizes, so {.arg type} cannot be {.val {type}}.",
      i = "A test saved by an earlier limacomp has none. Run
           {.fn envelope_test} again."
    ), class = "format")
  }
}

# `x` is by component, then by tested point. The result is point by component,
# with `empty` for the points that were not tested.
by_point <- function(test, x, empty) {
  setup <- test$setup
  names <- setup$components$names
  all <- matrix(
    empty, length(setup$rows), length(names), dimnames = list(NULL, names)
  )
  all[match(test$points, setup$rows), ] <- t(matrix(x, length(names)))
  all
}

point_z <- function(test) by_point(test, test$z, NA_real_)

# In each row, the first column that is furthest in the test's direction.
furthest_column <- function(z, alternative) {
  reach <- switch(alternative, less = -z, greater = z, abs(z))
  max.col(replace(reach, is.na(reach), -Inf), "first")
}

furthest <- function(z, alternative) {
  z[cbind(seq_len(nrow(z)), furthest_column(z, alternative))]
}
