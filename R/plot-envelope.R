# One test's curves with their envelope.

plot_envelope <- function(test, point, parts) {
  setup <- test$setup
  at <- match_point(point, test$points, setup)
  parts <- envelope_parts(test, at, parts)
  bands <- lapply(stats::setNames(nm = band_names), function(band) {
    point_band(band, test, at)[, parts$shown]
  })
  curves <- long_curves(setup$r, parts$names, bands)
  results <- test$results[test$results$point %in% test$points[at], ]
  several <- test$among > 1
  headings <- parts$names
  if (nrow(results) > 1) {
    results <- results[parts$shown, ]
    headings <- paste0(headings, "\n", p_text(results, several))
  }
  title <- paste0(
    curves_title(test, parts$names),
    if (is_local(setup)) paste(" at", focal_word(setup), test$points[at])
  )
  subtitle <- paste0(
    verdict(results, test$options$alpha, several),
    if (joined_count(test) > 1 && !anyNA(results$p)) {
      sprintf(", in one test of the %d parts", joined_count(test))
    }
  )
  null <- null_label(test)
  envelope_panels(curves, setup, headings, null = capitalised(null)) |>
    with_text(title, subtitle, c(
      envelope_note(test, curves, several),
      dots_note(setup, paste("the", null)), parts$note
    ))
}

envelope_parts <- function(test, at, parts) {
  names <- test$setup$components$names
  sizes <- abs(test$z[, at])
  if (is_local(test$setup)) {
    return(choose_parts(parts, names, 36, "the largest z", sizes))
  }
  each <- function(x) rep_len(x, length(names))
  counted <- each(is_counted(test))
  ranked <- order(!counted, each(test$results$p), -sizes)
  choose_parts(
    parts, names, 36, "the least p, then the largest z",
    best = utils::head(ranked, max(1, sum(counted)))
  )
}

# `bands` has the columns `band_names`. The layers `under` go on the envelope.
envelope_panels <- function(bands, setup, ..., under = NULL) {
  parts <- levels(bands$component)
  width <- clamp(60 / nrow(bands), c(0.5, 6))
  curve_panels(setup, parts, list(
    band_layers(bands, "central", setup, "grey87", width), under,
    curve_layers(bands, "central", setup, expected = TRUE),
    curve_layers(bands, "obs", setup, bold = !is.null(under)),
    outside_layers(bands, setup, if (length(parts) > 9) 0.6 else 1)
  ), ...)
}

# The curve in colour where it is outside, a bar along the axis for those
# distances, and a triangle where it is furthest out.
outside_layers <- function(curves, setup, scale) {
  side <- function(direction, excess) {
    curves$excess <- replace(excess, excess <= 0, NA)
    known_stretches(cbind(curves, direction), "excess", setup)
  }
  outside <- rbind(
    side("above", curves$obs - curves$hi), side("below", curves$lo - curves$obs)
  )
  if (nrow(outside) == 0) {
    return(NULL)
  }
  outside$value <- outside$obs
  outside$stretch <- paste(outside$direction, outside$stretch)
  outside$from <- stats::ave(outside$r, outside$stretch, FUN = min)
  outside$to <- stats::ave(outside$r, outside$stretch, FUN = max)
  peaks <- outside[order(-outside$excess), ]
  peaks <- with_edges(peaks[!duplicated(peaks$stretch), ], setup)
  list(
    ggplot2::geom_path(
      along_r(colour = .data$direction), outside[!outside$alone, ],
      linewidth = 1.1 * scale, show.legend = FALSE
    ),
    ggplot2::geom_segment(
      ggplot2::aes(
        .data$left, -Inf, xend = .data$right, yend = -Inf,
        colour = .data$direction
      ),
      peaks[rep(is_continuous(setup), nrow(peaks)), ], linewidth = 2.4 * scale,
      show.legend = FALSE
    ),
    ggplot2::geom_point(
      paint_mapping(
        "colour", "direction", .data$r, .data$obs, shape = .data$direction
      ),
      peaks, size = 2.2 * scale, stroke = 0.3
    ),
    ggplot2::scale_shape_manual(values = direction_shapes, guide = "none"),
    direction_scale(peaks$direction, "colour")
  )
}

p_text <- function(results, adjusted) {
  number <- function(p) vapply(signif(p, 3), format, "", scientific = FALSE)
  text <- paste(ifelse(results$bound, "p <=", "p ="), number(results$p))
  if (adjusted && !identical(results$p, results$p_adjusted)) {
    relation <- ifelse(results$bound, ", adj. <= ", ", adj. ")
    text <- paste0(text, relation, number(results$p_adjusted))
  }
  replace(text, is.na(results$p), "not tested")
}

# What one test found, or how many of the `results` are significant.
verdict <- function(results, alpha, adjusted) {
  level <- paste("significant at", format(alpha))
  if (nrow(results) > 1) {
    tested <- sum(!is.na(results$p))
    paste(sum(results$significant), "of", tested, "components", level)
  } else if (is.na(results$p)) {
    "Not tested: no pair in reach, or a zero normaliser"
  } else {
    negation <- if (!results$significant) "not "
    paste0(p_text(results, adjusted), ": ", negation, level)
  }
}

envelope_note <- function(test, curves, several) {
  options <- test$options
  c(
    sprintf(
      "Grey: %s%% global envelope (%s, %s)%s.",
      format(100 * (1 - options$alpha)),
      if (options$alternative == "two.sided") "two-sided" else "one-sided",
      null_label(test),
      if (several) ", not adjusted for other tests" else ""
    ),
    if (anyNA(curves$central)) "Distances without it were not tested."
  )
}
