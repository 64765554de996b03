# A confidence band against the curves that it is for. bench/run.R sources this,
# after bench/tools.R.

local({
  X <- smooth_composition(3000, 12)
  cases <- list(
    "one variogram" = list("variogram", parts = "V1"),
    "12 variograms, 4 directions" = list("variogram", direction = 0:3 * 45),
    "12 normalised Moran's I" = list("moran", normalise = TRUE),
    "whole Moran's I" = list("moran", whole = TRUE, normalise = TRUE),
    "144 cross iotas" = list("shimatani", cross = TRUE)
  )
  colnames(X$marks) <- paste0("V", 1:12)
  for (name in names(cases)) {
    compute <- function() {
      arguments <- c(list(X, transform = "clr", threads = 2), cases[[name]])
      do.call(limacomp::mark_cor, arguments)
    }
    curves <- compute()
    times <- seconds(
      band = stats::confint(curves, threads = 2), curves = compute(), rounds = 3
    )
    report(paste("Band / curves:", name), times[1] / times[2], against(times),
           at_most = 3)
  }
})
