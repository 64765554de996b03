# The benchmark. Every figure is a ratio within this one run.
# Usage, from the top of the repository, on an idle machine:
#   Rscript bench/run.R [folder that holds vancouver-trees and brain-spots]

library(limacomp)
source("bench/tools.R")
source("bench/papers-way.R")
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
       at_least = 1000)
report("1 thread / 2 threads", ours[["one"]] / ours[["two"]], against(ours),
       at_least = 1.8)

# The product's part in it, timed on its own ----
engine <- asNamespace("limacomp")
test <- local_job(X, parts = "V1")
request <- engine$test_request(engine$engine_tests(test))$samples[[1]]
request$count <- 499L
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

# The stationary null ----
fields <- smooth_composition(1000, 5)
by_part <- function(f, ...) {
  envelope_test(f(fields, "clr", threads = 2), ..., seed = 1, threads = 2)
}
times <- seconds(
  local = by_part(lima_gamma), global = by_part(mark_gamma),
  local_field = by_part(lima_gamma, null = "stationary"),
  global_field = by_part(mark_gamma, null = "stationary"),
  rounds = 3
)
ratio("By part, local: stationary / relabelling", c("local_field", "local"),
      at_most = 3)
ratio("By part, global: stationary / relabelling", c("global_field", "global"),
      at_most = 3)

# Scale ----
scale <- function(job, n) {
  rscript <- file.path(R.home("bin"), "Rscript")
  output <- system2(rscript, c("bench/scale.R", job, n), stdout = TRUE)
  found <- scan(text = output, quiet = TRUE)
  list(seconds = found[1], memory = found[2], found = found[3])
}
compare_runs <- function(what, run, other, ...) {
  times <- c(run$seconds, other$seconds)
  report(what, times[1] / times[2], against(times), ...)
}
report_memory <- function(what, run, most) {
  if (!is.na(run$memory)) {
    report(paste0(what, ": peak memory, GB"), run$memory, against(run$seconds),
           at_most = most)
  }
}
large <- scale("relabelled", "100000")
compare_runs("100,000 points / 10,000 points", large,
             scale("relabelled", "10000"), at_most = 14)
report_memory("100,000 points", large, 2)
report_memory("100,000, stationary", scale("stationary", "100000"), 2)

auto <- scale("auto", "40000")
compare_runs("40,000 points: auto / 999", auto, scale("fixed", "40000"),
             at_most = 3)
report("40,000, auto: found of the 6", auto$found, "", at_least = 6)
report_memory("40,000, auto", auto, 2)
million <- scale("auto", "1000000")
compare_runs("Auto: 1,000,000 points / 100,000", million,
             scale("auto", "100000"), at_most = 14)
report_memory("1,000,000, auto", million, 4)

# A city's street network, and a tissue ----
if (is.na(data_folder)) {
  cat("\nThe network and the tissue need data: make bench DATA=<folder>\n")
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
  brain <- suppressMessages(
    as_pattern(file.path(data_folder, "brain-spots", "brain_spots.csv"))
  )
  used <- system.time(envelope_test(
    lima_gamma(brain, "centred_alpha", threads = 2), seed = 1, threads = 2
  ))
  report("Brain spots by part: seconds of CPU", sum(used[1:2]),
         against(used[["elapsed"]]))
}

# Near neighbours, and the defaults against the release ----
source("bench/neighbours.R")

# Screening ----
source("bench/screen.R")

# Samples ----
source("bench/samples.R")

# Domains ----
source("bench/domains.R")

# Bands ----
source("bench/bands.R")

# Reading files ----
source("bench/read.R")
