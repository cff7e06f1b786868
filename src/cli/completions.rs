//! The subcommands `completions` and `man`. Both are generated from the declarations of the arguments. The completion
//! scripts are then extended to complete the names of units, by calling `unitcalc list --names`.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Arguments;

/// This function replaces clap's completions wherever a unit may stand.
const BASH_NAMES: &str = r#"
_unitcalc_with_names() {
    _unitcalc "$@"
    local current="${COMP_WORDS[COMP_CWORD]}" previous="${COMP_WORDS[COMP_CWORD-1]}"
    case "$previous" in
        --from|--to|--via) COMPREPLY=() ;;
        --defs|--input|--file|-f|--digits|-d|--notation|--uncertainty|--color|--encoding|--header) return 0 ;;
    esac
    [[ -n "$current" && "$current" != -* && " ${COMP_WORDS[*]:1:COMP_CWORD-1} " =~ \ (convert|eval|check|info|list)\  ]] || return 0
    COMPREPLY=($("${COMP_WORDS[0]}" list --names "$current" 2>/dev/null))
}

complete -F _unitcalc_with_names -o bashdefault -o default unitcalc
"#;

const ZSH_NAMES: &str = r#"(( $+functions[_unitcalc_names] )) ||
_unitcalc_names() {
    compset -P '*[ /*(]'
    local -a names=(${(f)"$(unitcalc list --names "$PREFIX" 2>/dev/null)"})
    compadd -a names
}

"#;

const FISH_NAMES: &str = r#"function __fish_unitcalc_names
    unitcalc list --names (commandline -ct) 2>/dev/null
end
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert eval check info list" -f -a "(__fish_unitcalc_names)"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l from -l to -l via -x -a "(__fish_unitcalc_names)"
"#;

pub fn script(shell: Shell) -> String {
    let mut bytes = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "unitcalc", &mut bytes);
    let script = String::from_utf8_lossy(&bytes).into_owned();
    match shell {
        Shell::Bash => script + BASH_NAMES,
        Shell::Fish => script + FISH_NAMES,
        Shell::Zsh => {
            let takes_names = |line: &str| {
                ["::words ", "::texts ", "::name ", ":UNIT:", ":QUANTITY:"].iter().any(|mark| line.contains(mark))
            };
            let line = |line: &str| match line {
                _ if takes_names(line) => line.replace(":_default'", ":_unitcalc_names'") + "\n",
                // This line is dropped, since zsh would complete a bare expression in place of the subcommand.
                _ if line.contains("::expression ") => String::new(),
                _ if line.starts_with("if [ \"$funcstack[1]\"") => format!("{ZSH_NAMES}{line}\n"),
                _ => line.replace("$line[2]", "$line[1]") + "\n",
            };
            script.lines().map(line).collect()
        }
        _ => script,
    }
}

/// Returns the manual page, which has a section for each subcommand.
pub fn manual() -> io::Result<String> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let main = Man::new(command.clone());
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    main.render_synopsis_section(&mut page)?;
    main.render_options_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned() + &examples(&command, ".SH EXAMPLES\n");
    for subcommand in command.get_subcommands() {
        let is_own = |argument: &clap::Arg| argument.get_help_heading().is_none() && argument.get_id() != "help";
        let alone =
            subcommand.clone().mut_args(|argument| if is_own(&argument) { argument } else { argument.hide(true) });
        let mut options = Vec::new();
        Man::new(alone).render_options_section(&mut options)?;
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        page += &format!(".SH \"UNITCALC {}\"\n{about}.\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&options).replace(".SH OPTIONS\n", "");
        page += &examples(subcommand, ".PP\n");
    }
    Ok(page)
}

/// Returns the examples after a command's help as roff, with their layout kept.
fn examples(command: &clap::Command, heading: &str) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    format!("{heading}.nf\n{}\n.fi\n", text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))
}
