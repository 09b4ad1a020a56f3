title: Risk Theory, Executed
author: the risktheory developers
copyright: "2026"
only_build_toc_files: true
# Both are needed, or Sphinx reads the environment, the homework and its model answers.
exclude_patterns: [".*", _build, dist, exercises, solutions, risktheory, tests, book/demos]

execute:
  execute_notebooks: force
  run_in_temp: true
  timeout: 300
  stderr_output: error

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents: {targetname: risktheory.tex}

bibtex_bibfiles: [book/assets/references.bib]

sphinx:
  config:
    # Jupyter Book's own list, less sphinx_thebe, which logs a script error on every page.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_togglebutton
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - sphinxcontrib.bibtex
      - sphinx_proof
      - sphinx_exercise
      - sphinx-mathjax-offline
      - risktheory._book.extension
    language: en
    html_static_path: [book/assets/static]
    html_context: {default_mode: auto}
    html_css_files: [book.css]
    html_theme_options:
      navbar_persistent: []  # otherwise the button that opens the sidebar on phones is dead
      search_bar_text: Search this book
      home_page_in_toc: true
      use_download_button: false
      show_toc_level: 2
      extra_footer: >-
        A companion to Hanspeter Schmidli's <em>Lecture notes on Risk Theory</em>,
        written independently of their author.
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      fncychap: ""
      printindex: \cleardoublepage\phantomsection\label{genindex::doc}\printindex
      # The headings hold their own numbers.
      preamble: |
        \AtBeginDocument{\setcounter{secnumdepth}{-1}}
        \renewcommand{\sphinxstyleindexentry}[1]{#1}
        \renewcommand{\sphinxtablecontinued}[1]{}
        \catcode`✗=\active \def✗{×}  % the typewriter font lacks the check's cross
    numfig_format: {figure: "Figure %s", table: "Table %s", code-block: "Listing %s"}
    nb_render_markdown_format: myst  # computed tables arrive as Markdown
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_execution_show_tb: true
    nb_merge_streams: true
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_google_docstring: false
    napoleon_use_rtype: false
    default_role: literal
