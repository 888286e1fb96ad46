# shellcheck shell=bash
# How the checks here judge a command. Source this, and call its functions.

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# expect TEXT COMMAND...: the command succeeds, and prints TEXT.
expect() {
  local output
  output=$("${@:2}" 2>&1) || fail "${*:2} failed:"$'\n'"$output"
  [[ $output == *"$1"* ]] || fail "${*:2} did not print '$1':"$'\n'"$output"
}

quietly() { expect "" "$@"; }
