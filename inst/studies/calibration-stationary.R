# The error rates and the power of the stationary null.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

n <- 300
noise <- function(sd) stats::rnorm(n, 0, sd)

uniform_points <- function() {
  spatstat.geom::ppp(stats::runif(n), stats::runif(n))
}

# Twenty clusters, wrapped into the unit square.
clustered_points <- function() {
  parent <- sample(20, n, replace = TRUE)
  axis <- function() (stats::runif(20)[parent] + noise(0.04)) %% 1
  spatstat.geom::ppp(axis(), axis())
}

field <- function(X, covariance = function(h) exp(-h / 0.15), stretch = 1) {
  h <- as.matrix(stats::dist(cbind(X$x / stretch, X$y * stretch)))
  drop(noise(1) %*% chol(covariance(h) + diag(1e-8, n)))
}

basic <- function(X) field(X) + noise(0.5)

with_zeros <- function(X) {
  marks <- basic(X)
  pmax(marks - stats::quantile(marks, 0.65), 0)
}

# `change(smooth)` gives the marks in the disc, from the field there.
with_disc <- function(change) {
  function(X) {
    centre <- stats::runif(2, 0.13, 0.87)
    inside <- (X$x - centre[1])^2 + (X$y - centre[2])^2 <= 0.13^2
    smooth <- field(X)
    marks <- replace(smooth + noise(0.5), inside, change(smooth[inside]))
    structure(marks, inside = inside)
  }
}

# `size` bounds the percentage rejected outside any disc, and `power` is the
# least inside.
scenario <- function(marks, size = c(0, 8), power = NA, points = uniform_points,
                     null = limacomp::stationary()) {
  list(marks = marks, size = size, power = power, points = points, null = null)
}

gaussian <- function(marks, ...) scenario(marks, size = c(3, 6), ...)
sloped <- function(X) 4 * X$x + noise(0.7)
blur <- function(values, sd) values + stats::rnorm(length(values), 0, sd)

local_scenarios <- list(
  independent = gaussian(function(X) noise(1)),
  exponential = gaussian(basic),
  smooth = gaussian(function(X) {
    field(X, function(h) exp(-(h / 0.15)^2)) + noise(0.3)
  }),
  "two scales" = gaussian(function(X) {
    field(X, function(h) exp(-h / 0.03) + exp(-h / 0.4)) + noise(0.3)
  }),
  "trend, not declared" = scenario(sloped),
  "trend, declared" = scenario(sloped, null = limacomp::stationary(~x)),
  "trend alone" = scenario(
    sloped, null = limacomp::stationary(~x, dependence = FALSE)
  ),
  "log-normal" = scenario(function(X) exp(0.8 * basic(X))),
  "t3 noise" = scenario(function(X) field(X) + 0.4 * stats::rt(n, 3)),
  "65% zeros" = scenario(with_zeros),
  "small counts" = scenario(function(X) stats::rpois(n, exp(field(X)))),
  "clustered points" = gaussian(basic, points = clustered_points),
  anisotropy = scenario(function(X) field(X, stretch = sqrt(3)) + noise(0.5)),
  "three parts" = gaussian(function(X) replicate(3, basic(X))),
  "noisy disc" = scenario(with_disc(function(f) blur(f, 2)), power = 30),
  "calm disc" = scenario(
    with_disc(function(f) blur(0 * f + mean(f), 0.1)), power = 30
  ),
  "raised disc" = scenario(with_disc(function(f) blur(f + 3, 0.5))),
  regions = gaussian(function(X) {
    field(X, function(h) 0.6 * exp(-h / 0.02) + 0.35 * exp(-h)) + noise(0.2)
  })
)

curves_of <- function(X, marks, estimator, stat, ...) {
  X <- spatstat.geom::setmarks(X, as.data.frame(unname(cbind(marks))))
  estimator(X, stat, "identity", r = seq(0, 0.25, length.out = 17), ...)
}

# A test's table, with whether it warned of a misfit.
test_table <- function(curves, nsim, null) {
  misfit <- FALSE
  test <- withCallingHandlers(
    limacomp::envelope_test(curves, nsim, null = null),
    limacomp_warning = function(w) {
      misfit <<- misfit || inherits(w, "limacomp_warning_misfit")
      invokeRestart("muffleWarning")
    }
  )
  cbind(as.data.frame(test), misfit)
}

local_tallies <- function(name, scenario) {
  X <- scenario$points()
  marks <- scenario$marks(X)
  inside <- attr(marks, "inside")
  shares <- function(stat, label, nsim, null) {
    curves <- curves_of(X, marks, limacomp::lima, stat, bw = 0.023)
    test <- test_table(curves, nsim, null)
    found <- shared$rejects(test$p)
    tally <- function(figure, hits) shared$tally(name, figure, label, hits)
    rbind(
      tally("size", if (is.null(inside)) found else found[!inside]),
      if (!is.null(inside)) tally("power", found[inside]),
      if (nsim == "auto") tally("any discovery", any(test$significant)),
      if (nsim == "auto") tally("misfit warning", test$misfit[1])
    )
  }
  rbind(
    shares("variogram", "gamma, relabelled", 199, "conditional"),
    shares("variogram", "gamma", 199, scenario$null),
    shares("product", "tau", 199, scenario$null),
    shares("variogram", "gamma, auto", "auto", scenario$null)
  )
}

global_scenarios <- list(
  "global, Gaussian" = scenario(basic, size = c(0, 7)),
  "global, 65% zeros" = scenario(with_zeros, size = c(0, 11))
)

global_tallies <- function(name, scenario) {
  X <- uniform_points()
  marks <- replicate(2, scenario$marks(X))
  rejected <- function(figure, label, marks, stat, parts, null) {
    curves <- curves_of(X, marks, limacomp::mark_cor, stat, parts = parts)
    shared$tally(name, figure, label, test_table(curves, 199, null)$p <= 0.05)
  }
  apart <- limacomp::stationary(independent = TRUE)
  mixed <- marks %*% chol(rbind(c(1, 0.6), c(0.6, 1)))
  rbind(
    rejected("size", "gamma", marks, "variogram", "V1", "stationary"),
    rejected("size", "cross iota", marks, "shimatani", "V1:V2", apart),
    rejected("size", "iota, relabelled", marks, "shimatani", "V1:V2", "total"),
    rejected("power", "cross iota", mixed, "shimatani", "V1:V2", apart)
  )
}

within_bounds <- function(table) {
  scenarios <- c(local_scenarios, global_scenarios)[table$scenario]
  size <- vapply(scenarios, `[[`, numeric(2), "size")
  # The least size is asked of the table's own test, with 199 simulations.
  size[1, endsWith(table$null, "auto")] <- 0
  held <- table$percent >= size[1, ] & table$percent <= size[2, ]
  is_power <- table$figure == "power"
  least <- vapply(scenarios, `[[`, 0, "power")
  held[is_power] <- (table$percent >= least)[is_power]
  # The others are shown for contrast. Tau is not meant to find the discs.
  judged <- table$figure %in% c("size", "power") &
    !endsWith(table$null, "relabelled") & !(is_power & table$null == "tau")
  unname(replace(held, !judged, NA))
}

run_study <- function(settings) {
  simulate <- function(label, count, seed, experiment, scenarios) {
    count <- shared$scaled_count(count, settings$size)
    shared$over_patterns(label, count, seed, function() {
      do.call(rbind, Map(experiment, names(scenarios), scenarios))
    })
  }
  table <- shared$pool_tallies(rbind(
    simulate("Local", 100, 80000, local_tallies, local_scenarios),
    simulate("Global", 600, 90000, global_tallies, global_scenarios)
  ))
  table$held <- within_bounds(table)
  shared$save_table(
    table, settings, "calibration-stationary", "The stationary null"
  )
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
