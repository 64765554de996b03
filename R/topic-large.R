#' Large tests: threads, memory and workers
#'
#' A local test takes time in proportion to points, neighbours, simulations,
#' distances and components. The defaults have about 1,000 neighbours and 129
#' distances. So `neighbours`, a smaller `rmax`, fewer distances in `r`, or
#' `whole = TRUE` save the most.
#'
#' Work that will take more than half a minute says so after a few seconds, with
#' the ways to shorten it. For a test in stages that is a rough estimate, and it
#' is given again if it triples. Workers report only the blocks that they have
#' finished. Curves are timed once their default `bw` is found, which at a
#' million points takes some seconds. The message has the class
#' `limacomp_time_left`.
#'
#' A run of more than two seconds shows a progress bar with the stage, its open
#' tests and its time left, and Ctrl-C stops it. To hide the bar, set
#' `options(cli.progress_show_after = Inf)`.
#'
#' Results are identical for any number of threads, workers or blocks.
#'
#' Around a point with hundreds of neighbours, a local test writes the Gaussian
#' kernel as a sum of eight cosines, for the observed and the simulated curves
#' alike. No weight moves by more than 1e-13 of the kernel's peak, and the
#' test's observed curve agrees with that of [lima()] to about 10 digits. Where
#' an outlier would cost more digits, the test uses the kernel itself, which
#' is slower.
#'
#' @section Near neighbours:
#' A local test of curves made with `neighbours` takes hardly longer for 1,000
#' neighbours than for 100. Each simulation puts the marks in a random order,
#' and a point's classes take successive stretches of it, so a class's sum is
#' the difference of two running sums. The test is the same exact one as with
#' the same `breaks`, but a seed draws other permutations.
#'
#' That serves the conditional null, with any marks, strata, types, samples and
#' `nsim`. These take the usual way, whose time grows with the neighbours:
#' * other nulls, and your own `permutations`;
#' * `"schlather"`, `"differentiation"`, `"cross_variogram"` or your own `stat`;
#' * a `correction`, `lambda` or `direction`;
#' * a mark that is 10,000 times further from the median than is typical, since
#'   the sums would lose their digits;
#' * running sums of more than 500 MB, as for hundreds of components.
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
#' at work, and for a local test of random labelling none. With `neighbours`
#' each thread holds its running sums in place of the permutations.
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
