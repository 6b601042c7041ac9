#!/bin/sh
# >>> cassette >>> Written by `cassette hook install`; `cassette hook uninstall` removes it.
(
  set -- redact --staged
  node=$(command -v node || git config cassette.node || :)
  # The project's own copy, the one that installed this hook, then the PATH.
  for program in ./node_modules/.bin/cassette "$(git config cassette.program || :)" "$(command -v cassette || :)"; do
    [ -f "$program" ] || continue
    export CASSETTE_HOOK_PROGRAM="$program"
    case $program in
      *.js) [ -x "$node" ] && exec "$node" "$program" "$@" ;;
      *) PATH="$PATH:${node%/*}" exec "$program" "$@" ;;
    esac
  done
  echo "cassette: commit refused: the cassette program, or Node.js, was not found, so nothing was checked." >&2
  echo "Install it again, or delete the cassette lines from $0." >&2
  exit 2
) || exit $?
# <<< cassette <<<
# Runs the hook that was here before cassette, under its old file name where it depends on that.
for previous in "$(dirname "$0")/before-cassette/pre-commit" "$(dirname "$0")/pre-commit.before-cassette"; do
  if [ -x "$previous" ]; then exec "$previous" "$@"; fi
done
