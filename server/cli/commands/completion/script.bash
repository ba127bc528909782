# Completion for jaffle. To use it, add this to ~/.bashrc:
#   eval "$(jaffle completion bash)"

# Jaffle is given the line up to the cursor, and the piece of it that bash will replace. Its answers
# are quoted already, and end in a space where one belongs.
_jaffle() {
  local answer
  COMPREPLY=()
  while IFS= read -r answer; do
    COMPREPLY+=("$answer")
  done < <(command jaffle __complete bash "${COMP_LINE:0:COMP_POINT}" "$2" </dev/null 2>/dev/null)
}

complete -o nospace -F _jaffle jaffle
