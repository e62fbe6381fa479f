//! Takes the terminal over, and gives it back however the process ends.

use std::io::{self, IsTerminal};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};

/// The status of a process that a hang-up ends.
const HUNG_UP: i32 = 129;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);
static HAS_MOUSE: AtomicBool = AtomicBool::new(false);
static WANTS_SUSPEND: AtomicBool = AtomicBool::new(false);

#[cfg(unix)]
static IS_OWN_STOP: AtomicBool = AtomicBool::new(false);

/// Who gets the clicks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mouse {
    Captured,
    LeftAlone,
}

pub fn take(mouse: Mouse) -> io::Result<()> {
    let with_mouse = mouse == Mouse::Captured;
    static GUARDS: Once = Once::new();
    GUARDS.call_once(install_guards);
    enable_raw_mode()?;
    IS_TAKEN.store(true, SeqCst);
    HAS_MOUSE.store(with_mouse, SeqCst);
    execute!(io::stdout(), EnterAlternateScreen)?;
    // An old Windows console has no such mode.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    if with_mouse { execute!(io::stdout(), EnableMouseCapture) } else { Ok(()) }
}

/// It tries every part, whatever fails.
pub fn give_back() {
    if IS_TAKEN.swap(false, SeqCst) {
        if HAS_MOUSE.load(SeqCst) {
            let _ = execute!(io::stdout(), DisableMouseCapture);
        }
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = disable_raw_mode();
    }
}

/// Whether a signal has asked for what Ctrl-Z does.
pub fn was_asked_to_suspend() -> bool {
    WANTS_SUSPEND.swap(false, SeqCst)
}

/// Stops the whole job, as the terminal does for Ctrl-Z: a wrapper script that ran on would keep the shell waiting.
/// Returns when the shell lets the job go on.
pub fn suspend() {
    #[cfg(unix)]
    {
        IS_OWN_STOP.store(true, SeqCst);
        let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
        // The signal's handler must have seen it before the process stops, or it would stop it a second time.
        for _ in 0..100 {
            if IS_OWN_STOP.load(SeqCst) {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        stop();
    }
}

#[cfg(unix)]
fn stop() {
    let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP);
}

fn install_guards() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        report(panic);
    }));
    // crossterm spins on a terminal that has gone away, and not every such end comes with a signal.
    std::thread::spawn(|| {
        while io::stdout().is_terminal() {
            std::thread::sleep(Duration::from_millis(400));
        }
        std::process::exit(HUNG_UP);
    });
    #[cfg(unix)]
    watch_signals();
}

#[cfg(unix)]
fn watch_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP]) else {
        return;
    };
    std::thread::spawn(move || {
        for signal in &mut signals {
            match (signal, IS_TAKEN.load(SeqCst)) {
                (SIGTSTP, _) if IS_OWN_STOP.swap(false, SeqCst) => {}
                (SIGTSTP, true) => WANTS_SUSPEND.store(true, SeqCst),
                // While an editor has the terminal, its keys are meant for the editor.
                (SIGTSTP, false) => stop(),
                (SIGINT | SIGQUIT, false) => {}
                _ => {
                    // Holding standard output keeps the main thread from drawing on the restored screen.
                    let _stdout = io::stdout().lock();
                    give_back();
                    std::process::exit(128 + signal);
                }
            }
        }
    });
}
