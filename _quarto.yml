# The site. nbs/_quarto.yml includes this file, so its paths are relative to nbs/.
project:
  output-dir: _docs

bibliography: references.bib
link-citations: true

format:
  html:
    theme: cosmo
    css: styles.css
    toc: true
    html-math-method: mathml
    grid:
      body-width: 900px

website:
  title: rksh_nb
  description: How rough is this volatility, how sure am I, and has it changed?
  page-navigation: true
  sidebar:
    style: floating
    search: true
    collapse-level: 2
    contents:
      - index.ipynb
      - section: The paper
        contents:
          - 00_selfsimilarity.ipynb
          - 01_permutation.ipynb
          - 02_ks_estimator.ipynb
          - 03_variance.ipynb
          - 04_optimizers.ipynb
          - 05_pipeline.ipynb
          - 06_kalman.ipynb
          - 07_empirical.ipynb
      - section: Beyond the paper
        contents:
          - 08_model_checks.ipynb
          - 09_wrong_null.ipynb
          - 10_multiscale.ipynb
          - 11_noise.ipynb
          - 12_regimes.ipynb
      - reproducing.ipynb
      - section: Guides
        contents:
          - guides/own_data.ipynb
          - guides/files.ipynb
          - guides/choosing.ipynb
          - guides/performance.ipynb
      - section: Reference
        contents:
          - api.ipynb
          - references.qmd
      - section: Internals
        contents:
          - section: Statistics
            contents:
              - support/validation.ipynb
              - support/errors.ipynb
              - support/diagnostics.ipynb
              - support/quotes.ipynb
              - support/estimator.ipynb
              - support/compiling.ipynb
              - support/kernels.ipynb
              - support/ratios.ipynb
              - support/moments.ipynb
              - support/noise.ipynb
              - support/nulls.ipynb
              - support/simulation.ipynb
              - support/calibration.ipynb
              - support/windows.ipynb
              - support/alignment.ipynb
              - support/execution.ipynb
              - support/panels.ipynb
              - support/results.ipynb
              - support/style.ipynb
              - support/plots.ipynb
          - section: Data and files
            contents:
              - support/datasets.ipynb
              - support/proxies.ipynb
              - support/reading.ipynb
              - support/opening.ipynb
              - support/decoding.ipynb
              - support/sources.ipynb
              - support/rows.ipynb
              - support/cells.ipynb
              - support/layout.ipynb
              - support/tables.ipynb
              - support/vocabulary.ipynb
              - support/numerals.ipynb
              - support/days.ipynb
              - support/clocks.ipynb
              - support/dates.ipynb
              - support/columns.ipynb
              - support/plans.ipynb
              - support/choosing.ipynb
          - section: Commands
            contents:
              - support/cli.ipynb
              - support/messages.ipynb
              - support/analyze.ipynb
              - support/examples.ipynb
              - support/intake.ipynb
              - support/bars.ipynb
              - support/evidence.ipynb
              - support/selection.ipynb
              - support/defaults.ipynb
              - support/questions.ipynb
              - support/statements.ipynb
              - support/overview.ipynb
              - support/records.ipynb
              - support/pictures.ipynb
              - support/report.ipynb
              - support/outputs.ipynb
          - section: The site
            contents:
              - support/pages.ipynb
              - support/signatures.ipynb
