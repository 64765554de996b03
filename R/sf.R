#' A test's results as sf points
#'
#' Puts each local test at its point's original coordinates, before any
#' projection or snapping, in the coordinate system that the data came in.
#'
#' @param x A test of local curves, from [envelope_test()].
#' @param ... Must be empty.
#' @param data A data frame or `sf` object: the table that the pattern was made
#'   from. Its columns are added, from the row `point`. A name that the results
#'   use too gets the suffix `.1`. `NULL` adds none.
#' @return An `sf` data frame with a row for each test: `point`, `component`,
#'   `p`, `p_adjusted` and `significant`.
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' sites <- as.data.frame(jura_soil)
#' curves <- lima_gamma(as_pattern(sites), "clr", whole = TRUE)
#' sf::st_as_sf(envelope_test(curves, nsim = 199, seed = 1), data = sites)
#' @exportS3Method sf::st_as_sf
st_as_sf.limacomp_test <- function(x, ..., # nolint: object_name_linter.
                                   data = NULL) {
  check_dots(...)
  setup <- check_test(x)
  if (setup$family != "local") {
    stop_input(c(
      "A global test belongs to no point, so it has no geometry.",
      i = "Test the curves of {.fn lima}, or use {.fn as.data.frame}."
    ))
  }
  table <- x$results
  if (!is.null(data)) {
    if (!is.data.frame(data) || nrow(data) != setup$n_rows) {
      stop_input(
        "{.arg data} must be the table of {setup$n_rows} rows that the pattern
         was made from."
      )
    }
    if (inherits(data, "sf")) data <- sf::st_drop_geometry(data)
    table <- cbind(table, as.data.frame(data)[table$point, , drop = FALSE])
    names(table) <- make.unique(c("geometry", names(table)))[-1]
    rownames(table) <- NULL
  }
  at <- setup$original[match(table$point, setup$rows), , drop = FALSE]
  crs <- setup$crs %||% NA
  points <- sf::st_as_sf(as.data.frame(at), coords = 1:2, crs = crs)
  sf::st_set_geometry(table, sf::st_geometry(points))
}
