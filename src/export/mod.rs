//! States, runs and pictures for other programs to read. Each format escapes what came from the user.

pub mod document;
pub mod dot;
pub mod escape;
pub mod json;
mod latex;
pub mod mark;
pub mod svg;
pub mod tikz;
pub mod trace;
