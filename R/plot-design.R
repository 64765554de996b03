# The plots of a comparison that show its model: coefficients, the units' curves
# and the domains' shares. And the parts that all its plots share.

# A long table of the bands of the components `shown`, with each joined curve as
# a `group`. A `scale` has the shape of a band.
joined_bands <- function(x, shown, scale = 1) {
  names <- joined_names(x)
  bands <- member_curves(x$setup, shown, 0, factor(names, names))
  bands$group <- bands$member
  bands[band_names] <- lapply(with_touches(x)[band_names], function(band) {
    as.vector(aperm((band * scale)[, , shown, drop = FALSE], c(1, 3, 2)))
  })
  bands
}

band_note <- function(x, what) {
  sprintf(
    "Grey: %s%% global envelope %s%s.", format(100 * (1 - x$options$alpha)),
    what, if (nrow(x$results) > 1) ", not adjusted for other components" else ""
  )
}

with_verdict <- function(plot, x, parts, notes) {
  shown <- parts$shown
  compared <- compared_title(x)
  if (!compares_domains(x)) compared <- curves_title(x, parts$names)
  title <- paste(compared, "by", x[["about"]]$name %||% "group")
  results <- x$results[if (length(shown) > 1) is_counted(x) else shown, ]
  found <- if (nrow(results) > 0) {
    verdict(results, x$options$alpha, nrow(x$results) > 1)
  }
  given <- sprintf("given %s", given_text(x[["about"]]))
  with_text(plot, title, toString(c(found, given)), c(
    notes, parts$note,
    if (!all(has_curve(x)[, shown])) {
      "Some subjects are left out: the printout says which, and why."
    },
    comparison_advice(x)
  ))
}

# A name for each of the joined curves.
effect_names <- function(x) {
  names <- joined_names(x)
  switch(x[["about"]]$kind %||% "groups",
    groups = names,
    factor = paste(names, "against", rownames(x$about$columns)[1]),
    slope = paste("slope in", slope_name(x)),
    trend = paste("trend in", names)
  )
}

p_headings <- function(x, shown) {
  results <- x$results[shown, ]
  paste0(component_titles(x)[shown], "\n", p_text(results, nrow(x$results) > 1))
}

plot_coefficients <- function(x, parts) {
  shown <- parts$shown
  names <- joined_names(x)
  headings <- p_headings(x, shown)
  is_one <- length(names) == 1
  plot <- envelope_panels(
    joined_bands(x, shown, x$errors), x$setup, headings,
    curve = if (is_one) capitalised(effect_names(x)) else "Observed",
    null = "No effect"
  )
  if (!is_one) {
    plot <- plot + crossed_panels(
      parts$names, sub(", adj", "\nadj", headings, fixed = TRUE), "group",
      names, effect_names(x), scales = "free_y"
    )
  }
  kind <- c(factor = "Difference", trend = "Trend", slope = "Slope")
  label <- bquote(.(kind[[x$about$kind]]) ~ "in" ~ .(curve_label(x$setup)))
  above <- direction_text(x, if (is_one) names else "that level", TRUE)
  plot <- plot + ggplot2::labs(y = label)
  with_verdict(plot, x, parts, c(
    paste0("Above 0: ", above, ". ", band_note(x, "if there were no effect")),
    dots_note(x$setup, "no effect")
  ))
}

# Distance by level: the curves of component `k` for an average subject.
fitted_curves <- function(x, k) {
  rows <- length(x$setup$r)
  if (!has_formula(x)) {
    return(matrix(x$obs[, , k], rows))
  }
  present <- has_curve(x)[, k]
  columns <- x$about$columns
  level <- as.integer(x$subjects$group[present])
  effects <- t(columns) - colMeans(columns[level, , drop = FALSE])
  coefficients <- matrix(x$coefficients[, , k], rows)
  is_known <- colSums(!is.na(coefficients)) > 0
  fitted <- rowMeans(matrix(x$curves[, present, k], rows)) +
    coefficients[, is_known, drop = FALSE] %*% effects[is_known, , drop = FALSE]
  fitted[, !seq_len(nrow(columns)) %in% level | !any(is_known)] <- NA
  fitted
}

# Levels in order get colours in order.
level_colours <- function(x) {
  levels <- levels(x$subjects$group)
  ramp <- utils::head(viridis_colours, -1)
  if (is_slope(x)) {
    return(ggplot2::scale_colour_gradientn(
      colours = ramp, labels = slope_labels(x),
      # The bar has room for two dates.
      breaks = if (is_per_day(x)) range else ggplot2::waiver()
    ))
  }
  is_ordered <- identical(x[["about"]]$kind, "trend") ||
    length(levels) > length(highlight_colours)
  ggplot2::scale_colour_manual(limits = levels, values = if (is_ordered) {
    grDevices::colorRampPalette(ramp)(length(levels))
  } else {
    highlight_colours
  })
}

# A slope's values are days if its term is a date or a length of time.
slope_labels <- function(x) {
  if (!is_per_day(x)) {
    ggplot2::waiver()
  } else if (grepl("^[0-9]+-[0-9]+-", rownames(x$about$columns)[1])) {
    function(days) format(as.Date(days, origin = "1970-01-01"))
  } else {
    function(days) paste(days, "days")
  }
}

# The term's value at each of these numbers of its levels.
level_values <- function(x, numbers) {
  levels <- levels(x$subjects$group)
  if (is_slope(x)) x$about$columns[numbers] else factor(levels[numbers], levels)
}

subject_lines <- function(x, shown) {
  group <- x$subjects$group
  values <- as.array(x)[, shown, , drop = FALSE]
  lines <- member_curves(x$setup, shown, values, seq_along(group))
  lines$group <- group[lines$member]
  lines
}

plot_unit_curves <- function(x, parts) {
  setup <- x$setup
  shown <- parts$shown
  units <- subject_lines(x, shown)
  units$level <- level_values(x, as.integer(units$group))
  fitted <- do.call(rbind, lapply(shown, fitted_curves, x = x))
  fitted <- member_curves(setup, shown, fitted, seq_len(ncol(fitted)))
  if (is_slope(x)) {
    ends <- function(member) member %in% range(member)
    is_end <- stats::ave(fitted$member, fitted$component, FUN = ends) > 0
    fitted <- fitted[is_end, ]
  }
  fitted$level <- level_values(x, fitted$member)
  colour <- ggplot2::aes(colour = .data$level)
  plot <- curve_panels(setup, parts$names, list(
    stretch_layers(units, 0.25, colour, alpha = 0.55),
    stretch_layers(fitted, 1, colour), level_colours(x),
    legend_title("colour", x[["about"]]$name)
  ), p_headings(x, shown))
  plot <- with_bulk_axis(
    plot, loose = list(units[c("component", "value")]),
    covered = list(fitted[c("component", "value")])
  )
  with_verdict(plot, x, parts, paste0(
    "Thin: subjects. Thick: fitted", if (is_slope(x)) " at both ends", "."
  ))
}

plot_domain_shares <- function(x, parts) {
  shown <- parts$shown
  group <- as.integer(x$subjects$group)
  long <- function(values, levels) {
    data.frame(
      component = factor(rep(parts$names, each = length(levels)), parts$names),
      level = level_values(x, levels),
      share = 100 * sin(clamp(as.vector(values), c(0, pi / 2)))^2
    )
  }
  units <- cbind(long(x$curves[, , shown], group), subject = x$subjects$subject)
  units <- units[!is.na(units$share), ]
  levels <- seq_len(max(group))
  fitted <- long(unlist(lapply(shown, fitted_curves, x = x)), levels)
  fitted$direction <- as.vector(level_directions(x)[, shown])
  fitted <- fitted[!is.na(fitted$share), ]
  plot <- ggplot2::ggplot(mapping = ggplot2::aes(.data$level, .data$share)) +
    share_layers(x, units, fitted) +
    ggplot2::labs(x = x[["about"]]$name, y = "Share of the points (%)") +
    plot_theme("bottom") +
    part_panels(parts$names, p_headings(x, shown), scales = "free_y") +
    list(
      if (is_slope(x)) ggplot2::scale_x_continuous(labels = slope_labels(x)),
      if (!is_slope(x) || is_per_day(x)) {
        ggplot2::guides(x = ggplot2::guide_axis(angle = 30))
      }
    )
  with_verdict(
    plot, x, parts,
    "Grey: subjects. The fitted shares have a colour if that is significant."
  )
}

# Level by component: "above", "below", or "neither".
level_directions <- function(x) {
  sides <- significant_sides(with_touches(x))
  sides[] <- c("below", "neither", "above")[sides + 2]
  switch(x[["about"]]$kind %||% "groups",
    groups = sides, factor = rbind("neither", sides),
    sides[rep(1, nlevels(x$subjects$group)), , drop = FALSE]
  )
}

share_layers <- function(x, units, fitted) {
  kind <- x[["about"]]$kind %||% "groups"
  is_line <- kind %in% c("trend", "slope")
  name <- if (is_line) x$about$name else "this group"
  colours <- c(direction_colours[c("above", "below")], neither = "black")
  neither <- if (kind == "factor") {
    "first level, or no significant difference from it"
  } else {
    "not significant"
  }
  labels <- c(direction_text(x, name, c(TRUE, FALSE)), neither)
  drawn <- names(colours) %in% fitted$direction
  coloured <- ggplot2::aes(colour = .data$direction, group = .data$component)
  list(
    if (isTRUE(x[["about"]]$paired)) {
      ggplot2::geom_line(
        ggplot2::aes(group = .data$subject), units, colour = "grey80",
        linewidth = 0.3
      )
    },
    ggplot2::geom_point(data = units, colour = "grey55", size = 1.1),
    if (is_line) {
      ggplot2::geom_line(coloured, fitted, linewidth = 0.9)
    } else {
      ggplot2::geom_point(coloured, fitted, shape = 18, size = 3.2)
    },
    key_scale("colour", colours[drawn], capitalised(labels[drawn]))
  )
}
