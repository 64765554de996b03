cells <- withr::with_seed(1, data.frame(
  image = sample(c("B2", "A1", "{C}"), 90, TRUE), x = runif(90, 0, 500),
  y = runif(90, 0, 500), size = rexp(90)
))

test_that("a table becomes a named list with a pattern for each sample", {
  X <- as_pattern(cells, sample = "image")
  expect_s3_class(X, "solist")
  expect_named(X, unique(cells$image))
  for (name in names(X)) {
    alone <- as_pattern(cells[cells$image == name, -1])
    expect_equal(X[[name]], alone, ignore_attr = "limacomp_source")
  }
  cells$image <- factor(cells$image, c("unused", "{C}", "A1", "B2"))
  expect_named(as_pattern(cells, sample = "image"), c("{C}", "A1", "B2"))
})

test_that("points are the table's rows, also of one sample alone", {
  cells$x[4] <- NA
  cells$image[9] <- ""
  expect_warning(
    expect_warning(X <- as_pattern(cells, sample = "image"), "`sample`: row 9"),
    "missing coordinates: row 4"
  )
  curves <- lima_gamma(X, rmax = 300)
  table <- as.data.frame(envelope_test(curves, 19, seed = 1))
  expect_setequal(table$point, setdiff(1:90, c(4, 9)))
  expect_identical(table$sample, cells$image[table$point])
  own <- which(cells$image == "A1" & !is.na(cells$x))
  alone <- lima_gamma(X$A1, r = curves$setup$r, bw = curves$setup$bw)
  expect_identical(summary(alone)$points, own)
  expect_identical(as_fv(curves, own[2]), as_fv(alone, own[2]))
  whole <- setdiff(names(X), cells$image[4])[1]
  expect_no_match(printed(lima_gamma(X[[whole]], rmax = 300)), "left out")
})

test_that("an argument may have a value for each row of the table", {
  cells$side <- ifelse(cells$x < 250, "west", "east")
  X <- as_pattern(cells, sample = "image")
  curves <- lima_gamma(X, composition("identity", "size"), rmax = 300)
  table <- function(...) as.data.frame(envelope_test(curves, 19, seed = 1, ...))
  expect_identical(table(strata = cells$side), table(strata = "side"))
  some <- table(points = c(50, 3, 8), adjust = "none")
  all <- table(adjust = "none")
  expect_equal(some, all[match(some$point, all$point), ], ignore_attr = TRUE)
})

test_that("a window serves all samples, or each has its own", {
  square <- spatstat.geom::square
  X <- as_pattern(cells, window = square(500), sample = "image")
  expect_identical(unique(vapply(X, spatstat.geom::area, 0)), 250000)
  windows <- list(A1 = square(600), B2 = square(700), "{C}" = square(10))
  expect_error(
    as_pattern(cells, window = windows, sample = "image"), "sample \"{C}\"",
    fixed = TRUE, class = "limacomp_error_window"
  )
  windows[["{C}"]] <- square(800)
  X <- as_pattern(cells, window = windows, sample = "image")
  expect_identical(X$B2$window$xrange, c(0, 700))
  expect_error(
    as_pattern(cells, window = windows[1:2], sample = "image"), "no value for"
  )
})

test_that("sf results return to the table's rows", {
  skip_if_not_installed("sf")
  points <- sf::st_as_sf(cells, coords = c("x", "y"), crs = 32632)
  for (data in list(points, sf::st_buffer(points, 5, nQuadSegs = 1))) {
    X <- suppressWarnings(as_pattern(data, sample = "image"))
    test <- envelope_test(lima_gamma(X, rmax = 300), 19, seed = 1)
    found <- sf::st_as_sf(test, data = data)
    expect_identical(found$sample, found$image)
    expect_equal(
      sf::st_coordinates(found), sf::st_coordinates(data[found$point, ]),
      ignore_attr = TRUE
    )
    expect_identical(unique(sf::st_as_sf(test, sample = "A1")$sample), "A1")
    built <- ggplot2::ggplot_build(plot(test, "effect"))
    expect_setequal(as.character(built$layout$layout$sample), names(X))
  }
})

test_that("a faulty sample column is refused", {
  expect_error(as_pattern(cells, sample = "images"), "Did you mean")
  expect_error(as_pattern(cells, sample = cells$image), "name of one column")
  cells$image <- NA
  expect_error(as_pattern(cells, sample = "image"), "names no sample")
})
