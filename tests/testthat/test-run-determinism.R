# Threads, SIMD and forking change no result.

p_values <- function(curves, ...) {
  as.data.frame(envelope_test(curves, 99, seed = 1, ...))$p
}

tied_grid <- function(side) {
  at <- expand.grid(x = seq_len(side) / 10, y = seq_len(side) / 10)
  marks <- withr::with_seed(1, sample(c(0.1, 0.3, 0.7), nrow(at), TRUE))
  spatstat.geom::ppp(at$x, at$y, marks = marks)
}

test_that("1 and 2 threads give identical curves and tests", {
  X <- random_pattern(150)
  for (estimator in list(lima, mark_cor, mark_K, mark_nn)) {
    for (stat in c("variogram", "schlather")) {
      run <- function(threads) {
        curves <- estimator(X, stat, "clr", whole = TRUE, threads = threads)
        list(curves, envelope_test(curves, 39, seed = 1, threads = threads))
      }
      expect_identical(run(1), run(2))
    }
  }
})

test_that("the scalar and the SIMD path give the same p-values", {
  for (X in list(random_pattern(60, 1), tied_grid(9))) {
    for (stat in c("product", "variogram", "schlather")) {
      run <- function(simd) {
        withr::local_options(limacomp.simd = simd)
        local <- lima(X, stat)
        c(
          p_values(local), p_values(local, null = "total"),
          p_values(mark_cor(X, stat))
        )
      }
      expect_identical(run(FALSE), run(TRUE))
    }
  }
})

test_that("on a grid with three marks, the order of a sum decides nothing", {
  X <- tied_grid(5)
  d <- spatstat.geom::pairdist(X)
  r <- c(0.1, 0.15, 0.2)
  permutations <- withr::with_seed(1, replicate(39, sample(25)))
  simulated <- apply(cbind(1:25, permutations), 2, function(permutation) {
    dense_curves(d, X$marks[permutation], r = r, bw = 0.011, local = TRUE)
  })
  expected <- vapply(1:25, function(i) {
    dense_erl(simulated[3 * i - 2:0, ])$p
  }, 1)
  for (simd in c(TRUE, FALSE)) {
    withr::local_options(limacomp.simd = simd)
    test <- envelope_test(
      lima_tau(X, r = r, bw = 0.011), null = "total",
      permutations = permutations
    )
    expect_identical(as.data.frame(test)$p, expected)
  }
})

test_that("a call inside mclapply returns, after the parent used threads", {
  skip_on_os("windows")
  X <- random_pattern(40)
  run <- function(...) p_values(lima_gamma(X, "clr", whole = TRUE))
  expected <- run()
  expect_identical(
    parallel::mclapply(1:2, run, mc.cores = 2), list(expected, expected)
  )
})
