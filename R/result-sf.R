#' A test's results as sf points or polygons
#'
#' Puts each local test at its point's original coordinates, before any
#' projection or snapping, in the coordinate system that the data came in. If
#' the pattern was made from polygons, each test gets its polygon.
#'
#' @param x A test of local curves, from [envelope_test()].
#' @param ... Must be empty.
#' @param data A data frame, an `sf` object or a string with a file's path: the
#'   table that the pattern was made from. Its columns are added, from the row
#'   `point`. A name that the results use too gets the suffix `.1`. `NULL` adds
#'   none.
#' @param sample For a test of several samples, a character vector: those to
#'   give. `NULL` is all.
#' @return An `sf` data frame with a row for each test: `point`, `component`,
#'   `p`, `p_adjusted` and `significant`.
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' sites <- as.data.frame(jura_soil)
#' curves <- lima_gamma(as_pattern(sites), "clr", whole = TRUE)
#' sf::st_as_sf(envelope_test(curves, nsim = 199, seed = 1), data = sites)
#' @exportS3Method sf::st_as_sf
st_as_sf.limacomp_test <- function(x, ..., # nolint: object_name_linter.
                                   data = NULL, sample = NULL) {
  check_dots(...)
  setup <- check_test(x)
  if (setup$family != "local") {
    stop_input(c(
      "A global test belongs to no point, so it has no geometry.",
      i = "Test the curves of {.fn lima}, or use {.fn as.data.frame}."
    ))
  }
  if (has_samples(setup)) {
    return(samples_as_sf(x, data, sample))
  }
  refuse_sample(sample, "{.arg sample} does not apply to one pattern.")
  table <- x$results
  if (!is.null(data)) {
    data <- as_table(data)
    check_source_table(data, setup)
    if (inherits(data, "sf")) data <- sf::st_drop_geometry(data)
    table <- cbind(table, as.data.frame(data)[table$point, , drop = FALSE])
    names(table) <- make.unique(c("geometry", names(table)))[-1]
    rownames(table) <- NULL
  }
  geometry <- geometry_of(setup, table$point)
  sf::st_set_geometry(table, swap_if_north_first(geometry))
}

samples_as_sf <- function(test, data, sample) {
  setup <- test$setup
  numbers <- chosen_samples(test, sample)
  if (!is.null(data) && length(numbers) > 1 && !setup$samples$one_table) {
    stop_input(c(
      "Each sample has its own rows, so {.arg data} can belong to only one.",
      i = "Name that one in {.arg sample}."
    ))
  }
  if (!is.null(data)) data <- as_table(data)
  tables <- each_sample(numbers, function(number) {
    st_as_sf.limacomp_test(local_samples(test, number), data = data)
  })
  refuse_mixture(
    vapply(tables, function(table) {
      paste("in the system", format(sf::st_crs(table)))
    }, ""),
    "Take one at a time, with {.arg sample}.", "crs"
  )
  table <- do.call(rbind, unname(tables))
  rownames(table) <- NULL
  table
}

geometry_of <- function(setup, rows) {
  if (!is.null(setup$shapes)) {
    return(setup$shapes$geometry[rows])
  }
  at <- setup$original[match(rows, setup$rows), , drop = FALSE]
  crs <- setup$crs %||% NA
  sf::st_geometry(sf::st_as_sf(as.data.frame(at), coords = 1:2, crs = crs))
}

check_source_table <- function(data, setup) {
  if (!is.data.frame(data) || nrow(data) != setup$n_rows) {
    stop_input(
      "{.arg data} must be the table of {setup$n_rows} rows that the pattern
       was made from."
    )
  }
  columns <- Filter(is.numeric, as.list(data))
  if (inherits(data, "sf") && inherits(sf::st_geometry(data), "sfc_POINT")) {
    columns <- c(columns, asplit(sf::st_coordinates(data), 2))
  }
  if (positions_moved(columns, setup) || polygons_moved(data, setup)) {
    stop_input(c(
      "The rows of {.arg data} are not in the order of the pattern's points.",
      i = "Pass the table as it was when the pattern was made, and sort the
           result."
    ))
  }
}

# A table that holds the positions shows whether its rows have moved.
positions_moved <- function(columns, setup) {
  any(apply(setup$original, 2, function(at) {
    holds <- vapply(columns, function(x) all(at %in% x), TRUE)
    in_order <- function(x) isTRUE(all(x[setup$rows] == at))
    any(holds) && !any(vapply(columns, in_order, TRUE))
  }))
}

polygons_moved <- function(data, setup) {
  if (is.null(setup$shapes) || !inherits(data, "sf")) {
    return(FALSE)
  }
  signature <- function(geometry) {
    vapply(geometry[setup$rows], function(shape) sum(unlist(shape)), 0)
  }
  given <- signature(sf::st_geometry(data))
  own <- signature(setup$shapes$geometry)
  setequal(given, own) && !identical(given, own)
}
