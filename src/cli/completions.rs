//! The subcommand `completions`. Clap generates a script that completes the subcommands and options. For bash, zsh and
//! fish, this module extends the script to complete names too. The script calls `unitcalc completions SHELL -- WORDS`
//! with the words that have been typed, and `candidates` decides which names to offer.

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::{Arguments, CompletionsArguments};
use super::candidates::candidates;
use super::context::{Context, Outcome};

/// If there are names to offer, they replace what clap's function has found.
const BASH_NAMES: &str = r#"
_unitcalc_with_names() {
    _unitcalc "$@"
    local name names=()
    while IFS= read -r name; do
        [[ "${COMP_WORDS[COMP_CWORD]}" == [\"\']* ]] || printf -v name %q "$name"
        names+=("$name")
    done < <(unitcalc completions bash -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
    (( ${#names[@]} == 0 )) || COMPREPLY=("${names[@]}")
}

complete -F _unitcalc_with_names -o bashdefault -o default unitcalc
"#;

const ZSH_NAMES: &str = r#"(( $+functions[_unitcalc_names] )) ||
_unitcalc_names() {
    local -a names=(${(f)"$(unitcalc completions zsh -- "${(@)words[1,CURRENT-1]}" "$PREFIX" 2>/dev/null)"})
    compadd -a names
}

"#;

const FISH_NAMES: &str = r#"function __fish_unitcalc_names
    set -l current (commandline -ct)
    unitcalc completions fish -- (commandline -opc)[2..-1] "$current" 2>/dev/null
end
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert eval check info list" -f -a "(__fish_unitcalc_names)"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l from -l to -l via -x -a "(__fish_unitcalc_names)"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -f -a "bash elvish fish powershell zsh"
"#;

pub fn run(arguments: &CompletionsArguments, context: &Context) -> Outcome {
    match arguments.typed.split_last() {
        None => context.print(&script(arguments.shell)),
        Some((current, earlier)) => {
            let names = candidates(earlier, current, &context.session);
            context.print(&names.iter().map(|name| format!("{name}\n")).collect::<String>())
        }
    }
}

fn script(shell: Shell) -> String {
    let mut bytes = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "unitcalc", &mut bytes);
    let script = String::from_utf8_lossy(&bytes).into_owned();
    match shell {
        Shell::Bash => script + BASH_NAMES,
        Shell::Fish => script + FISH_NAMES,
        Shell::Zsh => script.lines().map(zsh_line_with_names).collect(),
        _ => script,
    }
}

/// Returns what takes the place of one line of clap's script for zsh.
fn zsh_line_with_names(line: &str) -> String {
    let takes_names = [":words ", ":texts ", ":name ", ":UNIT:", ":QUANTITY:"].iter().any(|mark| line.contains(mark));
    if takes_names {
        // With two colons, zsh would take the subcommand and the options out of `words`.
        return line.replace("'*::", "'*:").replace(":_default'", ":_unitcalc_names'") + "\n";
    }
    // Zsh would complete a bare expression in place of the subcommand, and nobody types the script's own arguments.
    if line.contains("::expression ") || line.contains("::typed ") {
        return String::new();
    }
    let is_end_of_functions = line.starts_with("if [ \"$funcstack[1]\"");
    if is_end_of_functions {
        return format!("{ZSH_NAMES}{line}\n");
    }
    // Without the expression, the subcommand is the first argument.
    line.replace("$line[2]", "$line[1]") + "\n"
}
