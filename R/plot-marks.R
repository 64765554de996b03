#' Map the marks
#'
#' Shows the data, before any curve is computed.
#'
#' * `"pies"` draws each composition's shares. Zeros are drawn as they are,
#'   whatever the `transform` would do with them. Beyond 1,000 points, a pie is
#'   the mean of the shares in a grid cell. Beyond 8 parts, the smallest are
#'   joined.
#' * `"coordinates"` colours the points by [mark_coordinates()], a panel for
#'   each. Several panels share one scale, in standard deviations from each
#'   one's own mean.
#' * `"smooth"` puts the intensity beside the local mean
#'   \eqn{m(u) = \sum_i k(u - x_i) a_i / \sum_i k(u - x_i)} and the local
#'   variance of a coordinate, all from [spatstat.explore::density.ppp()] with
#'   one Gaussian kernel \eqn{k}. On a network the kernel measures straight-line
#'   distance, as in [spatstat.linnet::densityQuick.lpp()], and the intensity is
#'   per unit of length.
#' * `"categories"` colours the points by their [categories()]. Beyond 12
#'   levels, the rarest share grey.
#'
#' Of a list of samples, `"coordinates"` and `"categories"` draw a panel for
#' each. The caption says what was joined, thinned or left out.
#'
#' @inheritSection plot.limacomp_test Reading and changing maps
#' @inheritParams lima
#' @param type A string: `"pies"`, `"coordinates"`, `"smooth"` or
#'   `"categories"`. `NULL` is `"pies"` for one pattern's composition,
#'   `"categories"` for those, and else `"coordinates"`.
#' @param ... Must be empty.
#' @param parts A character vector: the coordinates to show, or the parts or
#'   levels that get their own colour. `NULL` is all, or of many coordinates the
#'   six with the largest variance, but for `"smooth"` the first.
#' @param bw A positive number: the standard deviation of the kernel of
#'   `"smooth"`. `NULL` is [spatstat.explore::bw.scott.iso()].
#' @param radius A positive number: the radius of a pie, in the unit of the
#'   coordinates. `NULL` suits it to the spacing of the points.
#' @param sample For a list of samples, a character vector: those to show.
#'   `NULL` is the first 12, and fewer with several coordinates.
#' @inherit plot.limacomp_test return
#' @examples
#' plot_marks(jura_soil, "clr")
#' plot_marks(jura_soil, "clr", "coordinates", parts = c("Cd", "Pb"))
#' @export
plot_marks <- function(X, transform = NULL, type = NULL, ..., parts = NULL,
                       bw = NULL, radius = NULL, sample = NULL) {
  check_dots(...)
  study <- read_study(X)
  pattern <- joined_pattern(study, transform)
  specs <- check_transform(transform %||% implied_transform(pattern$marks))
  type <- check_marks_type(type, specs, has_samples(study))
  refuse_idle(type, list(
    bw = if (!is.null(bw)) "smooth", radius = if (!is.null(radius)) "pies"
  ))
  if (type == "pies") transform <- pie_spec(specs, pattern)
  marks <- study_marks(study, transform, parts = if (type != "pies") parts)
  panels <- if (type == "categories") 1 else ncol(marks$coordinates)
  if (!is.null(parts)) panels <- min(panels, length(parts))
  view <- list(setup = marked_setup(study, marks)) |>
    sample_view(sample, most_samples(panels))
  switch(type,
    pies = plot_pies(view, marks$encoded[[1]]$parts, parts, radius),
    coordinates = plot_coordinates(view, parts),
    categories = plot_categories(view, parts),
    smooth = plot_smooth(view, parts, bw)
  )
}

check_marks_type <- function(type, specs, has_samples) {
  kind <- if (length(specs) == 1) method_name(specs) else "identity"
  usual <- switch(kind,
    identity = , functional = "coordinates", categories = "categories",
    if (has_samples) "coordinates" else "pies"
  )
  type <- check_choice(
    type %||% usual, c("pies", "coordinates", "smooth", "categories"), "type"
  )
  if (type %in% c("pies", "categories") && "categories" %in% c(type, kind) &&
        type != kind) {
    stop_input(c(
      "{.arg type} cannot be {.val {type}} for these marks.",
      i = "Use {.val {usual}}."
    ))
  }
  if (has_samples && type %in% c("pies", "smooth")) {
    stop_input(c(
      "The {.arg type} {.val {type}} draws one pattern, and {.arg X} is a list
       of samples.",
      i = "Choose one, as in {.code X[[1]]}, or use {.val {usual}}."
    ), class = "samples")
  }
  type
}

with_marks_text <- function(plot, view, names, notes = NULL) {
  subtitle <- paste(big_number(length(view$setup$study$rows)), "points")
  with_text(plot, plot_title("marks", view, names), subtitle, notes)
}

plot_categories <- function(view, parts) {
  names <- colnames(view$setup$coordinates)
  types <- names[max.col(view$setup$coordinates, "first")]
  shades <- class_shades(types, names, parts, kinds = "types")
  point_map(map_space(view), cbind(all = types), shades) |>
    with_marks_text(view, NULL)
}

plot_coordinates <- function(view, parts) {
  values <- view$setup$coordinates
  centred <- centre_columns(values)
  sd <- sqrt(colSums(centred^2) / (nrow(values) - 1))
  parts <- map_parts(
    parts, values, find_mirrors(values, centred), sd, "the largest variance"
  )
  headings <- names <- parts$names
  values <- values[, names, drop = FALSE]
  if (length(names) == 1) {
    shades <- ordered_shades(values, wrap_heading(names, 14))
  } else {
    # One scale of raw values would show only which panel is which.
    scores <- centred[, names] / replace(sd, sd == 0, 1)[names][col(values)]
    shades <- two_sided_shades(scores, "SDs from\nthe mean", 0, 2, 2)
  }
  if (length(names) %in% 2:9) {
    headings <- paste0(
      names, "\n", short_number(colMeans(values)), " \u00b1 ",
      short_number(sd[names])
    )
    shades$note <- "Headings give each mean and standard deviation (SD)."
  }
  point_map(map_space(view), values, shades, headings) |>
    with_marks_text(view, names, parts$note)
}
