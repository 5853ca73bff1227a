# Models and traces live under many extensions. The check hooks pass them all on, and twtl-lsp picks out
# the models and the missions that refer to a changed file.

- id: twtl-check
  name: twtl-lsp check
  description: Check TWTL missions and models. Builds twtl-lsp from source.
  language: rust
  entry: twtl-lsp check --skip-unrelated
  files: &checked \.(twtl|ts|txt|ya?ml|csv|json|map|pgm|ppm|png)$
  # One process, so that a mission is reported once; it uses every core itself.
  require_serial: true

- id: twtl-fmt
  name: twtl-lsp fmt
  description: Format TWTL missions. Builds twtl-lsp from source.
  language: rust
  entry: twtl-lsp fmt
  files: \.twtl$

- id: twtl-compare
  name: twtl-lsp compare
  description: Stop a commit that lets a TWTL spec accept more than at HEAD. Builds twtl-lsp from source.
  language: rust
  entry: &compare twtl-lsp compare --since HEAD --allow stronger,added,removed
  files: \.twtl$

- id: twtl-check-system
  name: twtl-lsp check
  description: Check TWTL missions and models with the twtl-lsp on PATH.
  language: system
  entry: twtl-lsp check --skip-unrelated
  files: *checked
  require_serial: true

- id: twtl-fmt-system
  name: twtl-lsp fmt
  description: Format TWTL missions with the twtl-lsp on PATH.
  language: system
  entry: twtl-lsp fmt
  files: \.twtl$

- id: twtl-compare-system
  name: twtl-lsp compare
  description: Stop a commit that lets a TWTL spec accept more than at HEAD, with the twtl-lsp on PATH.
  language: system
  entry: *compare
  files: \.twtl$
