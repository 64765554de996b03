# Random calls to the exports. The contract: a result with no NaN, or one of our
# errors, and no warnings but ours.

one_of <- function(...) ...elt(sample(...length(), 1))

odd_value <- function() {
  one_of(
    NULL, NA, NA_real_, NA_character_, NaN, Inf, -1, 0, 0.5, 1e300, 1e-300,
    2^31, TRUE, "", "{x} %s", "clr", c(2, 1), c(1, NA), c("a", "a"), numeric(),
    character(), list(), list(1), list(a = NULL), factor("a"), matrix(1),
    diag(2), data.frame(a = 1:2), identity, quote(x), as.Date("2020-01-01"),
    1i, as.raw(1), emptyenv(), c(a = 1), I(2), array(1, c(1, 1, 1))
  )
}

random_column <- function(n) {
  positive <- exp(rnorm(n))
  some <- runif(n) < 0.15
  if (runif(1) < 0.75) {
    return(positive)
  }
  one_of(
    rnorm(n), rep(2, n), rep(0, n), rpois(n, 1), 1e9 + positive,
    positive * 1e70, positive * 1e-170, replace(positive, some, NA),
    replace(positive, some, NaN), replace(positive, some, 0),
    rep_len(c(-1, 1), n), replace(positive, some, Inf)
  )
}

random_table <- function(n) {
  names <- one_of(
    "a", c("a", "b"), c("a", "b", "c"), c("a", "b", "c"),
    c("a", "p", "50% {é}:`b`")
  )
  table <- list2DF(lapply(stats::setNames(nm = names), \(x) random_column(n)))
  if (runif(1) < 0.3) table$kind <- factor(sample(c("u", "v"), n, TRUE))
  table
}

random_locations <- function(n) {
  in_square <- function(x, y, scale = 1, shift = 0) {
    side <- c(0, scale) + shift
    spatstat.geom::ppp(
      x * scale + shift, y * scale + shift, side, side, check = FALSE
    )
  }
  coarse <- function() sample(0:2, n, TRUE) / 2
  one_of(
    scatter_in(n), scatter_in(n),
    scatter_in(n, sample(window_shapes(), 1)[[1]]),
    in_square(coarse(), coarse()), in_square(runif(n), rep(0.5, n)),
    in_square(runif(n), runif(n), one_of(1e-6, 1, 1e6), one_of(0, 4e6)),
    in_square(rep(0.5, n), rep(0.5, n)),
    scatter_on(n, street_grid(3, one_of(1, 0.4), one_of(TRUE, FALSE))),
    points_on(street_grid(2), sample(4, n, TRUE), coarse())
  )
}

awkward_pattern <- function() {
  n <- if (runif(1) < 0.1) sample(1:3, 1) else sample(4:25, 1)
  marked(random_locations(n), random_table(n))
}

# For each argument, a maker of values that mostly suit `n` points.
fitting_values <- function(n) {
  flag <- \() one_of(TRUE, FALSE)
  groups <- \() one_of("kind", sample(c("u", "v"), n, TRUE), factor(seq_len(n)))
  list(
    stat = \() one_of(sample(names(statistics), 1), "variogram", pmin, `/`),
    transform = \() {
      one_of(
        "identity", "identity", "clr", sample(names(composition_methods), 1),
        functional(), functional(missing = "interpolate"),
        composition(zeros = one_of("drop", "multiplicative"), total = flag()),
        list(one = composition(columns = 1:2), two = composition("ilr"))
      )
    },
    parts = \() one_of("a", c("b", "a"), "a:b"), part = \() one_of("a", "b"),
    cross = flag, whole = flag, combine = flag, total = flag,
    normalise = \() one_of(TRUE, FALSE, flag(), "sd"),
    at = \() one_of(0.1, data.frame(x = 0.7, y = 0.2), scatter_in(3)),
    r = \() one_of(0, 0.3, c(0, 0.2, 0.5), 1:4 / 2, 1e9),
    rmax = \() one_of(0.01, 0.5, 3), bw = \() one_of(1e-4, 0.1, 10),
    kernel = \() sample(kernels, 1),
    correction = \() one_of("best", sample(names(corrections), 1)),
    lambda = \() {
      one_of(
        runif(n), runif(n)^40, 5, "kernel", "uniform", \(x, y) 1 + abs(x),
        \(x, y) log(x - 0.5), spatstat.geom::as.im(2, spatstat.geom::square(1))
      )
    },
    types = groups, from = \() "u", to = \() one_of("u", "v"),
    strata = \() one_of(groups(), groups(), similar_totals(2), ~ kind + x),
    given = \() one_of(~x, ~ x + y, ~kind, ~b, ~1),
    contrast = \() c("u", "v"), min_points = \() one_of(0, 10),
    k = \() one_of(1, 1:3, n - 1), threads = \() one_of(1, 2),
    nsim = \() one_of(19, 39, 4, c(4, 19), c(19, 49), "auto"),
    alpha = \() one_of(0.05, 0.25, 0.5, 0.99),
    null = \() {
      one_of(
        "conditional", "total", "stationary", stationary(~ x + y),
        stationary(~x, dependence = FALSE), stationary(independent = TRUE),
        \(X) relabel(X, sample(n))
      )
    },
    breaks = \() one_of(0:3 / 4, c(0.1, 0.2)), max_nsim = \() 4000,
    factors = \() one_of(1, 2), align = flag,
    neighbours = \() one_of(1, 3, n - 1, n),
    direction = \() one_of(c(0, 90), 45, c(0, 120, 240)),
    tolerance = \() one_of(1, 45, 90), level = \() one_of(0.5, 0.95),
    alternative = \() one_of("two.sided", "less", "greater"),
    adjust = \() sample(p.adjust.methods, 1),
    points = \() sample(n, min(n, 3)), point = \() sample(n, 1),
    permutations = \() matrix(replicate(19, sample(n)), n),
    seed = \() one_of(1, -5, 2^40), component = \() one_of("a", "b", "whole"),
    method = \() sample(names(composition_methods), 1),
    columns = \() one_of(1:2, c("a", "b"), list(u = "a", v = c("b", "c"))),
    basis = \() one_of("helmert", rbind(c(1, -1, -1), c(0, 1, -1))),
    reference = \() one_of("a", 1), limit = \() 0.01, beta = \() 2,
    zeros = \() one_of("drop", "pseudocount", "multiplicative"),
    t = \() one_of(1:2, c(0, 1, 5), as.Date("2020-01-01") + 0:2),
    missing = \() one_of("drop", "interpolate"),
    coords = \() c("x", "y"), marks = \() one_of("a", c("a", "b")),
    window = \() sample(window_shapes(), 1)[[1]], network = \() street_grid(3),
    data = \() random_table(n), difference = flag,
    by_part = flag, rings = \() sample(n, 1), radius = \() 0.05,
    type = \() {
      one_of("map", "ranges", "envelope", "pies", "coordinates", "smooth")
    }
  )
}

# Each of `names` is now and then given, and seldom with an odd value.
random_arguments <- function(names, n) {
  makers <- fitting_values(n)
  usual <- c("transform", "stat", "point", "rmax", "normalise", "type")
  chance <- ifelse(names %in% usual, 0.7, 0.15)
  # These are refused beside many others, which would leave few results to test.
  narrow <- c(
    "at", "data", "given", "direction", "tolerance", "neighbours", "breaks",
    "types", "from", "to", "permutations"
  )
  chance[names %in% narrow] <- 0.04
  given <- union(names[runif(length(names)) < chance], intersect(names, "nsim"))
  lapply(stats::setNames(nm = given), function(name) {
    if (runif(1) < 0.07) odd_value() else (makers[[name]] %||% odd_value)()
  })
}

# The arguments after the first, with those that a shortcut passes on.
arguments_of <- function(name) {
  shortcuts <- "_(tau|kappa|gamma|iota)$"
  full <- if (grepl(shortcuts, name)) "lima" else sub("_L$", "_K", name)
  names <- setdiff(names(formals(get(full)))[-1], "...")
  if (grepl(shortcuts, name)) setdiff(names, "stat") else names
}

has_nan <- function(x) {
  if (is.list(x)) {
    any(vapply(unclass(x), has_nan, TRUE))
  } else {
    is.double(x) && any(is.nan(unclass(x)))
  }
}

# A ggplot is lazy, and shows its faults when it is built.
realise <- function(result) {
  if (inherits(result, "ggplot")) {
    ggplot2::ggplotGrob(result)
    return(NULL)
  }
  result
}

# The result, or NULL. A breach of the contract is added to `log$faults`.
checked_call <- function(name, arguments, log) {
  breach <- function(what) {
    shown <- vapply(arguments, describe, "")
    shown <- paste(names(shown), shown, collapse = ", ")
    log$faults <- c(log$faults, sprintf("%s(%s): %s", name, shown, what))
    NULL
  }
  on_warning <- function(w) {
    if (!inherits(w, "limacomp_warning")) breach(conditionMessage(w))
    invokeRestart("muffleWarning")
  }
  on_error <- function(e) {
    ours <- inherits(e, "limacomp_error")
    if (!ours || inherits(e, "limacomp_error_engine")) {
      breach(conditionMessage(e))
    }
  }
  run <- function() {
    call <- function() do.call(name, arguments, quote = TRUE)
    utils::capture.output(result <- realise(suppressMessages(call())))
    log$succeeded <- union(log$succeeded, name)
    result
  }
  result <- tryCatch(
    withCallingHandlers(run(), warning = on_warning), error = on_error
  )
  # These hold the user's own columns, and a setup their own labels.
  own <- inherits(result, c("ppp", "lpp", "sf"))
  if (!own && has_nan(without_setup(result))) breach("NaN")
  result
}

without_setup <- function(x) {
  if (inherits(x, c("limacomp_local", "limacomp_test"))) x$setup <- NULL
  x
}

# The exports whose first argument suits `x`.
exports_for <- function(x) {
  exports <- sort(getNamespaceExports("limacomp"), method = "radix")
  first <- vapply(exports, function(name) names(formals(get(name)))[1], "")
  kinds <- if (inherits(x, c("ppp", "lpp"))) {
    "X"
  } else if (inherits(x, "limacomp_test")) {
    c("x", "test")
  } else if (inherits(x, c("limacomp_local", "limacomp_global"))) {
    "x"
  } else if (identical(class(x), "data.frame")) {
    "data"
  } else if (is.null(x)) {
    setdiff(first, c("X", "x", "test", "data"))
  }
  exports[first %in% kinds]
}

# Our methods for `x`, by the name of their generic.
methods_for <- function(x) {
  table <- getNamespaceInfo("limacomp", "S3methods")
  ours <- table[, 2] %in% grep("^limacomp", class(x), value = TRUE)
  methods <- sprintf("%s.%s", table[ours, 1], table[ours, 2])
  stats::setNames(methods, table[ours, 1])
}

call_method <- function(generic, method, x, n, log) {
  draws <- generic %in% c("plot", "autoplot")
  foreign <- c(autoplot = "ggplot2", st_as_sf = "sf")[generic]
  if (draws && runif(1) > log$plots) {
    return()
  }
  if (is.na(foreign) || requireNamespace(foreign, quietly = TRUE)) {
    names <- if (generic != "print") arguments_of(method)
    checked_call(method, c(list(x), random_arguments(names, n)), log)
  }
}

call_export <- function(name, x, n, log) {
  first <- names(formals(get(name)))[1]
  if (is.null(x)) x <- (fitting_values(n)[[first]] %||% odd_value)()
  if (runif(1) < 0.03) x <- odd_value()
  arguments <- random_arguments(arguments_of(name), n)
  checked_call(name, c(list(x), arguments), log)
}

# Hands a result to its methods and to the exports that take it, and so on.
follow_result <- function(x, n, log) {
  methods <- methods_for(x)
  for (generic in names(methods)) {
    call_method(generic, methods[[generic]], x, n, log)
  }
  if (!inherits(x, c("limacomp_local", "limacomp_global", "limacomp_test"))) {
    return()
  }
  for (name in exports_for(x)) {
    # A second try, since most sets of random arguments are refused.
    result <- call_export(name, x, n, log) %||% call_export(name, x, n, log)
    if (name != "as_fv") follow_result(result, n, log)
  }
}

# One case for each seed. `plots` is the share of the slow plots that is drawn.
random_calls <- function(seeds, plots = 0.1) {
  withr::local_pdf(NULL)
  log <- list2env(list(plots = plots, faults = character()))
  for (seed in seeds) {
    withr::local_seed(seed)
    before <- length(log$faults)
    X <- awkward_pattern()
    n <- spatstat.geom::npoints(X)
    table <- cbind(spatstat.geom::coords(X)[1:2], random_table(n))
    inputs <- list(X, table, NULL)
    # The exports take turns, so that none is missed.
    names <- lapply(inputs, exports_for)
    turn <- seed %% length(unlist(names)) + 1
    input <- rep(inputs, lengths(names))[[turn]]
    follow_result(call_export(unlist(names)[turn], input, n, log), n, log)
    new <- seq_along(log$faults) > before
    log$faults[new] <- paste0("seed ", seed, ", ", log$faults[new])
  }
  as.list(log)
}
