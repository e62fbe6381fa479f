//! A terminal debugger for the MaMa, the P-machine and the CMa. The library exists for the `keller` binary, its tests
//! and its benchmark, and `docs/architecture.md` describes its inside.

mod c;
mod cli;
mod cma;
mod compare;
mod debugger;
mod export;
mod machine;
mod mama;
mod pascal;
mod picture;
mod pmachine;
mod puf;
mod session;
mod source;
mod teach;
mod tui;
mod verify;

pub use cli::{Session, main};
