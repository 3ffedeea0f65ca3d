# shellcheck shell=sh
# Splits a cluster script's options between `dcopnet run` and the program that starts the shards.
# Both lists come back quoted, for `eval "set -- $list"`.

# quoted WORD: with a space before it. The dot keeps line ends at its end.
quoted() {
    word=$(printf '%s.' "$1" | sed "s/'/'\\\\''/g")
    printf " '%s'" "${word%.}"
}

# split_options OPTION...: sets run_options and other_options.
split_options() {
    run_options='' other_options=''
    while [ $# -gt 0 ]; do
        case $1 in
        --plugin | --set | --memory-limit | --time-limit)
            run_options=$run_options$(quoted "$1=${2:?$1 needs a value}")
            shift
            ;;
        --plugin=* | --set=* | --memory-limit=* | --time-limit=* | --retry-failed)
            run_options=$run_options$(quoted "$1")
            ;;
        *) other_options=$other_options$(quoted "$1") ;;
        esac
        shift
    done
}
