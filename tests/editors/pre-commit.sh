# shellcheck shell=bash
# Commits through real pre-commit. Sourced by ./run.

# new_project [HOOK...]: makes this folder a repository with the configuration that docs/pre-commit.md shows,
# and these hooks in place of its own.
new_project() {
  git init --quiet
  awk '/^```yaml/ { inside = 1; next } /^```/ && inside { exit } inside' "$repository/docs/pre-commit.md" |
    sed -e "s|repo: .*|repo: $snapshot|" -e "s|rev: .*|rev: $(git -C "$snapshot" rev-parse HEAD)|" \
      >.pre-commit-config.yaml
  if [ $# -gt 0 ]; then
    sed -i '/- id:/d' .pre-commit-config.yaml
    printf '      - id: %s\n' "$@" >>.pre-commit-config.yaml
  fi
  "$python_tools/bin/pre-commit" install
}

new_project_with_installed_binary() {
  PATH=$(dirname "$TWTL_LSP"):$PATH
  new_project twtl-fmt-system twtl-check-system
}

commit() {
  git add --all
  git commit --message Change
}

block_mend_and_format() {
  cp "$here/fixtures/infeasible.twtl" .
  expect 1 infeasible-window commit
  [ -z "$(git rev-list --all)" ]

  echo 'spec rushed=[H^3 A]^[0,3]' >infeasible.twtl
  expect 1 'files were modified by this hook' commit
  expect 0 'twtl-lsp check\.*Passed' commit
  expect 0 '^spec rushed = \[H\^3 A\]\^\[0, 3\]$' git show HEAD:infeasible.twtl
}

block_only_a_loosened_spec() {
  mkdir missions
  echo 'spec fetch = [H^1 A]^[0, 5] * [B]^[0, 3]' >missions/fetch.twtl
  expect 0 'twtl-lsp compare\.*Passed' commit

  sed -i 's/0, 5/0, 6/' missions/fetch.twtl
  expect 1 'missions/fetch\.twtl, fetch: weaker' commit
  expect 1 'Only the new version accepts: \{\}\^5 \{A\}\^2 \{B\}' commit

  printf 'let load = [H^1 A]^[0, 5]\n\n// Reworded.\nspec fetch = load * [H^0 B]^[0, 3]\n' >missions/fetch.twtl
  expect 0 'twtl-lsp compare\.*Passed' commit

  sed -i 's/0, 5/0, 4/' missions/fetch.twtl
  echo 'spec other = [C]^[0, 9]' >other.twtl
  expect 0 'twtl-lsp compare\.*Passed' commit

  git mv missions/fetch.twtl fetch.twtl
  sed -i 's/0, 3/0, 9/' fetch.twtl
  expect 1 'fetch: weaker' commit
  SKIP=twtl-compare,twtl-compare-system expect 0 'twtl-lsp compare\.*Skipped' commit
}

the_compare_hook_blocks_a_loosened_deadline_and_passes_a_reformatting() {
  PATH=$(dirname "$TWTL_LSP"):$PATH
  new_project twtl-compare-system
  block_only_a_loosened_spec
}

the_compare_hook_follows_a_spec_into_a_rewritten_file() {
  PATH=$(dirname "$TWTL_LSP"):$PATH
  new_project twtl-compare-system
  echo 'spec fetch = [A]^[0, 5]' >old.twtl
  expect 0 'twtl-lsp compare\.*Passed' commit

  rm old.twtl
  printf '// Nothing here is as it was.\nlet Limit = 9\nspec fetch = [A]^[0, Limit]\n' >./-x.twtl
  expect 1 'x\.twtl, fetch: weaker' commit
}

the_recipe_against_removals_stops_a_deleted_file() {
  PATH=$(dirname "$TWTL_LSP"):$PATH
  new_project twtl-compare-system
  sed -n '/^  *entry: /,/^```/p' "$repository/docs/pre-commit.md" | sed -e '$d' -e 's/^/      /' >>.pre-commit-config.yaml
  echo 'spec fetch = [A]^[0, 5]' >fetch.twtl
  expect 0 'twtl-lsp compare\.*Passed' commit

  rm fetch.twtl
  expect 1 'fetch: removed' commit
}

hooks_built_from_source_block_a_mistake_and_pass_the_mended_commit() {
  share_release_builds
  new_project
  block_mend_and_format
  block_only_a_loosened_spec
}

hooks_for_an_installed_binary_block_a_mistake_and_pass_the_mended_commit() {
  new_project_with_installed_binary
  block_mend_and_format
}

changing_only_a_model_checks_its_missions() {
  local model
  new_project_with_installed_binary
  mkdir missions maps
  for model in site.ts site.txt; do
    cp "$here/fixtures/site.ts" "maps/$model"
    sed "s|site.ts|../maps/$model|" "$here/fixtures/mission.twtl" >missions/delivery.twtl
    expect 0 'twtl-lsp check\.*Passed' commit

    sed -i '/^Dock Shelf/d' "maps/$model"
    expect 1 no-plan commit
    expect 1 'missions/delivery\.twtl' commit
  done
}

a_wall_in_a_map_blocks_a_mission_in_a_hidden_folder() {
  new_project_with_installed_binary
  mkdir .missions
  printf 'type octile\nheight 1\nwidth 3\nmap\n...\n' >arena.map
  printf 'model "../arena.map" from (0, 0)\nlabel Goal = (2, 0)\nspec go = [Goal]^[0, 5]\n' >.missions/go.twtl
  expect 0 'twtl-lsp check\.*Passed' commit

  sed -i 's/^\.\.\.$/.@./' arena.map
  expect 1 '\.missions/go\.twtl' commit
}

a_repository_of_unrelated_files_passes_untouched() {
  new_project_with_installed_binary
  cp -r "$extension/src" "$extension/test" "$extension/package.json" "$here/fixtures/app.ts" .
  cp "$repository/.github/workflows/ci.yml" .
  echo 'numpy==2.0' >requirements.txt
  printf 'G@\0\20\377\376' >video.ts
  touch empty.ts
  printf 'pose_graph:\n  optimize_every_n_nodes: 90\n' >slam.yaml
  printf 'name value\nspeed 3\n' >params.txt
  echo '{"graph": {"nodes": [{"id": 1}], "edges": []}}' >data.json
  expect 0 'twtl-lsp check\.*Passed' commit
  [ -z "$(git status --porcelain)" ]
}

part_pre_commit() {
  need_python_tools
  use_plain_git
  need_snapshot
  export PRE_COMMIT_HOME=$scratch/pre-commit
  run_tests pre-commit \
    hooks_for_an_installed_binary_block_a_mistake_and_pass_the_mended_commit \
    the_compare_hook_blocks_a_loosened_deadline_and_passes_a_reformatting \
    the_compare_hook_follows_a_spec_into_a_rewritten_file \
    the_recipe_against_removals_stops_a_deleted_file \
    changing_only_a_model_checks_its_missions \
    a_wall_in_a_map_blocks_a_mission_in_a_hidden_folder \
    a_repository_of_unrelated_files_passes_untouched \
    hooks_built_from_source_block_a_mistake_and_pass_the_mended_commit
}
