# Unpacks compressed files and zip archives into a folder, and refuses any that
# are damaged: R's own readers pass over most damage without a word.

compressors <- list("1f8b" = gzfile, "425a68" = bzfile, "fd377a58" = xzfile)

# A known text is packed onto the end of a copy. It comes out again only if all
# that stands before it is whole.
decompress <- function(path, compressor, folder) {
  copy <- withr::local_tempfile()
  file.copy(path, copy, copy.mode = FALSE)
  ending <- charToRaw("The end of the file")
  connection <- compressor(copy, "ab")
  writeBin(ending, connection)
  close(connection)
  name <- sub("[.](b?gz|bz2|xz)$", "", basename(path), ignore.case = TRUE)
  file <- file.path(folder, name)
  last <- copy_bytes(path, gzfile(copy, "rb"), file(file, "wb"), length(ending))
  if (!identical(last, ending)) stop_damaged(path)
  structure(file, shown = shown_path(path))
}

# Copies between two connections, but for the last `keep` bytes, which it gives.
copy_bytes <- function(path, from, to, keep = 0) {
  from <- reading(path, warnings_stop(from))
  on.exit(close(from))
  on.exit(close(to), add = TRUE)
  last <- raw()
  repeat {
    chunk <- tryCatch(
      readBin(from, "raw", 2^22),
      warning = function(w) stop_damaged(path),
      error = function(e) stop_damaged(path)
    )
    if (length(chunk) == 0) {
      return(last)
    }
    chunk <- c(last, chunk)
    last <- utils::tail(chunk, keep)
    length(chunk) <- length(chunk) - length(last)
    writeBin(chunk, to)
  }
}

stop_damaged <- function(path) {
  stop_file(path, "is cut short or damaged", "Copy or download it again.")
}

# The archive's own names of its files, named by paths that are safe to write.
zip_members <- function(path) {
  members <- reading(path, utils::unzip(path, list = TRUE)$Name)
  names <- members
  legacy <- !validUTF8(names)
  names[legacy] <- iconv(names[legacy], "CP437", "UTF-8", sub = "_")
  names <- gsub("[.]+/|:", "_", chartr("\\", "/", printable(names)))
  # macOS adds a hidden twin for each file.
  is_file <- !grepl("/$|(^|/)[.][^/]*$|^__MACOSX", names)
  stats::setNames(members, names)[is_file]
}

# Kinds of member, best first: beside data, a text file describes them.
member_kinds <- c(
  "shp|gdb", "gpkg|geojson|[kg]ml|mif|fgb|sqlite|gpx",
  "[ctp]sv|tab|xls[xm]?|ods|parquet", "txt|dat|xyz", "json|zip"
)

# The path of the archive's one table or set of spatial data, unpacked.
unzip_data <- function(path, folder) {
  members <- zip_members(path)
  names <- sub("([.]gdb)/.*", "\\1", names(members), ignore.case = TRUE)
  about <- "^(read.?me|licen[cs]e|citation|changelog)"
  data <- unique(names[!grepl(about, basename(names), ignore.case = TRUE)])
  patterns <- sprintf("[.](%s)([.](gz|bz2|xz))?$", member_kinds)
  data <- Find(length, lapply(patterns, grep, data, TRUE, value = TRUE)) %||%
    data
  if (length(data) == 0) {
    stop_file(path, "holds no table or spatial data", "Give another file.")
  }
  stems <- paste0(sub("[.][^./]*$", "", data), ".")
  # The shapefiles of one folder are its layers.
  if (length(data) > 1 && all(grepl("[.]shp$", data, ignore.case = TRUE))) {
    data <- unique(dirname(data))
  }
  if (length(data) > 1) {
    stop_file(
      path, "holds several tables: {.file {data}}",
      "Unpack it, and give the path of one."
    )
  }
  belongs <- Reduce(`|`, lapply(stems, startsWith, x = paste0(names, ".")))
  unzip_members(path, members[belongs], folder)
  structure(
    file.path(folder, data),
    shown = shown_path(path), layers = sub("[.]$", "", basename(stems))
  )
}

unzip_members <- function(path, members, folder) {
  # The list of members, with the checksum of each, ends the archive.
  listing <- last_bytes(path, 2^18 + 2^11 * length(zip_members(path)))
  for (name in names(members)) {
    file <- file.path(folder, name)
    dir.create(dirname(file), showWarnings = FALSE, recursive = TRUE)
    copy_bytes(path, unz(path, members[[name]], "rb"), file(file, "wb"))
    found <- grepRaw(checksum(file), listing, fixed = TRUE)
    if (length(found) == 0) stop_damaged(path)
  }
}

# CRC-32, which R works out only to end a gzip file with it.
checksum <- function(file) {
  packed <- withr::local_tempfile()
  copy_bytes(file, file(file, "rb"), gzfile(packed, "wb", compression = 0))
  last_bytes(packed, 8)[1:4]
}

last_bytes <- function(path, count) {
  connection <- withr::local_connection(file(path, "rb", raw = TRUE))
  seek(connection, max(file.size(path) - count, 0))
  readBin(connection, "raw", count)
}
