#' Domains and factors as sf points or polygons
#'
#' Gives each point with its domain or its factors, at its original coordinates,
#' or each domain as an area.
#'
#' @param x The result of [mark_domains()] or [mark_factors()].
#' @param by A string: `"point"`, or `"domain"` for an area for each domain.
#'   That is the part of the window that is nearer, in a straight line, to one
#'   of the domain's points than to any other. If the pattern was made from
#'   polygons, it is the union of those.
#' @param sample With several samples, a character vector: those to give. `NULL`
#'   is all.
#' @inheritParams st_as_sf.limacomp_test
#' @return An `sf` data frame. By point it has the columns of
#'   `as.data.frame(x)`. By domain it has a multipolygon for each domain in each
#'   sample, with `domain`, `points`, `marked_by`, and `sample` if there are
#'   several.
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' domains <- mark_domains(jura_soil, "clr", seed = 1)
#' plot(sf::st_as_sf(domains, by = "domain")["domain"])
#' @exportS3Method sf::st_as_sf
st_as_sf.limacomp_domains <- function(x, ..., # nolint: object_name_linter.
                                      by = "point", data = NULL,
                                      sample = NULL) {
  check_dots(...)
  if (check_choice(by, c("point", "domain"), "by") == "point") {
    return(points_as_sf(upgraded(x), data, sample))
  }
  refuse_given(
    list(data = data),
    "has a row for each point, so it does not apply to areas",
    "Leave out {.arg data} or {.arg by}."
  )
  x <- upgraded(x)
  labels <- domain_labels(x)
  bind_sf(each_sample(chosen_samples(x, sample), function(number) {
    study <- x$setup$study
    points <- sample_points(study, number)
    domain <- x$domain[points]
    present <- sort(unique(domain))
    table <- data.frame(
      domain = present, points = tabulate(domain)[present],
      marked_by = labels[present]
    )
    with_sample_column(table, study, points[1]) |>
      sf::st_set_geometry(domain_areas(study$samples[[number]], domain))
  }))
}

#' @rdname st_as_sf.limacomp_domains
#' @exportS3Method sf::st_as_sf
st_as_sf.limacomp_factors <- function(x, ..., # nolint: object_name_linter.
                                      data = NULL, sample = NULL) {
  check_dots(...)
  points_as_sf(upgraded(x), data, sample)
}

points_as_sf <- function(x, data, sample) {
  study <- x$setup$study
  numbers <- chosen_samples(x, sample)
  study_as_sf(as.data.frame(x), sample_index(study), study, numbers, data)
}

# A multipolygon for each domain that is present, in the user's system.
domain_areas <- function(sample, domain) {
  domain <- droplevels(domain)
  if (!is.null(sample$shapes)) {
    shapes <- split(geometry_of(sample, sample$rows), domain)
    areas <- do.call(c, unname(lapply(shapes, sf::st_union)))
    return(swap_if_north_first(sf::st_cast(areas, "MULTIPOLYGON")))
  }
  space <- sample$space
  window <- sf::st_as_sfc(spatstat.geom::as.polygonal(space$window))
  tiles <- nearest_tiles(space, window)
  areas <- lapply(split(tiles$tiles, domain[tiles$at]), function(own) {
    polygons_only(sf::st_intersection(sf::st_union(own), window))
  })
  in_user_system(sf::st_sfc(unname(areas)), sample)
}

# The Voronoi `tiles` of the distinct positions, and the point that each is
# `at`.
nearest_tiles <- function(space, window) {
  xy <- cbind(space$x, space$y)
  first <- which(!duplicated(complex(real = space$x, imaginary = space$y)))
  if (length(first) == 1) {
    return(list(tiles = window, at = 1))
  }
  frame <- sf::st_as_sfc(sf::st_bbox(window))[[1]]
  tiles <- sf::st_voronoi(sf::st_multipoint(xy[first, ]), frame) |>
    sf::st_sfc() |>
    sf::st_collection_extract("POLYGON")
  points <- sf::st_as_sf(as.data.frame(xy[first, ]), coords = 1:2)
  own <- vapply(sf::st_intersects(points, tiles), `[`, 0L, 1)
  list(tiles = tiles[own], at = first)
}

# An area that touches the window's edge from outside leaves a line behind.
polygons_only <- function(geometry) {
  if (any(sf::st_is(geometry, "GEOMETRYCOLLECTION"))) {
    geometry <- sf::st_combine(sf::st_collection_extract(geometry, "POLYGON"))
  }
  geometry <- geometry[sf::st_dimension(geometry) %in% 2]
  if (length(geometry) == 0) {
    return(sf::st_multipolygon())
  }
  sf::st_cast(geometry, "MULTIPOLYGON")[[1]]
}

in_user_system <- function(areas, sample) {
  if (is.null(sample$plane_crs)) {
    return(areas)
  }
  areas <- sf::st_set_crs(areas, sample$plane_crs)
  if (same_crs(sample$plane_crs, sample$crs)) {
    return(swap_if_north_first(areas))
  }
  sf::st_transform(areas, sample$crs)
}
