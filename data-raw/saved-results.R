# Saves results of every kind, with the tables that they give, as the fixture of
# the current format. Later versions must open it, so it is never overwritten.
# Run from the top of the repository: Rscript data-raw/saved-results.R

library(limacomp)
file <- sprintf(
  "tests/testthat/fixtures/saved/format-%d.rds",
  asNamespace("limacomp")$saved_format
)
stopifnot("This format has its fixture already." = !file.exists(file))

set.seed(1)
sites <- as.data.frame(jura_soil)[seq(1, 359, by = 12), ]
sites$Cd[3] <- NA
sites$side <- ifelse(sites$x < 3, "west", "east")
soil <- as_pattern(sites, marks = c("Cd", "Pb", "Zn", "side"), unit = "km")
metals <- composition("ilr", columns = c("Cd", "Pb", "Zn"), total = TRUE)
streets <- spatstat.linnet::runiflpp(25, spatstat.data::simplenet)
spatstat.geom::marks(streets) <- data.frame(matrix(stats::rexp(75), 25))
days <- functional(as.Date("2024-01-01") + c(0, 1, 5))
r <- 1:6 / 4
sites$kind <- ifelse(sites$Pb > 50, "rich", "poor")
sites$plot <- rep_len(letters[1:6], nrow(sites))
plots <- as_pattern(sites, marks = "kind", unit = "km", sample = "plot")
sites$zone <- factor(rep_len(1:3, nrow(sites)))
zones <- as_pattern(sites, marks = "zone", unit = "km")

curves <- suppressWarnings(list(
  local = lima_gamma(soil, metals, r = r),
  global = mark_iota(soil, metals, r = r, correction = "isotropic"),
  types = mark_L(soil, "variogram", metals, whole = TRUE, r = r,
                 types = "side", from = "west"),
  nearest = mark_nn(soil, pmin, metals, parts = "total", k = 1:3),
  network = lima_kappa(streets, days, r = r / 4, correction = "Ang",
                       lambda = "kernel"),
  samples = lima_gamma(plots, whole = TRUE, r = r, bw = 1),
  pooled = mark_tau(plots, cross = TRUE, r = r, bw = 1),
  auto = lima_gamma(soil, metals, breaks = c(0, r)),
  stationary = lima_gamma(soil, metals, whole = TRUE, r = 2 * r),
  independent = mark_iota(soil, "identity", parts = "Cd:Zn", r = 2 * r),
  own = mark_gamma(soil, metals, r = r),
  neighbours = lima_gamma(soil, metals, neighbours = 8),
  direction = lima_gamma(soil, metals, whole = TRUE, r = r,
                         direction = c(0, 180)),
  given = mark_cor(soil, "cross_variogram", metals, parts = "ilr1:total", r = r,
                   normalise = "sd", given = ~side),
  places = lima(soil, "neighbour", metals, r = r, at = sites[1:8, 1:2] + 0.01),
  focal = lima(zones, "neighbour", parts = "3", from = "1", r = r, bw = 1)
))
options <- list(
  local = list(nsim = c(19, 99), combine = FALSE, adjust = "none", seed = 1),
  global = list(nsim = 39, strata = "side", seed = 2),
  types = list(nsim = 39, alternative = "less", seed = 3),
  nearest = list(permutations = replicate(19, sample(29))),
  network = list(nsim = 39, null = "total", adjust = "none", seed = 4),
  samples = list(nsim = 39, adjust = "none", seed = 5),
  pooled = list(nsim = 39, seed = 6),
  auto = list(nsim = "auto", strata = similar_totals(2), seed = 7),
  stationary = list(nsim = "auto", null = stationary(~x), seed = 8),
  independent = list(nsim = 39, null = stationary(independent = TRUE),
                     seed = 9),
  own = list(nsim = 39, null = function(X) X$marks[sample(X$n), ], seed = 10),
  neighbours = list(nsim = "auto", combine = FALSE, seed = 11),
  direction = list(nsim = 39, adjust = "none", seed = 12),
  given = list(nsim = 39, seed = 13),
  places = list(nsim = 39, adjust = "none", seed = 14),
  focal = list(nsim = 39, adjust = "none", seed = 15)
)

saved <- Map(function(curves, options) {
  test <- do.call(envelope_test, c(list(curves), options))
  point <- if (inherits(curves, "limacomp_local")) {
    with(as.data.frame(test), point[which.min(p)])
  }
  list(
    curves = curves, options = options, test = test, point = point,
    array = as.array(curves), table = as.data.frame(test),
    ranges = significant_ranges(test), curve_set = as_curve_set(test, point),
    envelope = as_global_envelope(test, point)
  )
}, curves, options)
design <- data.frame(plot = letters[1:6], dose = 1:6, block = c("u", "v"))
groups <- list(
  group = ~dose, given = ~block, data = design, min_points = 0, alpha = 0.2,
  seed = 7
)
comparison <- do.call(compare_groups, c(list(curves$pooled), groups))
saved$pooled$groups <- list(
  options = groups, comparison = comparison, table = as.data.frame(comparison),
  ranges = significant_ranges(comparison),
  array = as.array(curves$pooled, by = "sample")
)
counts <- matrix(stats::rpois(30 * 5, 1:5), 5, dimnames = list(1:5, NULL))
screening <- list(soil, counts, transform = "root_share", seed = 11)
screen <- do.call(mark_screen, screening)
saved$local$screen <- list(
  options = screening, screen = screen, table = as.data.frame(screen)
)
described <- function(verb, ...) {
  result <- verb(...)
  list(result = result, table = as.data.frame(result))
}
saved$global$others <- list(
  factors = described(mark_factors, jura_soil[1:120], "clr", seed = 1),
  domains = described(mark_domains, jura_soil[1:120], "clr", k = 3, seed = 1),
  range = described(
    mark_range, mark_gamma(jura_soil[1:120], "clr", whole = TRUE)
  )
)
dir.create(dirname(file), showWarnings = FALSE)
saveRDS(saved, file, compress = "xz")
