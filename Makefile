define HELP
make demo           install what is missing, run the main job, draw build/demo.png
make test           run the Rust and R tests (or test-rust, test-r FILTER=regex)
make lint           lintr, rustfmt, clippy, imports, stale generated files
make bench          time the tuned path beside the papers' way [DATA=folder]
make studies        rerun the papers' studies [DATA=folder]
make calibration    measure the tests' error rates
make wrappers       regenerate R/run-wrappers.R
make docs           regenerate man/ and NAMESPACE
make authors        regenerate inst/AUTHORS
make site           build the website in build/site
make dist           build the source tarball in build/, with the crates vendored
make check          R CMD check --as-cran on that tarball
make check-install  install it offline, and from git, and run the main job
make check-debian   check and test it on Debian 13, as root [FILTER=regex] [MIRROR=url]
make clean          remove what was built, but not R packages fetched from CRAN

DATA is the folder with the stand-in data sets.
endef

VERSION := $(shell sed -n 's/^Version: *//p' DESCRIPTION)
TARBALL := build/limacomp_$(VERSION).tar.gz
DATA =
FILTER =

# In the environment, so that the workers of a future plan find them too.
export R_LIBS := $(CURDIR)/build/library:$(CURDIR)/build/deps$(if $(R_LIBS),:$(R_LIBS))
export PATH := $(or $(shell sh tools/rust-path.sh 2>/dev/null),$(PATH))

# The sources are UTF-8, and a bare machine's locale is not.
ifneq ($(shell locale charmap 2>/dev/null),UTF-8)
export LC_ALL := $(shell locale -a 2>/dev/null | grep -iE '^(C|en_US)\.utf-?8$$' | head -n 1)
endif

# R CMD tells extendr and the test binary where R's library is.
RUN_CARGO = cd src/rust && R CMD cargo

MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: help install demo test test-rust test-r lint lint-r lint-format \
  lint-clippy lint-imports lint-rust-version lint-authors lint-docs bench studies \
  calibration wrappers docs authors site dist check check-install check-debian clean

help:
	@: $(info $(HELP))

setup-%:
	@sh tools/setup.sh $*

install: setup-demo
	R CMD INSTALL --library=build/library .

demo: install
	Rscript tools/demo.R build/demo.png

test: test-rust test-r

test-rust: setup-test
	$(RUN_CARGO) test --locked

test-r: setup-test install
	Rscript tools/test.R $(if $(FILTER),'$(FILTER)')

lint: lint-r lint-format lint-clippy lint-imports lint-rust-version \
  lint-authors lint-docs

lint-r: setup-lint install
	Rscript tools/lint.R

lint-format: setup-lint
	$(RUN_CARGO) fmt --check

lint-clippy: setup-lint
	$(RUN_CARGO) clippy --locked --all-targets -- -D warnings

lint-imports: setup-demo
	Rscript tools/imports.R

lint-rust-version: setup-crates
	Rscript tools/crates.R check-rust-version

lint-authors: setup-crates
	Rscript tools/crates.R check-authors

lint-docs: setup-docs
	Rscript tools/docs.R check

bench: setup-test install
	Rscript bench/run.R $(if $(DATA),"$(DATA)")

studies: setup-test install
	Rscript inst/studies/run.R $(if $(DATA),"$(DATA)")

calibration: setup-test install
	Rscript inst/studies/calibration.R

wrappers: install
	Rscript tools/wrappers.R

docs: setup-docs
	Rscript tools/docs.R

authors: setup-crates
	Rscript tools/crates.R write-authors

site: setup-site install
	Rscript tools/site.R

# From a copy, since R CMD build would first duplicate the build folders.
dist: setup-dist lint-authors
	rm -rf build/stage $(TARBALL)
	mkdir -p build/stage/limacomp
	tar cf build/stage/sources.tar \
	  --exclude=./.git --exclude=./build --exclude=./src/rust/target .
	cd build/stage/limacomp && tar xf ../sources.tar
	Rscript tools/crates.R vendor build/stage/limacomp/src/rust
	cd build && R CMD build stage/limacomp
	rm -rf build/stage

check: setup-check dist
	Rscript tools/check.R $(TARBALL)

check-install: setup-check-install dist
	sh tools/check-install.sh $(TARBALL)

check-debian: setup-check-debian dist
	sh tools/check-debian.sh trixie build/debian-13 $(TARBALL) $(if $(FILTER),'$(FILTER)')

clean:
	sh cleanup
	rm -rf $(filter-out build/deps,$(wildcard build/*))
