//! Every stated limit. `docs/language.md` lists them for users.

/// Bytes in one line of input, or in one record of a table.
pub const LINE_BYTES: usize = 20 << 20;
/// Bytes of a workbook, packed or unpacked.
pub const WORKBOOK_BYTES: u64 = 256 << 20;
/// Cells of a sheet, from A1 to the last one that is used.
pub const SHEET_CELLS: u64 = 10_000_000;
/// Tokens that the parser takes at once. Long sums and arrays are parsed in pieces, so they do not count.
pub const TOKENS: usize = 4_000_000;
/// Levels of brackets, powers and indices inside one another.
pub const NESTING: usize = 200;
/// Elements in one array.
pub const ARRAY_LENGTH: usize = 2_000_000;
/// Bytes held by all arrays that are alive at one time.
pub const ARRAY_BYTES: usize = 1 << 30;
/// Different units multiplied in one unit.
pub const UNIT_TERMS: usize = 64;
/// Bytes in a UCUM code.
pub const CODE_BYTES: usize = 400;
/// Numerator and denominator of a unit's exponent.
pub const UNIT_EXPONENT: i32 = 10_000;
/// Magnitudes lie between `1e-DECIMAL_EXPONENT` and `1e+DECIMAL_EXPONENT`.
pub const DECIMAL_EXPONENT: i64 = 1_000_000;
/// Bits in a rational, above which it becomes approximate.
pub const EXACT_BITS: usize = 32_768;
/// Significant digits in output.
pub const DIGITS: usize = 1000;
/// User functions, or definitions, that wait on one another.
pub const CALL_DEPTH: usize = 200;
/// Expressions evaluated by one call of a user function, with all that it calls.
pub const CALL_STEPS: u64 = 5_000_000;
/// Arithmetic steps in a call of a function that calls itself more than once. Their number cannot be foreseen.
pub const BRANCHING_STEPS: u64 = 15_000_000;
/// Arithmetic steps in one statement. A step is about one operation on small exact numbers.
pub const STEPS: u64 = 300_000_000;
/// Trials of a Monte Carlo run.
pub const TRIALS: u32 = 10_000_000;
/// Parameters of a user function.
pub const PARAMETERS: usize = 100;
/// About how many bytes the results of one line may take.
pub const OUTPUT_BYTES: usize = 256 << 20;
