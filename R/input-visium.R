# Visium's table of tissue positions, as Space Ranger and Seurat write it.

visium_columns <- c(
  "barcode", "in_tissue", "array_row", "array_col", "pxl_row_in_fullres",
  "pxl_col_in_fullres"
)

# The numbers of the pixel columns, x first, or NULL. The array's own rows and
# columns would stretch the hexagonal lattice.
pixel_columns <- function(data) {
  names <- tolower(printable(names(data)))
  pairs <- list(visium_columns[6:5], c("imagecol", "imagerow"))
  Find(Negate(anyNA), lapply(pairs, match, names))
}

outside_tissue <- function(data) {
  count <- sum(data[["in_tissue"]] %in% 0)
  if (count > 0) {
    paste(big_number(count), if (count == 1) {
      "of the spots has `in_tissue = 0`, and is kept."
    } else {
      "of the spots have `in_tissue = 0`, and are kept."
    })
  }
}

# Before version 2, Space Ranger wrote the table without a header.
with_visium_header <- function(cells) {
  text <- cells$text
  is_bare <- ncol(text) == length(visium_columns) && !is.null(cells$fields) &&
    all(grepl("^[ACGT]{16}-[0-9]+$", text[, 1])) && all(text[, 2] %in% 0:1)
  if (is_bare) {
    cells$text <- rbind(visium_columns, text, deparse.level = 0)
    cells$lines <- c(0L, cells$lines)
    cells$fields <- c(ncol(text), cells$fields)
  }
  cells
}

# The x and y of a container's positions. An image's rows are its y.
plane_columns <- function(xy) {
  xy <- as.data.frame(xy)
  depth <- xy[tolower(names(xy)) == "z"]
  if (length(depth) > 0 && length(unique(depth[[1]])) > 1) {
    warn_user(
      "The positions also have a {.val z}, which distances do not use.",
      class = "ignored"
    )
  }
  xy[pixel_columns(xy) %||% 1:2]
}
