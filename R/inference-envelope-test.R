#' Global envelope tests
#'
#' Compares curves with those of simulated marks. Local curves get a test for
#' each point, adjusted across the points. Each test covers all distances at
#' once, so the distances where a significant curve leaves its envelope can be
#' read off without further adjustment.
#'
#' @section The nulls:
#' A simulated curve is the estimator applied to simulated marks. Positions,
#' weights and bandwidth stay.
#'
#' * `"conditional"` is random labelling in which a point keeps its own mark and
#'   the others are permuted. It asks whether the point's *neighbours* are
#'   unusual. Local tau, kappa, iota and `"neighbour"` then differ only by
#'   constants, and share one two-sided p-value. But tau and kappa find nothing
#'   at a point whose own mark is 0.
#' * `"total"`, which the papers use, moves the point's own mark too. That
#'   mostly finds points with an unusual mark, whatever their neighbours. Global
#'   tests always permute all marks.
#' * `"stationary"`, or [stationary()], keeps the marks' variogram. It asks
#'   where they depart from a stationary random field, and is approximate.
#' * A function takes the pattern, as a `ppp` or `lpp` without the points that
#'   were left out, and returns new marks for the same points: a vector, a data
#'   frame, a matrix, or the pattern with them. The transform is applied to
#'   each, and no mark is held fixed. It must draw from R's generator, and not
#'   set its seed, since a simulation may be asked for again.
#'
#' @section The test:
#' The \eqn{N = nsim + 1} curves are ordered as by
#' `GET::global_envelope_test()`. With \eqn{m} curves at least as extreme as the
#' observed one, itself included,
#' \deqn{p = m / N.}
#' The envelope is the range of the `floor((1 - alpha) * N)` least extreme.
#'
#' * `"erl"`, the extreme rank length, ranks the curves at each distance and
#'   sorts each curve's ranks. The lexicographically smaller vector is the more
#'   extreme.
#' * `"area"` also counts how far a curve passes the others. When many parts are
#'   combined it needs far fewer simulations for the same power.
#'
#' Values tie when their gap is at most 1e-12 of the largest absolute value at
#' that distance, so the order of a sum decides nothing. One mark a million
#' times further out than the rest can thus make a variogram's other values tie,
#' which costs power. Distances where the curve is `NA` are left out, and a
#' point with none left has `p = NA`. A simulation that gives the focal point a
#' zero normaliser has no curve, and is left out for that point, with a warning.
#'
#' @section How many simulations:
#' No p-value is below \eqn{1 / N}, and an adjustment over many points needs
#' small ones. `nsim = "auto"` spends simulations only where they can change a
#' decision. Its stages have 199, 799, 3,199, ... fresh ones, and the levels
#' \eqn{20 / N}: 0.1, 0.025, 0.00625, ...
#'
#' A test whose p is above its stage's level is closed, with that p or the level
#' of the stage before, whichever is less. The others stay open, with the level
#' as their p for now. The stages end once every open test is significant after
#' the adjustment, since going on would give the same discoveries; those tests'
#' p-values are upper bounds, and `bound` marks them. Otherwise the last stage
#' within `max_nsim` closes every test. Envelopes and effect sizes come from the
#' first stage whose level is at most `alpha`, or the test's last before that.
#'
#' So a single significant test ends with p <= 0.025, however strong it is. To
#' report a smaller p, give a number, or a smaller `alpha`.
#'
#' With two numbers, such as `nsim = c(199, 9999)`, a test whose first p is at
#' most 0.2 is run again on fresh simulations, and reports that second p alone.
#' Both ways give valid p-values.
#'
#' A local test is much faster for curves made with `lima(neighbours = )`.
#' [limacomp-large] covers that, and progress, memory and `future` workers.
#'
#' @param x Curves from [lima()], [mark_cor()], [mark_K()], [mark_nn()] or a
#'   relative, unchanged.
#' @param nsim `"auto"`, or a whole number of simulations, or two for two
#'   stages. A number must be at least `1 / alpha - 1`.
#' @param ... Must be empty.
#' @param alpha A number between 0 and 1, the significance level.
#' @param null A string (`"conditional"`, `"total"` or `"stationary"`), a
#'   [stationary()], or a function of the pattern.
#' @param alternative A string: `"two.sided"`, `"less"` or `"greater"`.
#' @param adjust A string: a method of [stats::p.adjust()], applied over all
#'   tests [that count][limacomp-results]: not those whose curve cannot vary, or
#'   repeats another's. The default controls the false discovery rate.
#' @param combine `TRUE` joins a point's curves for all components end to end
#'   and makes one test of them, like GET's `nstep = 1`. `FALSE` tests each.
#' @param strata A string naming a mark column that holds labels, a factor
#'   with a value for each point, [similar_totals()], [domains][mark_domains],
#'   or a one-sided formula such as `~ species + dbh`. Marks then move only
#'   within a stratum. A formula
#'   crosses mark columns, `x` and `y`, and cuts each number into up to five
#'   classes of equal size, within each sample.
#' @param points A vector of whole numbers: the rows of the points to test.
#'   `NULL` is all. For a list of [samples][limacomp-samples], a list of those
#'   that is named by sample.
#' @param permutations An integer matrix with a permutation in each column, used
#'   in place of random ones: point `k` gets the mark of point
#'   `permutations[k, s]`. Its rows are the points that were not left out, and
#'   its columns set `nsim`.
#' @param seed A whole number. `NULL` draws one from R's generator, so
#'   [set.seed()] works too.
#' @param type A string: `"erl"` or `"area"`. `NULL` is `"area"` under
#'   `nsim = "auto"`, and otherwise `"erl"`.
#' @param max_nsim A number: the most simulations in a stage of `"auto"`.
#' @inheritParams lima
#' @return An object of class `limacomp_test`. `as.data.frame()` has a row for
#'   each test: see [limacomp-results]. [significant_ranges()] gives the
#'   distances, and [as_global_envelope()] hands an envelope to GET.
#' @references Myllymäki, M., Mrkvička, T., Grabarnik, P., Seijo, H. and Hahn,
#'   U. (2017). Global envelope tests for spatial processes. *Journal of the
#'   Royal Statistical Society B* 79, 381-404.
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", whole = TRUE, neighbours = 20)
#' test <- envelope_test(curves, "auto", seed = 1)
#' test
#' head(significant_ranges(test))
#'
#' # Are some points unusual, given the dependence of the whole map?
#' envelope_test(curves, 199, null = "stationary", points = 1:5, seed = 1)
#'
#' # A null of your own: marks move only within the west and within the east
#' halves <- function(X) {
#'   rows <- ave(seq_len(X$n), X$x < 3, FUN = function(i) i[sample(length(i))])
#'   X$marks[rows, ]
#' }
#' envelope_test(mark_gamma(jura_soil, "clr", whole = TRUE), 99, null = halves)
#' @export
envelope_test <- function(x, nsim = 999, ..., alpha = 0.05,
                          null = "conditional", alternative = "two.sided",
                          adjust = "BH", combine = TRUE, strata = NULL,
                          points = NULL, permutations = NULL, seed = NULL,
                          threads = NULL, type = NULL, max_nsim = 1e6) {
  check_dots(...)
  if (missing(x)) stop_input("{.arg x} is missing: give the curves to test.")
  setup <- check_has_points(unchanged_setup(x))
  if (!is_local(setup)) refuse_points(points, "points")
  options <- list(
    alpha = check_level(alpha, "alpha"),
    null = null_name(null, setup, chosen = !missing(null)),
    alternative = check_choice(
      alternative, c("two.sided", "less", "greater"), "alternative"
    ),
    adjust = check_choice(adjust, stats::p.adjust.methods, "adjust"),
    combine = check_flag(combine, "combine"),
    type = check_type(type, nsim)
  )
  threads <- check_threads(threads)
  null_model <- null_of(list(options = options))
  refuse_for_null(null_model, strata, permutations)
  drawn <- curve_permutations(setup, strata, permutations, seed)
  if (missing(nsim) && !is.null(drawn$given)) nsim <- ncol(drawn$given)
  options <- c(
    options, check_schedule(nsim, max_nsim, options$alpha, drawn$given)
  )
  if (!missing(max_nsim)) warn_idle_limit(options)
  focal <- if (is_local(setup)) choose_focal(points, setup)
  test <- list(
    setup = setup, options = options, permutations = drawn, focal = focal,
    points = if (is_local(setup)) setup$study$rows[focal] else NA_integer_
  )
  test["null"] <- list(null_model$prepare(test, null, threads))
  tell_traps(test)
  outcome <- run_test(test, threads)
  outcome$theo <- if (is_local(setup)) {
    x$theo[match(focal, which(setup$from)), , drop = FALSE]
  } else {
    global_column(x, "theo")
  }
  size <- c(length(setup$r), length(setup$components$names))
  for (band in band_names) dim(outcome[[band]]) <- c(size, length(test$points))
  test <- new_test(test, outcome)
  if (is_local(setup)) test$results$quadrant <- test_quadrants(test, threads)
  test
}

check_type <- function(type, nsim) {
  type <- type %||% if (identical(nsim, "auto")) "area" else "erl"
  check_choice(type, c("erl", "area"), "type")
}

warn_idle_limit <- function(options) {
  if (!is_auto(options)) {
    warn_user(c(
      "{.arg max_nsim} has no effect with a fixed {.arg nsim}.",
      i = "Leave it out, or use {.code nsim = \"auto\"}."
    ), class = "ignored")
  }
}
