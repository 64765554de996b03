# Distance classes that reach a number of neighbours.

with_neighbours <- function(setup, neighbours, threads, r = NULL,
                            others = list()) {
  neighbours <- check_count(neighbours, "neighbours")
  refuse_beside("neighbours", others)
  breaks <- neighbour_breaks(setup, neighbours, threads)
  setup <- without_empty_classes(with_classes(setup, breaks), threads)
  refuse_other_r(r, setup$r, "neighbours")
  update_setup(setup, neighbours = neighbours)
}

# Five classes up to the median distance to that neighbour, or to `rmax`.
neighbour_breaks <- function(setup, neighbours, threads,
                             rmax = .Machine$double.xmax) {
  distances <- about_pairs(
    setup, "neighbour_distances", threads, "Finding neighbours",
    order = neighbours, reach = rmax
  )
  end <- min(rmax, stats::median(unlist(distances, use.names = FALSE)))
  if (end == .Machine$double.xmax) {
    stop_input(c(
      "{.arg neighbours} is {neighbours}, but half of the points or more have
       fewer others{among}.",
      i = "Give fewer {.arg neighbours}, or {.arg breaks}."
    ), class = "too_few", among = paste0(
      "", if (!all(setup$to)) " of the type `to`",
      if (has_samples(setup$study)) " in their sample",
      if (on_network(setup_space(setup))) " that a path leads to"
    ))
  }
  if (end <= 100 * study_slack(setup$study)) {
    stop_input(c(
      "There are no classes to make, since most points share their place with
       {neighbours} other{?s}.",
      i = "Raise {.arg neighbours}, give {.arg breaks}, or check the
           coordinates."
    ), class = "too_few")
  }
  seq(0, end, length.out = 6)
}

# Keeps in `r` the classes that have a pair, and in `pairs` how many.
without_empty_classes <- function(setup, threads) {
  sizes <- about_pairs(setup, "class_sizes", threads, "Finding pairs")
  pairs <- Reduce(`+`, sizes)
  update_setup(setup, r = setup$r[pairs > 0], pairs = pairs[pairs > 0])
}

# For each sample, the values of a `task` that needs no weights.
about_pairs <- function(setup, task, threads, label, ...) {
  setup$correction <- "none"
  more <- list(...)
  over_samples(setup, function(own) {
    run_task(task, c(engine_geometry(own), more), threads, label)$values
  })
}

# Plain classes allow any value in these fields. Others must have their default,
# so that what a new one asks for is never ignored.
plain_fields <- c(
  "coordinates", "t", "method", "notes", "source", "used", "bundles", "totals",
  "uneven_counts", "given", "design", "levels", "types", "from", "to", "family",
  "components", "stat", "normalise", "by_sd", "kernel", "r", "bw", "breaks",
  "pairs", "neighbours"
)

splitting_statistics <- c(
  "product", "variogram", "shimatani", "moran", "isham", "beisbart", "neighbour"
)

# Whether local curves are plain means over the classes of `neighbours`, of a
# statistic whose sum over a class splits.
has_plain_classes <- function(setup) {
  others <- setdiff(names(setup_fields), plain_fields)
  all(
    is_local(setup), !is.null(setup$neighbours),
    has_stat(setup, splitting_statistics),
    names(setup$components) %in% c("names", "a", "b", "weight"),
    identical(unclass(setup)[others], setup_fields[others])
  )
}

# The ways to have fewer pairs and curves.
faster_curves <- function(setup) {
  c(
    if (setup$family %in% c("K", "L", "nn")) {
      "Look less far, with a smaller {.arg rmax} or {.arg k}."
    } else if (is.null(setup$neighbours)) {
      "Curves with {.code neighbours = 30} look less far, and are far faster."
    } else if (!has_plain_classes(setup)) {
      "Make the curves with fewer {.arg neighbours}."
    },
    if (length(setup$components$names) > 1) {
      "Choose some {.arg parts}, or use {.code whole = TRUE}."
    }
  )
}
