# shellcheck shell=bash
# Installs the program in each documented way, and uses it outside the checkout. Sourced by ./run.

plans_an_example() {
  local program=$1
  cp -r "$snapshot/examples/five-sites" .
  expect 0 '"tau": ?\[-2, ?null, ?-2, ?-3\]' "$program" synth five-sites/mission.twtl --format json
  expect 0 window "$program" explain infeasible-window
}

cargo_installs_from_a_git_url() {
  share_release_builds
  cargo install --locked --git "file://$snapshot" --root installed twtl-lsp
  plans_an_example installed/bin/twtl-lsp

  # shellcheck disable=SC1090
  source <(installed/bin/twtl-lsp completions bash)
  expect 0 twtl-lsp complete -p twtl-lsp
}

cargo_installs_the_packaged_crates() {
  local crate patches=()
  share_release_builds
  # Installing below is the verification, and spares a second build of every dependency.
  cargo package --workspace --locked --no-verify --manifest-path "$snapshot/Cargo.toml" --target-dir packaged
  for crate in twtl-lsp twtl-analysis twtl-syntax; do
    mkdir "$crate"
    tar -xzf packaged/package/"$crate"-*.crate -C "$crate" --strip-components 1
  done
  # The libraries are in no registry, so their packaged copies stand in.
  for crate in twtl-analysis twtl-syntax; do
    patches+=(--config "patch.crates-io.$crate.path='$PWD/$crate'")
  done
  cargo install --path twtl-lsp --root installed "${patches[@]}"
  plans_an_example installed/bin/twtl-lsp
}

one_command_packages_a_vsix_with_the_server_inside() {
  need_node
  share_release_builds
  npm --prefix "$snapshot/editors/vscode" run package -- --out twtl.vsix
  python3 -m zipfile --extract twtl.vsix unzipped
  # Python's zipfile does not restore modes, so the execute bit is read from the archive.
  python3 -c 'import zipfile; assert zipfile.ZipFile("twtl.vsix").getinfo("extension/server/twtl-lsp").external_attr >> 16 & 0o111'
  chmod +x unzipped/extension/server/twtl-lsp
  plans_an_example unzipped/extension/server/twtl-lsp
}

part_install() {
  use_plain_git
  need_snapshot
  run_tests install \
    cargo_installs_from_a_git_url \
    cargo_installs_the_packaged_crates \
    one_command_packages_a_vsix_with_the_server_inside
}
