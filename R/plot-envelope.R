# One test's curves with their envelope.

plot_envelope <- function(test, point, parts) {
  setup <- test$setup
  names <- setup$components$names
  at <- match_point(point, test$points, setup)
  shown <- match(parts$names, names)
  bands <- lapply(stats::setNames(nm = band_names), function(band) {
    point_band(band, test, at)[, shown]
  })
  curves <- long_curves(setup$r, parts$names, bands)
  runs <- outside_stretches(test, at, shown, curves)
  results <- test$results[test$results$point %in% test$points[at], ]
  several <- nrow(test$results) > 1
  headings <- parts$names
  if (nrow(results) > 1) {
    results <- results[shown, ]
    headings <- paste0(headings, "\n", p_text(results, several))
  }
  ggplot2::ggplot() +
    distance_frame(setup$r, parts$names) +
    stretch_layer(runs, setup) +
    band_layers(curves, setup) +
    curve_layers(curves, "central", setup, expected_label) +
    curve_layers(curves, "obs", setup, "Observed") +
    ggplot2::geom_point(
      ggplot2::aes(
        .data$r, .data$obs, shape = .data$direction, fill = .data$direction
      ),
      runs, size = if (length(shown) > 12) 1.4 else 2.4, colour = "white",
      stroke = 0.3
    ) +
    direction_scales(runs$direction, c("fill", "shape"), NULL) +
    curve_style(setup, parts$names, headings) +
    plot_text(
      paste0(
        curves_title(setup, parts$names),
        if (setup$family == "local") paste(" at point", test$points[at])
      ),
      envelope_subtitle(test, results, several),
      c(envelope_note(test, curves, several), dots_note(setup), parts$note)
    )
}

# The runs outside the envelope, each with the place where it is furthest out.
outside_stretches <- function(test, at, shown, curves) {
  r <- test$setup$r
  before <- (at - 1) * ncol(test$obs)
  runs <- outside_runs(before + shown, test)
  start <- (match(runs[, 1] - before, shown) - 1) * length(r)
  excess <- pmax(curves$obs - curves$hi, curves$lo - curves$obs)
  peaks <- vapply(seq_along(start), function(i) {
    cells <- start[i] + runs[i, 2]:runs[i, 3]
    cells[which.max(excess[cells])]
  }, 0)
  with_edges(data.frame(
    curves[peaks, c("component", "r", "obs")],
    from = r[runs[, 2]], to = r[runs[, 3]],
    direction = c("below", "above")[(runs[, 4] > 0) + 1]
  ), r)
}

stretch_layer <- function(runs, setup) {
  if (is_continuous(setup)) {
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right, ymin = -Inf, ymax = Inf,
        fill = .data$direction
      ),
      runs, alpha = 0.18
    )
  }
}

# An infinite edge, of a one-sided test, runs to the edge of the panel.
band_layers <- function(curves, setup) {
  band <- known_stretches(curves, "central", setup)
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(
        .data$r, ymin = .data$lo, ymax = .data$hi, group = .data$stretch
      ),
      band[!band$alone, ], fill = "grey50", alpha = 0.28
    ),
    ggplot2::geom_linerange(
      ggplot2::aes(.data$r, ymin = .data$lo, ymax = .data$hi),
      band[band$alone, ], colour = "grey82",
      linewidth = max(0.5, min(6, 60 / nrow(curves)))
    )
  )
}

p_text <- function(results, adjusted) {
  number <- function(p) vapply(signif(p, 3), format, "", scientific = FALSE)
  text <- paste("p =", number(results$p))
  if (adjusted) text <- paste0(text, ", adj. ", number(results$p_adjusted))
  replace(text, is.na(results$p), "not tested")
}

envelope_subtitle <- function(test, results, several) {
  level <- paste("significant at", format(test$options$alpha))
  if (nrow(results) > 1) {
    return(paste(sum(results$significant), "of", nrow(results), "parts", level))
  }
  if (is.na(results$p)) {
    return("Not tested: no neighbour in reach, or a zero normaliser")
  }
  paste0(
    p_text(results, several), ": ", if (!results$significant) "not ", level,
    if (joined_count(test) > 1) {
      sprintf(", in one test of all %d parts", joined_count(test))
    }
  )
}

envelope_note <- function(test, curves, several) {
  options <- test$options
  c(
    sprintf(
      "Grey: the %s%% global envelope (%s, %s null)%s.",
      format(100 * (1 - options$alpha)),
      if (options$alternative == "two.sided") "two-sided" else "one-sided",
      options$null,
      if (several) ", not adjusted for the other tests" else ""
    ),
    if (anyNA(curves$central)) "Distances without it were not tested."
  )
}
