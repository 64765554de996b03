# The linear model of each component, as the engine needs it: the residuals
# without the tested term, and an orthonormal basis of the design.

# For each component the units' `curves`, and either its `fault` or its model.
fit_models <- function(values, design, alpha) {
  kept <- !is.na(design$of_sample)
  unit <- as.integer(design$of_sample[kept])
  weights <- pmax(values$weights[, kept, drop = FALSE], least_weight)
  curves <- values$link(subject_curves(values, design$of_sample))
  # A t value magnifies rounding, so "B:A" takes the very fit of an equal "A:B".
  every <- seq_len(dim(curves)[3])
  mirror <- mirror_components(values$setup)
  repeats <- Filter(function(k) {
    same_values(values$est[, k, ], values$est[, mirror[k], ])
  }, which(mirror < every))
  fits <- vector("list", length(every))
  fits[setdiff(every, repeats)] <- lapply(setdiff(every, repeats), function(k) {
    samples <- matrix(values$link(values$est[, k, kept]), nrow(curves))
    within <- within_units(samples, weights, design$covariates, unit)
    own <- matrix(curves[, , k], nrow(curves)) - within$shifts
    fit_units(own, within, design, alpha)
  })
  fits[repeats] <- fits[mirror[repeats]]
  faults <- unlist(lapply(fits, `[[`, "fault"))
  if (length(faults) == length(fits)) refuse_design(fits, design, alpha)
  fits
}

# Splits the covariates into the mixes that vary within units, and the others.
# The first are fitted to the `samples`, and give the units' `shifts`. The error
# of that fit has the variance `noise` in each of the columns of `varying`, with
# so many `degrees` of freedom.
within_units <- function(samples, weights, covariates, unit) {
  known <- !is.na(samples)
  present <- colSums(known) > 0
  weights <- weights * known
  totals <- colSums(weights)
  means <- function(x) rowsum(x * totals, unit) / drop(rowsum(totals, unit))
  mixes <- covariate_mixes(covariates[present, , drop = FALSE], unit[present])
  varying <- covariates %*% mixes$varying
  shifts <- 0 * known
  noise <- numeric(nrow(samples))
  degrees <- noise + 1
  patterns <- if (ncol(varying) > 0) apply(known, 1, paste, collapse = "")
  for (rows in split(seq_along(patterns), as.character(patterns))) {
    own <- known[rows[1], ]
    if (!any(own)) next
    fit <- qr(within_strata(varying[own, , drop = FALSE], unit[own]))
    y <- within_strata(t(samples[rows, own, drop = FALSE]), unit[own])
    shifts[rows, ] <- t(varying %*% qr.coef(fit, y))
    degrees[rows] <- max(1, sum(own) - length(unique(unit[own])) - fit$rank)
    noise[rows] <- colSums(qr.resid(fit, y)^2) / degrees[rows]
  }
  list(
    shifts = if (ncol(varying) == 0) {
      0
    } else {
      t(rowsum(t(shifts * weights), unit) / rowsum(t(weights), unit))
    },
    noise = noise, degrees = degrees, varying = means(varying),
    fixed = means(covariates %*% mixes$fixed)
  )
}

# With hardly any samples to spare, the units' means stand in for all mixes.
covariate_mixes <- function(covariates, unit) {
  count <- ncol(covariates)
  none <- list(varying = matrix(0, count, 0), fixed = diag(count))
  if (length(covariates) == 0) {
    return(none)
  }
  parts <- svd(within_strata(covariates, unit), 0, count)
  rank <- sum(parts$d > 1e-7)
  if (rank == 0 || length(unit) - length(unique(unit)) - rank < 3) {
    return(none)
  }
  first <- seq_len(rank)
  list(
    varying = t(t(parts$v[, first, drop = FALSE]) / parts$d[first]),
    fixed = parts$v[, -first, drop = FALSE]
  )
}

# `curves` is distance by unit.
fit_units <- function(curves, within, design, alpha) {
  curves[is.na(curves)] <- NA
  present <- colSums(!is.na(curves)) > 0
  if (design$about$paired) {
    present <- stats::ave(present, design$strata, FUN = sum) > 1 & present
    curves[, !present] <- NA
  }
  strata <- design$strata[present]
  tested <- design$tested[present, , drop = FALSE]
  fit <- list(curves = curves, ways = count_ways(tested, strata, nrow(curves)))
  if (1 / fit$ways > alpha) {
    return(c(fit, fault = "few"))
  }
  fixed <- within$fixed[present, , drop = FALSE]
  fixed <- within_strata(fixed, strata)
  fixed[, colSums(fixed^2) < 1e-14] <- 0
  basis <- model_basis(fixed, within_strata(tested, strata))
  if (is.null(basis)) {
    return(c(fit, fault = "determined"))
  }
  degrees <- length(strata) - length(unique(strata)) - ncol(basis$all)
  if (degrees < 1) {
    return(c(fit, fault = "full"))
  }
  rows <- cbind(strata, design$subjects$group[present], round(fixed, 9))
  rows <- do.call(paste, as.data.frame(rows))
  first <- match(rows, rows)
  within$varying <- within$varying[present, , drop = FALSE]
  c(
    fit, present = list(present), degrees = degrees,
    labels = list(first), arrangements = count_arrangements(first, strata),
    solve_units(curves[, present, drop = FALSE], strata, basis, degrees, within)
  )
}

# Orthonormal columns: `all`, and the first ones, for the `fixed` covariates.
# `solution` gives each tested coefficient from projections on them, and is NaN
# for a level with no unit. NULL if the covariates determine a tested column.
model_basis <- function(fixed, tested) {
  whole <- qr(cbind(fixed, tested))
  used <- seq_len(whole$rank)
  at <- match(ncol(fixed) + seq_len(ncol(tested)), whole$pivot[used])
  if (any(is.na(at) & colSums(tested^2) > 0)) {
    return(NULL)
  }
  all <- qr.Q(whole)[, used, drop = FALSE]
  inverse <- backsolve(qr.R(whole), diag(whole$rank), whole$rank)
  list(
    all = all, fixed = all[, setdiff(used, at), drop = FALSE],
    solution = t(inverse[at, , drop = FALSE])
  )
}

solve_units <- function(curves, strata, basis, degrees, within) {
  complete <- !is.na(rowSums(curves))
  y <- t(curves)
  y[, !complete] <- 0
  left <- function(y, basis) y - basis %*% crossprod(basis, y)
  residuals <- left(within_strata(y, strata), basis$fixed)
  residuals[, colSums(residuals^2) <= 1e-20 * colSums(y^2)] <- 0
  size <- sqrt(colSums(basis$solution^2))
  tested <- t(t(basis$solution) / size)
  weights <- basis$all %*% tested
  # The engine has the same floor for a perfect fit.
  variance <- pmax(
    colSums(left(residuals, basis$all)^2), 1e-10 * colSums(residuals^2)
  ) / degrees
  effects <- crossprod(residuals, weights)
  extra <- extra_variance(effects, variance, degrees, within, weights)
  residuals[, !complete] <- effects[!complete, ] <- NA
  list(
    residuals = t(residuals), basis = basis$all, tested = tested, extra = extra,
    coefficients = t(t(effects) * size),
    errors = t(t(sqrt(variance + extra)) * size)
  )
}

# The error in the effect of a covariate that varies within units is shared by
# all of them, so no permutation shows it. This adds it to the variance of the
# observed t, and then moves t from its degrees of freedom (Satterthwaite, 1946)
# to the same quantile at those of the simulations.
extra_variance <- function(effects, variance, degrees, within, weights) {
  extra <- outer(within$noise, colSums(crossprod(within$varying, weights)^2))
  at <- which(extra > 1e-12 * variance & effects != 0)
  total <- variance + extra
  joint <- total^2 / (variance^2 / degrees + extra^2 / within$degrees)
  tail <- stats::pt(-abs(effects / sqrt(total))[at], joint[at], log.p = TRUE)
  total[at] <- (effects[at] / stats::qt(tail, degrees, log.p = TRUE))^2
  replace(0 * extra, at, pmax(pmin(total - variance, extra), 0)[at])
}

count_arrangements <- function(labels, strata) {
  prod(vapply(split(labels, strata), function(own) {
    count_assignments(tabulate(match(own, own)))
  }, 0))
}

# The arrangements of the tested term that the ranks can tell apart. One that
# turns the signs, or exchanges two like columns, ties with the first.
count_ways <- function(tested, strata, distances) {
  if (length(strata) == 0) {
    return(1)
  }
  ways <- count_arrangements(do.call(paste, as.data.frame(tested)), strata)
  counts <- rowsum(tested, strata)
  counts <- counts[, colSums(tested != 0) > 0, drop = FALSE]
  ties <- if (ncol(counts) > 1) {
    prod(factorial(table(apply(counts, 2, toString))))
  } else {
    x <- unname(rowSums(within_strata(tested, strata)))
    turned <- all.equal(x[order(strata, x)], -x[order(strata, -x)])
    1 + (distances == 1 || isTRUE(turned))
  }
  max(1, ways / ties)
}

# A fit's `fault` in words. `sizes` counts its subjects at each level.
fault_text <- function(fault, sizes, about) {
  if (fault == "few") {
    "too few subjects have a curve to reach alpha"
  } else if (fault == "full") {
    "there are no more subjects with a curve than coefficients"
  } else if (about$kind == "factor" && sizes[1] == 0) {
    paste0(
      "the first level, ", quoted(rownames(about$columns)[1]), ", is absent. ",
      "Put another first with relevel(), or name two in `contrast`"
    )
  } else {
    paste(
      "among the subjects with a curve,", about$name, "is determined by",
      given_text(about) %||% "rounding"
    )
  }
}

refuse_design <- function(fits, design, alpha) {
  ways <- vapply(fits, `[[`, 0, "ways")
  best <- fits[[which.max(ways)]]
  if (best$fault != "few") {
    sizes <- table(design$subjects$group[colSums(!is.na(best$curves)) > 0])
    stop_input(c(
      "Nothing can be tested: {reason}.",
      i = if (length(design$about$given) > 0) {
        "Fewer covariates in {.arg given} may help."
      },
      i = "Try two levels in {.arg contrast}, or a lower {.arg min_points}."
    ), class = "design", reason = fault_text(best$fault, sizes, design$about))
  }
  whole <- count_ways(design$tested, design$strata, nrow(fits[[1]]$curves))
  stop_input(c(
    "There are too few subjects to reach alpha = {alpha}:
     {.val {design$about$name}} can be arranged
     {if (design$about$paired) 'within' else 'among'} them in only {max(ways)}
     way{?s}, so p cannot be below {format(1 / max(ways), digits = 2)}.",
    i = if (design$about$paired) {
      "It varies within a subject, so the test is paired. If each group numbers
       its own subjects, use {.code subject = paste(group, subject)}."
    },
    i = if (whole > max(ways)) {
      "Some subjects have no curve, or too few points for {.arg min_points}."
    },
    i = "More subjects would help. More samples of each would not."
  ), class = "too_few")
}

# The engine's form of a fit, with a row for every unit.
engine_model <- function(fit, curves) {
  if (!is.null(fit$fault)) {
    none <- matrix(0, 1, 1)
    return(list(
      labels = rep(1L, ncol(fit$curves)), basis = none, tested = none,
      extra = none, degrees = 1, exact = TRUE
    ))
  }
  at <- pmax(cumsum(fit$present), 1)
  c(fit[c("tested", "extra", "degrees")], list(
    labels = which(fit$present)[fit$labels][at],
    basis = fit$basis[at, , drop = FALSE], exact = fit$arrangements <= curves
  ))
}

# Distance by unit, and NA where a unit takes no part.
unit_residuals <- function(fit) {
  residuals <- fit$curves + NA_real_
  if (is.null(fit$fault)) residuals[, fit$present] <- fit$residuals
  residuals
}
