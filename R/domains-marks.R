# What factors are made of, from any kind of mark. It is a list of:
# * `setup`, without coordinates;
# * `coordinates`, held as features are, so that sparse ones stay sparse;
# * `design`, the covariates that are still to be taken out of those, if any;
# * `parts`, likewise: what a domain's profile is made of. Those that are
#   flagged `as_root` are the square roots of shares.

factor_marks <- function(X, transform, features, parts, given, data) {
  covariates <- new_covariates(given, data, "given")
  if (missing(X)) stop_input("{.arg X} is missing: give a point pattern.")
  is_feature_transform <- is.null(transform) ||
    (is_string(transform) && transform %in% feature_transforms)
  marks <- if (!is.null(features) || identical(transform, "root_share") ||
                 (is_container(X) && is_feature_transform)) {
    features_as_marks(X, transform %||% "identity", features, covariates)
  } else if (is_container(X)) {
    study <- container_study(read_container(X))
    columns_as_marks(study, transform, covariates, parts)
  } else {
    columns_as_marks(read_study(X), transform, covariates, parts)
  }
  marks$setup <- update_setup(
    marks$setup, coordinates = NULL, design = NULL,
    study = with_labels_only(marks$setup$study, marks$setup$used)
  )
  if (is.null(parts)) marks else with_chosen_parts(marks, parts)
}

features_as_marks <- function(X, transform, features, covariates) {
  transform <- check_choice(transform, feature_transforms, "transform")
  marks <- feature_marks(X, features, transform, covariate_columns(covariates))
  if (has_uneven_depth(marks)) {
    tell_user(c(
      "The features are raw counts with uneven totals, so depth alone can make a
       factor.",
      i = "Use {.code transform = \"root_share\"}."
    ))
  }
  usable <- usable_features(marks)
  numbers <- usable_samples(marks$setup)
  setup <- some_samples(marks$setup, numbers)
  stays <- sample_index(marks$setup$study) %in% numbers
  columns <- some_features(features_at(marks, stays), usable)
  if (!is.null(covariates)) {
    setup <- with_design(setup, covariates)
    setup <- with_explained(setup, feature_fits(columns, setup)$explained)
  }
  as_root <- rep(transform == "root_share", sum(usable))
  list(
    setup = setup, design = setup$design, coordinates = columns,
    parts = c(columns, list(as_root = as_root))
  )
}

usable_features <- function(marks) {
  usable <- marks$tested | marks$constant
  if (!any(usable)) {
    stop_input(c(
      "All of {.arg features} have missing values.",
      i = "If NA means none there, set it to 0."
    ), class = "marks")
  }
  usable
}

columns_as_marks <- function(study, transform, covariates, parts) {
  marks <- study_marks(study, transform, covariates = covariates, parts = parts)
  setup <- marked_setup(study, marks)
  stays <- sample_index(study)[marks$kept] %in%
    match(names(setup$study$samples) %||% 1, names(study$samples) %||% 1)
  held <- function(x, rows = seq_len(nrow(x))) matrix_features(x, 1, rows)[1:3]
  parts <- Map(described_parts, marks$encoded, marks$specs)
  values <- lapply(parts, `[[`, "values")
  list(
    setup = setup,
    coordinates = held(comparable_coordinates(setup$coordinates, marks)),
    parts = c(
      held(suppressMessages(join_coordinates(values)), which(stays)),
      list(as_root = joined_field(parts, "as_root"))
    )
  )
}

# Separate numbers have units of their own, and a curve's samples stand for
# stretches of t. Categories keep their zeros.
comparable_coordinates <- function(values, marks) {
  if (marks$method == "categories") {
    return(values)
  }
  values <- centre_columns(values)
  scales <- if (!is.null(marks[["t"]])) {
    sqrt(trapezoid_weights(marks[["t"]]))
  } else {
    is_number <- unlist(Map(function(encoded, spec) {
      rep(spec$method == "identity", ncol(encoded$values))
    }, marks$encoded, marks$specs))
    spreads <- sqrt(colMeans(values^2))
    ifelse(is_number & spreads > 0, 1 / spreads, 1)
  }
  values * down_rows(scales, values)
}

described_parts <- function(encoded, spec) {
  values <- encoded$values
  if (!inherits(spec, "limacomp_composition") || spec$method == "identity") {
    as_root <- rep(is_categories(spec), ncol(values))
    return(list(values = values, as_root = as_root))
  }
  roots <- sqrt(closure(encoded$parts))
  total <- values[, if (!isFALSE(spec$total)) ncol(values), drop = FALSE]
  list(
    values = cbind(roots, total),
    as_root = rep(c(TRUE, FALSE), c(ncol(roots), ncol(total)))
  )
}

# Profiles follow, where the coordinates are named after parts.
with_chosen_parts <- function(marks, parts) {
  if (is.character(parts)) parts <- printable(parts)
  parts <- check_names(parts, marks$coordinates$names, "parts", "coordinates")
  for (field in c("coordinates", "parts")) {
    at <- match(parts, marks[[field]]$names)
    if (!anyNA(at)) marks[[field]] <- lapply(marks[[field]], `[`, at)
  }
  marks
}
