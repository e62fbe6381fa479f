//! Where a program's input comes from.

use std::io::{IsTerminal, Read};
use std::path::Path;

use super::project::read_text;
use crate::machine::io::Input;
use crate::source::decode::StreamDecoder;

/// Standard input, read only when the program asks, so that a prompt is seen before its answer is needed.
#[derive(Default)]
pub struct StandardInput {
    decoder: StreamDecoder,
}

impl StandardInput {
    /// It waits until there is more, or the end has come.
    pub fn supply(&mut self, input: &Input) {
        let mut bytes = vec![0; 1 << 16];
        let length = loop {
            match std::io::stdin().read(&mut bytes) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                result => break result.unwrap_or(0),
            }
        };
        input.supply(&self.decoder.feed(&bytes[..length], length == 0));
        if length == 0 {
            input.close();
        }
    }

    pub fn is_terminal() -> bool {
        std::io::stdin().is_terminal()
    }
}

/// An input that is complete if it comes from a file, and otherwise still empty.
pub fn open(file: Option<&Path>) -> Result<Input, String> {
    let input = Input::default();
    if let Some(file) = file.filter(|file| *file != Path::new("-")) {
        input.supply(&read_text(file)?);
        input.close();
    }
    Ok(input)
}
