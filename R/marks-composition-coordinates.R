# From mark columns to a composition's coordinates, in two steps. Reading finds
# the points that must go; encoding works on those that stay, since detection
# limits and variances depend on them.

read_composition <- function(spec, pattern, reserved) {
  total_column <- if (is.character(spec$total)) {
    column_names(spec$total, names(pattern$marks), "total")
  }
  groups <- if (is.list(spec$columns)) {
    lapply(spec$columns, column_names, names(pattern$marks))
  }
  columns <- if (is.null(groups)) spec$columns else unlist(unname(groups))
  parts <- read_columns(pattern, columns, c(reserved, total_column))
  refuse_empty(parts)
  closed <- spec$method != "identity"
  if (closed) check_parts(parts, groups, spec, pattern$rows)
  if (!closed) refuse_tiny(column_ends(parts), colnames(parts))
  warn_if_mark_codes(parts, pattern$rows)
  used <- colnames(parts)
  if (!is.null(groups)) parts <- sum_groups(parts, groups)

  sums <- rowSums(parts)
  total <- sums
  if (!is.null(total_column)) {
    total <- refuse_empty(read_columns(pattern, total_column))
    warn_if_mark_codes(total, pattern$rows)
    total <- total[, 1]
  }
  missing <- is.na(sums + total)
  empty <- closed & !missing & sums == 0
  dropped <- spec$zeros == "drop" & !missing & !empty & rowSums(parts == 0) > 0
  list(
    used = used,
    lost = list(
      "a missing mark" = missing, "all parts zero" = empty,
      "a zero part" = dropped
    ),
    notes = c(
      if (!is.null(groups)) group_note(groups),
      if (spec$zeros == "drop") {
        sprintf("Zeros: %s points dropped.", big_number(sum(dropped)))
      }
    ),
    encode = function(kept, whole) {
      rows <- pattern$rows[kept]
      parts <- parts[kept, , drop = FALSE]
      c(
        encode_composition(parts, total[kept], spec, rows, whole),
        list(totals = describe_totals(parts, total[kept], closed))
      )
    }
  )
}

# One empty column would cost every point, and the count would not say why.
refuse_empty <- function(values) {
  empty <- colSums(!is.na(values)) == 0
  if (nrow(values) > 1 && any(empty)) {
    stop_input(c(
      "Column {.val {colnames(values)[empty][1]}} is missing at every point.",
      i = "Fill it in, or choose others with {.code composition(columns = )}."
    ), class = c("marks", "too_few"))
  }
  values
}

check_parts <- function(parts, groups, spec, rows) {
  if (length(groups %||% colnames(parts)) < 2) {
    stop_input(c(
      "{.val {spec$method}} needs at least 2 parts, but there is only
       {.val {names(groups) %||% colnames(parts)}}.",
      i = "For one real mark, leave {.arg transform} out."
    ), class = "marks")
  }
  refuse_cells(
    parts < 0, parts, rows, "Parts cannot be negative",
    "If that is a code for a missing value, set it to NA. If it is minus a
     detection limit, use {.code as_pattern(marks = , below_limit = 0.65)}. For
     marks that are no composition, use {.code transform = \"identity\"}."
  )
}

sum_groups <- function(parts, groups) {
  sums <- lapply(groups, function(group) rowSums(parts[, group, drop = FALSE]))
  matrix(
    unlist(sums), ncol = length(groups),
    dimnames = list(NULL, printable(names(groups)))
  )
}

group_note <- function(groups) {
  sums <- paste(names(groups), "=", vapply(groups, paste, "", collapse = " + "))
  paste0("Parts summed into groups: ", some_of(sums), ".")
}

# For a `whole` curve every basis gives the same sum, so none is applied.
encode_composition <- function(parts, total, spec, rows, whole) {
  method <- composition_methods[[spec$method]]
  if (whole && method$then == "reference") {
    stop_input(c(
      "A whole curve cannot come from {.val alr}, which does not keep the
       distances between compositions.",
      i = "Use {.val clr}, {.val ilr} or {.val lr}, which all give the same."
    ), class = "meaningless")
  }
  treated <- list(parts = parts)
  values <- centred <- parts
  if (method$form != "none") {
    treated <- treat_zeros(parts, spec, rows)
    values <- centred <- centred_form(treated$parts, spec)
    if (!whole) {
      values <- contrasts_of(centred, treated$parts, spec)
    } else if (is.matrix(spec$basis)) {
      # Unused, but one that does not fit the parts is still a mistake.
      partition_of(spec$basis, colnames(parts))
    }
  }
  encoded <- list(
    values = values, parts = treated$parts, centred = centred,
    notes = c(treated$note, if (method$form %in% c("power", "closed_power")) {
      sprintf("Power alpha = %s, which keeps zeros.", format(spec$alpha))
    })
  )
  if (isFALSE(spec$total)) encoded else with_total(encoded, total, spec, rows)
}

centred_form <- function(parts, spec, partition = NULL) {
  shares <- closure(parts)
  values <- run_task("coordinates", list(
    shares = shares, partition = partition, alpha = spec$alpha,
    form = composition_methods[[spec$method]]$form
  ), 1L)$values
  dim(values) <- c(nrow(parts), length(values) / nrow(parts))
  colnames(values) <- if (is.null(partition)) colnames(parts)
  without_rounding(values)
}

# Rows that are multiples of each other differ by rounding alone, and a test
# must not find a pattern in that.
without_rounding <- function(values) {
  noise <- 1e-14 * max(4, abs(values))
  first <- values[1, ]
  moves <- abs(values - down_rows(first, values)) > noise
  constant <- colSums(moves) == 0
  first[abs(first) <= noise] <- 0
  values[, constant] <- rep(first[constant], each = nrow(values))
  values
}

contrasts_of <- function(centred, parts, spec) {
  method <- composition_methods[[spec$method]]
  names <- colnames(parts)
  ratios <- function(above, below) {
    bytes <- 32 * nrow(parts) * length(above)
    check_memory(c(parts = bytes), "These log-ratios")
    values <- centred[, above, drop = FALSE] - centred[, below, drop = FALSE]
    colnames(values) <- paste0(names[above], "/", names[below])
    without_rounding(values)
  }
  switch(method$then,
    keep = centred,
    basis = {
      partition <- partition_of(spec$basis, names)
      values <- centred_form(parts, spec, partition)
      splits <- rownames(partition) %||% character(nrow(partition))
      colnames(values) <- filled_names(printable(splits), method$prefix)
      values
    },
    reference = {
      below <- reference_part(spec$reference, names)
      ratios(seq_along(names)[-below], rep(below, length(names) - 1))
    },
    pairs = {
      pairs <- which(lower.tri(diag(length(names))), arr.ind = TRUE)
      ratios(pairs[, "col"], pairs[, "row"])
    }
  )
}

reference_part <- function(reference, names) {
  reference <- reference %||% length(names)
  if (is_whole(reference) && isTRUE(reference %in% seq_along(names))) {
    return(reference)
  }
  match(check_choice(reference, names, "reference"), names)
}

total_variance <- function(centred) {
  sum(centre_columns(centred)^2) / (nrow(centred) - 1)
}

with_total <- function(encoded, total, spec, rows) {
  name <- if (is.character(spec$total)) spec$total else "the row sum"
  refuse_cells(
    cbind(total <= 0), matrix(total, dimnames = list(NULL, name)), rows,
    "A total must be positive", "Set it to NA to leave the point out."
  )
  size <- without_rounding(cbind(log(total)))
  beta <- spec$beta
  # Shares that were rounded sum to nearly one value, and the default would blow
  # that rounding up to the size of the composition.
  least_spread <- if (isTRUE(spec$total)) 5e-3 else 1e-12
  if (is.null(beta) && stats::sd(size) < least_spread) {
    stop_input(c(
      "The total ({name}) hardly varies, so {.arg beta} has no default.",
      i = "Parts that are shares carry no total. Name a column that does, as in
           {.code total = \"height\"}, or give {.arg beta}."
    ), class = "total")
  }
  beta <- beta %||% (total_variance(encoded$centred) / stats::var(drop(size)))
  encoded$values <- cbind(encoded$values, total = sqrt(beta) * drop(size))
  encoded$notes <- c(encoded$notes, sprintf(
    "Total: log of %s, with weight beta = %s.", name, format(beta, digits = 4)
  ))
  encoded$beta <- beta
  encoded
}
