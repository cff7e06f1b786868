
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'unitcalc' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'unitcalc'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'unitcalc' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Convert a quantity, or each line of stdin')
            [CompletionResult]::new('eval', 'eval', [CompletionResultType]::ParameterValue, 'Calculate an expression, or run a script')
            [CompletionResult]::new('check', 'check', [CompletionResultType]::ParameterValue, 'Check a unit, a dimension or a comparison')
            [CompletionResult]::new('table', 'table', [CompletionResultType]::ParameterValue, 'Convert, add or summarise the columns of a table')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List units, constants, functions or substances')
            [CompletionResult]::new('info', 'info', [CompletionResultType]::ParameterValue, 'Explain a unit, constant, function or substance')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print the script for Tab completion in a shell')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'unitcalc;convert' {
            [CompletionResult]::new('--from', '--from', [CompletionResultType]::ParameterName, 'The unit of numbers that have none')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'The unit to convert to')
            [CompletionResult]::new('--via', '--via', [CompletionResultType]::ParameterName, 'Convert through a density, molar mass or the like')
            [CompletionResult]::new('--syntax', '--syntax', [CompletionResultType]::ParameterName, 'How units are written: in the usual way, or as UCUM codes [default: unitcalc]')
            [CompletionResult]::new('--input', '--input', [CompletionResultType]::ParameterName, 'Read the lines from a file instead of stdin')
            [CompletionResult]::new('--missing', '--missing', [CompletionResultType]::ParameterName, 'More words or numbers that mark a missing value, as in 99.0,999')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'How many threads work on a file [default: one for each core, up to 8]')
            [CompletionResult]::new('--header', '--header', [CompletionResultType]::ParameterName, 'The first N lines are a header, and are not calculated')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The encoding of the input, such as utf-16le or latin1 [default: detected]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('--fail-fast', '--fail-fast', [CompletionResultType]::ParameterName, 'Stop at the first bad line')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;eval' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Run the script in a file')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Run the script in a file')
            [CompletionResult]::new('--header', '--header', [CompletionResultType]::ParameterName, 'The first N lines are a header, and are not calculated')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The encoding of the input, such as utf-16le or latin1 [default: detected]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('--fail-fast', '--fail-fast', [CompletionResultType]::ParameterName, 'Stop at the first bad line')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;check' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Check a script, and print its false comparisons')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Check a script, and print its false comparisons')
            [CompletionResult]::new('--syntax', '--syntax', [CompletionResultType]::ParameterName, 'How units are written: in the usual way, or as UCUM codes [default: unitcalc]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print nothing, and answer only by the exit code')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print nothing, and answer only by the exit code')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;table' {
            [CompletionResult]::new('--convert', '--convert', [CompletionResultType]::ParameterName, 'Convert a column, as in ''conc -> nM''')
            [CompletionResult]::new('--add', '--add', [CompletionResultType]::ParameterName, 'Add a column, as in ''n = conc * vol -> pmol''')
            [CompletionResult]::new('--eval', '--eval', [CompletionResultType]::ParameterName, 'Calculate with whole columns, as in ''mean(conc)''')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Group the rows by a column, for `--eval` or `--add`')
            [CompletionResult]::new('--unit', '--unit', [CompletionResultType]::ParameterName, 'Give a column its unit, as in conc=uM')
            [CompletionResult]::new('--unit-column', '--unit-column', [CompletionResultType]::ParameterName, 'Name the column that has each row''s unit, as in conc=Units')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'Convert all columns with a clear unit, as in --to SI')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Pick the rows to calculate on, as in ''depth > 5 m''')
            [CompletionResult]::new('--missing', '--missing', [CompletionResultType]::ParameterName, 'More words or numbers that mark a missing value, as in 99.0,999. With `none`, -9999 and the like count as data')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'Write to a file, which may be the input or an .xlsx')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'Write to a file, which may be the input or an .xlsx')
            [CompletionResult]::new('--delimiter', '--delimiter', [CompletionResultType]::ParameterName, 'What separates the cells: a character, `tab`, or `spaces` for aligned columns [default: detected]')
            [CompletionResult]::new('--skip', '--skip', [CompletionResultType]::ParameterName, 'The number of lines above the header [default: detected]')
            [CompletionResult]::new('--stray-rows', '--stray-rows', [CompletionResultType]::ParameterName, 'What to do with rows that look like data, but come after a break in the table [default: refuse]')
            [CompletionResult]::new('--date-order', '--date-order', [CompletionResultType]::ParameterName, 'The order of day, month and year in dates such as 03/04/2030 [default: detected]')
            [CompletionResult]::new('--sheet', '--sheet', [CompletionResultType]::ParameterName, 'The sheet of a workbook, by name or number [default: the first that has the columns you name]')
            [CompletionResult]::new('--syntax', '--syntax', [CompletionResultType]::ParameterName, 'How units are written: in the usual way, or as UCUM codes [default: unitcalc]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'How many threads work on a file [default: one for each core, up to 8]')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The encoding of the input, such as utf-16le or latin1 [default: detected]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('--wells', '--wells', [CompletionResultType]::ParameterName, 'Read the grids of a plate as one row for each well')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'The table has no header, so its columns are called $1, $2 and so on')
            [CompletionResult]::new('--fail-fast', '--fail-fast', [CompletionResultType]::ParameterName, 'Stop at the first bad line')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;list' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('--names', '--names', [CompletionResultType]::ParameterName, 'Print only the names of units and constants that begin with the query')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;info' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;completions' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;man' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'How to write numbers')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How to write uncertainties [default: plus-minus]')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Calculate uncertainties from N random trials, instead of by the usual linear approximation')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed for the random numbers of `--monte-carlo` [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Save the last plot or histogram as an SVG file')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read your own units from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour. `auto` uses it in a terminal, unless NO_COLOR is set [default: auto]')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print results and errors as JSON, one on each line')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as the decimal mark, so 1,5 is 1.5')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'Read a comma in a number as a thousands separator, so 1,500 is 1500')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input whose meaning unitcalc would have to guess')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each number that you type with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, even if config.toml sets `value-only`')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, even if config.toml sets `json`')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Allow guesses, even if config.toml sets `strict`')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Take numbers as exact, even if config.toml sets `implied-errors`')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, even if config.toml turns them off')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'unitcalc;help' {
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Convert a quantity, or each line of stdin')
            [CompletionResult]::new('eval', 'eval', [CompletionResultType]::ParameterValue, 'Calculate an expression, or run a script')
            [CompletionResult]::new('check', 'check', [CompletionResultType]::ParameterValue, 'Check a unit, a dimension or a comparison')
            [CompletionResult]::new('table', 'table', [CompletionResultType]::ParameterValue, 'Convert, add or summarise the columns of a table')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List units, constants, functions or substances')
            [CompletionResult]::new('info', 'info', [CompletionResultType]::ParameterValue, 'Explain a unit, constant, function or substance')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print the script for Tab completion in a shell')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'unitcalc;help;convert' {
            break
        }
        'unitcalc;help;eval' {
            break
        }
        'unitcalc;help;check' {
            break
        }
        'unitcalc;help;table' {
            break
        }
        'unitcalc;help;list' {
            break
        }
        'unitcalc;help;info' {
            break
        }
        'unitcalc;help;completions' {
            break
        }
        'unitcalc;help;man' {
            break
        }
        'unitcalc;help;help' {
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
