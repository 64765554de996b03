# CRAN allows a check two threads at most.
withr::local_options(
  limacomp.threads = 2, .local_envir = testthat::teardown_env()
)
