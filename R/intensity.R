# The intensity at each point, from any of the forms that `lambda` may take.

intensity_estimators <- c("kernel", "uniform", "voronoi")

# `X` holds the points that were kept, and `index` says which these are.
read_intensity <- function(lambda, X, index) {
  if (is.null(lambda)) {
    return(NULL)
  }
  if (is.character(lambda)) {
    check_choice(lambda, intensity_estimators, "lambda")
  }
  values <- if (is.numeric(lambda) && is.null(dim(lambda))) {
    if (length(lambda) == 1) lambda else per_point(lambda, index, "lambda")
  } else {
    evaluate_intensity(lambda, spatstat.geom::unmark(X))
  }
  n <- length(index$rows)
  if (!(is.numeric(values) || all(is.na(values))) ||
        !length(values) %in% c(1, n)) {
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
       point{?s}: {name_rows(index$rows[bad])}.",
      i = "Pairs are weighted by 1 / lambda. Use a smoother intensity that
           covers every point, or leave those points out."
    ), class = "intensity")
  }
  if (max(values) > 1e100 * min(values)) {
    stop_input(c(
      "{.arg lambda} varies by a factor above 1e100, and is smallest at
       {name_rows(index$rows[which.min(values)])}.",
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
  tryCatch(evaluate(lambda, X), error = function(e) {
    stop_input(c(
      "{.arg lambda} could not be evaluated at the points.",
      x = "{conditionMessage(e)}",
      i = "Give its value at each point instead."
    ), class = "intensity")
  })
}

estimate_intensity <- function(name, X) {
  if (name == "voronoi") {
    image <- spatstat.explore::densityVoronoi(
      X, f = 0.2, nrep = 200, verbose = FALSE
    )
    return(image_intensity(image, X))
  }
  smooth <- if (inherits(X, "lpp")) {
    spatstat.linnet::densityQuick.lpp
  } else {
    spatstat.explore::density.ppp
  }
  sigma <- if (inherits(X, "lpp")) {
    spatstat.explore::bw.scott.iso(X)
  } else {
    spatstat.explore::bw.CvL(X)
  }
  smooth(
    X, sigma = as.numeric(sigma), at = "points", leaveoneout = FALSE,
    diggle = name == "kernel"
  )
}

image_intensity <- function(image, X) {
  if (inherits(image, "linim") && inherits(X, "lpp")) {
    return(image[X, drop = FALSE])
  }
  at <- spatstat.geom::coords(X)
  values <- image[list(x = at$x, y = at$y), drop = FALSE]
  # A point just inside the window can fall in a pixel whose centre is outside.
  # It takes the value of the pixel next to that.
  for (i in which(is.na(values))) {
    pixel <- spatstat.geom::nearest.raster.point(at$x[i], at$y[i], image)
    centre <- list(x = image$xcol[pixel$col], y = image$yrow[pixel$row])
    if (spatstat.geom::inside.owin(at$x[i], at$y[i], spatstat.geom::Frame(image)) &&
          !spatstat.geom::inside.owin(centre, w = spatstat.geom::Window(X))) {
      pixel <- spatstat.geom::nearest.valid.pixel(at$x[i], at$y[i], image)
      values[i] <- image$v[cbind(pixel$row, pixel$col)]
    }
  }
  values
}

function_intensity <- function(f, X) {
  at <- spatstat.geom::coords(X)
  if (inherits(f, "linfun") && inherits(X, "lpp")) f(X) else f(at$x, at$y)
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

typical_intensity <- function(setup) {
  if (is.null(setup$lambda)) 1 else stats::median(setup$lambda)
}
