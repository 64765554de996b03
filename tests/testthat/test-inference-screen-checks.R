spots <- spatstat.geom::ppp(rep(1:12, 12), rep(1:12, each = 12), 0:1 * 13,
                            0:1 * 13)

even_counts <- function(depth = rep(1, 144)) {
  counts <- withr::with_seed(1, matrix(rpois(144 * 120, 8 * depth), 144))
  `colnames<-`(counts, paste0("g", 1:120))
}

quick_screen <- function(...) {
  mark_screen(..., nsim = 19, seed = 1, threads = 1)
}

test_that("a code among the features is named, but not one gene's true 99", {
  counts <- even_counts()
  counts[7, 3] <- 99
  expect_silent(quick_screen(spots, counts))
  for (code in c(-9999, -999, 9999, 1e30)) {
    counts[c(5, 50), "g9"] <- code
    expect_warning(
      suppressMessages(quick_screen(spots, counts)),
      "\"g9\" has .* in rows\\s+5,\\s+50",
      class = "limacomp_warning_missing_code"
    )
  }
})

test_that("features too small to multiply are refused", {
  expect_refusal(quick_screen(spots, even_counts() * 1e-300), "Rescale")
})

test_that("spots with almost no counts are named", {
  shares <- function(counts) {
    quick_screen(spots, counts, transform = "root_share")
  }
  shallow <- even_counts(replace(rep(1, 144), 100:101, 0.004))
  expect_says(shares(shallow), "limacomp_warning_total", "rows 100, 101")
  expect_silent(shares(even_counts(seq(0.2, 2, length.out = 144))))
  curves <- mark_gamma(
    with_marks(spots, as.data.frame(shallow)), "centred_alpha", whole = TRUE,
    breaks = 0:2
  )
  expect_says(
    envelope_test(curves, 19, strata = similar_totals()),
    "limacomp_warning_total", "rows 100, 101"
  )
})

test_that("a feature that no permutation changes does not count", {
  east <- spots$x > 6
  features <- cbind(side = 3 * east, both = 1 + east, even_counts()[, 1:4])
  table <- as.data.frame(quick_screen(spots, features, strata = east))
  expect_identical(table$p_adjusted, c(1, 1, p.adjust(table$p[3:6], "BH")))
})
