# A null says how a test's marks are simulated. Its methods take the test, which
# keeps the null's name in `options$null`, and in `null` what `prepare` gave.
#
# - `prepare(test, spec, threads)` checks the user's `spec` against the curves,
#   and fits what there is to fit.
# - `request(test)` describes one sample's null to the engine.
# - `words(test)` gives the null's `label`, its full `text`, and what results
#   are higher or lower `than`.
# - `notes(test)` are caveats for the printout, and `model(test)` is a table.
# - `check_again(curves, central)` warns if redrawn `curves` are not the test's.
# - `relabels` says that marks only change points, and `permutes` that anything
#   is permuted within strata. `keeps_focal` says that a local test leaves the
#   focal point its own mark.
new_null <- function(request, words, relabels, permutes, keeps_focal,
                     prepare = nothing, notes = nothing, model = nothing,
                     check_again = nothing) {
  structure(list(
    prepare = prepare, request = request, words = words,
    notes = notes, model = model, check_again = check_again,
    relabels = relabels, permutes = permutes, keeps_focal = keeps_focal,
    simulations = if (relabels) "permutations" else "simulations"
  ), class = "limacomp_null")
}

nothing <- function(...) NULL
