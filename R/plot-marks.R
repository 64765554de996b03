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
#' plot_marks(jura_soil, "identity", "smooth", parts = "Ni")
#' @export
plot_marks <- function(X, transform = NULL, type = NULL, ..., parts = NULL,
                       bw = NULL, radius = NULL, sample = NULL) {
  check_dots(...)
  pattern <- if (!missing(X) && is_sample_list(X)) {
    joined_pattern(X, transform)
  } else {
    refuse_sample(sample, "{.arg sample} does not apply to one pattern.")
    read_pattern(X)
  }
  specs <- check_transform(transform %||% implied_transform(pattern$marks))
  type <- check_marks_type(type, specs, !is.null(pattern$samples))
  refuse_idle(type, list(
    bw = if (!is.null(bw)) "smooth", radius = if (!is.null(radius)) "pies"
  ))
  if (type == "pies") transform <- pie_spec(specs, pattern)
  marks <- read_marks(pattern, transform)
  setup <- marks[c("coordinates", "method")]
  if (is.null(pattern$samples)) {
    setup <- c(setup, pattern_fields(pattern, marks$kept, marks, NULL))
  } else {
    setup$from <- setup$to <- rep(TRUE, sum(marks$kept))
    setup <- with_samples(setup, pattern$samples, marks, NULL)
    panels <- if (type == "categories") 1 else ncol(marks$coordinates)
    if (!is.null(parts)) panels <- min(panels, length(parts))
    setup <- marks_view(setup, sample, most_samples(panels))
  }
  switch(type,
    pies = plot_pies(setup, marks$encoded[[1]]$parts, parts, radius),
    coordinates = plot_coordinates(setup, parts),
    categories = plot_categories(setup, parts),
    smooth = plot_smooth(setup, parts, bw)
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

marks_view <- function(setup, sample, most) {
  all <- samples_of(setup)
  numbers <- match_sample_names(sample %||% utils::head(all, most), setup)
  view <- some_samples(setup, sort(numbers))
  view$shown <- all[numbers]
  view$samples_note <- if (is.null(sample)) samples_note(numbers, all)
  view
}

with_marks_text <- function(plot, setup, names, notes = NULL) {
  subtitle <- paste(big_number(length(setup$rows)), "points")
  with_text(plot, plot_title("marks", setup, names), subtitle, notes)
}

plot_categories <- function(setup, parts) {
  names <- colnames(setup$coordinates)
  types <- names[max.col(setup$coordinates, "first")]
  shades <- class_shades(types, names, parts, kinds = "types")
  point_map(map_space(setup), cbind(all = types), shades) |>
    with_marks_text(setup, NULL)
}

plot_coordinates <- function(setup, parts) {
  values <- setup$coordinates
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
  point_map(map_space(setup), values, shades, headings) |>
    with_marks_text(setup, names, parts$note)
}
