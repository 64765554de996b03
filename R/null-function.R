# A user's own null: a function of the pattern that returns new marks.

check_simulator <- function(simulate, setup) {
  if (is.null(setup$source)) {
    stop_input(c(
      "A function as {.arg null} needs the marks, and these curves hold only
       their coordinates.",
      i = "Compute the curves again. For one component use {.arg parts}, and do
           not take it out of a list."
    ), class = "null")
  }
  list(simulate = simulate)
}

# Each simulation has its own seed, so no result depends on batches or workers.
simulated_coordinates <- function(test, numbers) {
  setup <- test$setup
  X <- source_pattern(setup)
  seeds <- run_task("seeds", list(
    seed = test$permutations$seed, skip = numbers[1] - 1L,
    count = length(numbers)
  ), 1L)$values
  pattern <- list(
    space = setup$space, rows = setup$rows,
    n_rows = setup$n_rows, chosen = TRUE,
    marks = lapply(setup$source$marks, take_rows, setup$kept)
  )
  function(i) {
    marks <- tryCatch(
      with_seed(seeds[i], test$null$simulate(X)),
      error = function(e) stop_simulator("failed", numbers[i], e)
    )
    columns <- returned_columns(marks, X, setup$source)
    pattern$marks[names(columns)] <- lapply(columns, take_rows, setup$kept)
    tryCatch(
      coordinates_again(pattern, setup),
      limacomp_error = function(e) {
        stop_simulator("returned marks that cannot be used", numbers[i], e)
      }
    )
  }
}

take_rows <- function(x, rows) {
  if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]
}

with_seed <- function(seed, code) {
  withr::with_seed(
    seed, code, .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion",
    .rng_sample_kind = "Rejection"
  )
}

# The pattern as the user gave it, with the points that were left out.
source_pattern <- function(setup) {
  space <- setup$source$space %||% setup$space
  X <- plane_points(space)
  if (on_network(space)) {
    net <- space$network
    network <- spatstat.linnet::linnet(
      plane_points(net, window = space$window),
      edges = cbind(net$from, net$to), sparse = TRUE, warn = FALSE
    )
    X <- spatstat.linnet::lpp(
      as.data.frame(space[c("x", "y", "seg", "tp")]), network
    )
  }
  marks <- list2DF(Filter(function(x) is.null(dim(x)), setup$source$marks))
  spatstat.geom::marks(X) <- if (ncol(marks) == 1) marks[[1]] else marks
  X
}

# What the function returned, as a named list of mark columns.
returned_columns <- function(marks, X, source) {
  if (inherits(marks, c("ppp", "lpp"))) marks <- marks_in_place(marks, X)
  n <- spatstat.geom::npoints(X)
  is_table <- is.atomic(marks) || inherits(marks, c("data.frame", "hyperframe"))
  if (!is_table || length(dim(marks)) > 2 || NROW(marks) != n) {
    stop_shape(if (is_table && length(dim(marks)) == 2) {
      paste(nrow(marks), "rows")
    } else {
      describe(marks)
    }, n, source)
  }
  columns <- mark_list(if (length(dim(marks)) == 1) as.vector(marks) else marks)
  names(columns) <- make.unique(printable(names(columns)))
  used <- unique(source$used)
  if (all(used %in% names(columns))) {
    return(columns[names(columns) %in% names(source$marks)])
  }
  is_named <- length(columns) > 1 && any(used %in% names(columns))
  if (is_named || length(columns) != length(used)) {
    stop_shape(paste("the columns", some_of(names(columns))), n, source)
  }
  stats::setNames(columns, intersect(names(source$marks), used))
}

marks_in_place <- function(simulated, X) {
  at <- function(X) unname(as.list(spatstat.geom::coords(X)[c("x", "y")]))
  if (!isTRUE(all.equal(at(simulated), at(X), tolerance = 1e-12))) {
    stop_input(c(
      "The function in {.arg null} returned a pattern with other points.",
      i = "It must keep the points and their order, and change only the marks."
    ), class = "null")
  }
  spatstat.geom::marks(simulated)
}

stop_shape <- function(returned, n, source) {
  stop_input(c(
    "The function in {.arg null} returned {returned}.",
    i = "It must return marks for all {n} points: {wanted}."
  ), class = "null", wanted = if (length(source$used) == 1) {
    "a vector"
  } else {
    paste("a data frame or a matrix with the columns", some_of(source$used, 12))
  })
}

coordinates_again <- function(pattern, setup) {
  source <- setup$source
  specs <- source$transform
  marks <- withCallingHandlers(
    read_marks(
      pattern, if (is.null(names(specs))) specs[[1]] else specs, source$whole,
      reserved = source$reserved
    ),
    limacomp_message = function(m) invokeRestart("muffleMessage"),
    limacomp_warning = function(w) invokeRestart("muffleWarning")
  )
  if (!all(marks$kept)) {
    stop_input(
      "A mark is missing or empty at {name_rows(setup$rows[!marks$kept])}."
    )
  }
  if (!identical(dim(marks$coordinates), dim(setup$coordinates))) {
    stop_input("The marks must be numbers, as the observed ones are.")
  }
  marks$coordinates
}

stop_simulator <- function(fault, number, error) {
  stop_input(c(
    "The function in {.arg null} {fault} in simulation {number}.",
    x = "{conditionMessage(error)}",
    i = "It takes the pattern, and returns new marks for the same points."
  ), class = "null")
}
