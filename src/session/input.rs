//! Where a program's input comes from.

use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::error::LoadError;
use super::files::read_text;
use crate::machine::io::Input;
use crate::source::decode::StreamDecoder;

/// A wait for input lasts this long at a time, so that a key can end it.
const PATIENCE: Duration = Duration::from_millis(20);

/// Where input comes from that no file gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputSource {
    StandardInput,
    /// The machine rests until somebody supplies it.
    Prompt,
}

/// Standard input, read only when the program asks, so that a prompt is seen before its answer is needed.
pub struct StandardInput {
    requests: Sender<()>,
    /// An empty piece is the end.
    pieces: Receiver<Vec<u8>>,
    is_waiting: bool,
    decoder: StreamDecoder,
}

impl StandardInput {
    /// A thread does the reading, because a read cannot be interrupted.
    pub fn new() -> Self {
        let (requests, wanted) = mpsc::channel();
        let (read, pieces) = mpsc::channel();
        std::thread::spawn(move || wanted.iter().try_for_each(|()| read.send(read_piece())));
        Self { requests, pieces, is_waiting: false, decoder: StreamDecoder::default() }
    }

    /// Waits a moment for more, or for the end.
    pub fn supply(&mut self, input: &Input) {
        if !std::mem::replace(&mut self.is_waiting, true) {
            let _ = self.requests.send(());
        }
        let piece = match self.pieces.recv_timeout(PATIENCE) {
            Ok(piece) => piece,
            Err(RecvTimeoutError::Timeout) => return,
            Err(RecvTimeoutError::Disconnected) => Vec::new(),
        };
        self.is_waiting = false;
        if piece.is_empty() {
            input.supply(&self.decoder.finish());
            input.close();
        } else {
            input.supply(&self.decoder.feed(&piece));
        }
    }
}

fn read_piece() -> Vec<u8> {
    let mut bytes = vec![0; 1 << 16];
    let length = loop {
        match std::io::stdin().read(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => break result.unwrap_or(0),
        }
    };
    bytes.truncate(length);
    bytes
}

/// An input that is complete if it comes from a file, and otherwise still empty.
pub fn open(file: Option<&Path>) -> Result<Input, LoadError> {
    let input = Input::default();
    if let Some(file) = file.filter(|file| *file != Path::new("-")) {
        input.supply(&read_text(file)?);
        input.close();
    }
    Ok(input)
}
