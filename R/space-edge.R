# Edge corrections. The engine has the two with a closed form: translation in a
# rectangle, and Ang's. spatstat gives the others, once for each pair.

corrections <- c(
  none = "none", translate = "translate", translation = "translate",
  trans = "translate", isotropic = "isotropic", Ripley = "isotropic",
  Ang = "Ang", border = "border", best = "best"
)

check_correction <- function(correction, space, family) {
  given <- check_choice(correction, names(corrections), "correction")
  usable <- c("none", if (family == "nn") {
    if (!on_network(space)) "border"
  } else if (on_network(space)) {
    "Ang"
  } else {
    c("translate", "isotropic")
  })
  correction <- if (given == "best") rev(usable)[1] else corrections[[given]]
  if (!correction %in% usable) {
    stop_input(c(
      "{.arg correction} cannot be {.val {given}} here:
       {correction_fault(correction, space, family)}.",
      i = "Use {paste0('\"', usable, '\"', collapse = ' or ')}."
    ), class = "correction")
  }
  correction
}

correction_fault <- function(correction, space, family) {
  if (on_network(space) && correction != "Ang") {
    "it is for the plane, and X is on a network"
  } else if (!on_network(space) && correction == "Ang") {
    "it is for networks, and X is in the plane"
  } else if (family == "nn") {
    "it weighs distances, which a nearest-neighbour index does not use"
  } else {
    "it is for nearest-neighbour indices"
  }
}

needs_given_weights <- function(space, correction) {
  correction %in% c("translate", "isotropic") &&
    !translates_in_engine(space, correction)
}

translation_weigher <- function(space) {
  window <- spatstat.geom::as.mask(space$window)
  covariance <- spatstat.geom::setcov(window)
  function(pairs) {
    weights <- spatstat.explore::edge.Trans(
      dx = space$x[pairs$neighbour] - space$x[pairs$focal],
      dy = space$y[pairs$neighbour] - space$y[pairs$focal],
      W = window, gW = covariance, paired = TRUE, trim = largest_weight
    )
    # Where the copies do not overlap, the covariance is rounding error.
    replace(weights, weights <= 0, largest_weight)
  }
}

isotropic_weigher <- function(space) {
  window <- space$window
  if (window$type == "mask") window <- spatstat.geom::as.polygonal(window)
  border <- border_distance(space, window)
  # Each pair meets each edge, and no interrupt gets through while they do.
  batch <- ceiling(1e7 / length(spatstat.geom::vertices(window)$x))
  function(pairs) {
    # A circle that stays inside the window has no length to lose.
    cut <- which(pairs$distance > border[pairs$focal])
    weights <- rep(1, length(pairs$focal))
    for (some in split(cut, as.integer(seq_along(cut) %/% batch))) {
      weights[some] <- spatstat.explore::edge.Ripley(
        plane_points(space, pairs$focal[some], window), pairs$distance[some],
        maxweight = largest_weight
      )
    }
    weights
  }
}

border_distance <- function(space, window = space$window) {
  as.double(spatstat.geom::bdist.points(plane_points(space, window = window)))
}
