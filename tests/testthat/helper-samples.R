# Small studies, and their curves from the dense formulas.

# Samples of different sizes, windows and means, with the parts a, b and c.
small_study <- function(sizes = c(one = 25, two = 40, three = 18)) {
  Map(function(n, side) {
    X <- scatter_in(n, spatstat.geom::square(side))
    marked(X, positive_columns(n) * side^2)
  }, sizes, 1 + seq_along(sizes) / 5)
}

# The sum of the weights at each distance.
dense_totals <- function(X, r, bw = NULL, kernel = "gaussian", lambda = 1,
                         edge = 1) {
  d <- spatstat_distances(X)
  lambda <- rep_len(lambda, nrow(d))
  vapply(r, function(r) {
    w <- dense_kernels[[kernel]](d - r, bw) * edge / outer(lambda, lambda)
    sum(w[row(d) != col(d)])
  }, 0)
}

# Both are lists with a vector for each sample.
dense_pooled <- function(curves, totals) {
  curves <- do.call(cbind, curves)
  totals <- do.call(cbind, totals) * !is.na(curves)
  pooled <- rowSums(curves * totals, na.rm = TRUE) / rowSums(totals)
  replace(pooled, is.nan(pooled), NA)
}

# Permutations of all samples' points, each within its sample.
study_permutations <- function(study, count) {
  sizes <- vapply(study, spatstat.geom::npoints, 0L)
  replicate(count, unlist(Map(
    function(n, before) before + sample(n), sizes, cumsum(sizes) - sizes
  ), use.names = FALSE))
}

# Subjects with `each` samples. In group "c" the mark `a` follows x.
grouped_study <- function(sizes = c(a = 6, b = 5, c = 7), each = 2,
                          effect = 1) {
  group <- rep(rep(names(sizes), sizes), each = each)
  X <- lapply(group, function(group) {
    X <- scatter_in(sample(20:40, 1))
    marks <- positive_columns(X$n, c("a", "b"))
    marks$a <- marks$a + 4 * effect * (group == "c") * X$x
    marked(X, marks)
  })
  list(X = X, group = group, subject = rep(seq_len(sum(sizes)), each = each))
}

grouped_curves <- function(study, ...) {
  mark_gamma(
    study$X, "identity", normalise = TRUE, r = 1:6 / 12, bw = 0.06, ...
  )
}

# The comparison that fixtures/graph-fanova.csv holds GET's figures for.
fanova_case <- function(type) {
  study <- withr::with_seed(1, grouped_study())
  compare_groups(
    grouped_curves(study), study$group, study$subject, 499, type = type,
    seed = 5
  )
}

# GET's `graph.fanova()` of each component, made to draw our permutations.
get_fanova <- function(comparison) {
  curves <- as.array(comparison)
  groups <- comparison$subjects$group
  nsim <- comparison$options$nsim
  orders <- seeded_permutations(comparison$seed, rep(1, length(groups)), nsim)
  do.call(rbind, lapply(colnames(curves), function(component) {
    drawn <- 0
    fanova <- GET::graph.fanova
    environment(fanova) <- list2env(list(sample = function(x, ...) {
      drawn <<- drawn + 1
      x[orders[, drawn]]
    }), parent = asNamespace("GET"))
    set <- GET::create_curve_set(
      list(r = comparison$setup$r, obs = curves[, component, ])
    )
    found <- fanova(nsim, set, groups, type = comparison$options$type)
    band <- function(name) unlist(lapply(found, `[[`, name), use.names = FALSE)
    data.frame(
      type = comparison$options$type, component, p = attr(found, "p"),
      obs = band("obs"), lo = band("lo"), hi = band("hi")
    )
  }))
}
