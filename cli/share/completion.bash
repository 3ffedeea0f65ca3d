# shellcheck shell=bash
# Completion for dcopnet. It asks the program itself for its commands, options and names.

_dcopnet_names() {
    "$1" list "$2" 2>/dev/null | awk '/^[^ ]/ { print $1 }'
}

_dcopnet() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices='' kind
    case $previous in
    --algorithm | --tree | --network) choices=$(_dcopnet_names "$program" "${previous#--}s") ;;
    -o | --output) [[ $command != split ]] || compopt +o default -o dirnames 2>/dev/null ;;
    --width) choices='column page' ;;
    --format) choices='table csv json markdown latex' ;;
    --set)
        choices=$(for kind in algorithms trees networks families settings; do
            "$program" list "$kind"
        done | sed -n 's/^    \([a-z0-9-]*=\).*/\1/p' | sort -u)
        compopt -o nospace 2>/dev/null
        ;;
    check) choices=$(_dcopnet_names "$program" algorithms) ;;
    generate) choices=$(_dcopnet_names "$program" families) ;;
    list) choices='algorithms trees networks families queries settings' ;;
    *)
        if ((COMP_CWORD == 1)); then
            choices=$("$program" --help | awk '/^  [a-z]/ { print $1 }')
        elif [[ $word == -* ]]; then
            choices=$("$program" "$command" --help 2>/dev/null | awk '/^  --/ { print $1 }')
        elif [[ $command == query ]] && ((COMP_CWORD == 3)); then
            choices=$(_dcopnet_names "$program" queries)
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _dcopnet dcopnet
