# The variograms that a stationary null was fitted to, and its fit.

fit_labels <- function(model, gap) {
  ranges <- paste("range", short_number(model$range))
  two <- which(model[["broad"]] > 0)
  ranges[two] <- paste(
    "ranges", short_number(model$range[two]), "and",
    short_number(as.double(model$broad_range[two]))
  )
  nuggets <- paste0("nugget ", round(100 * model$nugget), "%,")
  replace(paste0(nuggets, gap, ranges), is.na(model$range), "no model")
}

plot_model <- function(test, parts, sample) {
  # Each sample has its own model.
  if (length(test$null$fits) > 0) {
    number <- local_sample_number(test, sample, NULL)
    shown <- names(test$setup$study$samples)[number]
    test <- c(sample_test(test, number), list(shown = shown))
  }
  variograms <- model_variograms(test)
  model <- null_of(test)$model(test)
  parts <- choose_parts(parts, unique(as.character(model$component)))
  names <- parts$names
  variograms <- lapply(variograms, function(table) {
    table$component <- factor(table$component, names)
    table[!is.na(table$component), ]
  })
  model <- model[match(names, model$component), ]
  fits <- fit_labels(model, if (length(names) > 1) "\n" else " ")
  space <- setup_space(test$setup)
  # The model's distances are straight lines, whatever the curves' are.
  reach <- 1.03 * max(0, variograms$observed$distance)
  setup <- update_setup(test$setup, family = "global", r = c(0, reach))
  headings <- if (length(names) <= 12) paste0(names, "\n", fits) else names
  size <- if (length(names) > 2) 0.58
  plot <- curve_panels(setup, names, NULL, headings, size = size) +
    ggplot2::geom_point(
      ggplot2::aes(.data$distance, .data$value, size = .data$pairs),
      variograms$observed, colour = "grey25", alpha = 0.8, stroke = 0
    ) +
    ggplot2::geom_line(
      ggplot2::aes(.data$distance, .data$value), variograms$fitted,
      colour = "#009E73", linewidth = 0.7
    ) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_size_continuous(
      range = c(1, if (length(names) > 4) 2.5 else 4), labels = axis_numbers,
      breaks = function(limits) few_breaks(limits, 3)
    ) +
    ggplot2::labs(
      x = in_brackets(
        if (on_network(space)) "Straight-line distance" else "Distance",
        length_unit(space)
      ),
      y = "Variogram", size = "Pairs"
    )
  with_text(
    plot, plot_title("model of the stationary null", test, names),
    if (length(names) == 1) paste("Fit:", fits),
    c(
      "Dots: the observed variogram, after any trend. Line: the model's.",
      "Where it misses the dots, the test is less to be trusted.", parts$note
    )
  )
}
