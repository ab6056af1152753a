# The program itself suggests its commands, options and choices. fish adds the files.
function __edgenode_suggest
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l word (commandline --current-token)
    set -l line (string join ' ' -- $words[2..] "$word")
    set -l unwanted '^[-/]'
    if string match --quiet -- '-*' "$word"
        # After an option that may be repeated, it would take the start of another for a value.
        set line (string replace --regex -- ' -.* ' ' ' "$line")
        set unwanted '^/'
    end
    edgenode "[suggest:$(string length -- "$line")]" "$line" 2>/dev/null | string match --invert --regex -- $unwanted
end

complete --command edgenode --arguments '(__edgenode_suggest)'
