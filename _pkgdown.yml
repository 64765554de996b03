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
      - categories
      - functional
      - mark_coordinates
      - composition_summary
  - title: Ask whether there is dependence
    desc: One curve for the whole pattern, of one mark or across two.
    contents:
      - mark_cor
      - mark_K
      - mark_nn
      - mark_surface
  - title: Ask how far, and how sure
    contents:
      - mark_range
      - confint.limacomp_global
  - title: Ask where
    desc: A curve for each point, for hot spots, borders and uniform patches.
    contents:
      - lima
  - title: Find factors and domains
    desc: Which mixes of the marks vary over the map, and where its regions are.
    contents:
      - mark_factors
      - mark_domains
  - title: Test, and choose the null
    contents:
      - envelope_test
      - stationary
      - similar_totals
  - title: Screen many features
    desc: A test for each gene of a tissue, or each column of a matrix.
    contents:
      - mark_screen
      - limacomp-screens
      - limacomp-tissues
  - title: Study many samples
    desc: Images, slides or plots, and the groups that they belong to.
    contents:
      - limacomp-samples
      - compare_groups
  - title: Map and read the results
    contents:
      - starts_with("plot")
      - starts_with("autoplot")
      - significant_ranges
  - title: Take results elsewhere
    contents:
      - limacomp-results
      - as_fv
      - as_global_envelope
      - st_as_sf.limacomp_test
      - st_as_sf.limacomp_domains
  - title: Look up
    contents:
      - limacomp-package
      - limacomp-statistics
      - limacomp-given
      - limacomp-weights
      - limacomp-large

articles:
  - title: Guides
    navbar: ~
    contents:
      - limacomp
      - files
      - compositions
      - intensity
      - networks-and-curves
      - studies
      - domains
      - reading-tests
