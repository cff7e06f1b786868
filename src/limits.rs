//! Every stated limit, in one place. They keep any input from exhausting time or memory, and passing one is an error
//! that names it. `docs/language.md` lists them for users.

/// A line of input, or a record of a table, has at most this many bytes.
pub const LINE_BYTES: usize = 20 << 20;
/// A workbook has at most this many bytes, packed or unpacked.
#[cfg(feature = "cli")]
pub const WORKBOOK_BYTES: u64 = 256 << 20;
/// A sheet has at most this many cells, counted from A1 to the last one that is used.
#[cfg(feature = "cli")]
pub const SHEET_CELLS: u64 = 10_000_000;
/// The parser takes at most this many tokens at once. Long sums and arrays are parsed in pieces, so they may have more.
pub const TOKENS: usize = 4_000_000;
/// Brackets, powers and indices nest at most this many levels deep.
pub const NESTING: usize = 200;
/// An array has at most this many elements.
pub const ARRAY_LENGTH: usize = 2_000_000;
/// All arrays that are alive at one time hold at most this many bytes.
pub const ARRAY_BYTES: usize = 1 << 30;
/// A unit is a product of at most this many different units.
pub const UNIT_TERMS: usize = 64;
/// A UCUM code has at most this many bytes.
pub const CODE_BYTES: usize = 400;
/// The numerator and the denominator of a unit's exponent are at most this large.
pub const UNIT_EXPONENT: i32 = 10_000;
/// Magnitudes lie between `1e-DECIMAL_EXPONENT` and `1e+DECIMAL_EXPONENT`.
pub const DECIMAL_EXPONENT: i64 = 1_000_000;
/// A fraction with more bits than this becomes an approximation.
pub const EXACT_BITS: usize = 32_768;
/// A result is printed with at most this many significant digits.
pub const DIGITS: usize = 1000;
/// At most this many calls of user functions, or definitions, may wait on one another.
pub const CALL_DEPTH: usize = 200;
/// One call of a user function, with all that it calls, evaluates at most this many expressions.
pub const CALL_STEPS: u64 = 5_000_000;
/// A function that calls itself more than once may take this many arithmetic steps. The limit is low, since the number
/// of its calls cannot be foreseen.
pub const BRANCHING_STEPS: u64 = 15_000_000;
/// A statement may take this many arithmetic steps. A step is about one operation on small exact numbers.
pub const STEPS: u64 = 300_000_000;
/// A Monte Carlo run has at most this many trials.
pub const TRIALS: u32 = 10_000_000;
/// A user function has at most this many parameters.
pub const PARAMETERS: usize = 100;
/// The results of one line may take about this many bytes.
pub const OUTPUT_BYTES: usize = 256 << 20;
