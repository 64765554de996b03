# Curves as spatstat's `fv`.

as_anylist <- function(curves) spatstat.geom::as.anylist(curves)

fv_columns <- list(
  r = c("r", "distance argument r"),
  theo = c("{%s^{iid}}(r)", "value of %s under random labelling"),
  est = c("hat(%s)(r)", "estimate of %s"),
  lo = c("{%s^{lo}}(r)", "lower edge of the global envelope of %s"),
  hi = c("{%s^{hi}}(r)", "upper edge of the global envelope of %s")
)

# An `fv` for each component, from `columns` that are distance by component.
fv_list <- function(setup, columns) {
  symbol <- curve_symbol(setup)
  about <- do.call(rbind, fv_columns[c("r", names(columns))])
  units <- spatstat.geom::unitname(setup_space(setup)$window)
  if (setup$family == "nn") {
    about[1, 2] <- "order k of the neighbour"
    units <- NULL
  }
  if (is_cumulated(setup)) {
    about["theo", ] <- c("{%s^{pois}}(r)", "Poisson %s with random labels")
  }
  make <- function(i) {
    # spatstat parses `labl` and `fname`, so the user's text goes into neither.
    label <- bquote(.(as.name(symbol))[.(setup$components$names[i])](r))
    curve <- spatstat.explore::fv(
      list2DF(c(list(r = setup$r), lapply(columns, function(x) x[, i]))),
      argu = "r", ylab = call(symbol, quote(r)), yexp = label, valu = "est",
      fmla = ". ~ r", alim = range(setup$r), fname = symbol, unitname = units,
      labl = unname(about[, 1]), desc = unname(about[, 2])
    )
    attr(curve, "dotnames") <- c("est", setdiff(names(columns), "est"))
    if (!is.null(columns$lo)) attr(curve, "shade") <- c("lo", "hi")
    curve
  }
  stats::setNames(
    lapply(seq_along(setup$components$names), make), setup$components$names
  )
}

# The setup of each component, with no coordinates but its own.
component_setups <- function(setup) {
  all <- setup$components
  if (length(all$names) == 1) {
    return(list(setup))
  }
  # A saved list would hold a copy of all the marks for each component, and of
  # many samples even their points would take gigabytes.
  study <- with_labels_only(setup$study, setup$used)
  setup <- update_setup(setup, source = NULL, study = study, design = NULL)
  if (has_samples(study) && sum(study$sizes) * length(all$names) > 1e6) {
    setup <- without_points(setup)
  }
  lapply(seq_along(all$names), function(i) {
    own <- some_components(all, i)
    used <- unique(c(own$a, own$b))
    own[c("a", "b")] <- lapply(own[c("a", "b")], match, used)
    if (!is.null(setup$given)) {
      setup <- with_explained(setup, setup$given$explained[used])
    }
    update_setup(
      setup, coordinates = setup$coordinates[, used, drop = FALSE],
      components = own,
      bundles = setup$bundles[used]
    )
  })
}

# An `fv` for each component, from `sample_curves()`. Each carries its own
# setup, so that one taken out of the list can still be tested.
as_global_curves <- function(setup, curves) {
  pooled <- pooled_estimates(setup, curves)
  all <- fv_list(setup, pooled)
  setups <- component_setups(setup)
  for (i in seq_along(all)) {
    own <- function(x) matrix(x[, i, ], nrow(x))
    rows <- seq_along(setup$r)
    if (!is.null(setup$components$direction)) rows <- rows + (i - 1) * max(rows)
    all[[i]] <- structure(
      as_global(all[[i]], setups[[i]]), computed = pooled$est[, i],
      samples = list(
        est = own(curves$est), theo = own(curves$theo),
        weights = curves$weights[rows, , drop = FALSE]
      )
    )
  }
  if (length(all) == 1) all[[1]] else as_global(as_anylist(all), setup)
}

# What `sample_curves()` gave, from the global curves `x`.
curves_by_sample <- function(x) {
  each <- lapply(if (inherits(x, "fv")) list(x) else x, attr, "samples")
  directed <- !is.null(attr(x, "setup")$components$direction)
  weights <- lapply(unname(if (directed) each else each[1]), `[[`, "weights")
  joined <- function(name) {
    values <- joined_field(each, name)
    aperm(array(values, c(dim(weights[[1]]), length(each))), c(1, 3, 2))
  }
  list(
    est = joined("est"), theo = joined("theo"),
    weights = do.call(rbind, weights)
  )
}

as_global <- function(x, setup) {
  attr(x, "setup") <- setup
  class(x) <- c("limacomp_global", class(x))
  x
}

# The `fv` of each component, as a plain named list.
global_list <- function(x) {
  if (inherits(x, "fv")) {
    stats::setNames(list(x), attr(x, "setup")$components$names)
  } else {
    lapply(x, identity)
  }
}

# One column of every component, as distance by component.
global_column <- function(x, name) {
  do.call(cbind, unname(lapply(global_list(x), .subset2, name)))
}
