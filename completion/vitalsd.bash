# shellcheck shell=bash
# Completion for vitalsd and vitalsctl. Commands, options and choices come from their --help.

_vitalsd_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Prints the first word that is neither an option of vitalsctl nor its value.
_vitalsctl_command() {
    local index
    for ((index = 1; index < COMP_CWORD; index++)); do
        case ${COMP_WORDS[index]} in
        -* | =) ;;
        *) [[ ${COMP_WORDS[index - 1]} =~ ^(--config|--set|=)$ ]] || {
            echo "${COMP_WORDS[index]}"
            return
        } ;;
        esac
    done
}

# Prints the values in a line of help, which has them as "N|max" or ends in "a, b or c".
_vitalsd_choices() {
    local argument words
    read -r _ argument words <<<"$1"
    if [[ $argument == *'|'* ]]; then
        tr '|' '\n' <<<"$argument" | grep -v '^[A-Z]'
    else
        sed -nE -e 's/ \([^)]*\)|.*: //g' -e '/^[a-z0-9]+(, [a-z0-9]+)* or [a-z0-9]+$/s/,| or / /gp' <<<"$words"
    fi
}

_vitalsd() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 command='' help line
    COMPREPLY=()
    # Bash makes three words of --format=csv.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    [[ $program == *vitalsctl ]] && command=$(_vitalsctl_command)
    help=$("$program" ${command:+"$command"} --help 2>/dev/null)
    line=$(awk -v option="  $previous " 'index($0, option) == 1 && /^  --[^ ]+ [^ ]/' <<<"$help")

    # Where nothing is offered, Bash completes the names of files.
    if [[ -n $line ]]; then
        _vitalsd_offer "$(_vitalsd_choices "$line")" "$word"
    elif [[ $previous == --config || $previous == --set ]]; then
        return
    elif [[ $word == -* || $program != *vitalsctl ]]; then
        _vitalsd_offer "--help $(grep -oE -- '--[a-z][a-z0-9-]*' <<<"$help")" "$word"
    elif [[ -z $command ]]; then
        _vitalsd_offer "$(awk '/^  [a-z]/ { print $1 }' <<<"$help")" "$word"
    fi
}

complete -o default -F _vitalsd vitalsd vitalsctl
