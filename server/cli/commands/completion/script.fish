# Completion for jaffle. To use it, run:
#   jaffle completion fish > ~/.config/fish/completions/jaffle.fish

function __jaffle_complete
    set -l words (commandline -opc | string escape)
    set -l current (commandline -ct)
    command jaffle __complete fish "$words $current" </dev/null 2>/dev/null
end

complete -c jaffle -e
complete -c jaffle -f -a '(__jaffle_complete)'
