# `given`: each coordinate becomes its least-squares residual on the covariates,
# plus its mean, within each sample.

# Adds the `design`, in which each sample has its own terms side by side from
# the left, and says what was `given`. Counts and their like vary more where
# their mean is higher, so their residuals may change places only within the
# `levels` of the factors.
with_design <- function(setup, covariates, like_counts = FALSE) {
  frames <- covariate_frames(covariates, setup)
  bases <- each_sample(frames, function(frame) {
    design_basis(covariate_design(frame, "given"))
  })
  width <- max(vapply(bases, ncol, 0L))
  padded <- lapply(unname(bases), function(basis) {
    cbind(basis, matrix(0, nrow(basis), width - ncol(basis)))
  })
  levels <- unlist(lapply(unname(frames), function(frame) {
    crossed_classes(Filter(is_grouping, frame))
  }))
  update_setup(
    setup, design = do.call(rbind, padded),
    levels = if (like_counts && any(levels > 1)) levels,
    given = list(formula = printable(deparse1(covariates$formula)))
  )
}

# The setup with the residuals as its coordinates.
with_given <- function(setup, covariates) {
  if (is.null(covariates)) {
    return(setup)
  }
  x <- setup$coordinates
  like_counts <- all(x >= 0) && (any(x == 0) || all(x == trunc(x)))
  setup <- with_design(setup, covariates, like_counts)
  each <- over_samples(setup, function(own) {
    left <- given_coordinates(own$coordinates, own)
    squares <- function(x) colSums(centre_columns(x)^2)
    list(left = left, after = squares(left), before = squares(own$coordinates))
  })
  total <- function(field) colSums(stacked_field(each, field))
  with_explained(
    update_setup(setup, coordinates = stacked_field(each, "left")),
    1 - total("after") / total("before")
  )
}

# A constant has no variance to explain.
with_explained <- function(setup, shares) {
  setup$given$explained <- replace(pmax(shares, 0), is.na(shares), NA)
  setup
}

# For the observed or simulated `coordinates` of one sample's setup.
given_coordinates <- function(coordinates, setup) {
  if (is.null(setup$given)) {
    return(coordinates)
  }
  residuals_on(setup$design, coordinates, "given") +
    down_rows(column_means(coordinates), coordinates)
}

# For `features` that are held without their zeros, whose residuals would fill a
# matrix: each one's `coefficients` in each sample's design, and the share of
# its variance within samples that they explain.
feature_fits <- function(features, setup) {
  index <- sample_index(setup$study)
  sizes <- setup$study$sizes
  fit <- function(points, values) {
    # A huge mean would swamp the spread.
    if (length(points) == length(index)) values <- values - mean(values)
    terms <- cbind(values, values * setup$design[points, , drop = FALSE])
    sums <- rowsum(terms, index[points])
    between <- sum(sums[, 1]^2 / sizes[as.integer(rownames(sums))])
    list(
      coefficients = as.vector(sums[, -1]),
      explained = sum(sums[, -1]^2) / (sum(values^2) - between)
    )
  }
  fits <- Map(fit, features$points, features$values)
  list(
    coefficients = lapply(fits, `[[`, "coefficients"),
    explained = stats::setNames(
      pmin(vapply(fits, `[[`, 0, "explained"), 1), features$names
    )
  )
}

# The shares of the coordinates that the curves use, or of all.
explained_shares <- function(setup) {
  shares <- setup$given$explained
  terms <- setup$components
  if (is.null(terms)) shares else shares[unique(c(terms$a, terms$b))]
}

given_line <- function(setup) {
  if (is.null(setup$given)) {
    return(NULL)
  }
  shares <- stats::na.omit(explained_shares(setup))
  percent <- function(x) paste0(round(100 * x), "%")
  paste0(
    "Given ", setup$given$formula,
    if (length(shares) > 0) ", which explains ",
    if (length(shares) == 1) paste(percent(shares), "of the variance"),
    if (length(shares) > 1) {
      sprintf(
        "%s to %s of the variance (most of %s)", percent(min(shares)),
        percent(max(shares)), names(which.max(shares))
      )
    }
  )
}
