# The trend of the stationary null: its variables, and its least-squares fit.

check_trend <- function(trend, data) {
  if (is.null(trend)) {
    if (!is.null(data)) {
      stop_input(c(
        "{.arg data} has no use without a {.arg trend}.",
        i = "Name its variables in a formula, as in {.code trend = ~ height}."
      ), class = "trend")
    }
    return(NULL)
  }
  if (!inherits(trend, "formula") || length(trend) != 2) {
    stop_input(c(
      "{.arg trend} must be a one-sided formula, not {describe(trend)}.",
      i = "For example {.code trend = ~ x + y}."
    ), class = "trend")
  }
  if ("offset" %in% setdiff(all.names(trend), all.vars(trend))) {
    stop_input(c(
      "{.arg trend} cannot hold an {.fn offset}.",
      i = "Give its variable as a term, or subtract it from the marks."
    ), class = "trend")
  }
  check_trend_data(data)
  trend
}

check_trend_data <- function(data) {
  are_images <- is.list(data) && has_distinct_names(data) &&
    all(vapply(data, inherits, TRUE, "im"))
  if (!is.null(data) && !is.data.frame(data) && !are_images) {
    stop_input(
      "{.arg data} must be a data frame or a named list of images, not
       {describe(data)}.", class = "trend"
    )
  }
}

trend_residuals <- function(marks, spec, setup) {
  design <- trend_design(spec, setup)
  centred <- centre_columns(marks)
  decomposed <- qr(design)
  if (decomposed$rank + 3 > nrow(marks)) {
    stop_input(c(
      "{.arg trend} has {decomposed$rank + 1} coefficients, too many for
       {nrow(marks)} points.",
      i = "Use fewer terms, or factors with fewer levels."
    ), class = "trend")
  }
  coefficients <- qr.coef(decomposed, centred)
  # Unlike `qr.resid()`, this keeps equal rows exactly equal, and so their ties.
  coefficients[is.na(coefficients)] <- 0
  residuals <- centred - design %*% coefficients
  largest <- function(x) apply(abs(x), 2, max)
  residuals[, largest(residuals) <= 1e-11 * largest(marks)] <- 0
  lowest <- apply(marks - residuals, 2, min) + apply(residuals, 2, min)
  if (identical(setup$stat, "differentiation") && any(lowest <= 0)) {
    stop_input(c(
      "Differentiation needs positive marks, but with this {.arg trend} a
       simulated one can be {signif(min(lowest), 3)}.",
      i = "Use {.code stat = \"variogram\"} on the marks' logarithms."
    ), class = "trend")
  }
  dimnames(residuals) <- dimnames(marks)
  residuals
}

# The centred terms, without the constant, which is always fitted.
trend_design <- function(spec, setup) {
  names <- all.vars(spec$trend)
  if ("." %in% names) names <- union(setdiff(names, "."), names(spec$data))
  is_constant <- function(name) {
    value <- get0(name, environment(spec$trend))
    is.numeric(value) && length(value) == 1
  }
  offered <- trend_variables(spec$data, setup, names)
  names <- Filter(function(x) x %in% names(offered) || !is_constant(x), names)
  variables <- Map(trend_variable, names, list(offered), list(setup))
  design <- tryCatch(
    stats::model.matrix(spec$trend, stats::model.frame(
      spec$trend, list2DF(variables, length(setup$from)),
      na.action = stats::na.pass
    )),
    error = function(e) {
      stop_input(c(
        "{.arg trend} cannot be evaluated.", x = "{conditionMessage(e)}"
      ), class = "trend")
    }
  )
  for (term in colnames(design)) refuse_gaps(design[, term], term, setup)
  centre_columns(unname(design))
}

# Each variable that a trend may name. Only the `wanted` images are read.
trend_variables <- function(data, setup, wanted) {
  sample <- only_sample(setup)
  marks <- sample$marks[setdiff(names(sample$marks), marks_in_use(setup))]
  if (is.data.frame(data)) {
    if (!nrow(data) %in% c(length(sample$kept), sample$n_rows)) {
      stop_input(c(
        "{.arg data} has {nrow(data)} row{?s}, but the pattern has
         {length(sample$kept)} points.",
        i = "Give a row for each point, also for those that are left out."
      ), class = "trend")
    }
    data <- Filter(is.atomic, as.list(data))
  }
  at_points <- function(x, name) {
    if (!name %in% wanted) {
      NA
    } else if (inherits(x, "im")) {
      spatstat.geom::lookup.im(
        x, sample$space$x, sample$space$y, naok = TRUE, strict = FALSE
      )
    } else {
      per_point(x, sample, name)
    }
  }
  given <- c(as.list(data), marks)
  c(sample$space[c("x", "y")], Map(at_points, given, names(given)))
}

# A real column outside `parts` plays no part in the curves, but each part of a
# composition does.
marks_in_use <- function(setup) {
  terms <- setup$components
  idle <- if (setup$method == "identity") {
    colnames(setup$coordinates)[-c(terms$a, terms$b)]
  }
  setdiff(setup$used, idle)
}

trend_variable <- function(name, offered, setup) {
  if (!name %in% names(offered)) {
    stop_input(c(
      "{.arg trend} names {.val {name}}, which is {fault}.",
      suggestion(name, names(offered)),
      i = "It may name {some_of(unique(names(offered)), 20)}. Give others in
           {.code stationary(data = )}."
    ), class = "trend", fault = if (name %in% marks_in_use(setup)) {
      "a mark that the curves use"
    } else {
      "not among its variables"
    })
  }
  refuse_gaps(offered[[name]], name, setup)
}

refuse_gaps <- function(x, name, setup) {
  gaps <- is.na(x) | is.infinite(x)
  if (any(gaps)) {
    stop_input(c(
      "The {.arg trend} variable {.val {name}} is missing or infinite at
       {name_rows(setup$study$rows[gaps])}.",
      i = "Fill it in, or leave those points out of the pattern."
    ), class = "trend")
  }
  x
}
