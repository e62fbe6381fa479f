//! Opens the input as the file that `FUZZ_FILE` names, so that its extension picks the parser, and runs it briefly.

#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let name = std::env::var("FUZZ_FILE").unwrap_or_else(|_| "a.txt".to_owned());
    if let Ok(mut session) = keller::Session::from_text(&[&name, "--max-steps", "500", "--store", "2000"], content) {
        session.execute("continue").unwrap();
        session.screen(80, 24);
    }
});
