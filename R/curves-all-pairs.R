# Statistics whose normaliser is no formula in means and variances, but the mean
# of t(a, b) over pairs of points: differentiation, and a user's own function.

# `sums(m, term)` gives, for each point, the sum of t over `all` neighbours and
# the value with its `own` mark.
all_pairs_statistic <- function(title, symbol, pair, sums) {
  list(
    title = title, symbol = symbol,
    global = function(m) all_pairs_terms(m, pair, sums, FALSE),
    local = function(m) all_pairs_terms(m, pair, sums, TRUE)
  )
}

all_pairs_terms <- function(m, pair, sums, local) {
  normaliser <- vapply(seq_len(ncol(m$a$x)), function(term) {
    sum <- sums(m, term)
    if (local) {
      others <- sum$all - sum$own * m$b$points
      cancel(others, sum$size) / pmax(m$b$n - m$b$points, 1)
    } else {
      focal <- m$a$points
      cancel(mean(sum$all[focal]), mean(sum$size[focal])) / m$b$n
    }
  }, numeric(if (local) nrow(m$a$x) else 1))
  new_terms(pair, m$a$x, m$b$x, normaliser)
}

# By sorting, so that it takes no n-by-n table.
differentiation_sums <- function(m, term) {
  for (side in m[c("a", "b")]) {
    x <- side$x[, term, drop = FALSE]
    refuse_cells(
      x <= 0 & side$points, x, m$rows, "Differentiation needs positive marks",
      "Log-ratios can be negative. Use {.code stat = \"variogram\"}, or
       {.code transform = \"identity\"} on positive columns."
    )
  }
  a <- replace(m$a$x[, term], !m$a$points, 1)
  own <- replace(m$b$x[, term], !m$b$points, 1)
  b <- sort(own[m$b$points])
  below <- findInterval(a, b, left.open = TRUE)
  up_to <- findInterval(a, b)
  smaller <- below - c(0, cumsum(b))[below + 1] / a
  larger <- length(b) - up_to - a * c(rev(cumsum(rev(1 / b))), 0)[up_to + 1]
  list(
    all = smaller + larger, own = abs(a - own) / pmax(a, own),
    size = smaller + larger
  )
}

# The most points for a user's function, whose table then takes 200 MB.
user_function_points <- 5000

user_statistic <- function(f) {
  sums <- function(m, term) {
    table <- user_table(f, m$a$x[, term], m$b$x[, term])
    list(
      all = drop(m$b$points %*% table), own = diag(table),
      size = drop(m$b$points %*% abs(table))
    )
  }
  all_pairs_statistic("mean of your function", "k", f, sums)
}

# f(a[j], b[l]) in column j and row l.
user_table <- function(f, a, b) {
  n <- length(a)
  if (n > user_function_points) {
    stop_input(c(
      "A function as {.arg stat} is evaluated for all pairs of marks, so it is
       limited to {big_number(user_function_points)} points, and {.arg X} has
       {big_number(n)}.",
      i = "Use a built-in statistic, or a part of the pattern."
    ), class = "statistic")
  }
  table <- tryCatch(f(rep(a, each = n), rep(b, n)), error = function(e) {
    stop_user_function(paste("failed:", conditionMessage(e)))
  })
  if (!(is.numeric(table) || is.logical(table)) || length(table) != n^2) {
    stop_user_function(
      sprintf("returned %s for %s pairs", describe(table), big_number(n^2))
    )
  }
  table <- matrix(as.double(table), n)
  bad <- which(is.na(table) | abs(table) > 1e150)[1]
  if (!is.na(bad)) {
    at <- arrayInd(bad, dim(table))
    stop_user_function(sprintf(
      "returned %g for a = %g and b = %g", table[bad], a[at[2]], b[at[1]]
    ))
  }
  table
}

stop_user_function <- function(fault) {
  stop_input(c(
    "The function in {.arg stat} {fault}.",
    i = "It must be vectorised: take two vectors of marks and return a finite
         number for each pair, as {.code function(a, b) pmin(a, b)} does."
  ), class = "statistic")
}

# The engine's component for the weighted sum of a function over some terms.
user_component <- function(f, a, b, weight) {
  table <- 0
  for (term in seq_len(ncol(a))) {
    scale <- rep(weight[, term], each = nrow(a))
    table <- table + scale * user_table(f, a[, term], b[, term])
  }
  list(table = table, symmetric = identical(table, t(table)))
}
