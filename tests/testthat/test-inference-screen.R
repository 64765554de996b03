tissue <- small_tissue()
X <- tissue$X
counts <- tissue$counts
breaks <- c(0, 100, 210, 320)

one_curve <- function(X, values, stat = "variogram", at = breaks) {
  mark_cor(spatstat.geom::setmarks(X, unname(values)), stat, breaks = at)
}

test_that("each feature's curve is that of mark_cor(), and of the formula", {
  apart <- spatstat.geom::pairdist(X)
  near <- apart > 0 & apart <= 100
  for (stat in c("variogram", "moran")) {
    screen <- quiet_screen(X, counts, stat = stat, breaks = breaks)
    curves <- apply(counts, 1, function(a) one_curve(X, a, stat)$est)
    expect_equal(as.array(screen), curves, ignore_attr = TRUE,
                 tolerance = 1e-12)
    effect <- apply(counts, 1, function(a) {
      1 - mean(outer(a, a, "-")[near]^2) / 2 / var(a)
    })
    expect_equal(screen$results$effect, unname(effect), tolerance = 1e-12)
  }
})

test_that("each feature's test is that of envelope_test()", {
  values <- rbind(counts, shifted = 1e7 + counts["thin", ] / 3,
                  signed = counts["clump", ] / 7 - (counts["clump", ] > 0) / 2)
  for (stat in c("variogram", "moran")) {
    for (nsim in list(199, c(39, 299), "auto")) {
      # Unadjusted, "auto" stops at the same stage for one test as for many.
      shared <- list(
        nsim = nsim, seed = 3, adjust = "none", alpha = 0.01,
        strata = if (stat == "moran") tissue$spots$layer
      )
      screen <- do.call(
        quiet_screen, c(list(X, values, stat = stat, breaks = breaks), shared)
      )
      for (j in seq_len(nrow(values))) {
        curve <- one_curve(X, values[j, ], stat)
        test <- do.call(envelope_test, c(list(curve), shared))
        columns <- c("p", "significant", "z", "r_peak", "nsim", "bound")
        expect_equal(screen$results[j, columns], test$results[columns],
                     ignore_attr = TRUE)
        expect_equal(cbind(screen$lo[, j], screen$hi[, j]),
                     cbind(c(test$lo), c(test$hi)))
      }
    }
  }
})

test_that("an island of huge, nearly equal values loses no precision", {
  far <- spatstat.geom::ppp(
    c(X$x, 5000 + 1:6 * 90), c(X$y, rep(100, 6)), c(0, 6000), c(0, 1300)
  )
  island <- far$x > 4000
  values <- replace(numeric(far$n), island, 1e8 + c(1, 1, 2, 2, 4, 1) / 8)
  screen <- quiet_screen(far, cbind(values), breaks = breaks, strata = island)
  curve <- one_curve(far, values)
  expect_equal(c(as.array(screen)), curve$est, tolerance = 1e-12)
  test <- envelope_test(curve, 99, strata = island, seed = 1)
  expect_identical(screen$results$p, test$results$p)
})

test_that("a network's distances are along it", {
  withr::local_seed(1)
  on_streets <- scatter_on(60)
  values <- cbind(a = rnorm(60), b = replace(numeric(60), 1:2, 1:2))
  screen <- quiet_screen(on_streets, values)
  curves <- apply(values, 2, function(a) {
    stats::na.omit(one_curve(on_streets, a, at = summary(screen)$breaks)$est)
  })
  expect_equal(as.array(screen), curves, ignore_attr = TRUE)
})

test_that("p is adjusted across the features that have a test", {
  table <- screen_table(X, rbind(counts, none = 0, same = 0.1), nsim = "auto")
  expect_named(table, c(
    "feature", "effect", "z", "r_peak", "p", "p_adjusted", "significant",
    "nsim", "bound"
  ))
  expect_identical(table$feature, c(rownames(counts), "none", "same"))
  expect_identical(table$p_adjusted, c(p.adjust(table$p[1:7], "BH"), NA, NA))
  expect_true(table$significant[1] && table$z[1] < 0)
  expect_identical(table$significant[8:9], c(FALSE, FALSE))
  nothing <- quiet_screen(X, 0 * counts)
  expect_true(all(is.na(nothing$results$p)) && all(as.array(nothing) == 0))
  expect_match(printed(nothing), "No test: 7 constant")
})

test_that("the default classes end at the 100th neighbour or at rmax", {
  withr::local_seed(1)
  many <- scatter_in(1500)
  found <- summary(quiet_screen(many, cbind(rnorm(1500)), nsim = 19))
  end <- median(spatstat.geom::nndist(many, k = 100))
  expect_equal(found$breaks, seq(0, end, length.out = 6))
  pairs <- table(cut(dist(cbind(many$x, many$y)), found$breaks))
  expect_equal(found$pairs, as.vector(pairs))

  found <- summary(quiet_screen(X, counts))
  rmax <- diff(X$window$xrange) / 4
  expect_equal(found$breaks, seq(0, rmax, length.out = 6))
  # No two spots are as near as the first class ends.
  expect_equal(found$r, rmax * c(3, 5, 7, 9) / 10)
})

test_that("root shares are permuted within similar totals", {
  totals <- colSums(counts)
  strata <- ceiling(rank(totals) * (144 %/% 20) / 144)
  expect_equal(
    screen_table(X, counts, transform = "root_share"),
    screen_table(X, sqrt(t(counts) / totals), strata = strata)
  )
  expect_identical(
    screen_table(X, counts, strata = similar_totals()),
    screen_table(X, counts, strata = strata)
  )
  heard <- listen(
    mark_screen(X, counts, transform = "root_share", strata = "layer")
  )
  expect_match(heard$message, "not within similar totals")
  counts[, 5] <- 0
  expect_warning(
    table <- screen_table(X, counts, transform = "root_share"), "total of zero"
  )
  expect_equal(
    table, screen_table(X[-5], counts[, -5], transform = "root_share")
  )
  expect_warning(
    screen_table(X[-5], counts[, -5] / 7, transform = "root_share"), "not whole"
  )
})

test_that("root shares of a few features warn of their false pattern", {
  withr::local_seed(1)
  genes <- rbind(
    wave = rpois(144, 30 * exp(sin(X$x / 150))), flat = rpois(144, 20),
    matrix(rpois(144 * 200, 20), 200)
  )
  screen <- function(genes) {
    listen(mark_screen(X, genes, transform = "root_share", seed = 1))
  }
  flat_is_found <- function(heard) as.data.frame(heard$value)$significant[2]
  few <- screen(genes[1:2, ])
  expect_match(few$warning, "% of that is wave.*false one.*all the genes")
  expect_true(flat_is_found(few))
  all <- screen(genes)
  expect_length(all$warning, 0)
  expect_false(flat_is_found(all))
  expect_match(screen(genes * c(1000, rep(1, 201)))$warning, "is wave")
})

test_that("raw counts with uneven totals are pointed out", {
  withr::local_seed(1)
  even <- matrix(rpois(144 * 20, 2), 144)
  uneven <- matrix(rpois(144 * 20, X$x / 200), 144)
  expect_silent(mark_screen(X, even))
  expect_message(screen <- mark_screen(X, uneven), "root_share")
  expect_match(printed(screen), "root_share")
  expect_silent(mark_screen(X, uneven, transform = "root_share"))
})

test_that("threads, the other features and the scale change nothing", {
  # So small a level takes "auto" into stages that come in batches.
  run <- function(values, ...) {
    quiet_screen(X, values, nsim = "auto", adjust = "none", alpha = 0.002, ...)
  }
  screen <- run(counts, threads = 1)
  expect_identical(max(screen$results$nsim), 12799L)
  expect_identical(run(counts, threads = 2), screen)
  expect_identical(
    as.list(run(counts[c(4, 1), ])$results), as.list(screen$results[c(4, 1), ])
  )
  expect_warning(tiny <- run(counts * 2^-600), "round\\s+to\\s+0")
  expect_identical(tiny$results, screen$results)
  withr::local_options(limacomp.simd = FALSE)
  expect_equal(run(counts), screen)
})

test_that("a screen keeps its seed", {
  screen <- quiet_screen(X, counts, seed = NULL)
  expect_identical(quiet_screen(X, counts, seed = summary(screen)$seed), screen)
})

test_that("bad arguments are refused with the way out", {
  refuses(mark_screen(list(a = X, b = X), counts), "X\\[\\[1\\]\\]")
  refuses(mark_screen(X, counts, stat = "product"), "variogram")
  refuses(mark_screen(X, counts, transform = "clr"), "root_share")
  refuses(mark_screen(X, counts, nsims = 9), "nsim")
  refuses(mark_screen(X, counts, breaks = c(0, 1)), "reach the points")
  refuses(mark_screen(X, -counts, transform = "root_share"), "negative")
  refuses(quiet_screen(X, -counts, strata = similar_totals()), "yourself")
  refuses(mark_screen(X, log(counts)), "log1p")
  refuses(mark_screen(X, counts[1, , drop = FALSE], transform = "root_share"),
          "only one")
  withr::local_options(limacomp.memory = 0.01)
  refuses(quiet_screen(X, counts, nsim = 1e7), "Lower `nsim`")
})
