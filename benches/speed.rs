//! `cargo bench` prints every figure of docs/performance.md from one run. `cargo bench -- WORD` runs one section.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use keller::Session;

const KELLER: &str = env!("CARGO_BIN_EXE_keller");
const ROUNDS: usize = 3;
const BILLION: u64 = 1_000_000_000;

/// Each section runs in a process of its own, so that its peak memory is its own.
const SECTIONS: [(&str, fn()); 8] = [
    ("pascal", pascal),
    ("puf", puf),
    ("breakpoint", breakpoint),
    ("history", || history("sieve.pas")),
    ("large-history", || history("table.pas")),
    ("stream", stream),
    ("drawing", drawing),
    ("scaling", scaling),
];

fn main() {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    match SECTIONS.iter().find(|(name, _)| Some(*name) == wanted.as_deref()) {
        Some((name, section)) => {
            println!("\n{name}");
            section();
        }
        None => SECTIONS.iter().for_each(|(name, _)| {
            assert!(Command::new(std::env::current_exe().unwrap()).arg(name).status().unwrap().success());
        }),
    }
}

fn pascal() {
    for name in ["fib", "sieve", "queens", "nested"] {
        let own = keller(&["run"], &format!("{name}.pas"));
        let (python, lua) = (peer("python3", &format!("{name}.py")), peer("lua5.4", &format!("{name}.lua")));
        println!("  {name:8}{own:8.2?}  {} of Python  {} of Lua", ratio(own, python), ratio(own, lua));
    }
}

fn puf() {
    let python = peer("python3", "fib.py");
    for strategy in ["--cbv", "--cbn"] {
        let own = keller(&["run", strategy], "nfib.puf");
        println!("  nfib {strategy}{own:10.2?}  {} of Python's fib", ratio(own, python));
    }
}

fn breakpoint() {
    for (name, opcode) in [("fib.pas", "stp"), ("sieve.pas", "stp"), ("nfib.puf", "halt")] {
        let debugging = keller(&["debug", "--batch", "--break", opcode, "-x", "continue", "-x", "continue"], name);
        println!("  {name:10} continue takes {} of run", ratio(debugging, Some(keller(&["run"], name))));
    }
}

fn history(name: &str) {
    let mut session = Session::open(&[program(name).to_str().unwrap()]).unwrap();
    session.execute(&format!("goto {BILLION}")).unwrap();
    let back: Vec<_> = (0..50).map(|_| timed(|| session.execute("reverse-step").unwrap())).collect();
    // A fixed spread of targets, visited out of order.
    let targets = (1..=50).map(|index| index * 618_033_989 % BILLION);
    let jumps: Vec<_> = targets.map(|step| timed(|| session.execute(&format!("goto {step}")).unwrap())).collect();
    println!("  {name}: reverse-step {}, goto {}, {}", spread(back), spread(jumps), peak_memory());
}

fn stream() {
    let mut session = Session::open(&[program("stream.puf").to_str().unwrap(), "--opt", "closures,last-call"]).unwrap();
    let time = timed(|| session.execute("continue").unwrap());
    println!("  continue, with history: {time:.2?}, {}", peak_memory());
}

fn drawing() {
    let scenes = [
        (
            "a million cells in an array",
            "a.pas",
            "var a: array [1..1000000] of integer; i: integer; begin for i := 1 to 1000000 do a[i] := i end.",
            "stp",
        ),
        (
            "a million cells in frames",
            "a.pas",
            "procedure p(n: integer); begin if n > 0 then p(n - 1) end; begin p(170000) end.",
            "retp",
        ),
        (
            "a million Pascal records",
            "a.pas",
            "type l = ^r; r = record next: l end; var p, q: l; i: integer; begin p := nil; for i := 1 to 1000000 do begin new(q); q^.next := p; p := q end end.",
            "stp",
        ),
        (
            "a million MaMa objects",
            "a.puf --cbv --opt last-call",
            "letrec up = fn n, l => if n then up (n - 1) (n : l) else l in let l = up 500000 [] in neg 1",
            "neg",
        ),
    ];
    for (scene, arguments, text, opcode) in scenes {
        let mut session = Session::from_text(&arguments.split(' ').collect::<Vec<_>>(), text.as_bytes()).unwrap();
        session.execute(&format!("break {opcode}")).unwrap();
        session.execute("continue").unwrap();
        let motions = ["reverse-step", "step"].into_iter().cycle().take(20);
        let frames =
            motions.map(|motion| session.execute(motion).map(|_| timed(|| session.screen(120, 36))).unwrap()).collect();
        println!("  {scene}: {}", spread(frames));
    }
    let first = timed(|| Session::open(&["manorboy"]).unwrap().screen(120, 36));
    let start = fastest(|| Command::new(KELLER).arg("--version").output().unwrap());
    println!("  process start and first frame: {:.1?}", start + first);
}

fn scaling() {
    type Program = fn(usize) -> String;
    let kinds: [(&str, &str, usize, Program); 4] = [
        ("steps", "a.pas", 3_000_000, |n| format!("var i: integer; begin for i := 1 to {n} do end.")),
        ("stack", "a.puf", 50_000, |n| format!("letrec f = fn n => if n then 1 + f (n - 1) else 0 in f {n}")),
        ("heap", "a.puf", 50_000, |n| {
            format!(
                "up n = if n then n : up (n - 1) else []; last l = case l of [] -> 0; h : t -> last t; l = up {n}; main = last l + last l;"
            )
        }),
        ("source", "a.pas", 10_000, |n| format!("var i: integer; begin i := 0{} end.", "; i := i + 1".repeat(n))),
    ];
    for (kind, name, size, text) in kinds {
        let [small, large] = [text(size), text(10 * size)]
            .map(|text| fastest(|| Session::from_text(&[name], text.as_bytes()).unwrap().execute("continue").unwrap()));
        println!("  ten times the {kind}: {} times the time", ratio(large, Some(small)));
    }
}

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(name)
}

fn keller(arguments: &[&str], name: &str) -> Duration {
    process(Command::new(KELLER).args(arguments), name).expect("keller runs")
}

/// `None` if the interpreter is not installed.
fn peer(interpreter: &str, name: &str) -> Option<Duration> {
    process(&mut Command::new(interpreter), name)
}

fn process(command: &mut Command, name: &str) -> Option<Duration> {
    let expected = std::fs::read_to_string(program(name).with_extension("out")).unwrap();
    let printed = command.arg(program(name)).output().ok()?.stdout;
    assert!(
        expected.lines().all(|line| String::from_utf8_lossy(&printed).contains(line)),
        "{name} gave a wrong result"
    );
    Some(fastest(|| command.output().unwrap()))
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed()
}

fn fastest<T>(mut work: impl FnMut() -> T) -> Duration {
    (0..ROUNDS).map(|_| timed(&mut work)).min().unwrap()
}

fn ratio(own: Duration, other: Option<Duration>) -> String {
    other.map_or("?".to_owned(), |other| format!("{:.2}", own.div_duration_f64(other)))
}

fn spread(mut times: Vec<Duration>) -> String {
    times.sort();
    format!("{:.1?} (worst {:.1?})", times[times.len() / 2], times[times.len() - 1])
}

/// Only Linux tells it this way.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.map_or("peak memory unknown".to_owned(), |size| format!("peak memory {} MiB", size / 1024))
}
