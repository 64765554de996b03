#' Large tests: threads, memory and workers
#'
#' A local test takes time in proportion to points, neighbours, simulations,
#' distances and components. So a smaller `rmax`, fewer distances in `r`, or
#' `whole = TRUE` save the most. A run of more than two seconds shows a progress
#' bar with the stage, its open tests and its time left, and Ctrl-C
#' stops it. To hide the bar, set
#' `options(cli.progress_show_after = Inf)`.
#'
#' Results are identical for any number of threads, workers or blocks.
#'
#' @section Options:
#' | Option | Type | Default |
#' |---|---|---|
#' | `limacomp.threads` | whole number | [parallelly::availableCores()] |
#' | `limacomp.memory` | number, in GB | 8 |
#' | `limacomp.blocks` | whole number | one for each worker |
#' | `limacomp.simd` | `TRUE` or `FALSE` | `TRUE` |
#'
#' With `limacomp.simd = FALSE` the engine does not use the processor's vector
#' instructions. That is slower, changes curves by rounding only, and gives the
#' same p-values.
#'
#' @section Memory:
#' Work whose estimate passes `limacomp.memory` is refused before it starts,
#' with the ways to shrink it. A local test's result takes 32 bytes for each
#' point, component and distance. A fixed `nsim` also holds its simulations: 4
#' bytes for each point and permutation, as much again for each coordinate of a
#' stationary null, and up to 32 bytes for each point, coordinate and simulation
#' of a function. `nsim = "auto"` holds at most 799 simulations for each batch
#' at work, and for a local test of random labelling none.
#'
#' @section Workers:
#' Under a [future::plan()], [envelope_test()] spreads each stage's open tests
#' over the workers in blocks, and only p-values and envelopes come back. A
#' single global test with a fixed `nsim` is spread by its simulations. Each
#' worker needs limacomp installed. If a worker dies, the
#' test is an error and there is no partial result. Ctrl-C cancels the workers'
#' blocks if your version of future can; otherwise set the plan again. The limit
#' `future.globals.maxSize` is lifted during a test, since `limacomp.memory`
#' takes its place.
#'
#' On one computer, threads are faster than workers. On a Slurm cluster, use
#' the future.batchtools package with your site's job template:
#'
#' ```r
#' future::plan(
#'   future.batchtools::batchtools_slurm,
#'   template = "slurm.tmpl",
#'   resources = list(ncpus = 8, memory = 16000, walltime = 3600)
#' )
#' options(limacomp.blocks = 40)  # the number of jobs
#' test <- envelope_test(curves, nsim = "auto", seed = 1)
#' ```
#'
#' The template decides the names in `resources`. Each job uses the cores that
#' Slurm gives it, unless `threads` is set. A scheduler gets 10 jobs, unless
#' `limacomp.blocks`, or else the plan's `workers`, gives another number.
#'
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", whole = TRUE)
#' one <- envelope_test(curves, nsim = 199, seed = 1, threads = 1)
#' two <- envelope_test(curves, nsim = 199, seed = 1, threads = 2)
#' identical(as.data.frame(one), as.data.frame(two))
#' @name limacomp-large
NULL
