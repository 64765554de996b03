#' Plot a comparison of groups
#'
#' * `"envelope"` shows the test. Where the thick curve leaves the grey global
#'   envelope, it is orange above and blue below. So is a significant curve that
#'   only touches it.
#'     * Without a formula there is a panel for each component and group. Thin
#'       lines are the group's subjects, and the thick one is their mean.
#'     * With a formula the curve is the difference, trend or slope, in the
#'       curves' unit. The envelope is that of t, times the standard error.
#' * `"curves"` shows the subjects' curves, coloured by the term, under the
#'   fitted curve of each level, or of the two ends of a slope.
#' * `"pairs"` is a type-by-type matrix of z, for curves made with
#'   `cross = TRUE`. Triangles mark the significant cells.
#'
#' Domains have one plot: each subject's share of points in each domain, against
#' the term, with the fitted shares. Subjects' curves and shares are drawn as
#' they are tested, so without any covariate that varies between their samples.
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
#' @param parts A character vector: the components to show. `NULL` is those with
#'   the smallest p-values, as many as fit, and all for `"pairs"`. Of `"A:B"`
#'   and `"B:A"`, only one is among those if their curves are the same.
#' @param type A string: `"envelope"`, `"curves"` or `"pairs"`. It may stand in
#'   the place of `parts`, unless a component has that name.
#' @inheritParams plot.limacomp_test
#' @inherit plot.limacomp_test return
#' @examplesIf requireNamespace("spatstat.data", quietly = TRUE)
#' flu <- spatstat.data::flu
#' stained <- flu$stain == "M2-HA"
#' curves <- mark_kappa(flu$pattern[stained], parts = "M2:HA", rmax = 200)
#' comparison <- compare_groups(curves, flu$virustype[stained], nsim = 999)
#' plot(comparison)
#' @export
plot.limacomp_comparison <- function(x, parts = NULL, type = NULL, ...) {
  check_dots(...)
  x <- upgraded(x)
  types <- c("envelope", "curves", "pairs")
  if (is.null(type) && is_string(parts) &&
        parts %in% setdiff(types, x$results$component)) {
    return(plot.limacomp_comparison(x, type = parts))
  }
  type <- check_choice(type %||% "envelope", types, "type")
  chosen <- function(most) {
    choose_parts(
      parts, x$results$component, most, "the least p",
      best = strongest_components(x)
    )
  }
  if (type == "pairs") {
    plot_compared_pairs(x, parts)
  } else if (compares_domains(x)) {
    plot_domain_shares(x, chosen(12))
  } else if (type == "curves") {
    plot_unit_curves(x, chosen(6))
  } else if (has_formula(x)) {
    plot_coefficients(x, chosen(if (length(joined_names(x)) == 1) 6 else 4))
  } else {
    plot_group_means(x, chosen(4))
  }
}

plot_group_means <- function(x, parts) {
  setup <- x$setup
  means <- joined_bands(x, parts$shown)
  subjects <- subject_lines(x, parts$shown)
  outside <- means[which(means$obs > means$hi | means$obs < means$lo), ]
  plot <- envelope_panels(
    means, setup, curve = "Group mean", null = "All subjects",
    under = faint_layers(subjects, "#00805E")
  )
  plot <- with_bulk_axis(
    plot + group_panels(x, parts$shown),
    # One subject's spike is also in its group's mean and in the envelopes.
    loose = list(
      subjects[c("component", "value")], means[c("component", band_names)]
    ),
    covered = list(middle_values(subjects), outside[c("component", "obs")])
  )
  with_verdict(plot, x, parts, c(
    paste(
      "Green: subjects.", band_note(x, "of the mean if groups did not differ")
    ),
    dots_note(setup, "no difference")
  ))
}

#' @rdname plot.limacomp_comparison
#' @export
autoplot.limacomp_comparison <- function(object, ...) plot(object, ...)

# At each distance in each panel, the middle one of three or more subjects. A
# peak that most of a group share is no spike.
middle_values <- function(subjects) {
  cell <- interaction(subjects[c("component", "group", "r")], drop = TRUE)
  sizes <- tabulate(cell)
  last <- cumsum(sizes)[sizes > 2]
  at <- order(cell, subjects$value)[last - sizes[sizes > 2] %/% 2]
  subjects[at, c("component", "value")]
}

# Components down and groups across. A row shares its scale.
group_panels <- function(comparison, shown) {
  results <- comparison$results[shown, ]
  groups <- levels(comparison$subjects$group)
  p <- sub(", ", "\n", p_text(results, TRUE), fixed = TRUE)
  drawn <- rowSums(has_curve(comparison)[, shown, drop = FALSE]) > 0
  sizes <- tabulate(comparison$subjects$group[drawn], length(groups))
  counts <- as.vector(group_sizes(comparison)[, shown])
  notes <- expand.grid(group = groups, component = results$component)
  notes$text <- paste(counts, "of", sizes, "subjects")
  notes$text[counts == 0] <- "No curves"
  list(
    # In each panel that is empty, or has fewer subjects than its heading says.
    ggplot2::geom_text(
      ggplot2::aes(Inf, Inf, label = .data$text),
      notes[counts < pmax(sizes, 1), ], hjust = 1, vjust = 1.3, size = 2.4,
      colour = "grey35"
    ),
    crossed_panels(
      results$component, paste0(results$component, "\n", p), "group", groups,
      sprintf("%s (%d)", groups, sizes), scales = "free_y"
    ),
    ggplot2::theme(panel.spacing.x = ggplot2::unit(16, "pt"))
  )
}
