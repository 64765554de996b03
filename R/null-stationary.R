#' A null that keeps what is ordinary in the map
#'
#' In a real survey near marks are alike nearly everywhere, so random labelling
#' is rejected nearly everywhere. Under `null = "stationary"`, [envelope_test()]
#' simulates marks with the values and the variogram of the observed ones. A
#' significant point is then one that differs from the rest of its own map: on a
#' border, or in a patch that is unusually rough or calm.
#'
#' @section What it can and cannot find:
#' The test is approximate, since its model is fitted to the data that it tests.
#' At the 5% level it rejects 3 to 6% of the points of a Gaussian field, and up
#' to 7% for skewed marks and counts. It is not reliable when over 80% of a
#' coordinate's values tie, or when the model misses the variogram; it warns of
#' both. Look at the fit with `plot(test, "model")`.
#'
#' It does not find a plateau of high or low values, which is no surprise once
#' a point's own mark is known. For hot spots use [lima_tau()] under random
#' labelling. A few huge values hide the dependence between two marks, so take
#' the logarithms of skewed ones.
#'
#' @section The model:
#' Each coordinate is a trend, fitted by least squares, plus a transformed
#' Gaussian field with the residuals' distribution. The field's correlation at
#' the straight-line distance \eqn{h}, on a network too, is
#' \deqn{(1 - nugget - broad) m(h / range) + broad \exp(-h / broad\_range),}{
#' (1 - nugget - broad) m(h / range) + broad exp(-h / broad_range),}
#' where the `shape` \eqn{m(x)} is `"exponential"`, \eqn{e^{-x}}, or `"matern"`,
#' \eqn{(1 + x) e^{-x}}. It is fitted to the residuals' variogram in 12 classes
#' up to the curves' largest distance. `broad` is 0 unless one scale misses that
#' variogram and two fit it clearly better, as when sites differ within a few
#' kilometres and regions over hundreds. `summary(test)$model` has the result.
#'
#' Each point is regressed on 20 near ones (Vecchia, 1988). A simulation
#' permutes the standardised errors of those regressions, the *innovations*,
#' within types and strata. Time and memory are linear in the number of points.
#' A local test keeps the focal point's mark and the normalisers. A global test
#' replaces the innovations by their normal scores, and arranges the observed
#' residuals in the order of the simulated field.
#'
#' The local Schlather curve and a statistic written in R are refused. A local
#' cross variogram gets a field for the sum of its two marks and one for their
#' difference, so it does not take `independent`.
#'
#' @param trend A one-sided formula such as `~ x + y`, or `NULL` for a constant.
#'   It may name `x` and `y`, what is in `data`, and mark columns that the
#'   curves do not use.
#' @param data A data frame with a row for each point of the pattern, or a named
#'   list of spatstat images.
#' @param dependence `TRUE` or `FALSE`. `FALSE` keeps only the trend, and
#'   relabels the residuals at random.
#' @param independent `TRUE` or `FALSE`. `TRUE` simulates each composition of a
#'   list, or each real column, on its own. Use it with cross curves, to ask
#'   whether two marks depend on each other. `FALSE` keeps their correlation.
#' @return An object for the `null` of [envelope_test()].
#' @references Vecchia, A. V. (1988). Estimation and model identification for
#'   continuous spatial processes. *Journal of the Royal Statistical Society B*
#'   50, 297-312.
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", whole = TRUE)
#' test <- envelope_test(curves, 199, null = stationary(~ x + y), seed = 1)
#' summary(test)$model
#'
#' # Do cadmium and cobalt depend on each other?
#' cross <- mark_iota(jura_soil, "identity", parts = "Cd:Co")
#' envelope_test(cross, 199, null = stationary(independent = TRUE), seed = 1)
#' @export
stationary <- function(trend = NULL, data = NULL, dependence = TRUE,
                       independent = FALSE) {
  structure(list(
    trend = new_covariates(trend, data, "trend")$formula, data = data,
    dependence = check_flag(dependence, "dependence"),
    independent = check_flag(independent, "independent")
  ), class = "limacomp_stationary")
}

#' @export
print.limacomp_stationary <- function(x, ...) {
  cat(
    "A stationary null",
    if (!is.null(x$trend)) c(", trend ", deparse1(x$trend)),
    if (!x$dependence) ", without dependence",
    if (x$independent) ", independent marks", "\n", sep = ""
  )
  invisible(x)
}

stationary_null <- function() {
  new_null(
    relabels = FALSE, permutes = TRUE, keeps_focal = TRUE,
    prepare = fit_stationary, words = stationary_words, model = model_table,
    request = function(test) {
      if (own_fit(test)$renormalise) {
        engine_supplied(test, stationary_coordinates)
      } else {
        engine_residuals(test)
      }
    },
    notes = function(test) {
      missed <- unique(joined_field(test$null$fits, "missed"))
      if (length(missed) > 0) misfit_sentence(missed)
    }
  )
}

stationary_words <- function(test) {
  null <- test$null
  label <- if (null$dependence) "stationary null" else "trend-only null"
  list(
    label = label,
    text = toString(c(
      label, sprintf("trend %s", null$trend),
      if (null$independent) "independent marks"
    )),
    than = if (!null$dependence) {
      "than the trend explains"
    } else if (null$independent) {
      "than if the marks were independent"
    } else {
      "than is usual on this map"
    }
  )
}

model_table <- function(test) {
  models <- lapply(test$null$fits, `[[`, "model")
  table <- do.call(rbind, models)
  if (!is.null(table)) {
    samples <- names(test$setup$study$samples)
    table$sample <- rep(samples, vapply(models, NROW, 0))
  }
  table
}

# `fits` has an element for each sample, which is NULL if it has no test.
fit_stationary <- function(test, spec, threads) {
  setup <- test$setup
  if (!is.list(spec)) spec <- stationary()
  refuse_for_stationary(setup)
  numbers <- result_samples(test)
  trends <- split_covariates(
    new_covariates(spec$trend, spec$data, "trend"), setup$study
  )
  fits <- vector("list", length(setup$study$samples))
  fits[numbers] <- each_sample(numbers, function(number, trend) {
    fit_sample(spec, trend, sample_setup(setup, number), threads)
  }, trends[numbers], label = "Fitting")
  list(
    trend = if (!is.null(spec$trend)) deparse1(spec$trend),
    dependence = spec$dependence,
    independent = max(fits[[numbers[1]]]$bundles) > 1, fits = fits
  )
}

# `columns` are the coordinates in use, and `residuals` is NULL under a constant
# trend.
fit_sample <- function(spec, trend, setup, threads) {
  simulated <- as_simulated(setup)
  terms <- simulated$components
  columns <- sort(unique(c(terms$a, terms$b)))
  marks <- simulated$coordinates[, columns, drop = FALSE]
  residuals <- if (!is.null(trend)) trend_residuals(marks, trend, setup)
  fit <- list(
    columns = columns, residuals = residuals,
    bundles = null_bundles(spec, setup, columns),
    # Only then does a simulation change a variance or a covariance, or the sums
    # and differences that make a cross variogram.
    renormalise = !is_local(setup) && (is_cross_variogram(setup) ||
      setup$normalise && (!is.null(residuals) || any(terms$a != terms$b)))
  )
  if (!spec$dependence) {
    return(fit)
  }
  warn_if_tied(residuals %||% marks)
  c(fit, fit_fields(residuals %||% marks, setup, thread_count(threads)))
}

# The engine simulates the marks of a local curve's own terms, which for the
# cross variogram are each pair's mean and half its difference.
as_simulated <- function(setup) {
  if (!is_cross_variogram(setup) || !is_local(setup)) {
    return(setup)
  }
  terms <- setup$components
  x <- setup$coordinates
  keys <- paste(terms$a, terms$b)
  own <- !duplicated(keys)
  z <- paired_marks(
    x[, terms$a[own], drop = FALSE], x[, terms$b[own], drop = FALSE]
  )
  signs <- rep(c("+", "-"), each = sum(own))
  coordinates <- cbind(Re(z), Im(z))
  colnames(coordinates) <-
    paste(colnames(x)[terms$a[own]], signs, colnames(x)[terms$b[own]])
  each <- matrix(match(keys, keys[own]), ncol = length(terms$names))
  columns <- as.vector(rbind(each, each + sum(own)))
  setup$components[c("a", "b")] <- list(columns, columns)
  update_setup(setup, coordinates = coordinates)
}

trend_residuals <- function(marks, trend, setup) {
  design <- covariate_design(covariate_frame(setup, trend), "trend")
  residuals <- residuals_on(design, marks, "trend")
  lowest <- apply(marks - residuals, 2, min) + apply(residuals, 2, min)
  if (identical(setup$stat, "differentiation") && any(lowest <= 0)) {
    stop_input(c(
      "Differentiation needs positive marks, but with this {.arg trend} a
       simulated one can be {signif(min(lowest), 3)}.",
      i = "Use {.code stat = \"variogram\"} on the marks' logarithms."
    ), class = "trend")
  }
  residuals
}

# Of one sample's test.
own_fit <- function(test) test$null$fits[[1]]

refuse_for_stationary <- function(setup) {
  if (has_categories(setup)) {
    stop_input(c(
      "The stationary {.arg null} cannot test categories, since it simulates
       numbers.",
      i = "Use random labelling, within {.arg strata} if need be, or give a
           function of your own as {.arg null}."
    ), class = "null")
  }
  is_schlather <- is_local(setup) && identical(setup$stat, "schlather")
  if (is.function(setup$stat) || is_schlather) {
    stop_input(c(
      "The stationary {.arg null} cannot test {what}.",
      i = "Use a {.arg stat} such as {.val variogram} or {.val shimatani}, or
           give a function of your own as {.arg null}."
    ), class = "null", what = if (is_schlather) {
      "the local Schlather curve"
    } else {
      "a statistic written in R"
    })
  }
}

# Coordinates of one bundle share their permutations.
null_bundles <- function(spec, setup, columns) {
  if (!spec$independent) {
    return(rep(1L, length(columns)))
  }
  if (is_cross_variogram(setup) && is_local(setup)) {
    stop_input(c(
      "{.arg independent} cannot test a local cross variogram.",
      i = "Test the global one, or a local cross curve such as that of
           {.code stat = \"moran\"}."
    ), class = "null")
  }
  if (is.null(setup$bundles)) {
    stop_input(c(
      "{.arg independent} needs more than an earlier limacomp saved.",
      i = "Compute the curves again."
    ), class = "null")
  }
  bundles <- setup$bundles[columns]
  if (all(bundles == bundles[1])) {
    warn_user(c(
      "{.arg independent} has no effect, since the curves use only one mark.",
      i = "The parts of one composition cannot be independent. It is for two
           real columns, or for a list of compositions in {.arg transform}."
    ), class = "ignored")
  }
  match(bundles, unique(bundles))
}

warn_if_tied <- function(residuals) {
  shares <- apply(residuals, 2, function(u) max(tabulate(match(u, u))))
  shares <- shares / nrow(residuals)
  tied <- shares > 0.8 & shares < 1
  if (any(tied)) {
    warn_user(c(
      "Over 80% of the values of {some_of(colnames(residuals)[tied])} tie, so
       the stationary test rejects too often there.",
      i = "Sum rare parts into a group, or leave them out."
    ), class = "ties")
  }
}

null_residuals <- function(test) {
  fit <- own_fit(test)
  fit$residuals %||%
    as_simulated(test$setup)$coordinates[, fit$columns, drop = FALSE]
}

engine_residuals <- function(test) {
  fit <- own_fit(test)
  terms <- as_simulated(test$setup)$components
  residuals <- null_residuals(test)
  request <- engine_permutations(test, keeps_focal = TRUE)
  request$kind <- "stationary"
  c(request, list(
    residuals = residuals, bundles = fit$bundles,
    a = match(terms$a, fit$columns), b = match(terms$b, fit$columns),
    positions = setup_space(test$setup)[c("x", "y")],
    fields = if (test$null$dependence) {
      engine_fields(residuals, fit$model, !is_local(test$setup))
    }
  ))
}

# A global test's simulated coordinates, for `engine_supplied()`.
stationary_coordinates <- function(test, numbers) {
  residuals <- null_residuals(test)
  values <- run_task("simulated_residuals", list(
    null = engine_residuals(test), n = nrow(residuals),
    skip = numbers[1] - 1L, count = length(numbers)
  ), 1L)$values
  columns <- own_fit(test)$columns
  coordinates <- test$setup$coordinates
  trend <- coordinates[, columns] - residuals
  size <- length(residuals)
  function(i) {
    coordinates[, columns] <- trend + values[(i - 1) * size + seq_len(size)]
    coordinates
  }
}
