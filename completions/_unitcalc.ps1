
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
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Convert a quantity, or each line of stdin')
            [CompletionResult]::new('eval', 'eval', [CompletionResultType]::ParameterValue, 'Calculate an expression, a script, or the lines of stdin')
            [CompletionResult]::new('check', 'check', [CompletionResultType]::ParameterValue, 'Say whether text is valid, has a dimension, or is true')
            [CompletionResult]::new('table', 'table', [CompletionResultType]::ParameterValue, 'Convert and add columns of a table, or describe it')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List units, prefixes, constants, functions, substances or reading rules')
            [CompletionResult]::new('info', 'info', [CompletionResultType]::ParameterValue, 'Show the definition, dimension, accuracy and source of a name')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print the completion script for a shell')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page, in roff')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'unitcalc;convert' {
            [CompletionResult]::new('--from', '--from', [CompletionResultType]::ParameterName, 'The unit of bare numbers')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'The target')
            [CompletionResult]::new('--via', '--via', [CompletionResultType]::ParameterName, 'A quantity that bridges the dimensions; may be repeated')
            [CompletionResult]::new('--syntax', '--syntax', [CompletionResultType]::ParameterName, 'The language that units are written in [default: unitcalc]')
            [CompletionResult]::new('--input', '--input', [CompletionResultType]::ParameterName, 'Read the lines from a file instead of stdin')
            [CompletionResult]::new('--missing', '--missing', [CompletionResultType]::ParameterName, 'More words or numbers for a missing value, as in 99.0,999')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'How many threads work on a file [default: one for each core, up to 8]')
            [CompletionResult]::new('--header', '--header', [CompletionResultType]::ParameterName, 'The first N lines hold no values')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The encoding of the input, such as utf-16le or latin1 [default: detected]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('--fail-fast', '--fail-fast', [CompletionResultType]::ParameterName, 'Stop at the first bad line')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;eval' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Run a script')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Run a script')
            [CompletionResult]::new('--header', '--header', [CompletionResultType]::ParameterName, 'The first N lines hold no values')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The encoding of the input, such as utf-16le or latin1 [default: detected]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('--fail-fast', '--fail-fast', [CompletionResultType]::ParameterName, 'Stop at the first bad line')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;check' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Check a script')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Check a script')
            [CompletionResult]::new('--syntax', '--syntax', [CompletionResultType]::ParameterName, 'The language that units are written in [default: unitcalc]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print nothing; the exit code tells')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print nothing; the exit code tells')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;table' {
            [CompletionResult]::new('--convert', '--convert', [CompletionResultType]::ParameterName, 'Convert a column, as in ''conc -> nM''; may be repeated')
            [CompletionResult]::new('--add', '--add', [CompletionResultType]::ParameterName, 'Add a column, as in ''amount = conc * vol -> pmol''; may be repeated')
            [CompletionResult]::new('--eval', '--eval', [CompletionResultType]::ParameterName, 'Calculate with whole columns as arrays, as in ''mean(conc)''; `--add` can use its variables')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Work on each group of rows that are alike in a column; with `--eval`, write a row for each; may be repeated')
            [CompletionResult]::new('--unit', '--unit', [CompletionResultType]::ParameterName, 'Give a column its unit, as in conc=uM; may be repeated')
            [CompletionResult]::new('--unit-column', '--unit-column', [CompletionResultType]::ParameterName, 'Name the column that has each row''s unit, as in conc=Units; may be repeated')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'Convert every column whose unit is sure, as in `--to SI`')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Work only on some rows, as in ''analyte == "glucose"'' or ''depth > 5 m''; may be repeated')
            [CompletionResult]::new('--missing', '--missing', [CompletionResultType]::ParameterName, 'More words or numbers for a missing value, as in 99.0,999; `none` takes -9999 for a number')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'Write to a file, which changes only if the whole run succeeds; it may be the input, or end in .xlsx')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'Write to a file, which changes only if the whole run succeeds; it may be the input, or end in .xlsx')
            [CompletionResult]::new('--delimiter', '--delimiter', [CompletionResultType]::ParameterName, 'The character between cells, `tab`, or `spaces` for aligned columns [default: detected]')
            [CompletionResult]::new('--skip', '--skip', [CompletionResultType]::ParameterName, 'The number of lines above the header [default: detected]')
            [CompletionResult]::new('--stray-rows', '--stray-rows', [CompletionResultType]::ParameterName, 'What to do with rows that look like data, but come after a break in the table [default: refuse]')
            [CompletionResult]::new('--date-order', '--date-order', [CompletionResultType]::ParameterName, 'The order of day, month and year in dates such as 03/04/2030 [default: what the column shows]')
            [CompletionResult]::new('--sheet', '--sheet', [CompletionResultType]::ParameterName, 'The sheet of a workbook, by name or number [default: the first with the columns]')
            [CompletionResult]::new('--syntax', '--syntax', [CompletionResultType]::ParameterName, 'The language that units are written in [default: unitcalc]')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'How many threads work on a file [default: one for each core, up to 8]')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The encoding of the input, such as utf-16le or latin1 [default: detected]')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('--wells', '--wells', [CompletionResultType]::ParameterName, 'Read the grids of a plate as columns, with a row for each well')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'There is no header; the columns are $1, $2 and so on')
            [CompletionResult]::new('--fail-fast', '--fail-fast', [CompletionResultType]::ParameterName, 'Stop at the first bad line')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;list' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('--names', '--names', [CompletionResultType]::ParameterName, 'Print only the names that begin with the query, for completion')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;info' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;completions' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;man' {
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--digits', '--digits', [CompletionResultType]::ParameterName, 'Significant digits, from 1 to 1000 [default: 15]')
            [CompletionResult]::new('--notation', '--notation', [CompletionResultType]::ParameterName, 'When numbers get an exponent')
            [CompletionResult]::new('--uncertainty', '--uncertainty', [CompletionResultType]::ParameterName, 'How uncertainties are written')
            [CompletionResult]::new('--uncertainty-digits', '--uncertainty-digits', [CompletionResultType]::ParameterName, 'Significant digits of an uncertainty, from 1 to 15 [default: 2]')
            [CompletionResult]::new('--monte-carlo', '--monte-carlo', [CompletionResultType]::ParameterName, 'Propagate uncertainty by N random trials instead of to first order')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The seed of those trials [default: 0]')
            [CompletionResult]::new('--plot', '--plot', [CompletionResultType]::ParameterName, 'Write the last picture of `plot` or `hist` as SVG')
            [CompletionResult]::new('--defs', '--defs', [CompletionResultType]::ParameterName, 'Read definitions from a file; may be repeated')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; NO_COLOR turns `auto` off')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--value-only', '--value-only', [CompletionResultType]::ParameterName, 'Print numbers without their unit')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a line, also for errors')
            [CompletionResult]::new('--decimal-comma', '--decimal-comma', [CompletionResultType]::ParameterName, 'A comma in a number is the decimal mark')
            [CompletionResult]::new('--thousands-comma', '--thousands-comma', [CompletionResultType]::ParameterName, 'A comma in a number groups thousands')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Refuse input wherever a reading would have to be picked')
            [CompletionResult]::new('--implied-errors', '--implied-errors', [CompletionResultType]::ParameterName, 'Give each literal with a unit an uncertainty of half its last digit')
            [CompletionResult]::new('--no-notes', '--no-notes', [CompletionResultType]::ParameterName, 'Print no notes')
            [CompletionResult]::new('--deny-notes', '--deny-notes', [CompletionResultType]::ParameterName, 'Make any note an error. Later releases may add notes')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Show how the input was read')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read neither init.units nor config.toml')
            [CompletionResult]::new('--no-value-only', '--no-value-only', [CompletionResultType]::ParameterName, 'Print units, whatever config.toml says')
            [CompletionResult]::new('--no-json', '--no-json', [CompletionResultType]::ParameterName, 'Print text, whatever config.toml says')
            [CompletionResult]::new('--no-strict', '--no-strict', [CompletionResultType]::ParameterName, 'Do not be strict, whatever config.toml says')
            [CompletionResult]::new('--no-implied-errors', '--no-implied-errors', [CompletionResultType]::ParameterName, 'Imply no uncertainty, whatever config.toml says')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Print notes, whatever config.toml says')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'unitcalc;help' {
            [CompletionResult]::new('convert', 'convert', [CompletionResultType]::ParameterValue, 'Convert a quantity, or each line of stdin')
            [CompletionResult]::new('eval', 'eval', [CompletionResultType]::ParameterValue, 'Calculate an expression, a script, or the lines of stdin')
            [CompletionResult]::new('check', 'check', [CompletionResultType]::ParameterValue, 'Say whether text is valid, has a dimension, or is true')
            [CompletionResult]::new('table', 'table', [CompletionResultType]::ParameterValue, 'Convert and add columns of a table, or describe it')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List units, prefixes, constants, functions, substances or reading rules')
            [CompletionResult]::new('info', 'info', [CompletionResultType]::ParameterValue, 'Show the definition, dimension, accuracy and source of a name')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print the completion script for a shell')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page, in roff')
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
