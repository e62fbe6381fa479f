//! All tests that go through the binary or through `keller::Session`, in one crate so that they link once.

mod check;
mod command_line;
mod commands;
mod dialects;
mod diff;
mod docs;
mod evaluator;
mod exercises;
mod exports;
mod files;
mod first_edition;
mod heap;
mod layers;
mod mama;
mod motions;
mod optimisations;
mod pascal;
mod pascal_modes;
mod pascal_values;
mod pascal_views;
mod programs;
mod quiz;
mod random_programs;
mod result;
mod robustness;
mod screen;
mod slides;
mod space;
mod support;
#[cfg(unix)]
mod terminal;
mod time_travel;
mod typesetting;
mod variables;
