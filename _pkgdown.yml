template:
  bootstrap: 5

reference:
  - title: Get data in
    contents:
      - as_pattern
      - jura_soil
  - title: Say what the marks are
    contents:
      - composition
      - functional
      - mark_coordinates
      - composition_summary
  - title: Compute curves
    contents:
      - lima
      - mark_cor
      - mark_K
      - mark_nn
      - mark_surface
  - title: Test them
    contents:
      - envelope_test
      - significant_ranges
  - title: Plot
    contents:
      - starts_with("plot")
      - starts_with("autoplot")
  - title: Take results elsewhere
    contents:
      - limacomp-results
      - as_fv
      - as_global_envelope
      - st_as_sf.limacomp_test
  - title: Look up
    contents:
      - limacomp-package
      - limacomp-statistics
      - limacomp-weights
      - limacomp-large

articles:
  - title: Guides
    navbar: ~
    contents:
      - limacomp
      - compositions
      - intensity
      - networks-and-curves
      - reading-tests
