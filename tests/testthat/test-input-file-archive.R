cells <- cbind(round(scattered(3000), 3), v = 0.5)
table <- csv_of(cells, env = environment())
whole <- as_pattern(cells)

bytes_of <- function(path) readBin(path, "raw", file.size(path))

zipped <- function(files, ..., env = parent.frame()) {
  skip_if_not_installed("zip")
  path <- withr::local_tempfile(fileext = ".zip", .local_envir = env)
  zip::zipr(path, files, ...)
  path
}

expect_damage_found <- function(path) {
  bytes <- bytes_of(path)
  middle <- length(bytes) %/% 2
  damaged <- list(
    bytes[1:middle], utils::head(bytes, -3),
    replace(bytes, middle, xor(bytes[middle], as.raw(1)))
  )
  for (bytes in damaged) {
    writeBin(bytes, path)
    expect_refusal(as_pattern(path), paste0(basename(path), ".*(damaged|read)"))
  }
}

test_that("a compressed file is read whole, or not at all", {
  for (open in c(gzfile, bzfile, xzfile)) {
    path <- withr::local_tempfile(fileext = ".csv.gz")
    # Two streams, as parallel compressors write them.
    for (part in split(readLines(table), rep(1:2, c(2000, 1001)))) {
      connection <- open(path, "ab")
      writeLines(part, connection)
      close(connection)
    }
    expect_identical(as_pattern(path), whole)
    expect_damage_found(path)
  }
})

test_that("a zip archive gives its one table", {
  readme <- file_of("Read me", extension = ".txt")
  about <- file_of("{\"a\": 1}", extension = ".json")
  expect_identical(as_pattern(zipped(c(table, readme, about))), whole)
  expect_refusal(as_pattern(zipped(c(table, csv_of(cells)))), "several tables")
  expect_refusal(as_pattern(file_of("x", extension = ".zip")), "cannot be read")

  path <- zipped(table, compression_level = 0)
  bytes <- bytes_of(path)
  bytes[grepRaw(",0.5", bytes, 5000, fixed = TRUE) + 3] <- charToRaw("7")
  writeBin(bytes, path)
  expect_refusal(as_pattern(path), "damaged")
})

test_that("folders, descriptions and old names in an archive do no harm", {
  folder <- file.path(withr::local_tempdir(), "survey")
  dir.create(file.path(folder, "__MACOSX"), recursive = TRUE)
  others <- c("README.txt", "__MACOSX/._Zplots.txt", ".DS_Store")
  for (name in others) writeLines("Read me", file.path(folder, name))
  file.copy(table, file.path(folder, "Zplots.txt"))
  path <- zipped(folder)
  expect_identical(as_pattern(path), whole)
  bytes <- bytes_of(path)
  bytes[grepRaw("Zplots", bytes, fixed = TRUE, all = TRUE)] <- as.raw(0x8e)
  writeBin(bytes, path)
  expect_identical(as_pattern(path), whole)

  skip_if_not_installed("sf")
  counties <- system.file("shape", "nc.shp", package = "sf")
  parts <- paste0(sub("shp$", "", counties), c("shp", "shx", "dbf", "prj"))
  file.copy(parts, folder, copy.mode = FALSE)
  for (files in list(folder, parts)) {
    expect_identical(quiet_pattern(zipped(files)), quiet_pattern(counties))
  }
  for (file in file.path(folder, c("nc.dbf", "nc.shp"))) {
    bytes <- bytes_of(file)
    writeBin(utils::head(bytes, -5000), file)
    expect_refusal(as_pattern(file.path(folder, "nc.shp")), "cannot be read")
    writeBin(bytes, file)
  }
})
