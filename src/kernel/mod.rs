//! Work whose units are settled once, and which then runs on machine words over many numbers.

mod fast;
mod plain;
mod plans;

#[cfg(test)]
pub use fast::Plan;
pub use plain::read_plain;
pub use plans::Plans;
