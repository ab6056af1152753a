# shellcheck shell=bash
# The program itself suggests its commands, options and choices. Where it has none, bash offers files.
_edgenode() {
  local word=$2 line="${COMP_WORDS[*]:1:COMP_CWORD}" suggestion
  # After an option that may be repeated, it would take the start of another for a value.
  [[ $word != -* || $line != *' -'*' -'* ]] || line="${line%% -*} $word"
  COMPREPLY=()
  while read -r suggestion; do
    if [[ $suggestion == "$word"* && ($word == -* || $suggestion != [-/]*) ]]; then COMPREPLY+=("$suggestion"); fi
  done < <(edgenode "[suggest:${#line}]" "$line" 2>/dev/null)
}

complete -o default -F _edgenode edgenode
