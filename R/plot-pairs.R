# The matrix of z for many pairs of types.

plot_tested_pairs <- function(test, parts) {
  z <- t(test$z)
  found <- t(significant_sides(test, joined_count(test)))
  # A curve that only touches its envelope takes its direction from z.
  leading <- test$results$leading[test$results$significant]
  touches <- test$setup$components$names %in% leading & found == 0
  found[touches] <- sign(z[touches])
  results <- test$results[is_counted(test), ]
  pairs_matrix(test$setup, colnames(test$setup$coordinates), z, found, parts) |>
    with_text(
      curves_title(test, NULL),
      if (nrow(results) > 0) verdict(results, test$options$alpha, TRUE),
      c(pairs_note, direction_note(test))
    )
}

plot_compared_pairs <- function(x, parts) {
  if (is.null(x[["z"]])) {
    stop_input(c(
      "{.arg x} holds no z for each group, so it has no {.val pairs} plot.",
      i = "A comparison saved by an earlier limacomp has none. Run
           {.fn compare_groups} again."
    ), class = "format")
  }
  # The first of two groups only mirrors the second.
  is_two <- !has_formula(x) && nrow(x$z) == 2
  shown <- if (is_two) 2 else seq_len(nrow(x$z))
  found <- significant_sides(with_touches(x))[shown, ]
  z <- x$z[shown, , drop = FALSE]
  rownames(z) <- capitalised(effect_names(x)[shown])
  name <- if (length(shown) == 1) joined_names(x)[shown] else "a panel's group"
  plot <- pairs_matrix(x$setup, x[["coordinate_names"]], z, found, parts)
  with_verdict(
    plot, x, list(shown = seq_len(nrow(x$results))),
    c(paste0("Orange: ", direction_text(x, name, TRUE), "."), pairs_note)
  )
}

pairs_note <- paste(
  "z: the largest gap to the simulated curves, in their SDs. Dots: no test, or",
  "no z."
)

# `z` and the significant sides `found` are panel by component. `types` name the
# coordinates.
pairs_matrix <- function(setup, types, z, found, parts) {
  cells <- pair_cells(setup, types, z, found, parts)
  shades <- z_shades(cells$z)
  cells$shade <- shades$points$shade
  marks <- cells[which(cells$found != 0), ]
  marks$direction <- ifelse(marks$found > 0, "above", "below")
  panels <- levels(cells$panel)
  grid <- panel_grid(length(panels), 1)
  side <- grid$width / max(nlevels(cells$a), nlevels(cells$b))
  size <- clamp(38 * side, c(4, 9))
  text <- function(...) ggplot2::element_text(size = size, ...)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$b, .data$a)) +
    ggplot2::geom_tile(
      ggplot2::aes(fill = .data$shade), cells[!is.na(cells$z), ],
      colour = "white"
    ) +
    ggplot2::geom_point(
      data = cells[is.na(cells$z), ], colour = "grey70", size = 0.2
    ) +
    significance_layers(marks, clamp(9 * side, c(0.6, 3))) +
    shades$scale("fill") +
    ggplot2::scale_x_discrete(limits = levels(cells$b)) +
    ggplot2::scale_y_discrete(limits = rev(levels(cells$a))) +
    ggplot2::coord_fixed() +
    ggplot2::labs(x = "Neighbour", y = "Focal point") +
    plot_theme() +
    part_panels(panels, grid = grid, by = "panel") +
    ggplot2::theme(
      axis.line = ggplot2::element_blank(), axis.text.y = text(),
      axis.text.x = text(angle = 90, hjust = 1, vjust = 0.5)
    )
}

significance_layers <- function(marks, size) {
  if (nrow(marks) > 0) {
    list(
      ggplot2::geom_point(
        ggplot2::aes(shape = .data$direction), marks, fill = "white",
        size = size, stroke = 0.3
      ),
      ggplot2::scale_shape_manual(
        values = direction_shapes, labels = capitalised
      ),
      legend_title("shape", "Significant")
    )
  }
}

pair_cells <- function(setup, types, z, found, parts) {
  terms <- setup$components
  if (!has_single_terms(terms) || all(terms$a == terms$b) || is.null(types)) {
    stop_input(c(
      "{.arg x} holds no pairs of types or parts, so it has no {.val pairs}
       plot.",
      i = "Test curves that were computed with {.code cross = TRUE}."
    ))
  }
  at <- rep(seq_along(terms$a), each = nrow(z))
  type <- function(numbers) factor(types[numbers[at]], types)
  panel <- rep_len(rownames(z) %||% "", length(at))
  if (anyDuplicated(cbind(terms$a, terms$b))) {
    # The rest of such a name, as a direction, tells its panel.
    rest <- substring(
      terms$names, nchar(types[terms$a]) + 1 +
        (terms$a != terms$b) * (nchar(types[terms$b]) + 1)
    )
    panel <- trimws(paste0(panel, rest[at]))
  }
  cells <- data.frame(
    a = type(terms$a), b = type(terms$b), z = as.vector(z),
    found = as.vector(found), panel = factor(panel, unique(panel))
  )
  droplevels(cells[at %in% choose_parts(parts, terms$names, Inf)$shown, ])
}
