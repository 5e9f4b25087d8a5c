# The site. nbs/_quarto.yml includes this file, so its paths are relative to nbs/.
project:
  output-dir: _docs
  post-render: python ../tools/finish_site.py

bibliography: references.bib
csl: assets/references.csl
link-citations: true
filters:
  - at: post-render
    path: assets/typography.lua

format:
  html:
    theme:
      light: [cosmo, assets/site.scss]
      dark: [cosmo, assets/site.scss, assets/dark.scss]
    respect-user-color-scheme: true
    syntax-highlighting: a11y
    toc: true
    toc-depth: 2
    html-math-method: mathml # needs no script, so the site reads offline
    tbl-colwidths: false
    include-after-body: assets/scripts.html
    grid:
      sidebar-width: 270px
      body-width: 850px
      margin-width: 220px

website:
  title: rksh_nb
  description: How rough is this volatility, how sure am I, and has it changed?
  favicon: assets/favicon.svg
  page-navigation: true
  sidebar:
    style: floating
    search: true
    collapse-level: 2
    # The notebooks of the subpackages are rendered too, but only links lead to them.
    contents:
      - index.ipynb
      - section: I. The paper
        contents:
          - auto: "0[0-7]_*.ipynb"
          - reproducing.ipynb
      - section: II. Better estimates of H as measured
        contents:
          - auto: "0[89]_*.ipynb"
          - auto: "10_*.ipynb"
      - section: III. Is volatility rough?
        contents:
          - auto: "1[1-7]_*.ipynb"
      - section: IV. Using it
        contents:
          - auto: "1[89]_*.ipynb"
          - auto: "[2-9][0-9]_*.ipynb"
      - section: Guides
        contents:
          - guides/own_data.ipynb
          - guides/morning.ipynb
          - guides/thesis.ipynb
          - guides/prices.ipynb
          - guides/files.ipynb
          - guides/choosing.ipynb
          - guides/performance.ipynb
      - notation.ipynb
      - glossary.ipynb
      - section: Reference
        contents:
          - reference/index.ipynb
          - reference/analyzing.ipynb
          - reference/volatility.ipynb
          - reference/forecasting.ipynb
          - reference/morning_run.ipynb
          - reference/intraday.ipynb
          - reference/pooling.ipynb
          - reference/tables.ipynb
          - reference/estimating.ipynb
          - reference/estimators.ipynb
          - reference/tests.ipynb
          - reference/data.ipynb
          - reference/proxies.ipynb
          - reference/simulators.ipynb
          - reference/blocks.ipynb
          - reference/errors.ipynb
          - reference/command.ipynb
      - upgrading.ipynb
      - references.qmd
