# Seven types. With the dose, "a" gathers in the west.
doses <- data.frame(
  image = 1:14, dose = 1:14, arm = rep(c("low", "high"), each = 7)
)
patterns <- withr::with_seed(1, lapply(doses$dose, function(dose) {
  X <- scatter_in(210)
  order <- order(X$x * dose^2 / 40 + stats::runif(210))
  marked(X[order], factor(c(rep("a", 30), sample(rep(letters[2:7], 30)))))
}))
curves <- mark_kappa(patterns, cross = TRUE, breaks = 0:2 / 8)
compare <- function(term, x = curves, ...) {
  compare_groups(x, term, nsim = 999, data = doses, seed = 1, ...)
}
slope <- compare(~dose)

# The type names and the direction of each triangle in a matrix.
marked_cells <- function(plot) {
  marks <- rev(drawn(plot, "GeomPoint"))[[1]]
  paste(letters[8 - marks$y], letters[marks$x], marks$shape == 24)
}

test_that("the matrix of pairs marks the significant cells, and which way", {
  test <- envelope_test(curves, 99, seed = 1, combine = FALSE)
  for (result in list(slope, test)) {
    plot <- plot(result, "pairs")
    found <- as.data.frame(result)
    pairs <- sub("^(.)$", "\\1:\\1", found$component[found$significant])
    cells <- marked_cells(plot)
    expect_setequal(substr(cells, 1, 3), sub(":", " ", pairs))
    expect_true(all(c("a a TRUE", "a b FALSE", "b a FALSE") %in% cells))
    tiles <- drawn(plot, "GeomTile")[[1]]
    expect_identical(warmth(tiles$fill[1:2]) > 0, c(TRUE, FALSE))
  }
  combined <- plot(quick_test(curves, 39, combine = TRUE), "pairs")
  expect_true("a a TRUE" %in% marked_cells(combined))
  expect_page(plot(compare("arm"), "pairs"), "higher in high")
  some <- plot(slope, "pairs", parts = c("a", "a:b"))
  expect_identical(nrow(drawn(some, "GeomTile")[[1]]), 2L)
  own <- mark_kappa(patterns, parts = "a", breaks = 0:2 / 8)
  refuses(plot(compare(~dose, own), "pairs"), "cross = TRUE")
})

test_that("limited panels show the strongest components", {
  last <- lapply(patterns, function(X) {
    marked(X, factor(X$marks, letters[7:1]))
  })
  curves <- mark_kappa(last, cross = TRUE, breaks = 0:2 / 8)
  for (result in list(compare(~dose, curves), quick_test(curves, 19))) {
    panels <- ggplot2::ggplot_build(plot(result))$layout$layout$component
    expect_true("a" %in% panels)
  }
})

test_that("a slope is drawn in the curve's unit, and says which way it goes", {
  plot <- plot(slope, "a")
  expect_page(plot, "Above 0: rises with dose", "Above envelope")
  y <- t(as.array(slope)[, "a", ])
  fit <- lm(y ~ dose, doses)
  expect_close(drawn(plot, "GeomPath")[[2]]$y, unname(coef(fit)[2, ]))
  lines <- drawn(plot(slope, "curves", parts = "a"), "GeomPath")
  expect_close(lines[[2]]$y, as.vector(t(fitted(fit)[c(1, 14), ])))
  expect_page(plot(compare(~ cut(dose, 3)), "a"), "(9.67,14] against")
})
