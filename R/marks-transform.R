# From the user's `transform` to one matrix of coordinates, for every kind of
# mark.

# A list of specs, named if there are several compositions.
check_transform <- function(transform) {
  if (inherits(transform, "limacomp_functional")) {
    return(list(transform))
  }
  if (is.list(transform) && !is.object(transform)) {
    if (!has_distinct_names(transform)) {
      stop_input(c(
        "A list in {.arg transform} needs a distinct name for each
         composition.",
        i = "For example {.code list(tree = composition(...), soil =
             composition(...))}."
      ))
    }
    if (any(vapply(transform, inherits, TRUE, "limacomp_functional"))) {
      stop_input(c(
        "A list in {.arg transform} can hold only compositions.",
        i = "Give {.fn functional} on its own, outside a list."
      ))
    }
    return(lapply(transform, as_composition))
  }
  list(as_composition(transform %||% "identity"))
}

as_composition <- function(transform) {
  if (inherits(transform, "limacomp_composition") || is_categories(transform)) {
    return(transform)
  }
  if (identical(transform, "categories")) {
    return(categories())
  }
  if (!is.character(transform) || identical(transform, "functional")) {
    # R matches `t =` to `transform`.
    is_t <- is.numeric(transform) || inherits(transform, c("Date", "POSIXt"))
    stop_input(c(
      "{.arg transform} cannot be {describe(transform)}.",
      i = "Give a method's name such as {.val clr}, {.fn composition},
           {.fn categories}, {.fn functional}, or a named list of
           compositions.",
      i = if (is_t) {
        "For curves, {.arg t} goes inside {.code transform = functional(t = )}."
      }
    ))
  }
  composition(check_choice(transform, transform_names(), "transform"))
}

transform_names <- function() c(names(composition_methods), "categories")

# As `check_dots()`, but it knows the arguments that belong inside `transform`.
# `.passed` names those that spatstat's `envelope()` adds to a call.
check_transform_dots <- function(..., .transform, .passed = character()) {
  given <- ...names() %||% character(...length())
  if (all(given %in% .passed)) {
    return(warn_if_zerocor(...))
  }
  # A `t =` takes the place of `transform`, and pushes the real one into `...`.
  check_transform(.transform)
  for (maker in c("composition", "functional")) {
    inside <- intersect(...names(), names(formals(maker)))
    if (length(inside) > 0) {
      stop_input(c(
        "There is no argument {.arg {inside[1]}} here.",
        i = "It goes inside {.code transform = {maker}({inside[1]} = )}.",
        i = if (inside[1] == "alpha") {
          "A significance level goes to {.fn envelope_test}."
        }
      ))
    }
  }
  stray <- given[!given %in% .passed]
  do.call(check_dots, c(
    stats::setNames(as.list(stray), stray),
    list(.known = names(formals(sys.function(-1))))
  ))
}

# `envelope()` asks every function for the "best" correction at r = 0.
warn_if_zerocor <- function(..., zerocor = "best") {
  if (!identical(zerocor, "best")) {
    warn_user(c(
      "{.arg zerocor} has no effect, since these curves have no correction at
       distance 0.",
      i = "Leave it out."
    ), class = "ignored")
  }
}

# `lost` holds further reasons to leave points out, and `reserved` the columns
# that are not marks.
read_marks <- function(pattern, transform, whole = FALSE, lost = list(),
                       reserved = character()) {
  transform <- transform %||% implied_transform(pattern$marks, reserved)
  specs <- check_transform(refuse_column_name(transform, pattern$marks))
  readings <- lapply(specs, function(spec) {
    read <- switch(class(spec)[1],
      limacomp_functional = read_functional,
      limacomp_categories = read_categories,
      read_composition
    )
    read(spec, pattern, reserved)
  })
  used <- joined_field(readings, "used")
  if (is.null(transform) && length(used) > 1) stop_no_transform(used)
  for (reading in readings) {
    for (reason in names(reading$lost)) {
      lost[[reason]] <- reading$lost[[reason]] | (lost[[reason]] %||% FALSE)
    }
  }
  kept <- keep_points(pattern, lost, used)
  encoded <- lapply(readings, function(reading) reading$encode(kept, whole))
  notes <- Map(function(x, y) c(x$notes, y$notes), readings, encoded)
  for (i in seq_along(specs)) specs[[i]]$levels <- encoded[[i]]$levels
  list(
    kept = kept, used = used, encoded = encoded, specs = specs,
    coordinates = join_coordinates(lapply(encoded, `[[`, "values")),
    bundles = bundles_of(encoded, specs), totals = totals_of(encoded),
    t = encoded[[1]][["t"]], method = method_name(specs),
    notes = as.character(unlist(with_prefix(notes, ": "), use.names = FALSE))
  )
}

one_column_advice <- function(column) {
  column <- gsub("([{}])", "\\1\\1", encodeString(column, quote = "\""))
  paste0(
    "One column alone: `composition(\"identity\", columns = ", column,
    ")`, or `as_pattern(marks = ", column, ")`."
  )
}

refuse_column_name <- function(transform, columns) {
  names <- setdiff(names(columns), transform_names())
  if (is_string(transform) && transform %in% names) {
    stop_input(c(
      "{.arg transform} says what the marks are, and {.val {transform}} is one
       of their columns.",
      i = if (is.numeric(columns[[transform]])) one_column_advice(transform),
      i = "A column of labels: {.code categories({quoted(transform)})}."
    ))
  }
  transform
}

stop_no_transform <- function(columns) {
  stop_input(c(
    "{.arg X} has {length(columns)} numeric mark columns
     ({some_of(columns)}), so {.arg transform} must say what they are.",
    i = "The parts of a composition:
         {.val {setdiff(names(composition_methods), 'identity')}}, or
         {.fn composition}.",
    i = "Separate numbers: {.val identity}.",
    i = "Samples of a curve: {.fn functional}.",
    i = "A column of labels in their place: {.fn categories}.",
    i = one_column_advice(columns[1])
  ), class = "marks")
}

# Puts each element's name, if the list has names, before its strings.
with_prefix <- function(strings, separator) {
  if (is.null(names(strings))) {
    return(strings)
  }
  prefix <- function(name, x) paste0(name, separator, x, recycle0 = TRUE)
  Map(prefix, printable(names(strings)), strings)
}

join_coordinates <- function(matrices) {
  names <- unlist(unname(with_prefix(lapply(matrices, colnames), ".")))
  coordinates <- do.call(cbind, unname(matrices))
  dimnames(coordinates) <- list(NULL, distinct_names(names, "coordinates"))
  coordinates
}

# For each coordinate, the number of the composition, curve or real column that
# it comes from.
bundles_of <- function(encoded, specs) {
  starts <- Map(function(marks, spec) {
    seq_len(ncol(marks$values)) == 1 | identical(spec$method, "identity")
  }, encoded, specs)
  cumsum(unlist(starts, use.names = FALSE))
}

method_name <- function(specs) {
  names <- vapply(specs, function(spec) spec$method %||% "functional", "")
  paste(unique(names), collapse = " and ")
}
