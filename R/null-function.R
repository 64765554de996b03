# A user's own null: a function of the pattern that returns new marks.

user_null <- function() {
  new_null(
    relabels = FALSE, permutes = FALSE, keeps_focal = FALSE,
    prepare = check_simulator, check_again = warn_if_changed,
    request = function(test) {
      c(engine_supplied(test, simulated_coordinates), test$null)
    },
    words = function(test) {
      label <- "user's own null"
      list(label = label, text = label, than = "than in your simulations")
    }
  )
}

check_simulator <- function(test, simulate, threads) {
  source <- test$setup$source
  is_estimated <- function(spec) {
    estimates_limit <- identical(spec$zeros, "multiplicative") &&
      (is.null(spec$limit) || !is.null(names(spec$limit)))
    estimates_limit || (!isFALSE(spec$total %||% FALSE) && is.null(spec$beta))
  }
  is_shared <- length(test$setup$study$given) > 1
  if (is_shared && any(vapply(source$transform, is_estimated, NA))) {
    stop_input(c(
      "A function as {.arg null} simulates one sample at a time, but the
       transform takes a detection limit or {.arg beta} from all samples.",
      i = "Give {.fn composition} its {.arg beta}, or a {.arg limit} for every
           part, without names."
    ), class = "null")
  }
  if (is.null(source)) {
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
  seeds <- run_task("seeds", list(
    seed = test$permutations$seed, skip = numbers[1] - 1L,
    count = length(numbers)
  ), 1L)$values
  pattern <- c(only_sample(setup), chosen = TRUE)
  pattern$marks <- lapply(pattern$marks, take_rows, pattern$kept)
  X <- source_pattern(pattern)
  last <- list()
  simulate <- function(seed) {
    with_seed(seed, list(
      marks = test$null$simulate(X), state = globalenv()$.Random.seed
    ))
  }
  function(i) {
    made <- tryCatch(
      simulate(seeds[i]),
      error = function(e) stop_simulator("failed", numbers[i], e)
    )
    if (identical(made$state, last$state) && seeds[i] != seeds[i - 1]) {
      stop_reseeded()
    }
    last <<- made
    columns <- returned_columns(made$marks, X, setup)
    pattern$marks[names(columns)] <- columns
    tryCatch(
      coordinates_again(pattern, setup),
      limacomp_error = function(e) {
        stop_simulator("returned marks that cannot be used", numbers[i], e)
      }
    )
  }
}

with_seed <- function(seed, code) {
  withr::with_seed(
    seed, code, .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion",
    .rng_sample_kind = "Rejection"
  )
}

stop_reseeded <- function() {
  stop_input(c(
    "The function in {.arg null} sets R's seed, so its simulations are all
     alike.",
    i = "Take {.fn set.seed} out of it, and give {.fn envelope_test} the
         {.arg seed}."
  ), class = "null")
}

# The points that were not left out, with all their mark columns.
source_pattern <- function(pattern) {
  space <- pattern$space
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
  marks <- list2DF(Filter(function(x) is.null(dim(x)), pattern$marks))
  spatstat.geom::marks(X) <- if (ncol(marks) == 1) marks[[1]] else marks
  X
}

# A test keeps only the function, and not what that refers to.
warn_if_changed <- function(set, central) {
  central <- central[!is.na(central)]
  if (!isTRUE(all.equal(unname(rowMeans(set$funcs)), central, 1e-6))) {
    warn_user(c(
      "The function in {.arg null} no longer gives the simulations of this test,
       so these curves are others.",
      i = "Restore the variables that it uses, or run the test again."
    ), class = "changed")
  }
}

# What the function returned, as a named list of mark columns. It may have rows
# for the points that were left out too.
returned_columns <- function(marks, X, setup) {
  sample <- only_sample(setup)
  used <- unique(setup$used)
  if (inherits(marks, c("ppp", "lpp"))) marks <- marks_of_same_points(marks, X)
  n <- spatstat.geom::npoints(X)
  if (!has_rows(marks, c(n, length(sample$kept)))) {
    is_table <- length(dim(marks)) == 2
    stop_shape(
      if (is_table) paste(nrow(marks), "rows") else describe(marks), n, used
    )
  }
  columns <- mark_list(if (length(dim(marks)) == 1) as.vector(marks) else marks)
  names(columns) <- make.unique(printable(names(columns)))
  if (NROW(marks) > n) columns <- lapply(columns, take_rows, sample$kept)
  as_mark_columns(columns, n, used, names(sample$marks))
}

has_rows <- function(x, counts) {
  is_table <- is.atomic(x) || inherits(x, c("data.frame", "hyperframe"))
  is_table && length(dim(x)) <= 2 && NROW(x) %in% counts
}

# By name, or else in the order of the pattern's own.
as_mark_columns <- function(columns, n, used, all) {
  if (all(used %in% names(columns))) {
    return(columns[names(columns) %in% all])
  }
  is_named <- length(columns) > 1 && any(used %in% names(columns))
  if (is_named || length(columns) != length(used)) {
    stop_shape(paste("the columns", some_of(names(columns))), n, used)
  }
  stats::setNames(columns, intersect(all, used))
}

marks_of_same_points <- function(simulated, X) {
  at <- function(X) unname(as.list(spatstat.geom::coords(X)[c("x", "y")]))
  if (!isTRUE(all.equal(at(simulated), at(X), tolerance = 1e-12))) {
    stop_input(c(
      "The function in {.arg null} returned a pattern with other points.",
      i = "It must keep the points and their order, and change only the marks."
    ), class = "null")
  }
  spatstat.geom::marks(simulated)
}

stop_shape <- function(returned, n, used) {
  stop_input(c(
    "The function in {.arg null} returned {returned}.",
    i = "It must return marks for all {n} points: {wanted}."
  ), class = "null", wanted = if (length(used) == 1) {
    "a vector"
  } else {
    paste("a data frame or a matrix with the columns", some_of(used, 12))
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
      "A mark is missing or empty at {name_rows(pattern$rows[!marks$kept])}."
    )
  }
  if (!identical(dim(marks$coordinates), dim(setup$coordinates))) {
    stop_input("The marks must be numbers, as the observed ones are.")
  }
  given_coordinates(marks$coordinates, setup)
}

stop_simulator <- function(fault, number, error) {
  stop_input(c(
    "The function in {.arg null} {fault} in simulation {number}.",
    x = "{conditionMessage(error)}",
    i = "It takes the pattern, and returns new marks for the same points."
  ), class = "null")
}
