stationary_test <- function(f) {
  suppressWarnings(quick_test(odd_curves(f), 19, null = "stationary"))
}

test_that("the model's curves lie over the observed variograms", {
  for (test in lapply(c(lima_gamma, mark_gamma), stationary_test)) {
    parts <- odd_names[c(1, 4)]
    plot <- plot(test, "model", parts = parts)
    variograms <- lapply(model_variograms(test), function(table) {
      table[table$component %in% parts, ]
    })
    layers <- c(drawn(plot, "GeomPoint"), drawn(plot, "GeomLine"))
    for (i in 1:2) {
      expect_equal(
        layers[[i]][c("component", "x", "y")],
        variograms[[c("observed", "fitted")[i]]][
          c("component", "distance", "value")
        ],
        ignore_attr = TRUE
      )
    }
    range <- format(signif(summary(test)$model$range[1], 3))
    expect_page(plot, paste("range", range), "Distance (km)", parts)
    expect_page(plot + ggplot2::labs(x = "Lag", size = "Count"), "Lag", "Count")
  }
})

test_that("an envelope names the null in use", {
  text <- page_text(plot(stationary_test(mark_gamma)))
  expect_match(text, "stationary null", all = FALSE)
  expect_false("Random labelling" %in% text)
})

test_that("each sample has its own model", {
  X <- odd_pattern()[-2]
  study <- list(u = X, v = X[1:45])
  for (f in c(lima_gamma, mark_gamma)) {
    curves <- f(study, odd_clr, parts = "x", r = 1:3 / 10, bw = 0.05)
    test <- suppressWarnings(quick_test(curves, 19, null = "stationary"))
    plot <- plot(test, "model", sample = "v")
    expect_equal(
      drawn(plot, "GeomPoint")[[1]]$y,
      test$null$fits[[2]]$variograms$observed$value
    )
    expect_page(plot, "sample v")
    refuses(plot(test, "model"), "must name one")
  }
})

test_that("a test of random labelling has no model to draw", {
  refuses(plot(quick_test(odd_curves(mark_gamma)), "model"), "no fitted")
})
