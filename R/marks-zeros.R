# Zeros in compositions. A remedy takes the parts, and returns them with a note
# of what it did.

zero_remedies <- list(
  multiplicative = function(parts, spec, rows) {
    shares <- closure(parts)
    zero <- shares == 0
    limits <- detection_limits(shares, spec$limit)
    added <- zero * down_rows(0.65 * limits, shares)
    full <- rowSums(added) >= 1
    if (any(full)) {
      stop_input(c(
        "The replacements for zeros would fill the whole composition in
         {name_rows(rows[full])}.",
        i = "Give a smaller {.arg limit}, or sum rare parts into a group."
      ), class = "zeros")
    }
    list(
      parts = shares * (1 - rowSums(added)) + added,
      note = sprintf(
        "Zeros: %s at %s points replaced by 0.65 of the detection limit %s.",
        big_number(sum(zero)), big_number(sum(rowSums(zero) > 0)),
        "(multiplicative)"
      )
    )
  },
  pseudocount = function(parts, spec, rows) {
    refuse_cells(
      parts != trunc(parts), parts, rows,
      "A pseudocount is for whole-number counts",
      "Use {.code zeros = \"multiplicative\"} for measurements and shares."
    )
    list(
      parts = parts + 0.5,
      note = sprintf(
        "Zeros: a pseudocount of 0.5 added to every part (%s points had one).",
        big_number(sum(rowSums(parts == 0) > 0))
      )
    )
  },
  # The points are gone by now: see `read_composition()`.
  drop = function(parts, spec, rows) list(parts = parts)
)

treat_zeros <- function(parts, spec, rows) {
  if (spec$zeros != "refuse") {
    return(zero_remedies[[spec$zeros]](parts, spec, rows))
  }
  zero <- closure(parts) == 0
  if (any(zero) && composition_methods[[spec$method]]$form == "log") {
    stop_input(c(
      "Log-ratios need positive parts, but {big_number(sum(rowSums(zero) > 0))}
       of {big_number(nrow(parts))} points have a zero.",
      i = "Most are in {.val {names(which.max(counts))}}
           ({max(counts)} point{?s}).",
      i = "Use {.code composition(\"{spec$method}\", zeros = \"pseudocount\")}
           for counts, {.code zeros = \"multiplicative\"} for values below a
           detection limit, or {.code composition(\"centred_alpha\")} to keep
           the zeros."
    ), class = "zeros", counts = colSums(zero))
  }
  list(parts = parts)
}

check_limit <- function(limit) {
  if (!is.null(limit) && (!is_numbers(limit) || any(limit <= 0 | limit >= 1))) {
    stop_input(c(
      "{.arg limit} must hold shares between 0 and 1, not {describe(limit)}.",
      i = "Divide a limit in the unit of the parts by their typical sum."
    ))
  }
  limit
}

detection_limits <- function(shares, limit) {
  parts <- colnames(shares)
  limits <- apply(shares, 2, function(x) min(x[x > 0], Inf))
  if (!is.null(names(limit))) {
    limits[check_names(names(limit), parts, "limit", "parts")] <- limit
  } else if (length(limit) %in% c(1, length(parts))) {
    limits[] <- limit
  } else if (!is.null(limit)) {
    stop_input(c(
      "{.arg limit} has {length(limit)} values, for {length(parts)} parts.",
      i = "Give one, or one for each part, or name them."
    ))
  }
  if (any(is.infinite(limits))) {
    stop_input(c(
      "Part {.val {parts[is.infinite(limits)][1]}} is zero everywhere, so its
       detection limit has no default.",
      i = "Leave it out of {.arg columns}, or give its {.arg limit}."
    ), class = "zeros")
  }
  limits
}
