barcodes <- paste0("ACGTACGTACGTACG", c("A", "C", "G", "T"), "-1")
rows <- paste(
  barcodes, c(1, 1, 0, 1), c(0, 0, 1, 1), c(0, 2, 1, 3),
  c(1200, 1201, 1439, 1440), c(800, 1075, 937, 1212), sep = ","
)
header <- paste0(
  "barcode,in_tissue,array_row,array_col,pxl_row_in_fullres,pxl_col_in_fullres"
)

test_that("tissue positions are read by their pixels, with or without header", {
  for (lines in list(c(header, rows), rows)) {
    expect_message(X <- as_pattern(file_of(lines)), "1 of the spots has")
    expect_equal(X$x, c(800, 1075, 937, 1212))
    expect_equal(X$y, c(1200, 1201, 1439, 1440))
    expect_identical(X$marks$barcode, barcodes)
  }
})

test_that("columns called x and y come before the pixels", {
  table <- cbind(read.csv(text = c(header, rows)), x = 1:4, y = c(2, 1, 4, 3))
  expect_equal(quiet_pattern(table)$x, 1:4)
})
