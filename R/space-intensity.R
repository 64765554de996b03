# The intensity at each point, from any of the forms that `lambda` may take.

intensity_estimators <- c("kernel", "uniform", "voronoi")

# `X` holds the points that were kept, which have the user's `rows`.
read_intensity <- function(lambda, X, rows) {
  if (is.null(lambda)) {
    return(NULL)
  }
  if (is.character(lambda)) {
    check_choice(lambda, intensity_estimators, "lambda")
  }
  if (!is.numeric(lambda) || !is.null(dim(lambda))) {
    lambda <- evaluate_intensity(lambda, spatstat.geom::unmark(X))
  }
  check_intensity(lambda, rows)
}

check_intensity <- function(values, rows) {
  n <- length(rows)
  usable <- is.numeric(values) || (is.logical(values) && all(is.na(values)))
  if (!usable || !length(values) %in% c(1, n)) {
    stop_input(
      "{.arg lambda} must give a number for each of the {n} points, but gave
       {describe(values)}.",
      class = "intensity"
    )
  }
  values <- rep_len(as.double(values), n)
  bad <- !is.finite(values) | values <= 0
  if (any(bad)) {
    stop_input(c(
      "{.arg lambda} is zero, negative, infinite or missing at {sum(bad)}
       point{?s}: {name_rows(rows[bad])}.",
      i = "Pairs are weighted by 1 / lambda. Use a smoother intensity that
           covers every point, or leave those points out."
    ), class = "intensity")
  }
  if (max(values) > 1e100 * min(values)) {
    stop_input(c(
      "{.arg lambda} varies by a factor above 1e100, and is smallest at
       {name_rows(rows[which.min(values)])}.",
      i = "Use a smoother intensity."
    ), class = "intensity")
  }
  values
}

evaluate_intensity <- function(lambda, X) {
  evaluate <- if (is.character(lambda)) {
    estimate_intensity
  } else if (inherits(lambda, "im")) {
    image_intensity
  } else if (is.function(lambda)) {
    function_intensity
  } else if (inherits(lambda, c("ppm", "kppm", "dppm", "slrm", "lppm"))) {
    model_intensity
  } else {
    stop_input(c(
      "{.arg lambda} cannot be {describe(lambda)}.",
      i = "Give a value for each point, an image, a function of x and y, a
           fitted model, or one of {.val {intensity_estimators}}."
    ), class = "intensity")
  }
  withCallingHandlers(
    evaluated(
      evaluate(lambda, X), "lambda", "intensity",
      "Give its value at each point instead."
    ),
    warning = warn_intensity
  )
}

# spatstat's warnings name arguments of its own, so say where they come from.
warn_intensity <- function(warning) {
  warn_user(c(
    "Evaluating {.arg lambda} gave a warning: {conditionMessage(warning)}",
    i = "Its values at the points are in {.code summary(x)$lambda}."
  ), class = "intensity")
  tryInvokeRestart("muffleWarning")
}

estimate_intensity <- function(name, X) {
  if (name == "voronoi") {
    image <- spatstat.explore::densityVoronoi(
      X, f = 0.2, nrep = 200, verbose = FALSE
    )
    return(image_intensity(image, X))
  }
  if (inherits(X, "lpp")) {
    smooth <- spatstat.linnet::densityQuick.lpp
    sigma <- spatstat.explore::bw.scott.iso(X)
  } else {
    smooth <- spatstat.explore::density.ppp
    sigma <- spatstat.explore::bw.CvL(X)
  }
  smooth(
    X, sigma = as.numeric(sigma), at = "points", leaveoneout = FALSE,
    diggle = name == "kernel"
  )
}

image_intensity <- function(image, X) {
  if (inherits(image, "linim") && inherits(X, "lpp")) {
    return(network_image_intensity(image, on_network_of(image, X)))
  }
  at <- spatstat.geom::coords(X)
  values <- image[list(x = at$x, y = at$y), drop = FALSE]
  # A point just inside the window can fall in a pixel whose centre is outside.
  pixel <- spatstat.geom::nearest.raster.point(at$x, at$y, image)
  on_rim <- is.na(values) & !spatstat.geom::inside.owin(
    image$xcol[pixel$col], image$yrow[pixel$row], spatstat.geom::Window(X)
  )
  replace(values, on_rim, nearest_pixels(image, at[on_rim, ]))
}

network_image_intensity <- function(image, X) {
  at <- spatstat.geom::coords(X)
  # A segment shorter than a pixel may have no value of its own.
  unsampled <- !at$seg %in% attr(image, "df")$mapXY
  values <- image[X, drop = FALSE]
  replace(values, unsampled, nearest_pixels(image, at[unsampled, ]))
}

# The value of each point's pixel, or else of the nearest one next to it.
nearest_pixels <- function(image, at) {
  own <- spatstat.geom::nearest.raster.point(at$x, at$y, image)
  values <- image$v[cbind(own$row, own$col)]
  least <- ifelse(is.na(values), Inf, 0)
  steps <- expand.grid(col = -1:1, row = -1:1)
  for (i in seq_len(nrow(steps))) {
    row <- pmin(pmax(own$row + steps$row[i], 1), nrow(image$v))
    col <- pmin(pmax(own$col + steps$col[i], 1), ncol(image$v))
    value <- image$v[cbind(row, col)]
    squared <- (at$x - image$xcol[col])^2 + (at$y - image$yrow[row])^2
    nearer <- !is.na(value) & squared < least
    values[nearer] <- value[nearer]
    least[nearer] <- squared[nearer]
  }
  frame <- spatstat.geom::Frame(image)
  replace(values, !spatstat.geom::inside.owin(at$x, at$y, frame), NA)
}

function_intensity <- function(f, X) {
  if (inherits(f, "linfun") && inherits(X, "lpp")) {
    return(f(on_network_of(f, X)))
  }
  at <- spatstat.geom::coords(X)
  f(at$x, at$y)
}

# A linim or linfun goes by segment numbers, which hold on its own network only.
on_network_of <- function(lambda, X) {
  network <- spatstat.linnet::as.linnet(lambda)
  ends <- function(x) spatstat.linnet::as.linnet(x)$lines$ends
  if (isTRUE(all.equal(ends(network), ends(X), tolerance = 0))) {
    return(X)
  }
  at <- spatstat.geom::coords(X)
  moved <- spatstat.linnet::lpp(at[c("x", "y")], network)
  now <- spatstat.geom::coords(moved)
  near <- 1e-6 * spatstat.geom::diameter(spatstat.geom::Frame(network))
  if (nrow(now) < nrow(at) || any(abs(now[1:2] - at[1:2]) > near)) {
    stop("It is defined on another network, which some points are not on.")
  }
  moved
}

model_intensity <- function(model, X) {
  check_installed("spatstat.model", "for the intensity of a fitted model")
  if (inherits(model, "lppm")) {
    return(stats::predict(model, locations = X))
  }
  type <- if (inherits(model, "ppm")) "intensity" else "trend"
  if (inherits(model, "slrm")) {
    return(image_intensity(stats::predict(model, type = "intensity"), X))
  }
  stats::predict(model, locations = spatstat.geom::as.ppp(X), type = type)
}
