//! Runs each line of the input as a debugger command, on each machine.

#![no_main]

libfuzzer_sys::fuzz_target!(|commands: &str| {
    for program in ["lists", "tree"] {
        let mut session = keller::Session::open(&[program, "--at", "60", "--max-steps", "500"]).unwrap();
        // `export` and `edit` would reach outside the process.
        for command in commands.lines().filter(|command| !command.trim_start().starts_with(['e', 'E'])).take(8) {
            let _ = session.execute(command);
        }
    }
});
