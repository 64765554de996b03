# Patterns to plot, and ways to read a plot.

odd_names <- c("x", "50% %s", "a:b", "caf\u00e9 {noir}", "point")
odd_clr <- composition(columns = odd_names)

# The first part rises towards the east. Row 2 has no mark, and row 61 no
# neighbour.
odd_pattern <- function() {
  withr::local_seed(1)
  x <- c(runif(60), 3)
  y <- c(runif(60), 1)
  parts <- exp(rnorm(61 * 5, sd = 0.3) + outer(x, c(3, 0, 0, -1, 0)))
  parts[2, 1] <- NA
  X <- spatstat.geom::ppp(x, y, c(0, 3), c(0, 1), unitname = "km")
  X$marks <- stats::setNames(as.data.frame(parts), odd_names)
  X$markformat <- "dataframe"
  X
}

quietly <- function(code) {
  suppressWarnings(code, classes = "limacomp_warning_missing")
}

odd_curves <- function(f = lima_gamma, ...) {
  r <- seq(0, 0.5, by = 0.05)
  quietly(f(odd_pattern(), odd_clr, r = r, bw = 0.05, threads = 1, ...))
}

quick_test <- function(curves, nsim = 99, ...) {
  envelope_test(curves, nsim, adjust = "none", seed = 1, threads = 1, ...)
}

# Two streets that cross, and a loop.
street_pattern <- function() {
  withr::local_seed(2)
  corners <- spatstat.geom::ppp(
    c(0, 4, 4, 0, 8, 4), c(0, 0, 3, 3, 0, 6), c(-1, 9), c(-1, 7)
  )
  edges <- cbind(c(1, 2, 3, 4, 2, 3), c(2, 3, 4, 1, 5, 6))
  streets <- spatstat.linnet::linnet(corners, edges = edges)
  X <- spatstat.linnet::runiflpp(50, streets)
  spatstat.geom::marks(X) <- spatstat.geom::coords(X)$x + rnorm(50, sd = 0.2)
  X
}

# What the layers of one geom draw, each with its panel's `component`.
drawn <- function(plot, geom) {
  built <- ggplot2::ggplot_build(plot)
  wanted <- vapply(plot$layers, function(x) class(x$geom)[1] == geom, TRUE)
  layout <- built$layout$layout
  lapply(Filter(nrow, unname(built$data[wanted])), function(data) {
    data$component <- as.character(layout$component)[as.integer(data$PANEL)]
    data
  })
}

# Every label on the page, from really drawing it.
page_text <- function(plot) {
  withr::local_pdf(NULL)
  labels <- function(grob) {
    own <- if (is.character(grob$label)) grob$label
    c(own, unlist(lapply(c(grob$grobs, grob$children), labels)))
  }
  page <- testthat::expect_silent(ggplot2::ggplotGrob(plot))
  testthat::expect_silent(grid::grid.draw(page))
  unname(labels(page))
}

expect_page <- function(plot, ...) {
  text <- gsub("\\s+", " ", paste(page_text(plot), collapse = " "))
  for (words in c(...)) testthat::expect_match(text, words, fixed = TRUE)
}

direction_of <- function(colour) {
  names(direction_colours)[match(colour, direction_colours)]
}

# The `n` by `n` nodes of a lattice with complex `steps`, marked by a ramp.
lattice_pattern <- function(n = 12, steps = c(1, 1i)) {
  withr::local_seed(1)
  at <- as.vector(outer(1:n * steps[1], 1:n * steps[2], "+"))
  spatstat.geom::ppp(
    Re(at), Im(at), range(Re(at)) + c(-1, 1), range(Im(at)) + c(-1, 1),
    marks = Re(at) + rnorm(n^2)
  )
}

# Twelve parts. Each of the last three is high in its own third of the window.
banded_pattern <- function() {
  X <- lattice_pattern(15)
  withr::local_seed(1)
  parts <- matrix(rnorm(225 * 12), 225, dimnames = list(NULL, LETTERS[1:12]))
  band <- cbind(1:225, 9 + ceiling(X$x / 5))
  parts[band] <- parts[band] + 8
  spatstat.geom::setmarks(X, as.data.frame(parts))
}

# The row of `X` at each of the `points`.
rows_at <- function(points, X) {
  position <- function(at) paste(round(at$x, 6), round(at$y, 6))
  match(position(points), position(X))
}

# A map's symbols, with the colour that their scale gave them before any tint.
drawn_symbols <- function(plot) {
  at <- Position(function(layer) "symbol" %in% names(layer$data), plot$layers,
                 right = TRUE)
  built <- ggplot2::ggplot_build(plot)
  symbols <- built$data[[at]]
  given <- plot$layers[[at]]$data
  symbols$component <- levels(given$component)[as.integer(symbols$PANEL)]
  given <- given[match(
    paste(symbols$x, symbols$y, symbols$component),
    paste(given$x, given$y, given$component)
  ), ]
  symbols$colour <- built$plot$scales$get_scales("colour")$map(given$shade)
  symbols
}

# A row for each filled cell of a map, at its centre.
drawn_cells <- function(plot) {
  corners <- drawn(plot, "GeomPolygon")[[2]]
  corners$x <- stats::ave(corners$x, corners$group)
  corners$y <- stats::ave(corners$y, corners$group)
  corners[!duplicated(corners$group), ]
}

panels_of <- function(plot) {
  as.character(ggplot2::ggplot_build(plot)$layout$layout$component)
}

# Positive for orange, and negative for blue.
warmth <- function(colour) drop(c(1, 0, -1) %*% grDevices::col2rgb(colour))

refuses <- function(code, words) expect_says(code, "limacomp_error", words)

# As a test is when it was saved without effect sizes.
saved_test <- function() {
  saved <- readRDS(testthat::test_path("fixtures", "saved", "format-1.rds"))
  tests <- lapply(saved, `[[`, "test")
  Find(function(test) test$setup$family == "local", tests)
}
