# The simulation study of Moradi and Eckardt (2025), arXiv:2505.24501,
# section 4: global kappa and gamma with and without the intensity.
#
#   Rscript inst/studies/inhomogeneous.R [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

figures <- c(
  "power with lambda", "size with lambda", "power without", "size without"
)

# A generator of log-Gaussian Cox patterns on the unit square. rLGCP() is not
# used because older spatstat.random needs RandomFields, which has left CRAN.
cox_process <- function(mean, covariance, pixels = 128) {
  at <- (seq_len(pixels) - 0.5) / pixels
  embedding <- fields::circulantEmbeddingSetup(
    list(x = at, y = at),
    # The tiny nugget keeps rounding from making an eigenvalue negative.
    cov.args = list(Covariance = function(d) covariance(d) + 1e-8 * (d == 0))
  )
  trend <- outer(at, at, mean)
  function() {
    field <- trend + fields::circulantEmbedding(embedding)
    intensity <- spatstat.geom::im(t(exp(field)), xrange = 0:1, yrange = 0:1)
    X <- spatstat.random::rpoispp(intensity)
    spatstat.geom::ppp(X$x, X$y)
  }
}

poisson_process <- function(intensity, most) {
  function() spatstat.random::rpoispp(intensity, lmax = most)
}

association <- list(
  curve = limacomp::mark_kappa, mark = function(x, y) sin(x^2 + y^2)
)

variation <- list(
  curve = limacomp::mark_gamma,
  mark = function(x, y) stats::runif(length(x), 0, 0.5) * sin(sqrt(x^2 + y^2))
)

# `published` is in the order of `figures`.
scenarios <- function() {
  wave <- function(x, y) sin(4 * x^2 + 4 * y^2)
  list(
    "association, Poisson" = c(association, list(
      draw = poisson_process(function(x, y) 50 * exp(wave(x, y)), 50 * exp(1)),
      published = c(100, 9, 15, 9)
    )),
    "association, Cox" = c(association, list(
      draw = cox_process(
        function(x, y) log(90) + wave(x, y) - 1,
        function(d) 1.5 * exp(-d / 0.12)
      ),
      published = c(92, 6, 53, 4)
    )),
    "variation, Poisson" = c(variation, list(
      draw = poisson_process(function(x, y) 40 * (x + y + 0.5)^4, 40 * 2.5^4),
      published = c(94, 7, 17, 4)
    )),
    "variation, Cox" = c(variation, list(
      draw = cox_process(
        function(x, y) log(200 * (x + y + 0.1)), function(d) exp(-100 * d^2)
      ),
      published = c(98, 7, 56, 7)
    ))
  )
}

test_scenario <- function(name, scenario, nsim) {
  X <- scenario$draw()
  # Two columns tested apart, so that the intensity is estimated once.
  X <- spatstat.geom::setmarks(X, data.frame(
    power = scenario$mark(X$x, X$y), size = stats::runif(X$n)
  ))
  p <- unlist(lapply(list("kernel", NULL), function(lambda) {
    curves <- scenario$curve(X, "identity", lambda = lambda, rmax = 0.25)
    shared$p_values(curves, nsim, combine = FALSE)
  }))
  do.call(rbind, Map(shared$tally, name, figures, "total", shared$rejects(p)))
}

one_pattern <- function(cases, nsim = 1000) {
  do.call(rbind, Map(test_scenario, names(cases), cases, nsim))
}

run_study <- function(settings) {
  cases <- scenarios()
  count <- shared$scaled_count(100, settings$size)
  tallies <- shared$over_patterns(
    "Uneven intensity", count, 30000, function() one_pattern(cases)
  )
  published <- unlist(lapply(cases, `[[`, "published"))
  names(published) <- paste0(rep(names(cases), each = 4), ": ", figures)
  shared$report_simulation(
    tallies, published, settings, "inhomogeneous",
    "Uneven intensity: kappa for association, gamma for variation"
  )
}

if (sys.nframe() == 0) run_study(shared$read_settings())
