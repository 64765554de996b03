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
  marks <- if (is.null(pattern$samples)) {
    pattern_marks_view(marks, pattern)
  } else {
    panels <- if (type == "categories") 1 else ncol(marks$coordinates)
    if (!is.null(parts)) panels <- min(panels, length(parts))
    sample_marks_view(marks, pattern$samples, sample, most_samples(panels))
  }
  switch(type,
    pies = plot_pies(marks$space, marks, parts, radius),
    coordinates = plot_coordinates(value_space(marks), marks, parts),
    categories = plot_categories(value_space(marks), marks, parts),
    smooth = plot_smooth(marks$space, marks, parts, bw)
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

# The marks with their `space`, their `rows` and what was `left_out`.
pattern_marks_view <- function(marks, pattern) {
  marks$space <- subset_space(pattern$space, marks$kept)
  marks$space$plane_crs <- marks$plane_crs <- pattern$plane_crs
  marks$rows <- pattern$rows[marks$kept]
  marks$shapes <- pattern$shapes
  marks$left_out <- left_out_note(length(marks$rows), own_rows(pattern))
  marks
}

sample_marks_view <- function(marks, samples, sample, most) {
  setup <- marks[c("coordinates", "method")]
  setup$from <- setup$to <- rep(TRUE, sum(marks$kept))
  setup <- with_samples(setup, samples, marks, NULL)
  all <- samples_of(setup)
  numbers <- match_sample_names(sample %||% utils::head(all, most), setup)
  view <- view_setup(some_samples(setup, sort(numbers)), all[numbers])
  view$left_out <- c(
    if (is.null(sample)) samples_note(length(numbers), length(all)),
    left_out_note(length(view$rows), own_rows(view))
  )
  view
}

marks_title <- function(marks, names) {
  titled_parts("marks", marks$method, names, marks$shown)
}

plot_coordinates <- function(space, marks, parts) {
  values <- marks$coordinates
  centred <- centre_columns(values)
  parts <- map_parts(
    parts, values, find_mirrors(values, centred), colSums(centred^2),
    "the largest variance"
  )
  names <- parts$names
  values <- values[, names, drop = FALSE]
  shading <- if (length(names) > 1) standard_colours else own_colours
  colours <- shading(values, paint_of(space))
  places <- as_places(values)
  places$shade <- as.vector(colours$shade)
  places$rank <- abs(places$shade - stats::median(places$shade))
  map <- value_map(space, places, colours$headings %||% names)
  map$plot +
    colours$scale +
    legend_title(paint_of(space), colours$title) +
    plot_text(
      marks_title(marks, names),
      paste(big_number(nrow(values)), "points"),
      c(colours$note, parts$note, map$notes, marks$left_out)
    )
}

# Coordinates differ in level and spread, so one scale of raw values would show
# only which panel is which.
standard_colours <- function(values, paint) {
  centred <- centre_columns(values)
  sd <- sqrt(colSums(centred^2) / (nrow(values) - 1))
  scores <- centred / rep(replace(sd, sd == 0, 1), each = nrow(values))
  roomy <- ncol(values) <= 9
  list(
    shade = clamp(scores, c(-2, 2)),
    headings = if (roomy) {
      paste0(
        colnames(values), "\n", short_number(colMeans(values)), " \u00b1 ",
        short_number(sd)
      )
    } else {
      colnames(values)
    },
    title = "SDs from\nthe mean",
    scale = diverging_scale(
      paint, limits = c(-2, 2), breaks = -2:2,
      labels = c("-2 or less", "-1", "0", "1", "2 or more")
    ),
    note = if (roomy) "Headings give each mean and standard deviation (SD)."
  )
}

# A few far values would leave all others one colour.
own_colours <- function(values, paint) {
  bulk <- stats::quantile(values, c(0.01, 0.99), names = FALSE)
  far <- diff(bulk) > 0 & abs(range(values) - bulk) > diff(bulk) / 2
  limits <- ifelse(far, bulk, range(values))
  list(
    shade = clamp(values, limits),
    title = wrap_heading(colnames(values), 14),
    scale = ggplot2::scale_colour_viridis_c(aesthetics = paint, end = 0.95),
    note = sprintf(
      "Values %s %s, to %s, have the colour of that end of the scale.",
      c("below", "above"), short_number(limits), short_number(range(values))
    )[far]
  )
}
