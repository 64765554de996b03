tissue <- small_tissue()
spots <- tissue$spots
counts <- tissue$counts
logged <- log1p(1e4 * t(t(counts) / colSums(counts)))

experiment <- function(assays = list(counts = counts, logcounts = logged),
                       ...) {
  testthat::skip_if_not_installed("SpatialExperiment")
  SpatialExperiment::SpatialExperiment(
    assays = lapply(assays, Matrix::Matrix, sparse = TRUE),
    colData = data.frame(layer = spots$layer, row.names = spots$barcode),
    spatialCoords = cbind(
      pxl_row_in_fullres = spots$y, pxl_col_in_fullres = spots$x
    ), ...
  )
}

# An image lists its cells in an order of its own.
image_of <- function(kind, rows = rev(seq_len(nrow(spots)))) {
  at <- data.frame(spots[rows, 1:2], cell = spots$barcode[rows])
  if (kind == "FOV") {
    return(SeuratObject::CreateFOV(at, "centroids", assay = "Spatial"))
  }
  methods::new(
    methods::getClass("VisiumV1", where = asNamespace("Seurat")),
    assay = "Spatial", key = "slice_", image = array(0, c(2, 2, 3)),
    scale.factors = Seurat::scalefactors(1, 1, 0.5, 0.1), spot.radius = 0.01,
    coordinates = data.frame(
      tissue = 1, row = rows, col = rows, imagerow = at$y, imagecol = at$x,
      row.names = at$cell
    )
  )
}

seurat <- function(images = list(slice = image_of("FOV"))) {
  testthat::skip_if_not_installed("Seurat", "5.0.0")
  object <- SeuratObject::CreateSeuratObject(
    Matrix::Matrix(counts, sparse = TRUE), assay = "Spatial",
    meta.data = data.frame(layer = spots$layer, row.names = spots$barcode)
  )
  force(images)
  # Seurat warns of the cells' order, and of images that share a key.
  suppressWarnings(for (name in names(images)) object[[name]] <- images[[name]])
  Seurat::NormalizeData(object, verbose = FALSE)
}

makers <- list(
  SpatialExperiment = experiment, "Seurat object of centroids" = seurat,
  "Seurat object of Visium" = function() {
    seurat(list(slice = image_of("VisiumV1")))
  }
)

for (kind in names(makers)) {
  test_that(paste("a", kind, "is screened like its matrices"), {
    object <- makers[[kind]]()
    same <- function(values, ..., assay = NULL) {
      expect_equal(
        screen_table(object, assay, ...), screen_table(tissue$X, values, ...)
      )
    }
    same(logged)
    same(logged, strata = "layer")
    same(counts, assay = "counts")
    same(counts, transform = "root_share")
    same(counts[2:3, ], assay = counts[2:3, 144:1])
    expect_equal(
      screen_table(object, strata = similar_totals()),
      screen_table(
        tissue$X, logged, strata = ceiling(rank(colSums(counts)) * 7 / 144)
      )
    )
    refuses(as_pattern(object, marks = 1:2), "positions.*names")
    refuses(mark_screen(object, "count"), "Did you mean \"counts\"")
  })

  test_that(paste("a", kind, "gives a pattern of genes and columns"), {
    object <- makers[[kind]]()
    X <- as_pattern(object, marks = c("wave", "layer", "thin"))
    expect_equal(cbind(X$x, X$y), cbind(spots$x, spots$y))
    expect_equal(as.list(X$marks), list(
      wave = unname(logged["wave", ]), layer = spots$layer,
      thin = unname(logged["thin", ])
    ))
    X <- as_pattern(object, marks = "wave", assay = "counts")
    expect_equal(X$marks, unname(counts["wave", ]))
    expect_true("layer" %in% names(as_pattern(object)$marks))
    refuses(as_pattern(object, marks = "wavy"), "Did you mean \"wave\"")
  })
}

test_that("without a log-normalised assay the counts are used, and named", {
  object <- experiment(list(counts = counts))
  expect_message(as_pattern(object, marks = "wave"), "counts")
  object <- experiment(list(one = counts, two = logged))
  refuses(mark_screen(object), "Name one of")
})

test_that("several samples are refused, with code that chooses one", {
  halves <- split(seq_len(144), spots$layer)
  objects <- list(
    experiment(sample_id = spots$layer),
    seurat(lapply(halves, image_of, kind = "FOV"))
  )
  withr::local_options(cli.width = 200)
  for (X in objects) {
    error <- expect_error(mark_screen(X), class = "limacomp_error_samples")
    code <- sub(".*as in `(.*)`.*", "\\1", conditionMessage(error))
    one <- suppressWarnings(
      eval(str2lang(code), list(X = X), asNamespace("SeuratObject"))
    )
    expect_length(summary(quiet_screen(one))$points, 72)
    expect_error(as_pattern(X), class = "limacomp_error_samples")
  }
})

test_that("only a container has an assay", {
  refuses(as_pattern(spots, assay = "counts"), "Leave `assay` out")
})

test_that("several samples become a list, if their column is named", {
  object <- experiment(sample_id = spots$layer)
  expect_error(as_pattern(object), "sample = \"sample_id\"")
  X <- as_pattern(object, marks = "layer", sample = "sample_id")
  expect_named(X, unique(as.character(spots$layer)))
  expect_equal(X[[1]]$x, spots$x[spots$layer == spots$layer[1]])
})

test_that("similar totals are those of the assay that is screened", {
  object <- seurat()
  others <- Matrix::Matrix(counts[1:3, order(counts[4, ])], sparse = TRUE)
  colnames(others) <- colnames(counts)
  object[["Other"]] <- SeuratObject::CreateAssay5Object(others)
  SeuratObject::DefaultAssay(object) <- "Other"
  screen <- mark_screen(
    object, "Spatial", strata = similar_totals(2), nsim = 19, seed = 1
  )
  is_deep <- rank(colSums(counts)) > ncol(counts) / 2
  expect_identical(summary(screen)$strata, match(is_deep, unique(is_deep)))
})

test_that("an assay's counts are its own, and raw data are not normalised", {
  object <- seurat()
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  object[["Old"]] <- SeuratObject::CreateAssayObject(sparse[1:3, ])
  SeuratObject::DefaultAssay(object) <- "Old"
  container <- read_container(object)
  counts_of <- function(name) {
    container_assay(container, container_counts(container, name), "features")
  }
  expect_equal(counts_of("Spatial"), sparse)
  expect_equal(counts_of(NULL), sparse[1:3, ])
  expect_equal(container_assay(container, "Spatial", "x", TRUE), sparse)
  expect_message(as_pattern(object, marks = rownames(counts)[1]), "\"counts\"")
})

test_that("centroids that are drawn as polygons are points", {
  skip_if_not_installed("Seurat", "5.0.0")
  at <- data.frame(spots[1:2], cell = spots$barcode)
  hexagons <- SeuratObject::CreateCentroids(at, nsides = 6L, radius = 3)
  image <- SeuratObject::CreateFOV(hexagons, assay = "Spatial")
  expect_equal(as_pattern(seurat(list(slice = image)))$x, spots$x)
})

visium_v2 <- function(at, orientation, assay = "Spatial") {
  testthat::skip_if_not_installed("Seurat", "5.1.0")
  fov <- SeuratObject::CreateFOV(at, "centroids", assay = assay)
  image <- methods::new(
    methods::getClass("VisiumV2", where = asNamespace("Seurat")),
    boundaries = fov@boundaries, assay = assay, key = fov@key,
    image = array(0, c(2, 2, 3)),
    scale.factors = Seurat::scalefactors(1, 1, 0.5, 0.1)
  )
  attr(image, "coords_x_orientation") <- orientation
  image
}

test_that("x is the column of a VisiumV2 image, in any version", {
  upright <- data.frame(x = spots$x, y = spots$y, cell = spots$barcode)
  turned <- transform(upright, x = y, y = x)
  images <- Map(visium_v2, list(upright, turned), c("horizontal", "vertical"))
  for (image in images) {
    X <- as_pattern(seurat(list(slice = image)))
    expect_equal(cbind(X$x, X$y), cbind(spots$x, spots$y))
  }
})

test_that("the sizes of bin in Visium HD are not samples", {
  skip_if_not_installed("Seurat", "5.1.0")
  binned <- function(size, rows) {
    assay <- paste0("Spatial.", size)
    values <- Matrix::Matrix(counts[, rows], sparse = TRUE)
    object <- SeuratObject::CreateSeuratObject(values, assay = assay)
    at <- data.frame(spots[rows, 1:2], cell = spots$barcode[rows])
    object[[paste0("slice1.", size)]] <- visium_v2(at, "horizontal", assay)
    object
  }
  object <- suppressWarnings(
    merge(binned("008um", 1:100), binned("016um", 101:144))
  )
  heard <- listen(as_pattern(object))
  expect_equal(heard$value$x, spots$x[1:100])
  expect_match(heard$message, "008um.*not.*016um")
  X <- quiet_pattern(object, marks = "wave", assay = "Spatial.016um")
  expect_equal(X$marks, unname(counts["wave", 101:144]))
})
