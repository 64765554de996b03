#' Map the factors, or show their loadings
#'
#' @param x,object The result of [mark_factors()].
#' @param type A string. `"map"` has a panel for each factor, headed by its
#'   autocorrelation and its leading parts. `"loadings"` is a heat map of each
#'   coordinate's correlation with each factor.
#' @param ... Must be empty.
#' @param factors A vector of whole numbers or of names: the factors to show.
#'   `NULL` is the first six on a map, or two with several samples, and all in a
#'   heat map.
#' @param parts For `"loadings"`, a character vector: the coordinates to show.
#'   `NULL` is all, or of more than 40 those that lead the factors.
#' @param sample For a map of several samples, a character vector: those to
#'   show. `NULL` is the first few.
#' @return A ggplot.
#' @examples
#' factors <- mark_factors(jura_soil, "clr", seed = 1)
#' plot(factors, factors = 1:2)
#' plot(factors, "loadings")
#' @export
plot.limacomp_factors <- function(x, type = "map", ..., factors = NULL,
                                  parts = NULL, sample = NULL) {
  check_dots(...)
  x <- check_has_factors(upgraded(x))
  type <- check_choice(type, c("map", "loadings"), "type")
  refuse_idle(type, list(
    parts = if (!is.null(parts)) "loadings",
    sample = if (!is.null(sample)) "map"
  ))
  all <- colnames(x$scores)
  panels <- if (length(sample %||% x$setup$study$sizes) > 1) 2 else 6
  most <- if (type == "map") panels else length(all)
  shown <- factor_names(factors %||% utils::head(all, most), all, "factors")
  note <- if (is.null(factors) && length(all) > most) {
    paste(most, "of", length(all), "factors. Choose others with `factors`.")
  }
  if (type == "map") {
    return(plot_factor_maps(x, shown, sample, note))
  }
  loadings <- t(x$loadings[, shown, drop = FALSE])
  parts <- heat_parts(loadings, parts)
  heat_map(loadings[, parts$names, drop = FALSE], "Factor", "Loading", 1) |>
    with_text(plot_title("loadings", x, NULL), notes = c(note, parts$note))
}

#' @rdname plot.limacomp_factors
#' @export
autoplot.limacomp_factors <- function(object, ...) plot(object, ...)

plot_factor_maps <- function(x, shown, sample, note) {
  view <- point_view(x, sample, most_samples(length(shown)))
  values <- x$scores[view$points, shown, drop = FALSE]
  at <- match(shown, colnames(x$scores))
  headings <- sprintf(
    "%s (%.2f)\n%s", shown, factor_autocorrelations(x)[at],
    factor_labels(x, if (length(shown) > 2) 20 else 28)[at]
  )
  shades <- two_sided_shades(values, "SDs from\nthe mean", 0, 2, 3)
  lone <- if (length(shown) == 1) sub("\n", ": ", headings, fixed = TRUE)
  point_map(map_space(view), values, shades, headings) |>
    with_text(plot_title("spatial factors", view, NULL), lone, c(
      "In brackets: the autocorrelation. Parts are high or low where orange.",
      note
    ))
}

# A `sample_view()`, with the numbers of its `points` among those of all.
point_view <- function(x, sample, most) {
  view <- sample_view(list(setup = x$setup), sample, most)
  study <- x$setup$study
  numbers <- match(names(view$setup$study$samples), names(study$samples))
  view$points <- which(!has_samples(study) | sample_index(study) %in% numbers)
  view
}
