# shellcheck shell=bash
# What can be checked of the GitHub workflows without GitHub. Sourced by ./run.

no_action_runs_on_node_20() {
  # The first major version of each action whose runtime is Node 24. An action that is not here fails.
  local -A first=([actions/checkout]=5 [actions/setup-node]=5 [actions/setup-python]=6
    [actions/upload-artifact]=6 [actions/download-artifact]=7)
  local action version
  grep -rhoP 'uses: \K\S+' "$repository/.github/workflows" >actions
  while IFS=@ read -r action version; do
    echo "$action@$version"
    [ "${version#v}" -ge "${first[$action]}" ]
  done <actions
}

the_windows_build_links_its_runtime_statically() {
  local flags
  flags=$(grep -oP 'CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: \K.*' "$repository/.github/workflows/release.yml")
  # shellcheck disable=SC2086
  expect 0 'target_feature="crt-static"' rustc --print cfg --target x86_64-pc-windows-msvc $flags
}

part_workflows() {
  run_tests workflows no_action_runs_on_node_20 the_windows_build_links_its_runtime_statically
}
