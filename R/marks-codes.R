# Marks that are no measurements: codes for a missing value, and numbers too
# small to compute with.

missing_codes <- c(position_codes[position_codes != 0], -9, 2^31 - 1, -2^31)

# Rasters and simulations fill their gaps with 1e20, 1e30, -3.4e38 and the like.
least_fill <- 1e20

# Surveys also use 777, -888 and the like.
rare_codes <- c(outer(c(6:8, -(6:8)), (10^(3:6) - 1) / 9), -66, -77, -88)

is_code <- function(x) {
  x %in% c(missing_codes, rare_codes) | abs(x) >= least_fill
}

# Flags the values of `x` that are a code, and do not fit the others. Among
# thousands of genes, one will have a true 99 or 999: so if there are `many`
# columns, those count only if they repeat.
code_flags <- function(x, many = FALSE) {
  coded <- is_code(x) & !is.na(x)
  others <- x[!coded & !is.na(x)]
  if (length(others) < 5) {
    return(logical(length(x)))
  }
  ends <- range(others)
  is_stray <- function(code) {
    gap <- max(ends[1] - code, code - ends[2])
    repeats <- sum(x == code, na.rm = TRUE) > 1
    if (abs(code) >= least_fill) {
      return(gap > 1e6 * max(abs(ends)))
    }
    if (code %in% rare_codes) {
      return(all(diff(ends) > 0, gap > 3 * diff(ends), repeats | code < 0))
    }
    far <- gap > diff(ends) * if (abs(code) > 1000) 1 else 3
    gap > 0 && any(
      code <= -9 & ends[1] >= 0, repeats & abs(code) >= 999,
      far & diff(ends) > 0 & (repeats | !many | abs(code) > 1000)
    )
  }
  x %in% Filter(is_stray, unique(x[coded]))
}

# `column(j)` gives the values of `names[j]` in the user's `rows`. `ends` has
# each column's least and largest.
warn_if_codes <- function(column, ends, names, rows, advice) {
  suspects <- which(colSums(matrix(is_code(ends), 2), na.rm = TRUE) > 0)
  found <- unlist(lapply(suspects, function(j) {
    x <- column(j)
    at <- code_flags(x, many = length(names) > 100)
    if (any(at)) {
      sprintf(
        "%s has %s in %s", quoted(names[j]),
        paste(vapply(unique(x[at]), format, ""), collapse = " and "),
        name_rows(rows[at])
      )
    }
  }))
  if (length(found) > 0) {
    warn_user(c(
      "Some values look like a code for a missing one: {details}.",
      "!" = "They do not fit the others, but are taken as true values.",
      i = advice
    ), class = "missing_code", details = paste(collapse = "; ", c(
      utils::head(found, 5),
      if (length(found) > 5) paste("and so do", length(found) - 5, "more")
    )))
  }
}

warn_if_mark_codes <- function(values, rows) {
  warn_if_codes(
    function(j) values[, j], column_ends(values), colnames(values), rows,
    "If they are codes, set them to NA to leave those points out."
  )
}

# For a list of the `variables` that a formula names.
warn_if_variable_codes <- function(variables, rows, advice) {
  numbers <- Filter(function(x) is.numeric(x) && is_flat(x), variables)
  ends <- vapply(numbers, function(x) column_ends(cbind(x)), numeric(2))
  warn_if_codes(function(j) numbers[[j]], ends, names(numbers), rows, advice)
}

column_ends <- function(values) {
  vapply(seq_len(ncol(values)), function(j) {
    c(min(values[, j], Inf, na.rm = TRUE), max(values[, j], -Inf, na.rm = TRUE))
  }, numeric(2))
}

# Flags the columns whose `ends` are not 0, but so small that the squares of
# their curves would be.
is_tiny <- function(ends, least = 1e-75) {
  colSums(abs(ends) < least) == 2 & colSums(ends != 0) > 0
}

refuse_tiny <- function(ends, names, least = 1e-75) {
  tiny <- is_tiny(ends, least)
  if (any(tiny)) {
    stop_input(c(
      "The values of {some_of(quoted(names[tiny]))} are all below {least} in
       size, where their products are lost in rounding.",
      i = "Rescale them, or take their logarithms."
    ), class = "marks")
  }
}
