#compdef jaffle
# Completion for jaffle. To use it, add this to ~/.zshrc:
#   eval "$(jaffle completion zsh)"
# Or save it as _jaffle in a folder of $fpath.

_jaffle() {
  local -a answers whole partial
  local line="${words[1,CURRENT-1]} $QIPREFIX$PREFIX" result=1
  answers=("${(@f)$(command jaffle __complete zsh "$line" </dev/null 2>/dev/null)}")

  # The first line says how much of the word stays, such as "2 ," for all up to its second comma.
  [[ -n $answers[1] ]] && compset -P "${answers[1]% *}" "*${answers[1][-1]}"
  shift answers
  whole=(${${(M)answers:#whole *}#whole })
  partial=(${${(M)answers:#partial *}#partial })
  _describe -t values value whole && result=0
  _describe -t values value partial -S '' && result=0
  return result
}

if [[ $funcstack[1] == _jaffle ]]; then
  _jaffle "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i }
  compdef _jaffle jaffle
fi
