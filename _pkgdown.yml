destination: .build/site

template:
  bootstrap: 5
  includes:
    in_header: |
      <style>
        body { max-width: none !important; }
        pre, pre code { font-size: 0.78rem; }
        col { width: auto !important; }
      </style>

reference:
  - title: What all tests share
    contents: [pitman-package, pitman_conventions, perm_control]
  - title: Compare groups or treatments by distance
    contents: [permanova, perm_dispersion, perm_anosim, perm_mrpp, perm_mrbp, perm_mantel, perm_dcor]
  - title: Compare two samples
    contents: [perm_location, perm_wilcoxon, perm_rank, perm_rank_biserial, perm_scale, perm_ks]
  - title: Show that two treatments are alike
    contents: [perm_equivalence]
  - title: Test one sample, or pairs
    contents: [perm_paired, perm_sign]
  - title: Compare several samples
    contents: [perm_anova, perm_kruskal, perm_friedman, perm_pairwise, perm_hotelling, perm_manova]
  - title: Test survival and trends
    contents: [perm_logrank, perm_trend, perm_cutpoint]
  - title: Test many responses
    contents: [perm_each, perm_combine]
  - title: Relate two variables
    contents: [perm_fisher, perm_fourfold, perm_gk_tau, perm_cor, perm_ordinal, perm_mcnemar]
  - title: Measure agreement
    contents: [perm_kappa, perm_rand, perm_agreement]
  - title: Fit and test models
    contents: [lad, lad_methods, confint.pitman_lad, perm_regression, perm_residuals, perm_varcomp]
  - title: Use ranked set samples
    contents: [perm_rss, rss_sample]
  - title: Bring your own statistic or scores
    contents: [perm_test, rank_scores]
  - title: Plan a study
    contents:
      - sample_size
      - power_conditional
      - power_unconditional
      - power_simulate
      - relative_efficiency
      - count_arrangements
      - list_arrangements
      - resampling_error
      - critical_values
  - title: Report results
    contents:
      - pitman_test
      - pitman_tests
      - pitman_responses
      - pitman_power
      - pitman_parameters
      - plot.pitman_test
      - plot.pitman_power
      - confint.pitman_test
      - perm_distribution
      - effect_sizes
  - title: Data
    contents: [soil_lead, maize, reading, tawjihi, batteries, spreads, book_data]

articles:
  - title: Start here
    navbar: ~
    contents: [pitman, designs, data]
  - title: By task
    navbar: By task
    contents:
      - communities
      - trials
      - many
      - distances
      - two-samples
      - several-samples
      - association
      - agreement
      - regression
      - variance-components
      - ranked-sets
      - power
  - title: Reference
    navbar: Reference
    contents: [level, computing, sources, published-examples, papers]
