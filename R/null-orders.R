# The cheaper draw for curves made with `neighbours`: a point's classes take
# stretches of a random order of the marks. A test keeps its plan, so it is
# drawn again in the same way.

# One thread's running sums may take so many bytes.
orders_limit <- 2^29

# NULL if the test must take the general path.
plan_orders <- function(test, threads) {
  setup <- test$setup
  if (!is.null(test$permutations$given) || !has_plain_classes(setup) ||
        !all(unlist(over_samples(setup, keeps_its_digits)))) {
    return(NULL)
  }
  most <- about_pairs(
    setup, "most_neighbours", thread_count(threads), "Finding pairs"
  )
  orders <- list(
    most = as.integer(max(unlist(most))), starts = max(64L, setup$neighbours)
  )
  orders$bytes <- orders_bytes(orders, test)
  if (orders$bytes <= orders_limit) list(orders = orders)
}

# Running sums have about 16 digits in all, and the square of a mark that lies
# far from the rest would take most of them.
keeps_its_digits <- function(setup) {
  all(vapply(unique(setup$components$b), function(column) {
    b <- setup$coordinates[, column]
    middle <- length(b) %/% 2 + 1
    gaps <- abs(b - sort(b, partial = middle)[middle])
    max(gaps) == 0 || max(gaps) <= 1e4 * stats::median(gaps[gaps > 0])
  }, TRUE))
}

# Each stratum's order is as long as any point may need it.
orders_bytes <- function(orders, test) {
  setup <- test$setup
  groups <- test$permutations$groups
  sizes <- pmin(tabulate(groups), orders$most) + 2
  sample <- sample_index(setup$study)[match(seq_along(sizes), groups)]
  # Few strata can all be at their longest at once.
  rows <- orders$starts + min(max(rowsum(sizes, sample)), 8 * max(sizes))
  summands <- length(unique(setup$components$b)) *
    if (setup$stat == "variogram") 2 else 1
  nsim <- test$options$nsim
  # The later stages of "auto" come in smaller batches.
  columns <- if (is.numeric(nsim)) max(nsim) + 1 else 800
  rows * columns * (12 + 8 * summands)
}
