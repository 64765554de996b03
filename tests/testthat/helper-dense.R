# The estimators and the test as their formulas read, on n-by-n matrices. They
# share no code with the package. Rows are focal points, columns neighbours.

dense_kernels <- list(
  gaussian = function(gap, bw) exp(-(gap / bw)^2 / 2) * (abs(gap) <= 4 * bw),
  epanechnikov = function(gap, bw) pmax(1 - (gap / bw)^2 / 5, 0),
  rectangular = function(gap, bw) abs(gap) <= sqrt(3) * bw,
  cumulative = function(gap, bw) gap <= 0
)

# One curve, or if `local` a column for each point of `from`. `d` is Inf where
# no path joins a pair. Several columns in `a` and `b` are summed, as for a
# whole composition. `from` and `to` flag the focal points and the neighbours.
dense_curves <- function(d, a, b = a, stat = "product", r, bw = NULL,
                         kernel = "gaussian", local = FALSE, normalise = FALSE,
                         edge = 1, lambda = 1, from = TRUE, to = TRUE) {
  from <- rep_len(from, nrow(d))
  to <- rep_len(to, nrow(d))
  lambda <- rep_len(lambda, nrow(d))
  pairs <- outer(from, to, "&") & row(d) != col(d) & is.finite(d)
  add <- if (local) function(x) rowSums(x)[from] else sum
  terms <- dense_terms(a, b, stat, local, from, to)
  at_distance <- function(r) {
    w <- dense_kernels[[kernel]](d - r, bw) * edge / outer(lambda, lambda)
    w <- ifelse(pairs, w, 0)
    sums <- lapply(terms, function(term) add(w * term$t(w)))
    unname(Reduce(`+`, sums) / add(w))
  }
  curves <- do.call(rbind, lapply(r, at_distance))
  if (normalise) {
    normaliser <- dense_normaliser(a, b, stat, local, from, to)
    curves <- sweep(curves, 2, normaliser, "/")
  }
  curves[!is.finite(curves)] <- NA
  if (local) curves else drop(curves)
}

# One number, or if `local` one for each point of `from`. NA if there is none.
dense_normaliser <- function(a, b = a, stat = "product", local = FALSE,
                             from = TRUE, to = TRUE) {
  from <- rep_len(from, NROW(a))
  terms <- dense_terms(a, b, stat, local, from, rep_len(to, NROW(a)))
  total <- Reduce(`+`, lapply(terms, `[[`, "normaliser"))
  if (local) rep_len(total, length(from))[from] else total
}

dense_terms <- function(a, b, stat, local, from, to) {
  lapply(seq_len(NCOL(a)), function(j) {
    term <- if (local) dense_local_term else dense_global_term
    term(unname(cbind(a)[, j]), unname(cbind(b)[, j]), stat, from, to)
  })
}

dense_centred <- c("shimatani", "moran", "schlather", "isham")

# t(a, b) of the statistics that need no mean.
dense_plain <- function(a, b, stat) {
  if (identical(stat, "cross_variogram")) {
    return(outer(a, a, `-`) * outer(b, b, `-`) / 2)
  }
  plain <- list(
    product = `*`, beisbart = `+`,
    variogram = function(a, b) (a - b)^2 / 2,
    focal = function(a, b) a, neighbour = function(a, b) b,
    differentiation = function(a, b) 1 - pmin(a, b) / pmax(a, b)
  )
  outer(a, b, if (is.function(stat)) stat else plain[[stat]])
}

dense_covariance <- function(a, b, from, to) {
  if (all(from == to)) cov(a[from], b[to]) else sd(a[from]) * sd(b[to])
}

# `t` takes the weights, from which Schlather's running means come.
dense_global_term <- function(a, b, stat, from, to) {
  mu_a <- mean(a[from])
  mu_b <- mean(b[to])
  if (is.character(stat) && stat %in% dense_centred) {
    pair <- function(w) {
      switch(stat,
        isham = outer(a, b) - mu_a * mu_b,
        schlather = outer(a - sum(a * w) / sum(w), b - sum(w %*% b) / sum(w)),
        outer(a - mu_a, b - mu_b)
      )
    }
    return(list(t = pair, normaliser = dense_covariance(a, b, from, to)))
  }
  table <- dense_plain(a, b, stat)
  list(t = function(w) table, normaliser = if (identical(stat, "variogram")) {
    (var(a[from]) + var(b[to]) + (mu_a - mu_b)^2) / 2
  } else if (identical(stat, "cross_variogram")) {
    sd(a[from]) * sd(b[to])
  } else {
    mean(table[from, to])
  })
}

dense_local_term <- function(a, b, stat, from, to) {
  others <- outer(seq_along(a), seq_along(b), function(i, k) i != k & to[k])
  mean_of_others <- function(table) rowSums(table * others) / rowSums(others)
  if (identical(stat, "moran") || identical(stat, "cross_variogram")) {
    return(dense_global_term(a, b, stat, from, to))
  }
  if (is.function(stat) || !stat %in% dense_centred) {
    table <- dense_plain(a, b, stat)
    return(list(t = function(w) table, normaliser = mean_of_others(table)))
  }
  b_table <- dense_plain(a, b, "neighbour")
  list(normaliser = NA, t = function(w) {
    mu <- if (stat == "schlather") {
      sum(w * b_table) / sum(w)
    } else {
      mean_of_others(b_table)
    }
    a * (b_table - mu)
  })
}

# The permutation that lets point `i` keep its mark.
dense_conditional <- function(permutation, i) {
  permutation[permutation == i] <- permutation[i]
  replace(permutation, i, i)
}

# The extreme rank length test of `curves`, which are distance by labelling
# with the observed one first. `lo` and `hi` leave out the distances with NA.
dense_erl <- function(curves, alternative = "two.sided", alpha = 0.05) {
  curves <- curves[!is.na(rowSums(curves)), , drop = FALSE]
  if (nrow(curves) == 0) {
    return(list(p = NA_real_))
  }
  n <- ncol(curves)
  ranks <- apply(curves, 1, function(x) {
    sorted <- sort(x)
    group <- cumsum(c(TRUE, diff(sorted) > 1e-12 * max(abs(x))))
    rank(group[match(x, sorted)])
  })
  ranks <- switch(alternative,
    two.sided = pmin(ranks, n + 1 - ranks),
    less = ranks,
    greater = n + 1 - ranks
  )
  # Digits of one width sort as the vectors of ranks do.
  keys <- apply(ranks, 1, function(x) {
    paste(sprintf("%07d", as.integer(2 * sort(x))), collapse = "")
  })
  place <- match(keys, sort(unique(keys), method = "radix"))
  last <- sort(place, decreasing = TRUE)[floor((1 - alpha) * n + 1e-9)]
  inside <- curves[, place >= last, drop = FALSE]
  open <- rep(Inf, nrow(curves))
  list(
    p = sum(place <= place[1]) / n, central = rowMeans(curves),
    lo = if (alternative == "greater") -open else apply(inside, 1, min),
    hi = if (alternative == "less") open else apply(inside, 1, max)
  )
}
