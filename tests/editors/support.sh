# shellcheck shell=bash
# What the tests written in shell share. Sourced by ./run.

# isolated COMMAND...: runs it in a subshell that stops at the first failure, and sets $status.
# It must not be called as a condition, where bash would ignore `set -e`.
isolated() {
  set +e
  (
    set -e
    "$@"
  )
  status=$?
  set -e
}

# run_tests LABEL FUNCTION...: runs each in an empty folder, and shows its output only if it fails.
run_tests() {
  local label=$1 name passed=0 failed=0
  shift
  for name in "$@"; do
    [[ ${name//_/ } =~ ${TWTL_TESTS:-} ]] || continue
    mkdir "$scratch/$name"
    cd "$scratch/$name" || return
    isolated "$name" >"$scratch/$name.log" 2>&1
    if [ "$status" = 0 ]; then
      echo "ok      ${name//_/ }"
      passed=$((passed + 1))
    else
      echo "FAILED  ${name//_/ }"
      cat "$scratch/$name.log"
      failed=$((failed + 1))
    fi
  done
  echo "$label: $passed passed, $failed failed"
  [ "$failed" = 0 ] && [ "$passed" != 0 ]
}

# expect STATUS PATTERN COMMAND...: the command exits with that status and prints a line that matches.
expect() {
  local wanted=$1 pattern=$2 output actual=0
  shift 2
  output=$("$@" 2>&1) || actual=$?
  echo "$output"
  if [ "$actual" != "$wanted" ] || ! grep -Eq -- "$pattern" <<<"$output"; then
    echo "expected status $wanted and /$pattern/ from: $*; the status was $actual"
    return 1
  fi
}

# Keeps the tests' repositories apart from the user's git settings and from a hook that runs the tests.
use_plain_git() {
  # shellcheck disable=SC2046
  unset $(git rev-parse --local-env-vars)
  export GIT_CONFIG_GLOBAL=$scratch/gitconfig GIT_CONFIG_NOSYSTEM=1
  git config --global user.name test
  git config --global user.email test@example.invalid
  git config --global init.defaultBranch main
  git config --global safe.directory "$repository"
}

# Commits the working tree, uncommitted changes included, to a new repository at $snapshot.
need_snapshot() {
  snapshot=$scratch/snapshot
  [ -d "$snapshot" ] && return
  git init --quiet "$snapshot"
  git -C "$repository" ls-files -z --cached --others --exclude-standard |
    tar -C "$repository" --null --ignore-failed-read -T - -cf - | tar -C "$snapshot" -xf -
  git -C "$snapshot" add --all
  git -C "$snapshot" commit --quiet --message Snapshot
}

# Makes the next release build quick: dependencies are built once and kept, and nothing is optimised,
# since these tests are about manifests and files.
share_release_builds() {
  export CARGO_TARGET_DIR=$tools/target CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
  # Cargo goes by modification times, so it could take another copy's build of our crates for this one's.
  cargo clean --quiet --release --manifest-path "$snapshot/Cargo.toml" -p twtl-lsp -p twtl-analysis -p twtl-syntax
}
