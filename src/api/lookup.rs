//! What a calculator can tell about its names.

use crate::Calculator;
use crate::error::Result;
use crate::reference::{self, Facts};

impl Calculator {
    /// The names that begin with `start`, sorted: units, constants, variables and functions. A function ends in `(`.
    ///
    /// ```
    /// let names = unitcalc::Calculator::new().completions("sq");
    /// assert!(names.contains(&"sqrt(".to_owned()));
    /// ```
    pub fn completions(&self, start: &str) -> Vec<String> {
        self.session.completions(start)
    }

    /// What `unitcalc info` prints of a unit, a constant, a function or a substance.
    ///
    /// ```
    /// let page = unitcalc::Calculator::new().info("psi")?;
    /// assert!(page.contains("pressure"));
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `name` stands for nothing. The help then suggests names that are near it.
    pub fn info(&mut self, name: &str) -> Result<String> {
        let found = self.working(|calculator| reference::info(&calculator.session, name));
        let pages: Vec<String> = found.map_err(|error| error.quoting(name))?.iter().map(Facts::to_page).collect();
        Ok(pages.join("\n"))
    }
}
