# Values of a term or covariate that are not the numbers they seem to be.

refuse_odd_numbers <- function(x, samples, name) {
  if (!is.numeric(unclass(x))) {
    return()
  }
  x <- matrix(unclass(x), length(samples))
  odd <- is.infinite(x) | is.nan(x)
  if (any(odd)) {
    stop_input(c(
      "{.arg {name}} is {paste(unique(x[odd]), collapse = ' or ')} for
       {cli::qty(length(at))}sample{?s} {some_of(quoted(at))}, and must be
       finite.",
      i = "The logarithm of 0 or less does that, and so does a division by 0.
           Choose another transformation, or correct the values."
    ), class = "design", at = samples[rowSums(odd) > 0])
  }
  # The fit squares them.
  size <- max(abs(x), 0, na.rm = TRUE)
  if (size > 1e75 || (size > 0 && size < 1e-75)) {
    stop_input(c(
      "{.arg {name}} is too {if (size > 1) 'large' else 'small'} to compute
       with: its size is up to {format(size, digits = 2)}.",
      i = "Rescale it."
    ), class = "design")
  }
}

# A few numbers may well name groups, but "n/a" among them names none.
refuse_text_numbers <- function(x, name) {
  if (!is.character(x) || holds_text(x)) {
    return()
  }
  odd <- unique(x[!grepl(plain_number, trimws(x), perl = TRUE)])
  has_gaps <- anyNA(trim_text(odd)) || "missing" %in% find_fault(odd)
  if (has_gaps || length(unique(x)) > 4) {
    stop_input(c(
      "{.arg {name}} is text, so each of its values would be a level of its
       own, though they look like numbers.",
      x = if (length(odd) > 0) "Not a number: {some_of(quoted(odd))}.",
      i = "For a slope, give each sample a number and use {.fn as.numeric}. For
           levels, use {.code factor({name})}."
    ), class = "design")
  }
}
