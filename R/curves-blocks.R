# Global curves with each block of points left out in turn, for the jackknife.

usual_blocks <- 25
# From so many on, the samples are the blocks.
least_samples <- 8

# `est` is distance by component, and `left_out` distance by component by block.
# `weights` are those of `est`, and `blocks` counts those that it rests on.
# `curves` are those of `sample_curves()`, if they are at hand.
block_curves <- function(setup, threads, curves = NULL) {
  if (length(setup$study$sizes) >= least_samples) {
    curves <- curves %||% sample_curves(check_has_points(setup), threads)
    return(without_each_sample(curves))
  }
  blocks <- study_blocks(check_has_points(setup))
  typical <- typical_intensity(setup)
  found <- over_samples(setup, function(own, blocks) {
    curves <- without_each_block(own, blocks, threads)
    curves$weights <- curves$weights * weight_scale(own, typical)
    curves
  }, blocks, label = "Samples")
  size <- dim(found[[1]]$est)[1:2]
  pooled <- function(versions) {
    joined <- function(name) {
      own <- Map(function(x, j) x[[name]][, , j], found, versions)
      unlist(own, use.names = FALSE)
    }
    weights <- matrix(joined("weights"), ncol = length(found))
    pool_curves(array(joined("est"), c(size, length(found))), weights)
  }
  # A sample's last version has all its points.
  whole <- vapply(blocks, max, 0L) + 1L
  left_out <- Map(
    function(sample, block) pooled(replace(whole, sample, block)),
    rep(seq_along(whole), whole - 1), sequence(whole - 1)
  )
  list(
    est = pooled(whole), blocks = array(length(left_out), size),
    left_out = array(unlist(left_out), c(size, length(left_out))),
    weights = Reduce(`+`, Map(function(x, j) {
      array(x$weights[, , j], size)
    }, found, whole))
  )
}

without_each_sample <- function(curves) {
  size <- dim(curves$est)
  known <- !is.na(curves$est)
  rows <- rep_len(seq_len(nrow(curves$weights)), size[1] * size[2])
  weights <- pmax(c(curves$weights[rows, ]), least_weight) * known
  # Added up from both ends, since a difference would lose the light samples.
  others <- function(x) {
    x <- matrix(x, ncol = size[3])
    sums <- array(0, dim(x))
    for (order in list(seq_len(size[3]), size[3]:1)) {
      so_far <- 0
      for (sample in order) {
        sums[, sample] <- sums[, sample] + so_far
        so_far <- so_far + x[, sample]
      }
    }
    array(sums, size)
  }
  list(
    est = pool_curves(curves$est, curves$weights),
    left_out = others(weights * replace(curves$est, !known, 0)) /
      others(weights),
    weights = rowSums(weights, dims = 2), blocks = rowSums(known, dims = 2)
  )
}

# For each sample, the block of each point. Points in no pair are not counted.
study_blocks <- function(setup) {
  total <- sum(setup$from | setup$to)
  if (total < 10) {
    stop_input(c(
      "The curves rest on {total} point{?s}, too few to cut into blocks.",
      i = "An interval needs at least 10, and is of use from about 100."
    ), class = "too_few")
  }
  over_samples(setup, function(own) {
    used <- own$from | own$to
    count <- round(min(usual_blocks, total %/% 2) * sum(used) / total)
    space <- setup_space(own)
    blocks <- cut_blocks(space$x[used], space$y[used], max(count, 1))
    replace(rep(1L, length(used)), used, blocks)
  })
}

# Cuts across the longer side, again and again, into equally many points.
cut_blocks <- function(x, y, count) {
  blocks <- rep(1L, length(x))
  if (count == 1) {
    return(blocks)
  }
  half <- as.integer(count %/% 2)
  along <- if (diff(range(x)) >= diff(range(y))) order(x, y) else order(y, x)
  first <- seq_len(round(length(x) * half / count))
  low <- along[first]
  high <- along[-first]
  blocks[low] <- cut_blocks(x[low], y[low], half)
  blocks[high] <- half + cut_blocks(x[high], y[high], count - half)
  blocks
}

# One sample's `est` and `weights`, as distance by component by version: without
# each block in turn, and then whole.
without_each_block <- function(setup, blocks, threads) {
  parts <- without_directions(setup)
  sectors <- sectors_of(setup$components)
  versions <- max(blocks) + 1L
  sums <- left_out_sums(parts, sectors, blocks, threads)
  moments <- left_out_moments(parts, blocks)
  chosen <- part_numbers(setup$components)
  sector <- engine_directions(setup$components)$of_components %||% 1L
  sector <- rep_len(sector, length(chosen))
  rows <- length(setup$r)
  est <- array(0, c(rows, length(chosen), versions))
  for (version in seq_len(versions)) {
    for (direction in unique(sector)) {
      total <- sums$totals[, direction, version]
      means <- matrix(sums$values[, , direction, version], rows) / total
      curves <- version_curves(parts, means, moments[[version]], sums$sides)
      if (is_cumulated(setup)) {
        curves <- version_k(setup, curves, total, blocks != version)
      }
      own <- sector == direction
      est[, own, version] <- curves[, chosen[own]]
    }
  }
  list(
    est = replace(est, !is.finite(est), NA),
    weights = sums$totals[, sector, , drop = FALSE]
  )
}

# The means of centred marks, and the normalisers at each t, change with the
# points. Then each term needs its own sums, and otherwise each component.
needs_terms <- function(setup) {
  needs_sides(setup) || (setup$normalise && !is.null(setup$t))
}

needs_sides <- function(setup) {
  isTRUE(statistic_of(setup$stat)$centred) && !identical(setup$stat, "isham")
}

# `totals` is distance by direction by version, and `values` distance by column
# by direction by version. `sides` says where the columns of `with_sides()` are.
left_out_sums <- function(parts, sectors, blocks, threads) {
  raw <- update_setup(parts, normalise = FALSE)
  if (needs_terms(parts)) {
    terms <- parts$components
    raw <- update_setup(
      raw, components = components(seq_along(terms$a), terms$a, terms$b)
    )
  }
  values <- pair_values(raw, with_theo = FALSE)
  if (needs_sides(parts)) values <- with_sides(values, raw)
  columns <- values$components
  count <- max(1, NROW(sectors))
  versions <- max(blocks) + 1
  size <- c(length(parts$r), length(columns), count, versions)
  check_memory(
    c(input_memory(raw), "r parts" = 4 * 8 * prod(size)), "These intervals"
  )
  request <- engine_problem(raw, replace(values, "running_mean", FALSE))
  request$cumulation <- NULL
  request$directions <- engine_directions(in_sectors(raw$components, sectors))
  if (length(columns) > 2 && identical(NCOL(columns[[1]][["a"]]), 1L) &&
        !is.function(parts$stat)) {
    request <- in_lanes(request, columns)
  } else {
    request$components <- rep(columns, count)
    if (!is.null(sectors)) {
      request$directions$of_components <- rep(1:count, each = length(columns))
    }
  }
  request$blocks <- blocks
  sums <- run_task("global_curves", request, threads, "Blocks")$sums
  dim(sums) <- c(length(sums) / versions, versions)
  weights <- seq_len(size[1] * count)
  list(
    totals = array(sums[weights, ], size[-2]),
    values = array(sums[-weights, ], size), sides = values$sides
  )
}

# Adds the products from which the pairs' mean `a` and mean `b` follow.
with_sides <- function(values, setup) {
  terms <- setup$components
  products <- values$components
  count <- length(products)
  # Where both sides have one mean, (a + s)(b + s) has it, and is symmetric. The
  # engine then takes each pair once.
  if (identical(terms$a, terms$b) && identical(setup$from, setup$to) &&
        is_reversible(setup)) {
    shifts <- vapply(products, function(x) max(abs(x$a), 1e-100), 0)
    more <- Map(function(x, shift) {
      replace(x, c("a", "b"), list(x$a + shift))
    }, products, shifts)
    values$sides <- list(shifts = shifts)
  } else {
    ones <- list(rep(1, length(setup$from)))
    more <- c(
      lapply(products[!duplicated(terms$a)], replace, "b", ones),
      lapply(products[!duplicated(terms$b)], replace, "a", ones)
    )
    a <- count + match(terms$a, unique(terms$a))
    values$sides <- list(a = a, b = max(a) + match(terms$b, unique(terms$b)))
  }
  replace(values, "components", list(c(products, more)))
}

# Whether a pair has the same weight both ways.
is_reversible <- function(setup) {
  setup$family != "nn" && setup$correction %in% c("none", "translate")
}

# For each version, what its own moments change: the terms' `weight`, and how
# far `a`, `b` and the `offset` move.
left_out_moments <- function(setup, blocks) {
  versions <- seq_len(max(blocks) + 1)
  weight <- function(normaliser) drop(term_weights(setup, rbind(normaliser)))
  if (!setup$normalise && !isTRUE(statistic_of(setup$stat)$centred)) {
    return(rep(list(list(weight = weight(NULL))), length(versions)))
  }
  if (is.function(setup$stat)) {
    normalisers <- left_out_user_means(setup, blocks)
    return(lapply(versions, \(j) list(weight = weight(normalisers[j, ]))))
  }
  all <- statistic_terms(setup)
  lapply(versions, function(version) {
    kept <- blocks != version
    own <- statistic_terms(
      update_setup(setup, from = setup$from & kept, to = setup$to & kept)
    )
    list(
      weight = weight(if (setup$normalise) own$normaliser()),
      a = own$a[1, ] - all$a[1, ], b = own$b[1, ] - all$b[1, ],
      offset = own$offset - all$offset
    )
  })
}

# Version by term. One table of the user's function serves all versions.
left_out_user_means <- function(setup, blocks) {
  kept <- outer(blocks, seq_len(max(blocks) + 1), "!=")
  focal <- kept * setup$from
  neighbour <- kept * setup$to
  terms <- setup$components
  mapply(function(a, b) {
    table <- user_table(
      setup$stat, setup$coordinates[, a], setup$coordinates[, b]
    )
    sums <- rowsum(table * setup$to, blocks)
    others <- t(rbind(down_rows(colSums(sums), sums) - sums, colSums(sums)))
    colSums(others * focal) / colSums(focal) / colSums(neighbour)
  }, terms$a, terms$b)
}

# Distance by part, from the `means` of the columns that the engine added up.
version_curves <- function(setup, means, moments, sides) {
  by_term <- function(x) rep(x, each = nrow(means))
  if (needs_sides(setup)) {
    terms <- seq_along(moments$weight)
    products <- means[, terms, drop = FALSE]
    if (is.null(sides$shifts)) {
      a <- means[, sides$a]
      b <- means[, sides$b]
    } else {
      shifts <- by_term(sides$shifts)
      a <- b <- (means[, -terms] - products - shifts^2) / (2 * shifts)
    }
    means <- if (identical(setup$stat, "schlather")) {
      products - a * b
    } else {
      products + by_term(moments$a) * b + by_term(moments$b) * a +
        by_term(moments$a * moments$b)
    }
  }
  weight <- moments$weight
  offset <- if (length(moments$offset) > 0) moments$offset else 0 * weight
  if (ncol(means) < length(weight)) {
    # The engine has added up the terms, with their weights before normalising.
    scale <- if (setup$normalise) weight[1] else 1
    return(means * scale + sum(weight * offset))
  }
  curves <- (means + by_term(offset)) * by_term(weight)
  if (length(setup$components$names) > 1) curves else cbind(rowSums(curves))
}

# K or L of the points that are `kept`, in the whole window.
version_k <- function(setup, means, total, kept) {
  divisors <- cumulation(setup, NULL)$divisors
  share <- mean(kept[setup$from]) * mean(kept[setup$to])
  k <- means * total / divisors[1] / divisors[2] / share
  k[total == 0, ] <- 0
  if (setup$family == "L") k_to_l(k) else k
}
