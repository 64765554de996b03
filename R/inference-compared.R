# What a comparison compares: the samples' curves, or the shares of their points
# in each domain. And which samples and subjects have too little to count.

# `est` is distance by component by sample, `weights` distance by sample, and
# `points` component by sample. `link` gives the scale of the comparison.
compared_values <- function(x) {
  if (inherits(x, "limacomp_domains")) {
    return(domain_shares(upgraded(x)))
  }
  setup <- unchanged_setup(x)
  if (is_local(setup)) {
    stop_input(c(
      "{.arg x} holds local curves, and a subject needs one curve.",
      i = "Use {.fn mark_cor} or a relative in place of {.fn lima}."
    ))
  }
  c(checked_by_sample(x)[c("est", "weights")], list(
    setup = setup, points = component_points(setup), link = identity
  ))
}

# A domain is a component, whose curve is one value at no distance.
domain_shares <- function(domains) {
  study <- domains$setup$study
  if (!has_samples(study)) {
    stop_input(c(
      "{.arg x} holds the domains of one pattern, and so has no samples.",
      i = "Find them in a list of patterns, or in
           {.code as_pattern(data, sample = )}."
    ), class = "samples")
  }
  names <- levels(domains$domain)
  if (length(names) < 2) {
    stop_input(c(
      "{.arg x} has one domain, which is the whole of every sample.",
      i = "Give {.fn mark_domains} a {.arg k} of 2 or more."
    ), class = "design")
  }
  counts <- table(domains$domain, sample_index(study))
  points <- matrix(study$sizes, nrow(counts), ncol(counts), byrow = TRUE)
  every <- seq_along(names)
  list(
    setup = update_setup(
      domains$setup, family = "domains", r = NA_real_,
      components = components(names, every, every)
    ),
    est = array(counts / points, c(1, dim(counts))),
    weights = rbind(study$sizes), points = points,
    link = function(share) asin(sqrt(pmin(share, 1))),
    contrasts = domains$contrasts
  )
}

compares_domains <- function(comparison) comparison$setup$family == "domains"

# The points behind each curve: those of the rarer of its two categories, or of
# the fewer of the focal points and their possible neighbours.
component_points <- function(setup) {
  sizes <- setup$study$sizes
  terms <- setup$components
  points <- matrix(sizes, length(terms$names), length(sizes), byrow = TRUE)
  if (is.null(setup$coordinates)) {
    return(points)
  }
  count <- function(flags) t(rowsum(flags + 0, sample_index(setup$study)))
  fewer <- pmin(count(setup$from), count(setup$to))
  points[] <- rep(fewer, each = nrow(points))
  if (has_categories(setup) && has_single_terms(terms)) {
    flags <- category_flags(setup)
    counts <- count(flags)
    counts[colSums(flags != 0 & flags != 1) > 0, ] <- Inf
    points[] <- pmin(points, counts[terms$a, ], counts[terms$b, ])
  }
  points
}

# A category's coordinate is 0 or 1, unless covariates were removed from it.
category_flags <- function(setup) {
  if (is.null(setup$given) || length(setup$used) > 1) {
    return(setup$coordinates)
  }
  labels <- lapply(unname(setup$study$samples), function(sample) {
    printable(as_labels(sample$marks[[setup$used]][sample$kept]))
  })
  outer(unlist(labels), colnames(setup$coordinates), "==")
}

usual_min_points <- 10

# Component by sample: the curves that rest on fewer than `least` points.
small_samples <- function(values, least) {
  values$points < least & colSums(!is.na(values$est)) > 0
}

listed <- function(names) some_of(quoted(names), 3)

# "fewer than 10 points of a category: "a", "b", in "x:y""
small_text <- function(small, setup, least) {
  sprintf(
    "fewer than %d points%s: %s%s", least,
    if (has_categories(setup) && !all(t(small) == small[1, ])) {
      " of a category"
    } else {
      ""
    },
    listed(names(setup$study$samples)[colSums(small) > 0]),
    if (all(rowSums(small) > 0)) {
      ""
    } else {
      paste(", in", listed(setup$components$names[rowSums(small) > 0]))
    }
  )
}

without_small_samples <- function(values, least) {
  small <- small_samples(values, least)
  if (any(small)) {
    values$est[rep(small, each = nrow(values$est))] <- NA
    values$notes <- sprintf(
      "Samples are left out of a test where they have %s.",
      small_text(small, values$setup, least)
    )
    if (all(is.na(values$est))) {
      stop_input(c(
        "No sample has the {least} points that {.arg min_points} asks for.",
        i = "Lower it, or choose more common {.arg parts}."
      ), class = "too_few")
    }
  }
  values
}

warn_small_samples <- function(values) {
  small <- small_samples(values, usual_min_points)
  if (any(small)) {
    warn_user(c(
      "Some curves are mostly noise, since their samples have
       {small_text(small, values$setup, usual_min_points)}.",
      i = "{.code min_points = {usual_min_points}} leaves them out, and
           {.code min_points = 0} keeps them without this warning."
    ), class = "small_samples")
  }
}

# Distance by subject by component.
subject_curves <- function(values, subjects) {
  pooled <- lapply(split(seq_along(subjects), subjects), function(own) {
    pool_curves(values$est, values$weights, own)
  })
  size <- c(dim(values$est)[1:2], length(pooled))
  aperm(array(unlist(pooled, use.names = FALSE), size), c(1, 3, 2))
}

# Subject by component.
subjects_with_values <- function(values, subjects) {
  kept <- !is.na(subjects)
  counts <- t(colSums(!is.na(values$est)))
  rowsum(counts[kept, , drop = FALSE], subjects[kept]) > 0
}

# A test uses the distances at which all its subjects have a value. Those with
# the most gaps give way, until it has half of the distances that most subjects
# have. `known` is distance by subject.
patchy_subjects <- function(known) {
  present <- colSums(known) > 0
  gaps <- !known[rowSums(known) > sum(present) / 2, , drop = FALSE]
  kept <- present
  while (sum(rowSums(gaps[, kept, drop = FALSE]) > 0) > nrow(gaps) / 2) {
    kept[which.max(colSums(gaps) * kept)] <- FALSE
  }
  present & !kept & sum(kept) > sum(present) / 2
}

without_patchy_subjects <- function(values, subjects) {
  known <- !is.na(subject_curves(values, subjects))
  patchy <- matrix(apply(known, 3, patchy_subjects), nlevels(subjects))
  if (any(patchy)) {
    samples <- t(patchy[as.integer(subjects), , drop = FALSE])
    values$est[rep(samples %in% TRUE, each = nrow(values$est))] <- NA
    values$notes <- c(values$notes, sprintf(
      paste(
        "Subjects whose gaps would cost a test most of its distances are left",
        "out of it: %s, in %s."
      ),
      listed(levels(subjects)[rowSums(patchy) > 0]),
      listed(values$setup$components$names[colSums(patchy) > 0])
    ))
  }
  values
}
