# The benchmark. Every figure is a ratio within this one run.
# Usage, from the top of the repository, on an idle machine:
#   Rscript bench/run.R [folder that holds vancouver-trees]

library(limacomp)
source("bench/tools.R")
source("inst/studies/papers-way.R")
data_folder <- commandArgs(trailingOnly = TRUE)[1]
options(cli.progress_show_after = Inf)
set.seed(1)
describe_machine()

# The 500-point local test ----
X <- uniform_composition(500, 3)
papers <- papers_way_seconds(
  X, mark_coordinates(X, "clr")[, 1], function(a, b) (a - b)^2 / 2,
  nsim = 499, rmax = 0.25, bw = 0.023
)
ours <- seconds(
  one = local_job(X, threads = 1, parts = "V1"),
  two = local_job(X, parts = "V1"),
  rounds = 21
)
times <- c(papers, ours[["two"]])
report("Local test: papers' way / ours", times[1] / times[2], against(times),
       at_least = 500)
report("1 thread / 2 threads", ours[["one"]] / ours[["two"]], against(ours),
       at_least = 1.8)

# The product's part in it, timed on its own ----
engine <- asNamespace("limacomp")
test <- local_job(X, parts = "V1")
request <- engine$with_stage(
  engine$engine_problem(test$setup, engine$pair_values(test$setup)), test,
  list(count = 499L, points = test$points)
)
product <- replicate(9, engine$run_task("time_product", request, 2L)$values)
product_seconds <- stats::median(product[1, ]) / 2
rate <- product[2, 1] / product_seconds
peak_rate <- function(threads) {
  sum(engine$run_task("peak_rates", list(), threads)$rates)
}
peaks <- replicate(15, c(peak_rate(1L), peak_rate(2L)))
peak <- max(peaks)
# On a shared host the second core is not always a whole one.
report("The processor itself, 2 threads / 1",
       stats::median(peaks[2, ] / peaks[1, ]), "")
report("Product's share of the time, %", 100 * product_seconds / ours[["two"]],
       against(c(product_seconds, ours[["two"]])))
report("Product's share of the peak rate, %", 100 * rate / peak,
       sprintf("%.0f / %.0f GFLOP/s", rate / 1e9, peak / 1e9))

# Whole compositions and curves ----
many <- uniform_composition(500, 1000)
days <- uniform_composition(500, 31)
times <- seconds(
  part = local_job(X, parts = "V1"),
  whole = local_job(X, whole = TRUE),
  many = local_job(many, whole = TRUE),
  curve = local_job(days, transform = functional())
)
ratio <- function(what, names, ...) {
  pair <- times[names]
  report(what, pair[[1]] / pair[[2]], against(pair), ...)
}
ratio("Whole composition / one part", c("whole", "part"), at_most = 1.5)
ratio("Whole, 1,000 parts / 3 parts", c("many", "whole"), at_most = 3)
ratio("Curve of 31 samples / one part", c("curve", "part"))

# A global test against spatstat ----
longleaf <- spatstat.data::longleaf
relabelled <- expression(spatstat.random::rlabel(longleaf))
times <- seconds(
  # 9 simulations and the data make 10 curves, of the 1,000 that we compute.
  spatstat = spatstat.explore::envelope(
    longleaf, spatstat.explore::markcorr, correction = "translate", nsim = 9,
    simulate = relabelled, verbose = FALSE
  ),
  ours = envelope_test(
    mark_kappa(longleaf, correction = "translate", threads = 2),
    nsim = 999, seed = 1, threads = 2
  ),
  rounds = 3
) * c(100, 1)
ratio("Global test: envelope(markcorr) / ours", c("spatstat", "ours"),
      at_least = 1000)

# Scale ----
scale <- function(n) {
  rscript <- file.path(R.home("bin"), "Rscript")
  output <- system2(rscript, c("bench/scale.R", n), stdout = TRUE)
  scan(text = output, quiet = TRUE)
}
small <- scale("10000")
large <- scale("100000")
times <- c(large = large[1], small = small[1])
ratio("100,000 points / 10,000 points", c("large", "small"), at_most = 14)
if (!is.na(large[2])) {
  report("100,000 points: peak memory, GB", large[2], "", at_most = 2)
}

# A city's street network ----
if (is.na(data_folder)) {
  cat("\nThe network needs the Vancouver data: make bench DATA=<folder>\n")
} else {
  city <- new.env()
  load(file.path(data_folder, "vancouver-trees", "Vancouver.rda"), city)
  trees <- utils::read.csv(
    file.path(data_folder, "vancouver-trees", "AQUIFOLIUM.csv")
  )
  trees <- suppressMessages(as_pattern(trees, network = city$Vancouver))
  r <- seq(0, 5056.847, length.out = 513)
  times <- c(
    seconds(theirs = spatstat.geom::pairdist(trees), rounds = 1, warm = FALSE),
    seconds(ours = mark_kappa(trees, r = r, bw = 183.53, threads = 2))
  )
  ratio("Network: pairdist.lpp / our whole call", c("theirs", "ours"),
        at_least = 20)
}

# Screening ----
source("bench/screen.R")

# Samples ----
source("bench/samples.R")
