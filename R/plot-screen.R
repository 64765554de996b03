# The curves of a screen's features, each with its envelope.

#' @rdname limacomp-screens
#' @export
plot.limacomp_screen <- function(x, features = NULL, ...) {
  check_dots(...)
  x <- upgraded(x)
  setup <- x$setup
  shown <- choose_features(features, x$results)
  results <- x$results[shown, ]
  names <- results$feature
  # A class with no pair is a gap in the curves.
  classes <- match(class_middles(setup$breaks), setup$r)
  setup$r <- class_middles(setup$breaks)
  bands <- lapply(x[band_names], function(band) band[classes, shown])
  curves <- long_curves(setup$r, names, bands)
  p <- p_text(results, adjusted = length(shown) <= 4)
  subtitle <- paste0(
    big_number(test_counts(x)[["adjusted"]]), " significant at ",
    format(x$options$alpha),
    if (length(shown) == 1) {
      paste0(". ", names, ": ", p)
    } else if (is.null(features)) {
      paste(". These are the", length(shown), "strongest features")
    }
  )
  notes <- c(envelope_note(x, curves, several = TRUE), dots_note(setup))
  envelope_panels(curves, setup, paste0(names, "\n", p)) |>
    with_text(screen_title(x), subtitle, notes)
}

#' @rdname limacomp-screens
#' @export
autoplot.limacomp_screen <- function(object, ...) plot(object, ...)

# Rows of the `results`.
choose_features <- function(features, results) {
  names <- results$feature
  if (is.numeric(features)) {
    if (!is_whole(features) || !all(features %in% seq_along(names))) {
      stop_input(
        "{.arg features} must be names, or rows from 1 to {length(names)}, not
         {describe(features)}."
      )
    }
    return(unique(features))
  }
  if (!is.null(features)) {
    if (is.atomic(features)) features <- printable(features)
    return(match(check_names(features, names, "features", "features"), names))
  }
  if (all(is.na(results$p))) {
    stop_input(c(
      "No feature of {.arg x} has a test, so there is nothing to draw.",
      i = "Each is constant or has missing values."
    ))
  }
  strongest(results, 12)
}
