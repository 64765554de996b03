layer_of <- function(plot, geom) {
  is_wanted <- function(layer) inherits(layer$geom, geom)
  Find(is_wanted, plot$layers, right = TRUE)$data
}

factors <- mark_factors(jura_soil, "clr", seed = 1)
domains <- mark_domains(factors)

test_that("the map has each point's domain, and says what marks it", {
  plot <- plot(domains)
  points <- layer_of(plot, "GeomPoint")
  table <- as.data.frame(domains)
  expect_equal(points$shade, as.character(table$domain[points$point]))
  scale <- ggplot2::ggplot_build(plot)$plot$scales$get_scales("colour")
  leading <- sub("[ ,].*", "", summary(domains)$domains$marked_by)
  expect_true(all(startsWith(
    scale$get_labels(), paste0(levels(table$domain), ": ", leading)
  )))
  expect_null(layer_of(plot(domains, borders = FALSE), "GeomPath"))
})

test_that("borders lie between the domains, in the right sample", {
  at <- expand.grid(x = 1:20, y = 1:20)
  cut_at <- function(x) {
    spatstat.geom::ppp(at$x, at$y, c(0, 21), c(0, 21), marks = factor(at$x > x))
  }
  images <- lapply(c(a = 5, b = 8, c = 14), cut_at)
  found <- mark_domains(images, k = 2, seed = 1)
  borders <- layer_of(plot(found, sample = c("c", "a")), "GeomPath")
  expected <- c(a = 5.5, c = 14.5)[as.character(borders$sample)]
  expect_lt(max(abs(borders$x - expected)), 0.1)
  expect_setequal(borders$sample, c("a", "c"))
})

test_that("factors' maps and heat maps hold the result's numbers", {
  points <- layer_of(plot(factors, factors = 2), "GeomPoint")
  expect_equal(points$value, as.data.frame(factors)$factor2[points$point])
  expect_match(plot(factors, factors = 1)$labels$subtitle, "Ni, Co high")
  cells <- plot(factors, "loadings")$data
  at <- cbind(as.character(cells$component), as.character(cells$column))
  expect_equal(cells$value, summary(factors)$loadings[at])
  cells <- plot(domains, "profiles", parts = c("Ni", "Cd"))$data
  roots <- sqrt(closure(marks_of(jura_soil)))[, "Ni"]
  z <- (roots - mean(roots)) / sqrt(mean((roots - mean(roots))^2))
  expect_equal(
    cells$value[cells$component == "Ni"],
    as.vector(tapply(z, as.data.frame(domains)$domain, mean))
  )
  expect_equal(plot(domains, "k")$data$k, 2:14)
})

test_that("a plot that has nothing to show says why", {
  expect_error(plot(mark_domains(factors, k = 2), "k"), "no choice")
  expect_error(plot(domains, "k", parts = "Ni"), "parts")
  flat <- suppressMessages(mark_factors(marked(jura_soil, rep(1, 359))))
  expect_error(plot(flat), "the marks do not vary")
  one <- suppressMessages(mark_domains(flat))
  expect_match(plot(one)$labels$subtitle, "One domain, since")
  expect_equal(plot(one, "profiles")$data$value, 0)
})
