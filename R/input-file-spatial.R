# Files with geometries, read by sf.

# GIS programs export a geometry as a column of well-known text.
is_wkt <- function(text) grepl("^(MULTI)?(POINT|POLYGON)[ ZM]*[(]", text, TRUE)

with_wkt <- function(table, path) {
  holds_wkt <- function(x) is.character(x) && is_wkt(x[which.min(is.na(x))])
  if (length(position_pairs(parse_position_names(names(table)))) > 0) {
    return(table)
  }
  column <- Position(holds_wkt, table)
  if (is.na(column)) {
    return(table)
  }
  check_installed("sf", "to read geometries")
  text <- table[[column]]
  text[is.na(text)] <- "POINT EMPTY"
  sf::st_set_geometry(table[-column], reading(path, sf::st_as_sfc(text)))
}

read_spatial <- function(path, sheet) {
  check_installed("sf", "to read spatial files")
  source <- as.vector(path)
  # sf prints why it cannot open a file, and then says so again in its error.
  utils::capture.output(layers <- reading(path, sf::st_layers(source)))
  if (length(layers$name) == 0) {
    stop_file(path, "has no layer of features", "Give a table or vector data.")
  }
  # Those of an archive keep its order, since a folder has none.
  at <- order(match(layers$name, attr(path, "layers")))
  layers <- lapply(unclass(layers)[c("name", "geomtype", "features")], `[`, at)
  if (is.null(sheet)) {
    spatial <- vapply(layers$geomtype, function(type) !anyNA(type), NA)
    lines <- grepl("line", layers$geomtype, ignore.case = TRUE)
    layer <- layers$name[order(layers$features %in% 0, !spatial, lines)[1]]
    tell_sheet(layer, layers$name)
  } else {
    layer <- check_sheet(sheet, layers$name)
  }
  data <- reading(path, read_layer(source, layer))
  if (inherits(data, "sf")) {
    sf::st_geometry(data) <- swap_if_north_first(sf::st_geometry(data))
  }
  data
}

# With the easting first, whatever the session's setting.
read_layer <- function(source, layer) {
  order <- sf::st_axis_order()
  on.exit(sf::st_axis_order(order))
  sf::st_axis_order(FALSE)
  # Of a file that was cut short, sf gives the first rows and a warning.
  withCallingHandlers(
    sf::st_read(source, layer, quiet = TRUE, optional = TRUE),
    warning = function(w) {
      damage <- "GDAL Error.*(fread|malformed|corrupt|end of file)"
      if (grepl(damage, conditionMessage(w))) stop(conditionMessage(w))
    }
  )
}

# Files state systems that nobody chose: GeoJSON is always in degrees, even if
# it holds pixels. So a `crs` or a `unit` that contradicts the file is believed.
overrule_system <- function(data, crs, unit) {
  own <- if (inherits(data, "sf")) crs_of(data)
  if (is.null(own) || is.null(crs %||% unit)) {
    return(data)
  }
  geometry <- swap_if_north_first(sf::st_geometry(data))
  box <- matrix(sf::st_bbox(geometry), 2, byrow = TRUE)
  on_globe <- is_degrees(own) && isTRUE(!any(off_globe(box)))
  if (fits_system(own, on_globe, check_crs(crs), check_unit(unit))) {
    return(data)
  }
  text <- c(
    "Setting aside the file's system, {.val {sf::st_crs(own)$Name}}, for your
     {.arg {if (is.null(crs)) 'unit' else 'crs'}}. Nothing is converted.",
    i = "If the file is right, leave that argument out."
  )
  # A plot or an image starts near its origin, and true degrees seldom do.
  if (on_globe && max(abs(box[1, ])) > max(diff(box)) / 2) {
    warn_user(text, class = "crs")
  } else {
    tell_user(text)
  }
  sf::st_set_geometry(data, sf::st_set_crs(geometry, NA))
}

fits_system <- function(own, on_globe, crs, unit) {
  if (!is.null(crs)) {
    return(same_crs(own, crs))
  }
  known <- if (on_globe) "km" else crs_unit(own)
  identical(unit[1], known) || isTRUE(unit_row(unit) == unit_row(known))
}
