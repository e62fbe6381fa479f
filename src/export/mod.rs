//! States, runs and pictures for other programs to read. Each format escapes what came from the user.

pub mod dot;
pub mod json;
pub mod svg;
pub mod trace;
