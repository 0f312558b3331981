title: vlmcsim
author: the vlmcsim developers, after a paper by Sandro Gallo
copyright: "2026"
exclude_patterns: [_build, ".*", "**/.*", assignments, "grades*", practice, README.md, CONTRIBUTING.md, checks, tests]

# The book shows the stored outputs. `make test` runs every notebook and checks them.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [dollarmath, colon_fence]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: vlmcsim.tex
    title: Perfect simulation of chains with unbounded memory
    author: The vlmcsim developers

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.autosummary
    - sphinx.ext.githubpages  # adds .nojekyll, without which Pages can drop _static and the like
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
  local_extensions:
    tools.website.pages: .
    tools.print: .
  config:
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_member_order: bysource
    autodoc_typehints: both
    autodoc_typehints_description_target: documented
    autodoc_type_aliases: {Seed: Seed, Symbol: Symbol, Word: Word, WordLike: WordLike, ArrayLike: ArrayLike}
    python_use_unqualified_type_names: true
    autosummary_generate: false
    autodoc_preserve_defaults: true
    napoleon_use_ivar: true
    toc_object_entries_show_parents: hide
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [book.js]
    nb_mime_priority_overrides: [[latex, text/html, 25]]
    latex_domain_indices: false
    latex_use_xindy: false
    latex_table_style: [booktabs]
    latex_additional_files: [tools/print/vlmcsim.sty]
    latex_elements:
      papersize: a4paper
      pointsize: 11pt
      extraclassoptions: openany
      fncychap: ""
      fontpkg: ""
      preamble: \usepackage{vlmcsim}
