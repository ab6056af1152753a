# The program itself suggests its commands, options and choices. fish adds the files.
function __edgenode_suggest
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l word (commandline --current-token)
    set -l line (string join ' ' -- $words[2..] "$word")
    set -l unwanted '^[-/]'
    string match --quiet -- '-*' "$word"; and set unwanted '^/'
    edgenode "[suggest:$(string length -- "$line")]" "$line" 2>/dev/null | string match --invert --regex -- $unwanted
end

complete --command edgenode --arguments '(__edgenode_suggest)'
