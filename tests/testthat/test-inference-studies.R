skip_if_not_installed("spatstat.random")

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

percent_of <- function(tallies, scenario, figure) {
  rows <- tallies[tallies$scenario == scenario & tallies$figure == figure, ]
  stats::setNames(100 * rows$hits / rows$of, rows$null)
}

test_that("the scripts read their arguments and refuse bad ones", {
  folder <- withr::local_tempdir()
  expect_equal(
    shared$read_settings(character()),
    list(data = NULL, size = 1, out = "build/studies")
  )
  expect_equal(
    shared$read_settings(c("--size=0.1", folder, "--out=a=b")),
    list(data = folder, size = 0.1, out = "a=b")
  )
  expect_error(shared$read_settings("--sise=1"), "Usage")
  expect_error(shared$read_settings("--size=half"), "above 0")
  expect_error(shared$read_settings(file.path(folder, "no")), "no data folder")
})

test_that("standard errors are taken across patterns, not points", {
  tallies <- data.frame(
    scenario = "I", figure = "f", null = "total", hits = c(0, 100), of = 100
  )
  pooled <- shared$pool_tallies(tallies)
  expect_equal(c(pooled$patterns, pooled$percent, pooled$se), c(2, 50, 50))
})

test_that("a trial is the start of the full run", {
  withr::local_preserve_seed()
  draw <- function(count) {
    shared$over_patterns("", count, 1, function() data.frame(u = runif(1)))
  }
  expect_equal(draw(2), draw(3)[1:2, ])
  expect_length(unique(draw(3)$u), 3)
})

test_that("the discs and the diagonal band each hold 3.5% of the points", {
  withr::local_seed(1)
  study <- shared$load_script("real-marks.R")
  cases <- study$scenarios(shared$disc_layout(50000))
  for (case in cases[-1]) {
    expect_equal(case$mean != 5, case$away <= 0)
    expect_lt(abs(mean(case$mean != 5) - 2 * pi * 0.075^2), 0.003)
  }
})

test_that("the real-mark study finds the discs and little else", {
  withr::local_seed(1)
  study <- shared$load_script("real-marks.R")
  tallies <- study$one_pattern(nsim = 39)
  expect_true(all(percent_of(tallies, "I", "all points") < 20))
  expect_true(all(percent_of(tallies, "II", "planted points") > 60))
  pooled <- shared$pool_tallies(tallies)
  beside <- shared$beside_published(pooled, study$published)$published
  expect_equal(beside[!is.na(beside)], unname(study$published))
})

test_that("the composition study raises and tests each disc's own part", {
  withr::local_seed(1)
  study <- shared$load_script("compositions.R")
  X <- study$dirichlet_pattern(spatstat.random::runifpoint(2000), rep(2, 2000))
  expect_equal(unname(colMeans(X$marks)), c(5, 20, 5) / 30, tolerance = 0.02)
  tallies <- study$one_pattern(nsim = 39)
  found <- percent_of(tallies, "III", "planted points")
  expect_named(found, c("total", "conditional"))
  expect_true(all(found > 60))
})

test_that("Cox patterns have the intensity of their mean and variance", {
  skip_if_not_installed("fields")
  withr::local_seed(1)
  study <- shared$load_script("inhomogeneous.R")
  draw <- study$cox_process(
    function(x, y) log(200 * x), function(d) exp(-100 * d^2), pixels = 32
  )
  x <- unlist(replicate(40, draw()$x, simplify = FALSE))
  expect_equal(length(x) / 40, 100 * exp(0.5), tolerance = 0.15)
  expect_equal(mean(x), 2 / 3, tolerance = 0.1)

  tallies <- study$one_pattern(study$scenarios()[1], nsim = 99)
  expect_equal(tallies$hits[tallies$figure == "power with lambda"], 1)
})

test_that("the intensity turns the longleaf kappa from below to above", {
  skip_if_not_installed("spatstat.data")
  study <- shared$load_script("longleaf.R")
  ranges <- function(lambda) {
    shared$describe_ranges(study$test_case("kappa", lambda, 99))
  }
  expect_match(ranges("without"), "^below 0 to")
  expect_match(ranges("with"), "above [0-9.]+ to 50$")
})

test_that("stand-ins run on a data folder, and are skipped without one", {
  withr::local_seed(1)
  study <- shared$load_script("stand-ins.R")
  expect_message(study$run_study(list()), "no data folder")

  skip_if_not(capabilities("png"))
  data <- withr::local_tempdir()
  dir.create(file.path(data, "scbi-stems"))
  stems <- data.frame(
    tag = c(1:79, 1), sp = rep(c("nysy", "libe", "nysy"), c(60, 19, 1)),
    gx = runif(80, 0, 400), gy = runif(80, 0, 640), dbh = runif(80, 10, 300)
  )
  utils::write.csv(stems, file.path(data, "scbi-stems", "scbi_stems.csv"))
  settings <- list(data = data, size = 0.01, out = withr::local_tempdir())
  expect_output(notes <- capture_messages(study$run_study(settings)), "Stand")
  expect_length(grep("^Skipping", notes), 4)
  table <- utils::read.csv(file.path(settings$out, "stand-ins.csv"))
  expect_equal(table$points, rep(60, 4))
  expect_length(list.files(settings$out, "[.]png$"), 4)
})

test_that("the timed study tests every point of each of its scenarios", {
  study <- shared$load_script("timing.R")
  drawn <- withr::with_seed(1, study$draw_scenarios(intensity = 100))
  timed <- withr::with_seed(1, study$one_pattern(intensity = 100, nsim = 19))
  expect_length(drawn, 3)
  expect_equal(timed$tests, sum(vapply(drawn, spatstat.geom::npoints, 0)))
  # 500 Poisson patterns of about 100 points, in three scenarios.
  time <- withr::with_seed(1, study$time_study(2, intensity = 100, nsim = 19))
  expect_equal(time$local_tests, 3 * 500 * 100, tolerance = 0.25)
})

test_that("the calibration's two regions are out of each other's reach", {
  skip_if_not_installed("spatstat.data")
  withr::local_seed(1)
  study <- shared$load_script("calibration-labelling.R")
  for (case in study$cases()[c("tau, plane", "tau, network")]) {
    X <- case$draw(c(60, 60))
    marks <- rnorm(120, 5)
    first <- function(marks) {
      as.array(study$local_curves(X, marks, case$stat))[, 1:60, ]
    }
    expect_equal(first(marks + rep(c(0, 100), each = 60)), first(marks))
  }
})

test_that("the calibration fails the figures that are out of bounds", {
  study <- shared$load_script("calibration-labelling.R")
  held <- function(figure, percent, null = "conditional") {
    study$within_bounds(data.frame(figure, null, percent, se = 0.5))
  }
  expect_equal(held("size", c(3, 5.5, 7)), c(FALSE, TRUE, FALSE))
  expect_equal(held("FDR, no effect", c(0, 7)), c(TRUE, FALSE))
  expect_equal(held("power", c(0, 60)), c(FALSE, TRUE))
  nulls <- c("total", "conditional")
  expect_equal(held("size, unusual marks", 70, nulls), c(NA, FALSE))
})
