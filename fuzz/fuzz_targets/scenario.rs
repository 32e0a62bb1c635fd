//! A whole scenario file. It is only read, since a valid one may run for days.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = parkett::Scenario::parse(text) {
        assert!(!error.to_string().is_empty());
    }
});
