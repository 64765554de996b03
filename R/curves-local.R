# Local curves: `values` is distance by component by point, so that a point's
# curves lie together, and `theo` is point by component.

local_curves <- function(setup, threads) {
  start_clock("These curves", faster_curves(setup))
  task <- observed_task(setup)
  size <- local_dim(setup)
  curves <- NULL
  done <- 0
  # Each sample's curves go to their place at once, so none is held twice.
  estimate <- function(own) {
    values <- pair_values(own)
    warn_normaliser(own, values)
    points <- which(own$from)
    found <- local_values(engine_problem(own, values), points, threads, task)
    if (length(points) == size[3]) {
      curves <<- found
    } else {
      if (is.null(curves)) curves <<- numeric(prod(size))
      curves[done + seq_along(found)] <<- found
    }
    done <<- done + length(found)
    found <- NULL
    local_theo(values, points)
  }
  sizes <- setup$study$sizes
  theo <- over_samples(setup, estimate, label = "Samples", sizes = sizes)
  theo <- do.call(rbind, unname(theo))
  dim(curves) <- size
  # A zero normaliser, which makes `theo` NA, has had its own warning.
  if (!anyNA(theo) && is.na(which.max(curves)[1])) warn_no_pairs(setup)
  structure(
    list(setup = setup, values = curves, theo = theo),
    class = "limacomp_local"
  )
}

observed_task <- function(setup) {
  if (has_plain_classes(setup)) "class_means" else "local_curves"
}

# Distance by simulation by component by point, as a plain vector.
local_values <- function(request, points, threads, task = "local_curves") {
  request$points <- points
  run_task(task, request, threads, "Local curves")$values
}

local_theo <- function(values, points) {
  theo <- values$theo
  theo[if (nrow(theo) > 1) points else rep(1, length(points)), , drop = FALSE]
}

local_dim <- function(setup) {
  c(length(setup$r), length(setup$components$names), sum(setup$from))
}
