# What the scripts in this folder share. They source it from the top of the checkout.

checkout=$PWD
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

# Run some functions at once, and print the output of each in turn. Fail if any does.
side_by_side() {
  local -A jobs
  local step status=0
  for step; do
    (time "$step") >"$scratch/$step.log" 2>&1 &
    jobs[$step]=$!
  done
  for step; do
    if wait "${jobs[$step]}"; then echo "== $step"; else echo "== $step FAILED" && status=1; fi
    cat "$scratch/$step.log"
  done
  return "$status"
}

# Print the path of a given version of Python, or fail if this machine has none.
find_python() {
  local python
  for python in "python$1" "$(pyenv root 2>/dev/null)"/versions/"$1".*/bin/python; do
    "$python" -c "import sys; print(sys.executable)" 2>/dev/null && return
  done
  return 1
}

# uv installs far faster than pip, and can choose the lowest versions.
uv() {
  UV_PYTHON_DOWNLOADS=never UV_LINK_MODE=copy "$checkout/.venv/bin/uv" --quiet "$@"
}
