# What the plots of a local result share: its findings by point, and their text.

has_z <- function(test) !all(is.na(test$z))

# `values` has one for each curve of the result `x`, or for each of its tests.
# It becomes point by component, with `empty` for the points that are not focal.
by_point <- function(x, values, empty = NA_real_) {
  names <- x$setup$components$names
  count <- length(x$setup$study$rows)
  focal <- result_focal(x)
  all <- matrix(empty, count, length(names), dimnames = list(NULL, names))
  all[focal, ] <- t(matrix(values, ncol = length(focal)))
  all
}

# The panels of a map whose significant points are `found`, point by component.
found_parts <- function(parts, found, z, mirrors) {
  # Sizes only break ties.
  sizes <- rank(colSums(abs(z) * found, na.rm = TRUE)) / (ncol(z) + 1)
  map_parts(
    parts, z, mirrors, colSums(found) + sizes, "the most significant points"
  )
}

# In each row, the first column that is furthest in the test's direction.
furthest_column <- function(z, alternative) {
  reach <- switch(alternative, less = -z, greater = z, abs(z))
  max.col(replace(reach, is.na(reach), -Inf), "first")
}

# The columns of the chosen `parts`, or as one panel the furthest of those.
in_panels <- function(values, parts, by_part, alternative = "greater") {
  values <- values[, parts$names, drop = FALSE]
  if (by_part) {
    return(values)
  }
  column <- furthest_column(values, alternative)
  cbind(all = values[cbind(seq_along(column), column)])
}

# The significant ranges of the chosen parts, with `component` as their panel.
panel_ranges <- function(ranges, r, parts, by_part) {
  ranges <- ranges[ranges$component %in% parts, ]
  if (!by_part) ranges <- overlay_ranges(ranges, r)
  ranges$component <- factor(ranges$component, if (by_part) parts else "all")
  ranges
}

# The ranges of all parts as one, "both" where their directions differ.
overlay_ranges <- function(ranges, r) {
  points <- unique(ranges$point)
  # A spare cell after each point's distances keeps runs from joining up.
  rows <- length(r) + 1
  covered <- function(direction) {
    own <- ranges[ranges$direction == direction, ]
    count <- function(at) {
      cells <- (match(own$point, points) - 1) * rows + at
      tabulate(cells, rows * length(points))
    }
    cumsum(count(match(own$from, r)) - count(match(own$to, r) + 1)) > 0
  }
  runs <- rle(covered("above") + 2 * covered("below"))
  outside <- runs$values > 0
  last <- cumsum(runs$lengths)[outside] - 1
  data.frame(
    point = points[last %/% rows + 1], component = rep("all", length(last)),
    from = r[last %% rows + 2 - runs$lengths[outside]],
    to = r[last %% rows + 1],
    direction = names(direction_colours)[runs$values[outside]]
  )
}

# "264 of 359 points significant (total null, level 0.05, BH adjusted)"
counts_subtitle <- function(test, parts) {
  results <- test$results
  shown <- joined_count(test) > 1 | results$component %in% parts
  tested <- count_points(test, is_counted(test) & shown)
  found <- count_points(test, results$significant & shown)
  untested <- sum(!is.na(test$setup$study$rows)) - tested
  adjust <- test$options$adjust
  paste0(
    if (tested == 0) {
      "No test can reject ("
    } else {
      sprintf(
        "%s of %s %ss significant (", big_number(found),
        big_number(tested), focal_word(test$setup)
      )
    },
    null_words(test)$text, test$within,
    ", level ", format(test$options$alpha), ", ",
    if (adjust == "none") "unadjusted" else paste(adjust, "adjusted"), ")",
    if (untested > 0) paste0("; ", big_number(untested), " not tested")
  )
}

with_test_text <- function(plot, test, parts, notes, by_part = TRUE,
                           directions = any(test$results$significant)) {
  title <- curves_title(test, parts$names)
  advised <- c(plot$labels$caption, advice_lines(test))
  plot <- plot + ggplot2::labs(caption = advised)
  with_text(plot, title, counts_subtitle(test, parts$names), c(
    if (directions) direction_note(test),
    if (!by_part && length(parts$names) > 1) {
      paste0("Parts together: ", some_of(parts$names, 8), ".")
    },
    notes, parts$note
  ))
}

# The numbers of a `table`'s points among those of all samples.
table_points <- function(table, study) {
  samples <- names(study$samples)[sample_index(study)]
  own <- if (has_samples(study)) table$sample
  match(paste(table$point, own), paste(study$rows, samples))
}
