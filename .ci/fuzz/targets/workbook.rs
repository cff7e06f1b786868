#![no_main]

use std::panic;

/// Some damage makes calamine's readers panic, which `table` reports as damage. Its cells are used after that guard ends.
fn forgive_the_readers() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let file = info.location().map_or("", |location| location.file());
        if !file.contains("calamine-") || file.ends_with("datatype.rs") {
            abort(info);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: forgive_the_readers(), |bytes: &[u8]| {
    let _ = panic::catch_unwind(|| unitcalc::fuzzing::workbook(bytes));
});
