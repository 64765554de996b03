# The size of local tests of curves made with `neighbours`, and how much the
# share of a null map with p <= 0.05 varies, beside that of the same `breaks`.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

uniform <- function(marks) {
  n <- NROW(marks)
  spatstat.geom::ppp(stats::runif(n), stats::runif(n), marks = marks)
}

# Each gives the arguments of lima() and, in `test`, those of envelope_test().
scenarios <- list(
  tau = function(n) list(uniform(stats::rnorm(n, 5, 0.5)), "product"),
  gamma = function(n) list(uniform(stats::rlnorm(n)), "variogram"),
  "whole, strata" = function(n) {
    X <- uniform(matrix(stats::rlnorm(3 * n), n))
    X$marks[, 1] <- X$marks[, 1] * ifelse(X$x < 0.5, 1, 5)
    list(X, "variogram", "clr", whole = TRUE, test = list(strata = X$x < 0.5))
  },
  categories = function(n) {
    list(uniform(factor(sample(3, n, TRUE, c(6, 3, 1)))), "neighbour")
  }
)

size_of <- function(name, nsim, n = 400) {
  arguments <- scenarios[[name]](n)
  test <- arguments$test
  arguments$test <- NULL
  curves <- do.call(limacomp::lima, c(arguments, neighbours = 20))
  found <- do.call(limacomp::envelope_test, c(list(curves, nsim), test))
  p <- stats::na.omit(as.data.frame(found)$p)
  shared$tally(name, paste("size,", nsim), "conditional", shared$rejects(p))
}

# The same map by both draws. The product shares most error between points.
shares_of_map <- function(n = 2000) {
  X <- uniform(stats::rnorm(n, 5, 0.5))
  near <- limacomp::lima_tau(X, neighbours = 10)
  general <- limacomp::lima_tau(X, breaks = summary(near)$breaks)
  share <- function(curves) mean(shared$rejects(shared$p_values(curves, 199)))
  data.frame(neighbours = share(near), breaks = share(general))
}

spread_table <- function(shares) {
  shares <- shares[c("neighbours", "breaks")]
  spreads <- 100 * vapply(shares, stats::sd, 0)
  ratio <- spreads[[1]] / spreads[[2]]
  # That of the log of a ratio of two correlated standard deviations.
  se <- sqrt((1 - stats::cor(shares)[1, 2]^2) / (nrow(shares) - 1))
  data.frame(
    patterns = nrow(shares), sd_neighbours = spreads[[1]],
    sd_breaks = spreads[[2]], ratio = ratio, se = ratio * se,
    held = log(ratio / 1.1) <= 3 * se
  )
}

run_study <- function(settings) {
  count <- shared$scaled_count(150, settings$size)
  sizes <- shared$pool_tallies(
    shared$over_patterns("Sizes", count, 90000, function() {
      fixed <- lapply(names(scenarios), size_of, nsim = 199)
      do.call(rbind, c(fixed, list(size_of("gamma", "auto"))))
    })
  )
  # Ties and the stopping rule can only make a test conservative.
  excess <- (sizes$percent - 5) / sizes$se
  may_be_low <- sizes$scenario == "categories" | endsWith(sizes$figure, "auto")
  sizes$held <- excess <= 3 & (excess >= -3 | may_be_low)
  shared$save_table(sizes, settings, "calibration-neighbours", "neighbours")
  spread <- spread_table(
    shared$over_patterns("Spread", 2 * count, 95000, shares_of_map)
  )
  shared$save_table(spread, settings, "calibration-neighbours-spread")
  list(held = c(sizes$held, spread$held))
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
