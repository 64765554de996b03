# What positions hold beside the plane: codes for a missing one, and a depth.

nines <- c(10^(2:9) - 1, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99, 999.25)
position_codes <- c(0, -1, nines, -nines, -32768, -32767, 32767, 65535)

# `xy` has the positions of the user's `rows`, from the columns `labels`.
warn_if_position_codes <- function(xy, labels, rows) {
  if (nrow(xy) == 0 || !any(apply(xy, 2, range) %in% position_codes)) {
    return(invisible())
  }
  coded <- array(xy %in% position_codes, dim(xy))
  at <- which(coded[, 1] | coded[, 2])
  if (nrow(xy) - length(at) < max(5, length(at) / 2)) {
    return(invisible())
  }
  box <- cbind(range(xy[-at, 1]), range(xy[-at, 2]))
  xy <- xy[at, , drop = FALSE]
  coded <- coded[at, , drop = FALSE]
  gaps <- coded * t(pmax(box[1, ] - t(xy), t(xy) - box[2, ], 0))
  # One coordinate of 0 or 99 is often true, so it must lie further out.
  evident <- (coded[, 1] & coded[, 2]) | rowSums(coded & xy < -1) > 0
  # Among few points, a wide gap is only their spacing.
  least <- pmax(ifelse(evident, 0.5, 3), 5 / sqrt(length(rows)))
  far <- sqrt(rowSums(gaps^2)) > least * max(diff(box))
  if (any(far) && (all(evident[far]) || sum(far) < length(rows) / 4)) {
    coded <- coded & far
    warn_user(c(
      "{.val {columns}} ha{?s/ve} the value {codes} in
       {name_rows(rows[at[far]])}, far from all other positions.",
      "!" = "It is taken as a true position, which widens the window and the
             default distances.",
      i = "If it is a code for a missing position, set it to NA to leave those
           rows out."
    ), class = "missing_code", columns = labels[colSums(coded) > 0],
    codes = paste(as_labels(unique(xy[coded])), collapse = " or "))
  }
}

# A varying column that is named like the x and the y, but with a z, or NULL.
depth_column <- function(table, used) {
  names <- tolower(printable(names(table)))
  like_x <- if (length(used) > 0) respelt_axis(names[used[1]], "z")
  varies <- function(z) is.numeric(z) && length(unique(z[!is.na(z)])) > 1
  found <- which(names %in% like_x | is_depth_name(names))
  Find(function(j) varies(table[[j]]), setdiff(found, used))
}

# A depth that the user has chosen as a mark needs no word.
tell_if_depth <- function(points, marks) {
  column <- depth_column(points$table, points$used)
  name <- printable(names(points$table)[column])
  is_mark <- any(tolower(name) %in% tolower(printable(names(marks))))
  if (isTRUE(points$has_z)) {
    tell_user(
      "The geometries also have a Z, which distances ignore: they are measured
       in the plane."
    )
  } else if (length(name) == 1 && !(points$chosen && is_mark)) {
    tell_user(c(
      "Distances ignore column {.val {name}}: they are measured in the plane.",
      i = if (!points$chosen) {
        "It is kept as a mark. If it is a third coordinate, leave it out of
         {.arg marks}."
      }
    ))
  }
}
