//! The screen. It knows a session and the views, and never which machine is behind them.
//!
//! The prompt, the overlay and the panes each take their own input, and answer with an [`action::Action`]. Only `app`
//! carries those out.

mod action;
mod app;
mod appetite;
mod blocks;
mod border;
mod completion;
mod desk;
mod draw;
mod editor;
mod help;
mod ink;
mod keys;
mod layout;
mod mouse;
mod overlay;
mod pane;
mod panes;
mod picker;
mod prompt;
mod scene;
mod screen;
mod sheet;
mod status;
mod terminal;
mod theme;
mod typeset;
mod view;

pub use app::{App, photograph};
pub use help::help_text;
pub use screen::Screen;
pub use terminal::Mouse;
pub use theme::Look;
