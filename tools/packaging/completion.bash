# bash completion for mrsem. Commands and options come from --help, so they are never out of date.

_mrsem_values() {
    case $1 in
    --language) echo sig faust mmm c ;;
    --precision) echo double single ;;
    --engine) echo direct stream both ;;
    --rates) echo flexible strict coerce ;;
    --vectorize) echo causal lookahead ;;
    --self) echo new previous ;;
    --backend) echo c cpp ocpp interp llvm ;;
    --only) echo eval check diff prove ;;
    --deny) echo blow-up widget denormal state-reset state-shared fragile overflow input nonlinear truncated unsettled ;;
    --plot) echo wave db spectrum spectrogram ;;
    --features) echo clocks rates gates library ;;
    --wav-encoding) echo float double pcm16 pcm24 ;;
    --allow) echo division-by-zero domain cast-overflow shift-range delay-range index-range ;;
    --format)
        case $2 in
        eval) echo table csv json summary wav svg png ;;
        check) echo text json sarif junit ;;
        response) echo csv table json svg png ;;
        explain) echo text ;;
        prove) echo text json junit md ;;
        fuzz) echo text json junit ;;
        diff) echo text json junit svg md ;;
        dot) echo dot svg png ;;
        lower) echo sig faust latex bytecode ;;
        *) echo text json ;;
        esac
        ;;
    esac
}

_mrsem() {
    local mrsem=${COMP_WORDS[0]} command=${COMP_WORDS[1]}
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} words
    # bash splits --option=value at the sign.
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD == 1)); then
        words="$("$mrsem" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p') --help --version"
    elif [[ $word == -* ]]; then
        words=$("$mrsem" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
    else
        words=$(_mrsem_values "$option" "$command")
    fi
    if [[ -z $words && $command == laws ]]; then
        words=$("$mrsem" laws --list | cut -d' ' -f1)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _mrsem mrsem
