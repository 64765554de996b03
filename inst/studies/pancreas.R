# Four questions about the pancreas in type 1 diabetes, each in one call. The
# data are 120 images from 12 donors, by Damond and others (2019), in the subset
# that the spicyR package has as `diabetesData`.
#
#   Rscript inst/studies/pancreas.R data-folder [--out=folder]
#
# The folder, or its subfolder pancreas-cells, holds cells.csv.gz (image, x, y,
# type) and images.csv (image, donor, stage, part).

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

stages <- c("Non-diabetic", "Onset", "Long-duration")

data_file <- function(settings, name) {
  files <- file.path(settings$data, c("pancreas-cells", "."), name)
  if (!any(file.exists(files))) {
    stop("Give the data folder that holds ", name, call. = FALSE)
  }
  files[file.exists(files)][1]
}

report <- function(comparison, name, settings) {
  cat("\n== ", name, "\n", sep = "")
  print(comparison)
  name <- paste0("pancreas-", name)
  shared$save_table(as.data.frame(comparison), settings, name)
  shared$save_plot(plot(comparison), settings, name)
}

run_study <- function(settings) {
  images <- utils::read.csv(data_file(settings, "images.csv"))
  images$stage <- ordered(images$stage, stages)
  cells <- limacomp::as_pattern(
    data_file(settings, "cells.csv.gz"), marks = "type", sample = "image"
  )
  pairs <- limacomp::mark_kappa(cells, cross = TRUE, neighbours = 30)
  domains <- limacomp::mark_domains(cells, seed = 1)
  # The printouts repeat the messages.
  compare <- function(...) {
    suppressMessages(
      limacomp::compare_groups(..., subject = "donor", data = images, seed = 1)
    )
  }
  answers <- list(
    trend = compare(pairs, ~stage, given = ~part),
    onset = compare(
      pairs, ~stage, given = ~part, contrast = c("Onset", "Non-diabetic")
    ),
    part = compare(pairs, ~part, contrast = c("Body", "Tail")),
    domains = compare(domains, ~stage, given = ~part)
  )
  for (name in names(answers)) report(answers[[name]], name, settings)
  shared$save_plot(plot(answers$trend, "pairs"), settings, "pancreas-pairs")
  invisible(answers)
}

if (sys.nframe() == 0) run_study(shared$read_settings())
