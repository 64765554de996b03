# The permutations of a test: a seed and strata, or the user's own matrix.

# `strata` has a number for each point, as from `read_strata()`, or is NULL.
choose_permutations <- function(setup, strata, permutations, seed) {
  groups <- permutation_groups(setup, strata)
  drawn <- list(groups = groups, stratified = !is.null(strata))
  if (!is.null(permutations)) {
    refuse_given(
      list(seed = seed), "has no use when {.arg permutations} are given",
      "Give only one of the two."
    )
    return(c(drawn, list(given = check_permutations(permutations, groups))))
  }
  c(drawn, list(seed = choose_seed(seed)))
}

# For each point, the number of the group that its mark stays in. Groups are
# numbered as they first appear, so the locale's sort order plays no part.
permutation_groups <- function(setup, strata) {
  groups <- sample_index(setup$study)
  within <- function(more) groups + as.double(max(groups)) * as.integer(more)
  if (!is.null(setup$types)) groups <- within(setup$types)
  if (!is.null(strata)) groups <- within(strata)
  if (!anyDuplicated(groups)) {
    stop_input(c(
      "Each point is alone in its type and stratum, so no mark can move.",
      i = "Use coarser {.arg strata} or {.arg types}."
    ))
  }
  groups <- match(groups, unique(groups))
  alone <- sum(tabulate(groups) == 1)
  if (!is.null(strata) && alone > length(groups) / 2) {
    warn_user(c(
      "{big_number(alone)} of {big_number(length(groups))} points are alone in
       their stratum, so their marks never move and the test can find little.",
      i = "Use coarser {.arg strata}, as with {.code cut(x, 5)}."
    ), class = "strata")
  }
  groups
}

# The user's `strata`, with any `data` for a formula. Each sample numbers its
# own, since no mark leaves its sample anyway.
read_strata <- function(strata, setup, data = NULL) {
  study <- setup$study
  each <- if (inherits(strata, "formula")) {
    frames <- covariate_frames(new_covariates(strata, data, "strata"), setup)
    lapply(frames, crossed_classes)
  } else if (inherits(strata, "limacomp_domains")) {
    domain_strata(strata, study)
  } else {
    over_samples(setup, sample_strata, split_argument(strata, study, "strata"))
  }
  unlist(each_sample(study$samples, stratum_numbers, each), use.names = FALSE)
}

sample_strata <- function(setup, strata) {
  sample <- only_sample(setup)
  if (is_similar_totals(strata)) {
    total_strata(if (is.list(strata)) strata$groups, setup$totals, sample$rows)
  } else {
    read_groups(strata, label_columns(sample, setup$used), sample, "strata")
  }
}

stratum_numbers <- function(sample, strata) {
  if (anyNA(strata)) {
    stop_input(c(
      "{.arg strata} is missing at {name_rows(sample$rows[is.na(strata)])}.",
      i = "Give those points a stratum, or leave them out of the pattern."
    ))
  }
  as.integer(strata)
}

check_permutations <- function(permutations, groups) {
  n <- length(groups)
  if (!is.matrix(permutations) || !is_whole(permutations) ||
        nrow(permutations) != n) {
    stop_input(c(
      "{.arg permutations} must be a matrix of whole numbers with {n} rows, one
       for each point that was not left out.",
      i = "For example {.code replicate(999, sample({n}))}."
    ))
  }
  permutations <- matrix(as.integer(permutations), n)
  columns_where <- function(fault) which(apply(permutations, 2, fault))
  broken <- columns_where(function(p) any(p < 1) || any(tabulate(p, n) != 1))
  if (length(broken) > 0) {
    stop_input(c(
      "Column {broken[1]} of {.arg permutations} is not a permutation.",
      i = "Each column must hold each of 1 to {n} once."
    ))
  }
  leaking <- columns_where(function(p) any(groups[p] != groups))
  if (length(leaking) > 0) {
    stop_input(c(
      "Column {leaking[1]} of {.arg permutations} moves a mark out of its type,
       stratum or sample.",
      i = "Permute within each, or leave {.arg permutations} out."
    ))
  }
  permutations
}

engine_permutations <- function(test, keeps_focal = FALSE) {
  drawn <- test$permutations
  list(
    kind = "relabelling", given = drawn$given, seed = drawn$seed,
    strata = unname(split(seq_along(drawn$groups), drawn$groups)),
    focal_stays = keeps_focal && is_local(test$setup)
  )
}
