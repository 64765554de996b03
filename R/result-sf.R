#' A test's results as sf points or polygons
#'
#' Puts each local test at its point's original coordinates, before any
#' projection or snapping, in the coordinate system that the data came in. If
#' the pattern was made from polygons, each test gets its polygon. Tests at the
#' places of `lima(at = )` are put there, and `data` is the table of places.
#'
#' @param x A test of local curves, from [envelope_test()].
#' @param ... Must be empty.
#' @param data A data frame, an `sf` object or a string with a file's path: the
#'   table that the pattern was made from. Its columns are added, from the row
#'   `point`. A name that is taken, in whatever case, gets the suffix `.1`, so
#'   that the table can be written to a GeoPackage. `NULL` adds none.
#' @param sample For a test of several samples, a character vector: those to
#'   give. `NULL` is all.
#' @return An `sf` data frame with a row for each test: `point`, `component`,
#'   `p`, `p_adjusted`, `significant` and the rest of [limacomp-results].
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' sites <- as.data.frame(jura_soil)
#' curves <- lima_gamma(as_pattern(sites), "clr", whole = TRUE)
#' sf::st_as_sf(envelope_test(curves, nsim = 199, seed = 1), data = sites)
#' @exportS3Method sf::st_as_sf
st_as_sf.limacomp_test <- function(x, ..., # nolint: object_name_linter.
                                   data = NULL, sample = NULL) {
  check_dots(...)
  x <- upgraded_test(x)
  study <- x$setup$study
  if (!is_local(x$setup)) {
    stop_input(c(
      "A global test belongs to no point, so it has no geometry.",
      i = "Test the curves of {.fn lima}, or use {.fn as.data.frame}."
    ))
  }
  index <- sample_index(study)[x$focal][result_points(x)]
  study_as_sf(x$results, index, study, chosen_samples(x, sample), data)
}

# The rows of a `table` of points, for the samples with these `numbers`. `index`
# is each row's sample.
study_as_sf <- function(table, index, study, numbers, data) {
  if (!is.null(data) && length(numbers) > 1 && !study$one_table) {
    stop_input(c(
      "Each sample has its own rows, so {.arg data} can belong to only one.",
      i = "Name that one in {.arg sample}."
    ))
  }
  if (!is.null(data)) data <- as_table(data)
  bind_sf(each_sample(numbers, function(number) {
    sample_as_sf(table[index == number, ], study$samples[[number]], data)
  }))
}

bind_sf <- function(tables) {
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

sample_as_sf <- function(table, sample, data) {
  if (!is.null(data)) {
    check_source_table(data, sample)
    if (inherits(data, "sf")) data <- sf::st_drop_geometry(data)
    table <- cbind(table, as.data.frame(data)[table$point, , drop = FALSE])
    names(table) <- field_names(table)
  }
  geometry <- geometry_of(sample, table$point)
  sf::st_set_geometry(table, swap_if_north_first(geometry))
}

# A GeoPackage ignores case. It calls its geometry geom, and its row ids fid.
field_names <- function(table) {
  names <- printable(names(table))
  fid <- table[[match("fid", tolower(names), 1)]]
  is_id <- is_whole(fid) && !anyDuplicated(fid)
  taken <- c("geometry", "geom", if (!is_id) "fid")
  distinct <- make.unique(c(taken, tolower(names)))[-seq_along(taken)]
  paste0(names(table), substring(distinct, nchar(tolower(names)) + 1))
}

geometry_of <- function(sample, rows) {
  if (!is.null(sample$shapes)) {
    return(sample$shapes$geometry[rows])
  }
  at <- sample$original[match(rows, sample$rows), , drop = FALSE]
  crs <- sample$crs %||% NA
  sf::st_geometry(sf::st_as_sf(as.data.frame(at), coords = 1:2, crs = crs))
}

check_source_table <- function(data, sample) {
  if (!is.data.frame(data) || nrow(data) != sample$n_rows) {
    stop_input(
      "{.arg data} must be the table of {sample$n_rows} rows that the pattern
       was made from."
    )
  }
  columns <- Filter(is.numeric, as.list(data))
  if (inherits(data, "sf") && inherits(sf::st_geometry(data), "sfc_POINT")) {
    columns <- c(columns, asplit(sf::st_coordinates(data), 2))
  }
  if (positions_moved(columns, sample) || polygons_moved(data, sample)) {
    stop_input(c(
      "The rows of {.arg data} are not in the order of the pattern's points.",
      i = "Pass the table as it was when the pattern was made, and sort the
           result."
    ))
  }
}

# A table that holds the positions shows whether its rows have moved.
positions_moved <- function(columns, sample) {
  known <- !is.na(sample$rows)
  any(apply(sample$original[known, , drop = FALSE], 2, function(at) {
    holds <- vapply(columns, function(x) all(at %in% x), TRUE)
    in_order <- function(x) isTRUE(all(x[sample$rows[known]] == at))
    any(holds) && !any(vapply(columns, in_order, TRUE))
  }))
}

polygons_moved <- function(data, sample) {
  if (is.null(sample$shapes) || !inherits(data, "sf")) {
    return(FALSE)
  }
  signature <- function(geometry) {
    vapply(geometry[sample$rows], function(shape) sum(unlist(shape)), 0)
  }
  given <- signature(sf::st_geometry(data))
  own <- signature(sample$shapes$geometry)
  setequal(given, own) && !identical(given, own)
}
