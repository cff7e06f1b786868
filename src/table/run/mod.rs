//! Goes through the rows of a block: writes them as planned, or describes them.

pub mod agreement;
pub mod compiled;
pub mod convert;
pub mod date_scan;
pub mod describe;
pub mod fast;
pub mod head;
pub mod input;
pub mod rows;
pub mod sentinel;
