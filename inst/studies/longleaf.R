# The longleaf pines of Moradi and Eckardt (2025), arXiv:2505.24501,
# section 5.1: the one application whose own data can be had.
#
#   Rscript inst/studies/longleaf.R [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

cases <- data.frame(
  curve = c("kappa", "gamma"), lambda = rep(c("without", "with"), each = 2),
  published = c(
    "below to about 15", "below almost throughout", "above throughout",
    "below to about 25"
  )
)

test_case <- function(curve, lambda, nsim) {
  make <- if (curve == "kappa") limacomp::mark_kappa else limacomp::mark_gamma
  curves <- make(
    spatstat.data::longleaf, correction = "translate",
    lambda = if (lambda == "with") "kernel"
  )
  limacomp::envelope_test(curves, nsim, seed = 1)
}

run_study <- function(settings) {
  nsim <- shared$scaled_nsim(1000, settings$size)
  tests <- Map(test_case, cases$curve, cases$lambda, nsim)
  for (i in seq_along(tests)) {
    label <- c(cases$curve[i], cases$lambda[i], "lambda")
    title <- paste("Longleaf pines:", paste(label, collapse = " "))
    shared$save_plot(
      plot(tests[[i]]) + ggplot2::labs(title = title), settings,
      paste(c("longleaf", label), collapse = "-"), width = 6, height = 4
    )
  }
  table <- cbind(
    cases, p = vapply(tests, function(test) as.data.frame(test)$p, 0),
    ours = vapply(tests, shared$describe_ranges, ""), row.names = NULL
  )
  shared$save_table(table, settings, "longleaf", "Longleaf pines (metres)")
}

if (sys.nframe() == 0) run_study(shared$read_settings())
