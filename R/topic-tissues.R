#' Spatial transcriptomics data
#'
#' A `SpatialExperiment` or a `Seurat` object goes straight into
#' [mark_screen()], which tests all its genes, and into [as_pattern()], for the
#' local curves and maps of a few. Each needs its own package to be installed,
#' and Seurat objects need version 5.
#'
#' ```r
#' screen <- mark_screen(tissue, transform = "root_share")
#' genes <- as_pattern(tissue, marks = c("Mbp", "Plp1"))
#' ```
#'
#' `marks` names genes or columns of the cell table, and a column comes first if
#' both have the name. By default the marks are the cell table.
#'
#' | | `SpatialExperiment` | `Seurat` |
#' |---|---|---|
#' | Positions | `spatialCoords()` | the image's, at full resolution |
#' | Cell table | `colData()` | the metadata |
#' | Default assay | `"logcounts"` | the default assay's layer `"data"` |
#' | Counts | `"counts"` | its layer `"counts"` |
#' | Other names | any assay | its other layers, or another assay |
#' | A sample is | a `sample_id` | an image |
#'
#' Without a log-normalised assay the counts are used, with a message. An object
#' with no positions of its own may have them in its cell table, where `coords`
#' can name them.
#'
#' The positions of different samples cannot be compared, so [mark_screen()]
#' refuses an object that holds several, and shows the code that takes one.
#'
#' @section Visium's own files:
#' [as_pattern()] reads `tissue_positions.csv`, and the older
#' `tissue_positions_list.csv`, which has no header. x is the pixel column and y
#' the pixel row, so a map is the image upside down. Spots outside the tissue
#' are kept. [mark_screen()] pairs the spots with a count matrix by their
#' barcodes, and leaves out those that the matrix lacks.
#' @name limacomp-tissues
NULL
