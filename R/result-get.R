#' Hand a test to GET
#'
#' `as_global_envelope()` gives a test's envelope in the class of the GET
#' package, which can then print and plot it. `as_curve_set()` gives the
#' observed curve and the \eqn{nsim} simulated ones, for any other test or
#' envelope that GET offers. Neither function needs GET itself.
#'
#' A test keeps no simulated curves, so `as_curve_set()` draws them again, from
#' the stage that gave the envelope. Values that tie are made equal, and
#' distances where the curve is `NA` are left out. Then
#' `GET::global_envelope_test(curves, type = , nstep = 1)`, with the test's
#' `type`, returns that stage's p-value. It is the test's own, unless
#' `nsim = "auto"` went on from there or capped it. GET's own
#' default for several components is two steps, which gives another. Above ten
#' million values in one test GET approximates the ranks, and may differ too.
#' It joins only curves of one length, which those of [mark_L()] are not when K
#' is negative at other distances in each component.
#'
#' @inheritParams significant_ranges
#' @param component A string naming one component of a test with
#'   `combine = FALSE`. `NULL` is all.
#' @inheritParams lima
#' @inheritParams as_fv
#' @return `as_global_envelope()`: a `global_envelope`, a data frame with `r`,
#'   `obs`, `central`, `lo` and `hi` and the unadjusted p-value as its attribute
#'   `p`. For several components, a `combined_global_envelope`, a list of
#'   those; with `combine = FALSE` each has its own `p`, which GET shows beside
#'   its name, and the list has none.
#'
#'   `as_curve_set()`: a `curve_set`, or a named list of them for several
#'   components.
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", parts = c("Cd", "Pb"))
#' test <- envelope_test(curves, points = 7, seed = 1)
#' envelope <- as_global_envelope(test, point = 7)
#' attr(envelope, "p")
#' simulated <- as_curve_set(test, point = 7)
#'
#' if (requireNamespace("GET", quietly = TRUE)) {
#'   print(plot(envelope))
#'   GET::global_envelope_test(simulated, type = "erl", nstep = 1)
#' }
#' @export
as_global_envelope <- function(test, point = NULL, ..., component = NULL,
                               sample = NULL) {
  check_dots(...)
  test <- in_sample(upgraded_test(test), sample, point)
  chosen <- choose_curves(test, point, component)
  # GET's methods should be there when the result is printed or plotted.
  requireNamespace("GET", quietly = TRUE)
  bands <- lapply(stats::setNames(nm = band_names), point_band, test, chosen$at)
  p <- test$results$p[chosen$tests]
  envelopes <- lapply(seq_along(p), function(i) {
    columns <- lapply(bands, function(band) band[, chosen$components[i]])
    table <- data.frame(r = test$setup$r, columns)[!is.na(columns$central), ]
    rownames(table) <- NULL
    own <- joined_count(test) == 1 || length(p) == 1
    get_object(table, test, if (own) p[i], c("global_envelope", "data.frame"))
  })
  if (length(envelopes) == 1) {
    return(envelopes[[1]])
  }
  names(envelopes) <- test$setup$components$names[chosen$components]
  combined <- get_object(
    envelopes, test, if (test$options$combine) p[1],
    c("combined_global_envelope", "list")
  )
  if (test$options$combine) {
    return(structure(combined, nstep = 1, method = "Combined global test"))
  }
  # GET shows a list's `labels` over its panels, and prints its `method`.
  labels <- sprintf("%s (p = %s)", names(envelopes), signif(p, 3))
  method <- paste("Separate tests of", some_of(labels, 12))
  structure(
    combined, nstep = 1, labels = labels,
    method = paste(strwrap(method, 60), collapse = "\n")
  )
}

get_object <- function(x, test, p, class) {
  setup <- test$setup
  unit <- if (setup$family != "nn") length_unit(setup_space(setup))
  argument <- if (setup$family == "nn") quote(italic(k)) else quote(italic(r))
  structure(
    x, class = class, method = "Global envelope test", type = test$options$type,
    alternative = test$options$alternative, p = p,
    alpha = if (!is.null(p)) test$options$alpha,
    xlab = as.expression(
      if (is.null(unit)) argument else bquote(.(argument) ~ (.(unit)))
    ),
    ylab = as.expression(call(curve_symbol(setup), argument))
  )
}

#' @rdname as_global_envelope
#' @export
as_curve_set <- function(test, point = NULL, ..., component = NULL,
                         threads = NULL, sample = NULL) {
  check_dots(...)
  test <- in_sample(upgraded_test(test), sample, point)
  chosen <- choose_curves(test, point, component)
  threads <- thread_count(threads)
  requireNamespace("GET", quietly = TRUE)
  stages <- test$stage[chosen$tests]
  sets <- vector("list", length(stages))
  for (stage in unique(stages)) {
    curves <- simulate_again(test, chosen$at, stage, threads)
    sets[stages == stage] <- lapply(
      chosen$components[stages == stage], curve_set, curves, test, threads
    )
  }
  central <- point_band("central", test, chosen$at)
  null_of(test)$check_again(sets[[1]], central[, chosen$components[1]])
  names(sets) <- test$setup$components$names[chosen$components]
  if (length(sets) == 1) sets[[1]] else sets
}

# The point's number, its tested components, and the row of the test of each.
choose_curves <- function(test, point, component) {
  setup <- test$setup
  at <- match_point(point, test$points, setup)
  names <- setup$components$names
  components <- which(colSums(!is.na(point_band("central", test, at))) > 0)
  if (!is.null(component)) {
    if (joined_count(test) > 1) {
      stop_input(c(
        "The components were tested together, so {.arg component} does not
         apply.",
        i = "Test each with {.code envelope_test(combine = FALSE)}."
      ))
    }
    wanted <- match(check_choice(component, names, "component"), names)
    components <- intersect(components, wanted)
  }
  if (length(components) == 0) {
    stop_input(c(
      "There is no test here, since the curve is NA at every distance.",
      i = "Choose a point whose {.code p} is not NA, or a larger {.arg rmax}."
    ), class = "no_test")
  }
  within <- (components - 1) %/% joined_count(test) + 1
  list(
    at = at, components = components,
    tests = (at - 1) * tests_per_point(test) + within
  )
}

# Distance by simulation by component.
simulate_again <- function(test, at, stage, threads) {
  setup <- test$setup
  numbers <- stage_numbers(schedule_of(test$options)$nsim, stage)
  size <- c(length(setup$r), numbers$count + 1, length(setup$components$names))
  test[c("points", "focal")] <- list(test$points[at], test$focal[at])
  tests <- engine_tests(test)
  check_memory(curve_set_memory(tests, numbers$count), "These curves")
  request <- test_request(tests)
  if (is_local(setup)) {
    request <- replace(request$samples[[1]], names(numbers), numbers)
    array(local_values(request, tests[[1]]$focal, threads), size)
  } else if (has_workers()) {
    spread_simulations(request, numbers, threads)
  } else {
    global_values(c(request, numbers), threads)$curves
  }
}

curve_set <- function(component, curves, test, threads) {
  funcs <- matrix(curves[, , component], nrow(curves))
  if (is_local(test$setup)) {
    # As in the test: only labellings with the observed one's zero normalisers.
    joined <- if (joined_count(test) > 1) seq_len(dim(curves)[3]) else component
    row <- which(!is.na(funcs[, 1]))[1]
    absent <- matrix(is.na(curves[row, , joined]), ncol(curves))
    funcs <- funcs[, colSums(t(absent) != absent[1, ]) == 0, drop = FALSE]
  }
  usable <- !is.na(rowSums(funcs))
  request <- list(curves = t(funcs[usable, , drop = FALSE]))
  merged <- run_task("merge_ties", request, threads)$values
  funcs <- matrix(merged, sum(usable), byrow = TRUE)
  colnames(funcs) <- c("obs", sprintf("sim%d", seq_len(ncol(funcs) - 1)))
  structure(
    list(r = test$setup$r[usable], funcs = funcs, is1obs = TRUE),
    class = c("curve_set", "list")
  )
}
