skip_if_not_installed("units")

in_unit <- function(unit) {
  X <- random_pattern(40, 1)
  spatstat.geom::unitname(X) <- unit
  X
}

metres <- function(x) units::set_units(x, "m", mode = "standard")

test_that("lengths with a unit are converted to the pattern's", {
  X <- in_unit("km")
  expect_equal(
    as.array(lima_gamma(X, rmax = metres(300), bw = metres(50))),
    as.array(lima_gamma(X, rmax = 0.3, bw = 0.05))
  )
  expect_equal(mark_K(X, r = metres(c(100, 200)))$r, c(0.1, 0.2))
  sizes <- list(
    list("feet", 0.3048), list("US survey foot", 1200 / 3937),
    list("micron", 1e-6), list(list("metre", "metres", 20), 20)
  )
  for (size in sizes) {
    space <- space_of(in_unit(size[[1]]))
    expect_equal(check_length(metres(1:2), space, "at"), 1:2 / size[[2]])
  }
  two_km <- spatstat.geom::`%unit%`(2, "km")
  expect_identical(check_length(two_km, space_of(in_unit("m")), "at"), 2000)
})

test_that("plain lengths stay as they are", {
  space <- space_of(in_unit("m"))
  expect_null(check_length(NULL, space, "at"))
  expect_identical(check_length(c(a = 1L, b = 2L), space, "at"), c(1, 2))
  expect_identical(check_length(metres(0.1), space, "at"), 0.1)
  expect_refusal(check_length("1", space, "at"), "`at` must be finite")
})

test_that("a unit that cannot be converted is refused", {
  for (X in list(in_unit(NULL), in_unit("quadrat"))) {
    expect_refusal(mark_tau(X, rmax = metres(1)), "`rmax`.*unit of `X`")
  }
  area <- metres(1) * metres(1)
  expect_refusal(mark_tau(in_unit("m"), bw = area), "`bw`.*unit of length")
})

test_that("a length is written with its unit, also a multiple of one", {
  text <- function(x, unit) length_text(x, in_unit(unit)$window)
  expect_identical(text(1:2, c("foot", "feet")), c("1 foot", "2 feet"))
  expect_identical(text(0.25, NULL), "0.25 units")
  expect_identical(
    text(0.25, list("foot", "feet", 924)), "0.25 units of 924 feet"
  )
})
