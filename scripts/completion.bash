# Bash completion for giveway. It asks the program for its commands, options, cases and models.

_giveway_first_words() { "$@" 2>/dev/null | sed -n 's/^ *\([a-z][a-z0-9-]*\) .*/\1/p'; }

_giveway() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]} words= model
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')"
    elif [[ $current == -* ]]; then
        words=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
    elif [[ $previous == --model?(s) || $command == models ]]; then
        for model in $(_giveway_first_words "$program" models); do
            words+=" ${current%"${current##*,}"}$model"
        done
    elif [[ $previous == --@(set|vary) ]]; then
        words="horizon= time_limit= frame_interval= model= walkers. domain."
        compopt -o nospace 2>/dev/null
        for model in $(_giveway_first_words "$program" models); do
            if [[ $current == "$model".* ]]; then
                words+=" $("$program" models "$model" | sed -n "s/^\([a-z_]*\)\( \*\)\? = .*/$model.\1=/p")"
            else
                words+=" $model."
            fi
        done
    elif [[ $previous != @("$command"|-q|--quiet|--no-plot|--keep|--fresh|--strict|--pdf|--equilibria|--taylor|--matrix) ]]; then
        return
    elif [[ $command == reproduce ]]; then
        words="fp-nash foundations orca cnm learning huber olivier"
    elif [[ $command == @(run|compare|sweep|verify|draw|solve|converge|cases) ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -d -- "$current"; compgen -f -X '!*.y?(a)ml' -- "$current")
        local part=p
        [[ $command != @(run|compare|sweep|verify|draw) ]] || part="/giveway solve/q; p"
        [[ $command != solve ]] || part='/giveway solve/,$p'
        words=$(_giveway_first_words sed -n "$part" < <("$program" cases))
    fi
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _giveway giveway
