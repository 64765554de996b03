# Bases of the isometric methods, each as a sequential binary partition.

check_basis <- function(basis) {
  if (is.data.frame(basis)) basis <- as.matrix(basis)
  if (!is.matrix(basis)) {
    return(check_choice(basis, c("pivot", "helmert"), "basis"))
  }
  if (!is.numeric(basis) || !all(basis %in% c(-1, 0, 1))) {
    stop_basis("it may hold only 1, -1 and 0")
  }
  if (nrow(basis) != ncol(basis) - 1 || nrow(basis) == 0) {
    stop_basis(sprintf(
      "it has %d rows and %d columns, but D parts need D - 1 splits",
      nrow(basis), ncol(basis)
    ))
  }
  check_splits(basis)
  basis
}

# From the widest split down, each must divide one group that is still whole.
check_splits <- function(basis) {
  group <- rep(0, ncol(basis))
  for (row in order(-rowSums(basis != 0))) {
    split <- basis[row, ]
    if (!all(c(-1, 1) %in% split)) {
      stop_basis(sprintf("row %d needs both a 1 and a -1", row))
    }
    if (!all((group == group[split != 0][1]) == (split != 0))) {
      stop_basis(sprintf(
        "row %d does not split one of the groups that the other rows leave", row
      ))
    }
    group[split != 0] <- row * split[split != 0]
  }
}

stop_basis <- function(fault) {
  stop_input(c(
    "{.arg basis} is not a sequential binary partition: {fault}.",
    i = "Split all parts in two, then each group again until single parts are
         left. For three parts: {.code rbind(c(1, 1, -1), c(1, -1, 0))}."
  ), class = "basis")
}

partition_of <- function(basis, parts) {
  if (is.character(basis)) {
    split <- seq_len(length(parts) - 1)
    gap <- outer(split, seq_along(parts), function(j, part) part - j)
    return(switch(basis,
      pivot = (gap == 0) - (gap > 0) + 0,
      helmert = (gap <= 0) - (gap == 1) + 0
    ))
  }
  if (ncol(basis) != length(parts)) {
    stop_basis(sprintf(
      "it has %d columns, for %d parts", ncol(basis), length(parts)
    ))
  }
  if (!is.null(colnames(basis))) {
    check_names(colnames(basis), parts, "colnames(basis)", "parts")
    basis <- basis[, match(parts, colnames(basis)), drop = FALSE]
  }
  basis + 0
}
