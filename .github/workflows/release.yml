name: Release

# A tag such as v0.1.0 makes a draft release. A manual run only builds the files.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # musl binaries are static, so they run on any distribution.
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-musl, vscode: linux-x64 }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl, vscode: linux-arm64 }
          - { runner: macos-15-intel, target: x86_64-apple-darwin, vscode: darwin-x64 }
          - { runner: macos-15, target: aarch64-apple-darwin, vscode: darwin-arm64 }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, vscode: win32-x64, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      VSCODE_TARGET: ${{ matrix.vscode }}
      BINARY: target/${{ matrix.target }}/release/twtl-lsp${{ matrix.suffix }}
      # Not every Windows has the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24

      - name: Build
        run: |
          rustup target add "$TARGET"
          # zstd and lz4, which bags need, are written in C.
          if [[ $TARGET == *-musl ]]; then
            sudo apt-get update && sudo apt-get install --yes musl-tools
            export CC=musl-gcc
          fi
          cargo build --release --locked --target "$TARGET"

      - name: Check that the C runtime is linked in
        if: runner.os == 'Windows'
        run: if grep -aiE 'vcruntime[0-9]+\.dll' -o "$BINARY"; then exit 1; fi

      - name: Plan an example
        run: '"$BINARY" synth examples/five-sites/mission.twtl'

      - name: Compare the versions with the tag
        if: github.ref_type == 'tag'
        run: |
          test "$("$BINARY" --version)" = "twtl-lsp ${GITHUB_REF_NAME#v}"
          test "$(node -p 'require("./editors/vscode/package.json").version')" = "${GITHUB_REF_NAME#v}"

      - name: Package
        run: |
          mkdir -p dist "twtl-lsp-$TARGET/completions"
          cp "$BINARY" README.md LICENSE-* "twtl-lsp-$TARGET"
          for shell in bash zsh fish powershell; do
            "$BINARY" completions "$shell" > "twtl-lsp-$TARGET/completions/twtl-lsp.$shell"
          done
          tar czf "dist/twtl-lsp-$TARGET.tar.gz" "twtl-lsp-$TARGET"
          npm --prefix editors/vscode run package -- \
            --server "$BINARY" --target "$VSCODE_TARGET" --out "dist/twtl-$VSCODE_TARGET.vsix"

      - name: Package the extension without a server, for other platforms
        if: matrix.vscode == 'linux-x64'
        run: npm --prefix editors/vscode run package -- --no-server --out dist/twtl-universal.vsix

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/

  wheels:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Zig links against an old glibc, so that the wheel runs on old distributions too.
          - { runner: ubuntu-24.04, options: --zig --compatibility manylinux2014 }
          - { runner: ubuntu-24.04-arm, options: --zig --compatibility manylinux2014 }
          - { runner: macos-15-intel }
          - { runner: macos-15 }
          - { runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    env:
      OPTIONS: ${{ matrix.options }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          # The oldest that the wheel supports.
          python-version: "3.10"

      - name: Build
        run: |
          python -m pip install "maturin[zig]==$(sed -n 's/^maturin==//p' tests/python/requirements.txt | tr -d '\r')"
          maturin build --release --out dist $OPTIONS

      - name: Install it and run an example
        run: |
          python -m pip install dist/*.whl
          python examples/slippery-grid/agent.py
          twtl-lsp synth examples/five-sites/mission.twtl

      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.runner }}
          path: dist/

  draft:
    if: github.ref_type == 'tag'
    needs: [build, wheels]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: |
          sha256sum -- *.tar.gz *.vsix *.whl > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes -- *.tar.gz *.vsix *.whl SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
