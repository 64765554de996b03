# Properties that hold for any pattern, each tried on several drawn from seeds.

r <- c(0.1, 0.2, 0.3)

for_random_patterns <- function(check, seeds = 1:3) {
  for (seed in seeds) {
    withr::local_seed(seed)
    check(random_pattern(sample(15:40, 1), sample(3:6, 1), seed))
  }
}

values_of <- function(estimator, X, ...) {
  as.array(despite_normaliser(estimator(X, ..., r = r, bw = 0.06)))
}

# The sum over the components, which are the last dimension.
summed <- function(values) rowSums(values, dims = length(dim(values)) - 1)

random_partition <- function(parts, all = length(parts)) {
  if (length(parts) < 2) {
    return(NULL)
  }
  up <- sample(parts, sample(length(parts) - 1, 1))
  down <- setdiff(parts, up)
  rbind(
    (seq_len(all) %in% up) - (seq_len(all) %in% down),
    random_partition(up, all), random_partition(down, all)
  )
}

test_that("whole curves agree across clr, lr and any ilr basis", {
  for_random_patterns(function(X) {
    parts <- ncol(X$marks)
    partition <- composition("ilr", basis = random_partition(seq_len(parts)))
    helmert <- composition("ilr", basis = "helmert")
    bases <- list("clr", "ilr", helmert, partition)
    for (estimator in list(lima, mark_cor)) {
      stat <- sample(whole_statistics, 1)
      values <- function(...) values_of(estimator, X, stat, ...)
      whole <- values("clr", whole = TRUE)
      expect_close(values("lr", whole = TRUE), whole)
      expect_close(values(partition, whole = TRUE), whole)
      expect_close(summed(values("lr")) / parts, whole)
      for (basis in bases) expect_close(summed(values(basis)), whole)
    }
  })
})

test_that("whole curves of the alpha methods sum their coordinates' curves", {
  X <- random_pattern(20, 4)
  for (method in c("alpha", "centred_alpha", "isometric_alpha", "identity")) {
    expect_close(
      values_of(lima_tau, X, method, whole = TRUE),
      summed(values_of(lima_tau, X, method))
    )
  }
})

test_that("scaling a row changes nothing", {
  methods <- c(
    "clr", "ilr", "alr", "lr", "alpha", "centred_alpha", "isometric_alpha"
  )
  for_random_patterns(function(X) {
    scaled <- with_marks(X, X$marks * 10^runif(X$n, -6, 6))
    for (method in methods) {
      expected <- mark_coordinates(X, method)
      expect_close(mark_coordinates(scaled, method), expected)
    }
    X$marks$a[2] <- scaled$marks$a[2] <- 0
    replaced <- composition(zeros = "multiplicative")
    expect_close(
      values_of(lima_gamma, scaled, replaced),
      values_of(lima_gamma, X, replaced)
    )
  })
})

test_that("reordering the parts changes no clr or whole curve", {
  for_random_patterns(function(X) {
    names <- names(X$marks)
    mixed <- with_marks(X, X$marks[c(sample(names[-1]), names[1])])
    expect_close(
      values_of(lima_iota, mixed, "clr")[, , names],
      values_of(lima_iota, X, "clr")
    )
    for (method in c("ilr", "alpha")) {
      expect_close(
        values_of(mark_gamma, mixed, method, whole = TRUE),
        values_of(mark_gamma, X, method, whole = TRUE)
      )
    }
  })
})

test_that("reordering the points only reorders the curves", {
  for_random_patterns(function(X) {
    order <- sample(X$n)
    expect_close(
      values_of(lima, X[order], "schlather", "clr"),
      values_of(lima, X, "schlather", "clr")[, order, ]
    )
  })
})

test_that("the alpha methods tend to their log-ratios, in step with alpha", {
  limits <- c(alpha = "ilr", centred_alpha = "clr", isometric_alpha = "ilr")
  for_random_patterns(function(X) {
    # The first term of the error is about alpha * log(share)^2 / 2.
    bound <- max(log(X$marks / rowSums(X$marks))^2)
    for (method in names(limits)) {
      limit <- mark_coordinates(X, limits[[method]])
      for (alpha in c(1e-3, 1e-11)) {
        values <- mark_coordinates(X, composition(method, alpha = alpha))
        expect_lt(max(abs(values - limit)), alpha * bound)
      }
    }
  })
})

test_that("the weighted mean of the local curves is the global curve", {
  for_random_patterns(function(X) {
    d <- spatstat.geom::pairdist(X) + diag(99, X$n)
    weights <- t(vapply(r, function(r) {
      rowSums(dense_kernels$gaussian(d - r, 0.06))
    }, numeric(X$n)))
    for (stat in c("product", "variogram")) {
      local <- values_of(lima, X, stat, "clr", parts = "a:c")[, , 1]
      expect_close(
        rowSums(local * weights, na.rm = TRUE) / rowSums(weights),
        values_of(mark_cor, X, stat, "clr", parts = "a:c")
      )
    }
  })
})

test_that("the unit of length and the origin change nothing", {
  X <- random_pattern(40)
  results <- function(X, unit) {
    local <- lima_gamma(X, "clr", whole = TRUE)
    list(
      settings = unlist(summary(local)[c("r", "bw")]) / unit,
      local = as.array(local),
      global = as.array(mark_gamma(X, "clr", correction = "translate")),
      k = as.array(mark_K(X, "variogram", "clr")) / unit^2,
      nn = as.array(mark_nn(X, "variogram", "clr", k = 1:3)),
      p = as.data.frame(envelope_test(local, 39, seed = 1))$p
    )
  }
  expected <- results(X, 1)
  for (move in list(c(1e-3, 0), c(1000, 0), c(1000, 4e6))) {
    moved <- spatstat.geom::affine(X, diag(move[1], 2), rep(move[2], 2))
    actual <- results(moved, move[1])
    for (name in names(expected)) {
      expect_close(actual[[name]], expected[[name]], info = name)
    }
  }
})

test_that("a huge mean does not swamp a small spread in the variogram", {
  X <- random_pattern(30, 1)
  # Multiples of 1/1024 stay exact when 2^40 is added.
  small <- round(X$marks * 1024) / 1024
  for (case in meaningful_cases("variogram")) {
    table <- function(marks) {
      as.data.frame(case_curves(case, with_marks(X, marks), r = r, bw = 0.06))
    }
    expect_equal(table(small + 2^40), table(small), tolerance = 1e-9)
  }
})

test_that("a huge mark leaves the local curves alone where it has no weight", {
  withr::local_seed(1)
  marks <- c(1e9, rnorm(59))
  X <- spatstat.geom::ppp(runif(60), runif(60), marks = marks)
  r <- 1:8 / 10
  exact <- dense_curves(
    spatstat.geom::pairdist(X), marks, stat = "variogram", r = r, bw = 0.05,
    kernel = "epanechnikov", local = TRUE
  )
  curves <- lima_gamma(X, r = r, bw = 0.05, kernel = "epanechnikov")
  ratios <- as.data.frame(curves)$value / as.vector(exact)
  expect_identical(is.na(ratios), is.na(as.vector(exact)))
  expect_lt(max(abs(ratios - 1), na.rm = TRUE), 1e-9)
})
