# Global curves: a spatstat `fv` for each component. Each carries its own setup,
# so that one taken out of the list can still be tested.

global_curves <- function(setup, threads) {
  if (has_samples(setup)) {
    curves <- sample_curves(setup, threads)
    if (setup$normalise) warn_sample_normalisers(setup, curves)
    totals <- curves$weights
  } else {
    values <- pair_values(setup)
    warn_normaliser(setup, values)
    curves <- observed_curves(setup, values, threads)
    totals <- curves$totals
  }
  if (all(totals == 0) && !setup$family %in% c("K", "L")) warn_no_pairs(setup)
  if (has_samples(setup)) {
    as_pooled_curves(setup, curves)
  } else {
    as_global_curves(setup, curves$est, curves$theo)
  }
}

# The `est` and `theo` of any setup, without warnings.
global_estimates <- function(setup, threads) {
  if (has_samples(setup)) {
    pooled_estimates(sample_curves(setup, threads))
  } else {
    observed_curves(setup, pair_values(setup), threads)
  }
}

# One pattern's `est` and `theo`, distance by component, and the `totals` of the
# weights at each distance.
observed_curves <- function(setup, values, threads) {
  request <- engine_problem(setup, values)
  void <- request$cumulation$void
  if (length(values$components) > 2 && !is.function(setup$stat) &&
        !values$running_mean) {
    request$null$kind <- "abreast"
    if (!is.null(void)) request$cumulation$void <- FALSE
  }
  answer <- global_values(request, threads)
  est <- matrix(answer$curves, length(setup$r))
  est[, void] <- NA
  list(est = est, theo = global_theo(setup, values), totals = answer$totals)
}

warn_no_pairs <- function(setup) {
  warn_user(c(
    "No pair of points counts anywhere, so every value is NA.",
    i = if (!is.null(setup$breaks)) {
      "Give {.arg breaks} that take in some pairs, in the pattern's unit."
    } else if (setup$family != "nn") {
      "Look further, with a larger {.arg rmax} or {.arg bw}."
    } else if (setup$correction == "border") {
      "Use a smaller {.arg k}, or {.code correction = \"none\"}."
    } else {
      "No point can reach that many neighbours: use a smaller {.arg k}."
    }
  ), class = "no_pairs")
}

# The `curves`, as distance by simulation by component, and the `totals` of the
# weights at each distance.
global_values <- function(request, threads) {
  answer <- run_task(
    "global_curves", request, thread_count(threads), "Global curves"
  )
  size <- c(length(request$r), request$count + 1)
  size <- c(size, length(answer$values) / prod(size))
  list(curves = array(answer$values, size), totals = answer$totals)
}

# Distance by component.
global_theo <- function(setup, values) {
  is_k <- setup$family %in% c("K", "L")
  scale <- if (is_k) poisson_k(setup) else rep(1, length(setup$r))
  theo <- outer(scale, as.vector(values$theo))
  if (setup$family == "L") k_to_l(theo) else theo
}

# `own_curves(i)` gives the samples' own curves of a component.
as_global_curves <- function(setup, est, theo, own_curves = function(i) NULL) {
  curves <- fv_list(setup, list(theo = theo, est = est))
  for (i in seq_along(curves)) {
    curves[[i]] <- as_global(curves[[i]], component_setup(setup, i))
    attr(curves[[i]], "computed") <- est[, i]
    attr(curves[[i]], "samples") <- own_curves(i)
  }
  if (length(curves) == 1) curves[[1]] else as_global(as_anylist(curves), setup)
}

as_global <- function(x, setup) {
  attr(x, "setup") <- setup
  class(x) <- c("limacomp_global", class(x))
  x
}

# The `fv` of each component, as a plain named list.
global_list <- function(x) {
  if (inherits(x, "fv")) {
    stats::setNames(list(x), setup_of(x)$components$names)
  } else {
    lapply(x, identity)
  }
}

# One column of every component, as distance by component.
global_column <- function(x, name) {
  do.call(cbind, unname(lapply(global_list(x), .subset2, name)))
}

#' @rdname limacomp-results
#' @export
as.array.limacomp_global <- function(x, ..., by = NULL) {
  check_dots(...)
  if (check_by(by)) {
    return(sample_array(x))
  }
  values <- global_column(x, "est")
  dimnames(values) <- list(r = NULL, component = names(global_list(x)))
  values
}

#' @rdname limacomp-results
#' @export
as.data.frame.limacomp_global <- function(x, ..., by = NULL) {
  if (check_by(by)) {
    return(sample_table(x))
  }
  if (inherits(x, "fv")) {
    # The columns alone, without the setup and its copy of the marks.
    return(list2DF(lapply(x, identity)))
  }
  column <- function(name) as.vector(global_column(x, name))
  data.frame(
    component = rep(names(x), vapply(x, nrow, 1L)),
    r = column("r"), theo = column("theo"), est = column("est")
  )
}

#' @export
print.limacomp_global <- function(x, ...) {
  # spatstat's operations can keep our class on an object that is now its own.
  setup <- tryCatch(unchanged_setup(x), limacomp_error = function(e) NULL)
  if (is.null(setup)) {
    return(NextMethod())
  }
  write_summary(setup_title(setup), setup_lines(setup))
  if (setup$family == "nn") {
    table <- as.data.frame(x)
    names(table)[names(table) == "r"] <- "k"
    print(table, digits = 4, row.names = FALSE, max = 120)
  }
  invisible(x)
}
