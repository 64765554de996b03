#' Plot a comparison of groups
#'
#' A panel for each component and group. Thin lines are the group's subjects,
#' and the thick one is their mean. The grey band is the global envelope of that
#' mean if the groups did not differ, around the mean of all subjects. Where the
#' group's mean leaves it, it is orange above and blue below.
#'
#' The y axis covers the bulk of the curves and envelopes, each group's median,
#' and every stretch outside an envelope. The caption says when a spike runs off
#' it, and `ggplot2::expand_limits(y = )` shows more. A heading counts the
#' group's subjects that have a curve, and a panel with fewer says so.
#'
#' The envelopes of one component form one test. They are not adjusted for the
#' other components, so a mean can leave its envelope and yet not be
#' significant.
#'
#' @param x,object A comparison from [compare_groups()].
#' @param parts A character vector: the components to show. `NULL` is all, or of
#'   more than four the four with the smallest p-values. Of `"A:B"` and
#'   `"B:A"`, only one is among those if their curves are the same.
#' @inheritParams plot.limacomp_test
#' @inherit plot.limacomp_test return
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' flu <- spatstat.data::flu
#' stained <- flu$stain == "M2-HA"
#' curves <- mark_kappa(flu$pattern[stained], cross = TRUE, rmax = 200)
#' comparison <- compare_groups(curves, flu$virustype[stained], nsim = 999)
#' plot(comparison, parts = c("M2", "M2:HA"))
#' @export
plot.limacomp_comparison <- function(x, parts = NULL, ...) {
  check_dots(...)
  setup <- setup_of(x)
  parts <- compared_parts(x, parts)
  shown <- match(parts$names, setup$components$names)
  groups <- levels(x$subjects$group)
  means <- layered_curves(setup, shown, NULL, "group", factor(groups, groups))
  means[band_names] <- lapply(x[band_names], function(band) {
    as.vector(aperm(band[, , shown, drop = FALSE], c(1, 3, 2)))
  })
  values <- as.array(x)[, shown, , drop = FALSE]
  names <- x$subjects$subject
  subjects <- layered_curves(setup, shown, values, "subject", names)
  subjects$group <- x$subjects$group[match(subjects$subject, names)]
  lines <- bulk_axis(
    c(
      band_layers(means, setup),
      point_curves(
        subjects, colour = "#00805E", width = 0.25,
        alpha = line_alpha(nrow(x$subjects))
      ),
      curve_layers(means, "central", setup, expected = TRUE),
      curve_layers(means, "obs", setup, linewidth = 0.8)
    ),
    # One subject's spike is also in its group's mean and in the envelopes.
    loose = list(
      subjects[c("component", "value")], means[c("component", band_names)]
    ),
    covered = list(
      middle_values(subjects),
      means[which(means$obs > means$hi | means$obs < means$lo),
            c("component", "obs")]
    )
  )
  several <- nrow(x$results) > 1
  new_plot() +
    distance_frame(setup$r, parts$names) +
    lines$layers +
    outside_layers(means, setup, scale = 1) +
    curve_style(
      setup, parts$names, curve = "Group mean", null = "All subjects"
    ) +
    group_panels(x, shown) +
    plot_text(
      paste(curves_title(setup, parts$names), "by group"),
      comparison_subtitle(x, shown),
      c(
        sprintf(
          "Green: each subject. Grey: %s%% global envelope of the mean%s%s.",
          format(100 * (1 - x$options$alpha)), " if the groups did not differ",
          if (several) ", not adjusted for other components" else ""
        ),
        lines$note, dots_note(setup, "no difference"), parts$note,
        if (!all(has_curve(x)[, shown])) "Subjects with no curve are left out.",
        comparison_advice(x)
      )
    )
}

#' @rdname plot.limacomp_comparison
#' @method autoplot limacomp_comparison
#' @export
autoplot.limacomp_comparison <- function(object, ...) {
  plot.limacomp_comparison(object, ...)
}

# At each distance in each panel, the middle one of three or more subjects. A
# peak that most of a group share is no spike.
middle_values <- function(subjects) {
  cell <- interaction(subjects[c("component", "group", "r")], drop = TRUE)
  sizes <- tabulate(cell)
  last <- cumsum(sizes)[sizes > 2]
  at <- order(cell, subjects$value)[last - sizes[sizes > 2] %/% 2]
  subjects[at, c("component", "value")]
}

compared_parts <- function(comparison, parts) {
  names <- comparison$setup$components$names
  if (!is.null(parts) || length(names) <= 4) {
    return(choose_parts(parts, names))
  }
  shown <- utils::head(strongest_components(comparison), 4)
  list(
    names = names[shown],
    note = sprintf(
      "The %d of %s components with the least p. Choose others with `parts`.",
      length(shown), big_number(length(names))
    )
  )
}

comparison_subtitle <- function(comparison, shown) {
  results <- comparison$results
  level <- paste("significant at", format(comparison$options$alpha))
  if (length(shown) > 1) {
    return(paste(
      sum(results$significant), "of", sum(!is.na(results$p)), "components",
      level
    ))
  }
  own <- results[shown, ]
  paste0(
    p_text(own, nrow(results) > 1),
    if (!is.na(own$p)) paste0(": ", if (!own$significant) "not ", level)
  )
}

# Components down and groups across. A row shares its scale.
group_panels <- function(comparison, shown) {
  results <- comparison$results[shown, ]
  groups <- levels(comparison$subjects$group)
  rows <- paste0(
    wrap_heading(results$component, 18), "\n",
    sub(", ", "\n", p_text(results, TRUE), fixed = TRUE)
  )
  drawn <- rowSums(has_curve(comparison)[, shown, drop = FALSE]) > 0
  sizes <- tabulate(comparison$subjects$group[drawn], length(groups))
  columns <- wrap_heading(
    sprintf("%s (%d)", groups, sizes), 70 %/% length(groups) + 4
  )
  labeller <- function(panels) {
    list(if (names(panels) == "group") {
      columns[match(panels[[1]], groups)]
    } else {
      rows[match(panels[[1]], results$component)]
    })
  }
  list(
    fewer_subjects(comparison, shown, sizes),
    ggplot2::facet_grid(
      if (length(shown) > 1) component ~ group else . ~ group,
      scales = "free_y", labeller = labeller, drop = FALSE
    ),
    ggplot2::theme(strip.text.y = ggplot2::element_text(
      angle = 0, hjust = 0, face = "plain", margin = ggplot2::margin(0, 0, 0, 5)
    ))
  )
}

# A note in each panel that is empty, or has fewer subjects than the `sizes` in
# the headings.
fewer_subjects <- function(comparison, shown, sizes) {
  counts <- group_sizes(comparison)[, shown, drop = FALSE]
  panels <- expand.grid(
    group = levels(comparison$subjects$group),
    component = comparison$results$component[shown]
  )
  panels$text <- ifelse(
    as.vector(counts) == 0, "No curves", paste(counts, "of", sizes, "subjects")
  )
  page_sized(ggplot2::geom_text(
    ggplot2::aes(Inf, Inf, label = .data$text),
    panels[as.vector(counts < pmax(sizes, 1)), ], hjust = 1, vjust = 1.3,
    size = 2.4, colour = "grey35"
  ))
}
