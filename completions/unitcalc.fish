# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_unitcalc_global_optspecs
    string join \n d/digits= notation= uncertainty= uncertainty-digits= v/value-only json decimal-comma thousands-comma strict implied-errors monte-carlo= seed= plot= no-notes deny-notes explain defs= no-config color= no-value-only no-json no-strict no-implied-errors notes h/help V/version
end

function __fish_unitcalc_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_unitcalc_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_unitcalc_using_subcommand
    set -l cmd (__fish_unitcalc_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c unitcalc -n "__fish_unitcalc_needs_command" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_needs_command" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -s h -l help -d 'Print help'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -s V -l version -d 'Print version'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "convert" -d 'Convert a quantity, or each line of stdin'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "eval" -d 'Calculate an expression, or run a script'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "check" -d 'Check a unit, a dimension or a comparison'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "table" -d 'Convert, add or summarise the columns of a table'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "list" -d 'List units, constants, functions or substances'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "info" -d 'Explain a unit, constant, function or substance'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "completions" -d 'Print the script for Tab completion in a shell'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "man" -d 'Print the manual page'
complete -c unitcalc -n "__fish_unitcalc_needs_command" -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l from -d 'The unit of numbers that have none' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l to -d 'The unit to convert to' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l via -d 'Convert through a density, molar mass or the like' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l syntax -d 'How units are written: in the usual way, or as UCUM codes [default: unitcalc]' -r -f -a "unitcalc\t''
ucum\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l input -d 'Read the lines from a file instead of stdin' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l missing -d 'More words or numbers that mark a missing value, as in 99.0,999' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l threads -d 'How many threads work on a file [default: one for each core, up to 8]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l header -d 'The first N lines are a header, and are not calculated' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l encoding -d 'The encoding of the input, such as utf-16le or latin1 [default: detected]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l fail-fast -d 'Stop at the first bad line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -s f -l file -d 'Run the script in a file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l header -d 'The first N lines are a header, and are not calculated' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l encoding -d 'The encoding of the input, such as utf-16le or latin1 [default: detected]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l fail-fast -d 'Stop at the first bad line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand eval" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -s f -l file -d 'Check a script, and print its false comparisons' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l syntax -d 'How units are written: in the usual way, or as UCUM codes [default: unitcalc]' -r -f -a "unitcalc\t''
ucum\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -s q -l quiet -d 'Print nothing, and answer only by the exit code'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand check" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l convert -d 'Convert a column, as in \'conc -> nM\'' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l add -d 'Add a column, as in \'n = conc * vol -> pmol\'' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l eval -d 'Calculate with whole columns, as in \'mean(conc)\'' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l by -d 'Group the rows by a column, for `--eval` or `--add`' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l unit -d 'Give a column its unit, as in conc=uM' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l unit-column -d 'Name the column that has each row\'s unit, as in conc=Units' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l to -d 'Convert all columns with a clear unit, as in --to SI' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l where -d 'Pick the rows to calculate on, as in \'depth > 5 m\'' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l missing -d 'More words or numbers that mark a missing value, as in 99.0,999. With `none`, -9999 and the like count as data' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -s o -l output -d 'Write to a file, which may be the input or an .xlsx' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l delimiter -d 'What separates the cells: a character, `tab`, or `spaces` for aligned columns [default: detected]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l skip -d 'The number of lines above the header [default: detected]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l stray-rows -d 'What to do with rows that look like data, but come after a break in the table [default: refuse]' -r -f -a "refuse\t''
read\t''
skip\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l date-order -d 'The order of day, month and year in dates such as 03/04/2030 [default: detected]' -r -f -a "dmy\t''
mdy\t''
ymd\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l sheet -d 'The sheet of a workbook, by name or number [default: the first that has the columns you name]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l syntax -d 'How units are written: in the usual way, or as UCUM codes [default: unitcalc]' -r -f -a "unitcalc\t''
ucum\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l threads -d 'How many threads work on a file [default: one for each core, up to 8]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l encoding -d 'The encoding of the input, such as utf-16le or latin1 [default: detected]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l wells -d 'Read the grids of a plate as one row for each well'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-header -d 'The table has no header, so its columns are called $1, $2 and so on'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l fail-fast -d 'Stop at the first bad line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand table" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l names -d 'Print only the names of units and constants that begin with the query'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand list" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand info" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -s d -l digits -d 'Significant digits, from 1 to 1000 [default: 15]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l notation -d 'How to write numbers' -r -f -a "auto\t''
sci\t''
eng\t''
plain\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l uncertainty -d 'How to write uncertainties [default: plus-minus]' -r -f -a "plus-minus\t''
concise\t''
relative\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l uncertainty-digits -d 'Significant digits of an uncertainty, from 1 to 15 [default: 2]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l monte-carlo -d 'Calculate uncertainties from N random trials, instead of by the usual linear approximation' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l seed -d 'The seed for the random numbers of `--monte-carlo` [default: 0]' -r
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l plot -d 'Save the last plot or histogram as an SVG file' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l defs -d 'Read your own units from a file; may be repeated' -r -F
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l color -d 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]' -r -f -a "auto\t''
always\t''
never\t''"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -s v -l value-only -d 'Print numbers without their unit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l json -d 'Print results and errors as JSON, one on each line'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l decimal-comma -d 'Read a comma in a number as the decimal mark, so 1,5 is 1.5'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l thousands-comma -d 'Read a comma in a number as a thousands separator, so 1,500 is 1500'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l strict -d 'Refuse input whose meaning unitcalc would have to guess'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l implied-errors -d 'Give each number that you type with a unit an uncertainty of half its last digit'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l no-notes -d 'Print no notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l deny-notes -d 'Make any note an error. Later releases may add notes'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l explain -d 'Show how the input was read'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l no-config -d 'Read neither init.units nor config.toml'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l no-value-only -d 'Print units, even if config.toml sets `value-only`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l no-json -d 'Print text, even if config.toml sets `json`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l no-strict -d 'Allow guesses, even if config.toml sets `strict`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l no-implied-errors -d 'Take numbers as exact, even if config.toml sets `implied-errors`'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -l notes -d 'Print notes, even if config.toml turns them off'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand man" -s h -l help -d 'Print help'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "convert" -d 'Convert a quantity, or each line of stdin'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "eval" -d 'Calculate an expression, or run a script'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "check" -d 'Check a unit, a dimension or a comparison'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "table" -d 'Convert, add or summarise the columns of a table'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "list" -d 'List units, constants, functions or substances'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "info" -d 'Explain a unit, constant, function or substance'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "completions" -d 'Print the script for Tab completion in a shell'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "man" -d 'Print the manual page'
complete -c unitcalc -n "__fish_unitcalc_using_subcommand help; and not __fish_seen_subcommand_from convert eval check table list info completions man help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
function __fish_unitcalc_names
    set -l current (commandline -ct)
    unitcalc completions fish -- (commandline -opc)[2..-1] "$current" 2>/dev/null
end
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert eval check info list" -f -a "(__fish_unitcalc_names)"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand convert" -l from -l to -l via -x -a "(__fish_unitcalc_names)"
complete -c unitcalc -n "__fish_unitcalc_using_subcommand completions" -f -a "bash elvish fish powershell zsh"
