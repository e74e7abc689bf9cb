site_name: cpsolve
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions: [pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            docstring_section_style: list
            # Keywords from a TypedDict are in the signature only at run time, where test_docstrings.py checks them.
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            filters: ["!^_"]
nav:
  - index.md
  - Learn: [tutorial.md, concepts.md, restrictions.md, scores.md, models.md, long-solves.md, orderings.md, proteins.md, motifs.md, tasks.md]
  - Look up: [api.md, commands.md, formats.md, experiments.md, limits.md, changelog.md]
  - Understand: [stages.md, algorithms.md, cross-check.md, certificates.md, findings.md, benchmarks.md, architecture.md]
