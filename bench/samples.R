# Many small samples against one pattern with as many points and neighbours.
# bench/run.R sources this, after bench/tools.R.

local({
  n <- 300
  study <- replicate(120, uniform_composition(n, 3), simplify = FALSE)
  # The samples side by side in one window, too far apart to share a pair.
  tile <- seq_along(study) - 1
  field <- function(name) unlist(lapply(study, `[[`, name))
  one <- spatstat.geom::ppp(
    field("x") + rep(1.5 * tile %% 12, each = n),
    field("y") + rep(1.5 * tile %/% 12, each = n), c(0, 18), c(0, 15),
    marks = do.call(rbind, lapply(study, `[[`, "marks"))
  )
  job <- function(X, verb) {
    curves <- verb(X, "clr", whole = TRUE, rmax = 0.25, threads = 2)
    limacomp::envelope_test(curves, nsim = 199, seed = 1, threads = 2)
  }
  verbs <- list(Global = limacomp::mark_gamma, Local = limacomp::lima_gamma)
  for (name in names(verbs)) {
    times <- seconds(
      all = job(study, verbs[[name]]), one = job(one, verbs[[name]]),
      some = job(study[1:30], verbs[[name]]), rounds = 3
    )
    report(paste(name, "test: 120 samples / one pattern"), times[1] / times[2],
           against(times[1:2]), at_most = 2)
    report(paste(name, "test: 120 samples / 30"), times[1] / times[3],
           against(times[-2]), at_most = 5)
  }
})
