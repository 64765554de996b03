# Which tests count in the adjustment. That follows from the marks and the
# design alone: simulations that happen to tie would make it depend on p.

# Flags for the rows of a result. One that was saved without them counted all.
is_counted <- function(test) {
  !is.na(test$results$p) & (test[["counted"]] %||% TRUE)
}

counted_flags <- function(outcome) {
  (outcome$counted_as == seq_along(outcome$p)) %in% TRUE
}

# For each test the one that counts for it: itself, its `mirror` if the first
# stage `found` the same curves for both, or NA if it is `fixed`.
counted_as <- function(found, fixed, mirror) {
  own <- seq_along(found$p)
  each <- length(found$obs) / length(own)
  are_same <- function(test) {
    all(vapply(found[band_names], function(band) {
      same_values(band[stretches(test, each)],
                  band[stretches(mirror[test], each)])
    }, NA))
  }
  repeats <- Filter(are_same, which(mirror < own))
  replace(replace(own, repeats, mirror[repeats]), fixed, NA)
}

band_names <- c("obs", "central", "lo", "hi")

# But for the rounding of sums.
same_values <- function(x, y) {
  all(is.na(x) == is.na(y)) &&
    all(abs(x - y) <= 1e-12 * max(abs(x), 0, na.rm = TRUE), na.rm = TRUE)
}

# For each component "B:A", the number of "A:B". Where a pair has several
# components, they match in their order.
mirror_components <- function(setup) {
  terms <- setup$components
  if (has_single_terms(terms)) {
    key <- function(a, b) make.unique(paste(a, b))
    match(key(terms$b, terms$a), key(terms$a, terms$b))
  }
}

# Flags the components in which all subjects have one curve. `curves` is
# distance by subject by component.
fixed_between_subjects <- function(curves) {
  apply(curves, 3, function(own) {
    known <- own[cbind(seq_len(nrow(own)), max.col(!is.na(own), "first"))]
    same_values(own, known + 0 * own)
  })
}

# Flags the `features` that have one value in each stratum of a `screen`.
fixed_features <- function(features, screen) {
  groups <- screen$permutations$groups
  sizes <- tabulate(groups)
  if (length(sizes) == 1 || !is.null(screen$setup$design)) {
    return(FALSE)
  }
  unlist(Map(function(points, values) {
    own <- groups[points]
    # The first stratum settles it for nearly all.
    all(values[own == own[1]] == values[1]) &&
      all(values == values[match(own, own)]) &&
      sum(sizes[unique(own)]) == length(own)
  }, features$points, features$values))
}

# Flags the tests whose curve is the same in every possible simulation. `tests`
# has each sample's, and each test joins `joined` components.
fixed_tests <- function(tests, joined) {
  fixed <- lapply(unname(tests), function(test) {
    terms <- statistic_terms(test$setup)
    count <- length(test$setup$components$names) / joined
    # One term that varies is enough, and there may be thousands.
    if (count == 1 && ncol(terms$a) > 1) {
      first <- lapply(terms[c("a", "b")], function(x) x[, 1, drop = FALSE])
      flags <- fixed_terms(test, c(first, terms["pair"]))
      if (!any(flags)) return(as.vector(flags))
    }
    flags <- fixed_terms(test, terms)
    colSums(matrix(!t(flags), ncol(flags) / count)) == 0
  })
  if (is_local(tests[[1]]$setup)) unlist(fixed) else Reduce(`&`, fixed)
}

# Of one sample's test: focal point by term, or one row if it is global.
fixed_terms <- function(test, terms) {
  null <- null_of(test)
  rows <- if (is_local(test$setup)) test$focal else 1
  keeps_focal <- null$keeps_focal && is_local(test$setup)
  zero <- keeps_focal & identical(terms$pair, "product") &
    terms$a[rows, , drop = FALSE] == 0
  if (!null$relabels) {
    zero
  } else if (keeps_focal) {
    zero | fixed_neighbours(test, terms$b)
  } else {
    zero | down_rows(fixed_pairs(test, terms), zero)
  }
}

# For each term: whether no pair's value can change when all marks move.
fixed_pairs <- function(test, terms) {
  setup <- test$setup
  groups <- test$permutations$groups
  never <- function(flags) colSums(flags) == 0
  still <- function(x, points) never(varies_within(x, groups) & points)
  fixed <- if (is_local(setup)) {
    # A local normaliser reads the focal point's own `b` too.
    still(terms$a, setup$from) & still(terms$b, setup$from | setup$to)
  } else {
    (still(terms$a, setup$from) | identical(terms$pair, "neighbour")) &
      (still(terms$b, setup$to) | identical(terms$pair, "focal"))
  }
  if (!identical(terms$pair, "product") || has_running_mean(setup)) {
    return(fixed)
  }
  # A product needs two points that are not 0.
  a <- terms$a != 0 & groups %in% groups[setup$from]
  b <- terms$b != 0 & groups %in% groups[setup$to]
  fixed | no_pair(a, b)
}

# Its curve then reads the marks of all pairs, and not only a point's own.
has_running_mean <- function(setup) {
  isTRUE(statistic_of(setup$stat)$running_mean)
}

# Point by column: whether another point of its group has another value.
varies_within <- function(x, groups) {
  differs <- x != x[match(groups, groups), , drop = FALSE]
  (rowsum(differs + 0, groups) > 0)[groups, , drop = FALSE]
}

# Focal point by term: whether no neighbour's `b` can change while the focal
# point keeps its own.
fixed_neighbours <- function(test, b) {
  setup <- test$setup
  groups <- test$permutations$groups
  moves <- varies_within(b, groups) & setup$to
  moving <- colSums(moves)
  # A point that alone differs from its group leaves the others nothing to swap.
  alone <- apply(b, 2, is_odd_one, groups)[test$focal, , drop = FALSE]
  own <- rowsum(moves + 0, groups)[groups[test$focal], , drop = FALSE]
  fixed <- alone * own == down_rows(moving, own)
  partly <- which(moving > 0 & moving < sum(setup$to))
  if (length(partly) > 0 && !has_running_mean(setup)) {
    fixed[, partly] <- fixed[, partly] |
      out_of_reach(setup, moves[, partly, drop = FALSE], test$focal)
  }
  fixed
}

# Whether all other points of its group share one value, which is not its own.
is_odd_one <- function(x, groups) {
  differs_alone <- function(others) {
    differs <- x != x[others]
    differs & tabulate(groups[differs], max(groups))[groups] == 1
  }
  differs_alone(match(groups, groups)) |
    differs_alone(length(x) + 1 - match(groups, rev(groups)))
}

# Focal point by column of `flags`: whether no flagged point has any weight.
out_of_reach <- function(setup, flags, focal) {
  every <- seq_len(ncol(flags))
  shares <- neighbour_means(update_setup(
    setup, coordinates = flags + 0, correction = "none",
    components = components(as.character(every), every, every)
  ), focal, 1L)
  t(colSums(shares > 0, na.rm = TRUE) == 0)
}
