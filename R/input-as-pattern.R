#' Make a point pattern from a table, a file or sf data
#'
#' Turns a table with a row for each point into a spatstat pattern, in the
#' plane or on a linear network. The other columns become its marks.
#'
#' @param data A data frame or tibble, an `sf` object of points or polygons, or
#'   a string: the path of a file of a kind that is listed below.
#'   Or a `SpatialExperiment` or `Seurat` object: see [limacomp-tissues]. Or
#'   the result of [mark_factors()], whose factors become the marks.
#' @param coords Two strings: the names of the x and y columns. By default they
#'   are found by their names. Not for `sf` data.
#' @param marks A character vector of the mark columns' names, or a vector of
#'   whole numbers, their positions in `data`. In a file, a geometry and columns
#'   with neither a name nor a value are not counted. The default is every other
#'   column, and `character()` gives none.
#' @param window The study region: a [spatstat.geom::owin()], or `sf` polygons
#'   or a bounding box. The default is estimated from the points, or is the
#'   union of the polygons in `data`.
#' @param network A [spatstat.linnet::linnet()] or `sf` lines, for a pattern on
#'   a network. Give this or `window`, not both.
#' @param ... Must be empty.
#' @param crs The system that the coordinates are in now, if `data` does not
#'   say or is a file that is wrong: an EPSG code, or anything else that
#'   `sf::st_crs()` takes. Only `4326`, longitude and latitude, works without
#'   the sf package.
#' @param unit A string such as `"m"`, or two for singular and plural: the name
#'   of the coordinates' unit of length. It converts nothing. The default comes
#'   from the coordinate system, the window or names such as `East_m`. It
#'   overrules a file's system, as for a GeoJSON file that holds pixels.
#' @param below_limit A number above 0 and at most 1, such as 0.65: the fraction
#'   of its detection limit that a value below detection becomes. It needs
#'   `marks`. `NULL` replaces nothing.
#' @param sheet A string or a number: the sheet of a workbook, or the layer of a
#'   spatial file. `NULL` takes the first that has positions, and says which.
#' @param assay A string: the assay that the genes in `marks` come from, if
#'   `data` is a `SpatialExperiment` or `Seurat` object. `NULL` is the
#'   log-normalised one.
#' @param sample A string naming the column that tells samples apart, such as
#'   images, slides or plots. `NULL` makes one pattern of all rows.
#'
#' @section Samples:
#' With `sample`, each value of that column becomes a pattern of its own, so
#' points of different samples are never neighbours, even where their positions
#' overlap. The samples are in the order of a factor's levels, or else as they
#' first appear, and are named as they were typed. Rows with no sample are left
#' out, with a warning. A message names a column such as `image` or `slice`
#' whose groups lie on top of each other.
#'
#' Each sample gets its own default window. A `window` or `network` serves all
#' samples, or is a list with one for each, matched by name if it has names.
#' [limacomp-samples] says what curves and tests do with the result.
#'
#' @section Files:
#' | File | Read by |
#' |---|---|
#' | `.csv`, `.tsv`, `.txt`, `.dat` | data.table |
#' | `.xlsx`, `.xlsm`, `.xls` | readxl, which must be installed |
#' | `.shp`, `.gpkg`, `.geojson` and others | sf, likewise |
#' | `.parquet` | nanoparquet, likewise |
#' | `.gz`, `.bz2`, `.xz`, or `.zip` with one of these | the same readers |
#'
#' The content decides a file's kind where its name misleads. A zip archive may
#' also hold folders and descriptions. A damaged archive is an error.
#'
#' Text may be separated by commas, semicolons, tabs, bars or spaces. It may be
#' in UTF-8 or UTF-16; anything else is read as Windows-1252, with a message. A
#' column of well-known text, such as `POINT (3 4)`, can give the positions.
#'
#' In text and in workbooks, the header is the row that names the position
#' columns, among the first 200. Titles above it, units below it, repeated
#' headers and notes are passed over, with a message, and empty rows without
#' one. Results and messages count the *rows* that remain from 1, while a *line*
#' is the file's own. A line with more fields than the header is an error, and
#' one with fewer gives a warning. A file without a header is an error.
#'
#' Decimal commas and thousands separators are read column by column. Where a
#' column has only values such as `1,250` or `1.250`, the file's other columns
#' decide, and you are told how it was read. If they cannot, a point is decimal,
#' and so is a comma in a file with semicolons; otherwise the column stays text.
#' Among numbers, codes such as `n/a`, `NULL` and `-` become `NA`, with a
#' message.
#'
#' @section Rows of sums:
#' A row that sums up the others is left out, with a warning, from a file or a
#' data frame alike. That is a row with a label such as `Total`, `Subtotal`,
#' `Mean` or `SD` that its figures bear out, or a first or last row in which at
#' least half the figures are their column's sum.
#'
#' @section Values below detection:
#' With `below_limit`, in the columns named in `marks`, the text `<0.5` or
#' `ND<0.5` and the number -0.5 become that fraction of 0.5. `ND`, `BDL` and
#' `<LOD` state no limit, and become 0: see `zeros` in [composition()]. A
#' message counts the replacements in each column, and a warning names the
#' columns where they are the majority. A negative number larger in size than
#' its column's largest value, such as -9999, is a code for a missing value, and
#' an error.
#'
#' Without `below_limit`, negative numbers stay as they are. A message names the
#' columns of `marks` where they look like limits: a few small values, each
#' repeated, among varied positive ones.
#'
#' @section Polygons:
#' Each `POLYGON` or `MULTIPOLYGON` becomes one point inside it, from
#' `sf::st_point_on_surface()`, and distances are between those points. Maps
#' fill the polygons, and `sf::st_as_sf()` of a test gives them back. A
#' `MULTIPOINT` of one point is a point.
#'
#' @section Coordinates:
#' Columns are recognised in any letter case and with any punctuation: `x` and
#' `y`, `gx`, `Xloc`, `x_utm`, `coords.x1`, `easting` and `northing`, `East_m`,
#' `lon` and `lat`, `lng`, `longitude`, `decimalLongitude` and the like. Failing
#' those, two names that differ only in an x and a y are a pair, as `XCOO` and
#' `YCOO` are. A projected pair is preferred to longitude and latitude, unless
#' it has more gaps, and any pair to the row numbers that `read.csv()` calls
#' `X`. Wherever there was a choice, a message says which is used. Two pairs of
#' the same kind are an error. Names in `coords` and `marks` may differ from the
#' columns' in letter case.
#'
#' Rows with a missing coordinate or an empty geometry are left out, with one
#' warning. It also names the rows with a missing mark, and curves then leave
#' those out with a message only. Infinite coordinates are an error. Repeated
#' locations are kept. A position such as 0, 0 or -9999 that lies far from all
#' others is kept too, with a warning that it may be a code for a missing one.
#'
#' Distances are in the plane. A message says so if the geometries have a Z, or
#' the table a column such as `z` that is not named in `marks`.
#'
#' @section Longitude and latitude:
#' These are projected to kilometres, by Lambert's azimuthal equal-area
#' projection centred on the points. A warning names the rows around which
#' distances are distorted by more than 1%, which happens beyond 1,790 km from
#' the centre.
#'
#' Projected data keep their system and unit. A warning says if its scale is off
#' by more than 3% anywhere among the points, or 1% for Mercator. A geocentric
#' system is an error. Under `sf::st_axis_order(TRUE)`, `sf` objects are read as
#' sf reads them, with latitude first if their system says so. A system called
#' "Undefined", as in a GeoPackage, counts as none.
#'
#' Other coordinates are used as lengths, with a warning if their values look
#' like degrees. Values alone cannot always tell, so give `crs = 4326` for
#' degrees in columns named `x` and `y`. Giving `unit` says they are lengths.
#'
#' @section Windows and networks:
#' The default window is the points' convex hull, enlarged by
#' [spatstat.geom::ripras()], or a rectangle if they enclose no area. A point
#' outside a given window is an error. `sf` polygons are merged, keep their
#' holes and are transformed to the points' system. An `owin` is taken to be in
#' the points' own coordinates, even if those are degrees.
#'
#' `sf` lines are transformed likewise, and joined only where they share a
#' vertex exactly. A `linnet` has no coordinate system, so the points must
#' already be in its coordinates, and not in degrees. Each point moves to the
#' nearest position on the network, and a message says how far.
#'
#' @section Marks:
#' Missing values, factors and text are kept. Text that is plainly numeric
#' becomes numeric, except labels that would lose their spelling: codes such as
#' `"007"`, a numbering with both `"1.1"` and `"1.10"`, or `"1.10"` and `"1E2"`
#' under a name such as `id` or `core`. A few repeated values with a unit, such
#' as `"0 mg"` and `"5 mg"`, are categories. No-break, doubled and outer spaces
#' in categories are tidied, with a message.
#'
#' Spoilt numbers such as `"12,5"` or `"<0.5"` are an error in a column named in
#' `marks`, and otherwise stay text. List and matrix columns are left out, with
#' a message, and so are columns with neither a name nor a value, without one.
#'
#' Names are kept as they are, except that blank and repeated ones are made
#' distinct. On a network spatstat reserves `x`, `y`, `seg` and `tp`, so
#' `marks()` shows marks of those names as `x.1` and so on.
#'
#' @return A [spatstat.geom::ppp()], or with `network` a
#'   [spatstat.linnet::lpp()]. It remembers each point's row and original
#'   coordinates, so that results can refer to `data`. With `sample`, a named
#'   [spatstat.geom::solist()] of those.
#' @export
#' @examples
#' trees <- data.frame(
#'   East_m = c(2, 14, 9, 17, 5, 11),
#'   North_m = c(3, 1, 8, 12, 15, 19),
#'   species = c("oak", "ash", "oak", "oak", "ash", "oak"),
#'   height = c(21.5, 14, 18.2, 25, 9.7, 16)
#' )
#' as_pattern(trees)
#' as_pattern(trees, marks = "height", window = spatstat.geom::square(20))
#'
#' towns <- data.frame(
#'   lon = c(-4.02, -1.86, -2.13, -3.93),
#'   lat = c(39.86, 38.99, 40.07, 38.99),
#'   jobs = c(310, 540, 180, 260)
#' )
#' as_pattern(towns)
#'
#' # A laboratory's file, with a title, decimal commas and detection limits
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Topsoil survey", "X;Y;Cd;Zn",
#'   "10;35;<0,5;41,5", "80;20;1,2;63,0", "55;90;0,8;38,2", "30;60;2,1;77,4"
#' ), path)
#' as_pattern(path, marks = c("Cd", "Zn"), below_limit = 0.65)
#' unlink(path)
as_pattern <- function(data, coords = NULL, marks = NULL, window = NULL,
                       network = NULL, ..., crs = NULL, unit = NULL,
                       below_limit = NULL, sheet = NULL, assay = NULL,
                       sample = NULL) {
  check_dots(...)
  if (missing(data)) {
    stop_input(
      "{.arg data} is missing: give a data frame, sf data or a file's path."
    )
  }
  if (inherits(data, "limacomp_factors")) {
    refuse_given(
      mget(setdiff(names(match.call())[-1], c("data", "marks"))),
      "does not apply, since {.arg data} has its points",
      "Give only {.arg marks}, to choose some of the factors."
    )
    return(as_marked(data, marks))
  }
  if (is_container(data)) {
    data <- container_table(data, marks, coords, assay, sample)
    coords <- coords %||% attr(data, "coords")
  } else {
    refuse_given(
      list(assay = assay),
      "is for a SpatialExperiment or a Seurat object, but {.arg data} is
       neither",
      "Leave {.arg assay} out."
    )
  }
  from_file <- is_string(data)
  data <- as_table(data, coords, sheet, marks, sample)
  if (from_file) data <- overrule_system(data, crs, unit)
  made <- table_to_pattern(
    data, coords, marks, window, network,
    crs = crs, unit = unit, below_limit = below_limit, sample = sample
  )
  warn_if_unlocated(made)
  tell_if_overlaid(data, made$pattern)
  made$pattern
}

# A result that holds marks makes its own pattern.
as_marked <- function(x, marks = NULL) UseMethod("as_marked")

# It names the rows with a missing mark too, so that one warning covers both:
# see `keep_points()`.
warn_if_unlocated <- function(made) {
  if (length(made$missing) == 0) {
    return(invisible())
  }
  gaps <- Reduce(`|`, lapply(Filter(is.numeric, made$marks), is.na), FALSE)
  warn_user(c(
    "Left out {big_number(length(made$missing))} of {big_number(made$n_rows)}
     rows for missing coordinates: {name_rows(made$missing)}.",
    i = if (any(gaps)) {
      "Curves will also leave out points with a missing mark in the columns
       that they use: there are gaps in {name_rows(made$rows[gaps])}."
    }
  ), class = "missing")
}

# The pattern, and the rows with no position, which the caller must report.
table_to_pattern <- function(data, coords = NULL, marks = NULL, window = NULL,
                             network = NULL, crs = NULL, unit = NULL,
                             below_limit = NULL, sample = NULL) {
  check_table(data)
  check_space(first_region(window, sample), first_region(network, sample))
  space <- first_region(window %||% network, sample)
  if (is.numeric(marks)) marks <- check_mark_positions(marks, data)
  below_limit <- check_below_limit(below_limit, marks)
  crs <- check_crs(crs)
  points <- if (is_sf(data)) {
    sf_locations(data, coords, crs)
  } else {
    lengths <- !is.null(unit) || (!is.null(crs) && !is_degrees(crs)) ||
      inherits(space, c("owin", "linnet"))
    table_locations(data, coords, crs, lengths)
  }
  check_finite(points$xy, points$labels)
  located <- stats::complete.cases(points$xy)
  points$n_rows <- length(located)
  points$rows <- which(located)
  if (!is.null(sample)) points <- with_sample_of_rows(points, sample)
  points$xy <- points$xy[points$rows, , drop = FALSE]
  columns <- table_marks(points, marks, below_limit)
  points$chosen <- !is.null(marks)
  warn_if_position_codes(points$xy, points$labels, points$rows)
  tell_if_depth(points, columns)

  points <- settle_system(points, check_unit(unit), space)
  if (points$degrees && inherits(space, "linnet")) {
    stop_no_common_system("network")
  }
  points <- project_points(points)
  build <- if (is.null(sample)) sample_pattern else split_samples
  list(
    pattern = build(points, columns, window, network),
    missing = setdiff(which(!located), points$summaries),
    marks = columns, rows = points$rows, n_rows = points$n_rows
  )
}

check_table <- function(data) {
  if (!inherits(data, c("data.frame", "sfc"))) {
    stop_input(c(
      "{.arg data} must be a data frame, sf data or one file's path, not
       {describe(data)}.",
      i = if (inherits(data, c("ppp", "lpp"))) {
        "It is a point pattern already, and can be used as it is."
      } else {
        "Convert it with {.fn as.data.frame} or {.fn sf::st_as_sf}."
      }
    ))
  }
}
