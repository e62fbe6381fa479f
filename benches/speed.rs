//! `cargo bench` prints every figure of docs/performance.md from one run. `cargo bench -- WORD` runs one section.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use keller::Session;

const KELLER: &str = env!("CARGO_BIN_EXE_keller");
const ROUNDS: usize = 3;
const BILLION: u64 = 1_000_000_000;

/// Each section runs in a process of its own, so that its peak memory is its own.
const SECTIONS: [(&str, fn()); 10] = [
    ("pascal", pascal),
    ("c", c),
    ("puf", puf),
    ("motions", motions),
    ("history", || history("sieve.pas")),
    ("large-history", || history("table.pas")),
    ("stream", || memory("stream.puf", "--opt closures,last-call")),
    ("live", || memory("live.puf", "--cbv --opt last-call")),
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
    let mut ratios = Vec::new();
    for name in ["fib", "sieve", "queens", "nested", "matrix", "mandelbrot", "quicksort", "bubble", "tree", "collatz"] {
        let file = |extension| format!("{name}.{extension}");
        let [own, lua] = race([Runner::new(KELLER, "run", &file("pas")), Runner::new("lua5.4", "", &file("lua"))]);
        println!("  {name:11}{:9.2?}  {} of Lua", own.unwrap(), ratio(own, lua));
        ratios.extend(own.zip(lua).map(|(own, lua)| own.div_duration_f64(lua)));
    }
    ratios.sort_by(f64::total_cmp);
    if let Some(worst) = ratios.last() {
        println!("  median {:.2}, worst {worst:.2}", ratios[ratios.len() / 2]);
    }
}

fn c() {
    for name in ["fib", "sieve", "queens"] {
        let runner = |extension| Runner::new(KELLER, "run", &format!("{name}.{extension}"));
        let [own, pascal] = race([runner("c"), runner("pas")]);
        println!("  {name:8}{:8.2?}  {} of Pascal", own.unwrap(), ratio(own, pascal));
    }
}

fn puf() {
    for arguments in ["run --cbv", "run --cbn"] {
        let [own, lua] = race([Runner::new(KELLER, arguments, "nfib.puf"), Runner::new("lua5.4", "", "fib.lua")]);
        println!("  nfib, {arguments}: {:.0?}, {} of Lua's fib", own.unwrap(), ratio(own, lua));
    }
    let [own, hugs] = race([Runner::new(KELLER, "run", "lists.puf"), Runner::new("runhugs", "", "lists.hs")]);
    println!("  queens on lists: {:.0?}, {} of Hugs", own.unwrap(), ratio(own, hugs));
}

/// Each motion covers a whole run, or nearly so. It comes behind commands that are not timed.
fn motions() {
    let scenes: [(&str, &[[&str; 2]]); 3] = [
        (
            "bubble.pas",
            &[
                ["until 9; watch seed", "continue"],
                ["continue", "origin seed"],
                ["break 11 if j < 0", "continue"],
                ["break 11 if a[j] < 0", "continue"],
            ],
        ),
        (
            "quicksort.pas",
            &[["until sort", "finish"], ["until sort; reverse-step", "next"], ["break swap if i < 0", "continue"]],
        ),
        (
            "nfib.puf",
            &[["until nfib", "finish"], ["until nfib; watch @0", "continue"], ["break nfib if n < 0", "continue"]],
        ),
    ];
    for (name, motions) in scenes {
        let time = |[before, motion]: [&str; 2]| {
            let mut session = Session::open(&[program(name).to_str().unwrap()]).unwrap();
            before.split(';').for_each(|command| _ = session.execute(command).unwrap());
            let first = step_of(&mut session);
            timed(|| session.execute(motion).unwrap()).as_secs_f64() / step_of(&mut session).abs_diff(first) as f64
        };
        for &motion in motions {
            let rounds: Vec<[f64; 2]> = (0..ROUNDS).map(|_| [motion, ["restart", "continue"]].map(time)).collect();
            let [own, plain] = [0, 1].map(|index| rounds.iter().map(|round| round[index]).fold(f64::MAX, f64::min));
            println!("  {name:14}{:44}{:.2} of continue", motion.join("; "), own / plain);
        }
        let [counting, running] = race([Runner::new(KELLER, "run --stats", name), Runner::new(KELLER, "run", name)]);
        println!("  {name:14}{:44}{} of run", "run --stats", ratio(counting, running));
    }
}

fn step_of(session: &mut Session) -> u64 {
    session.execute("print step").unwrap().split_whitespace().last().unwrap().parse().unwrap()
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

fn memory(name: &str, options: &str) {
    let file = program(name);
    let arguments: Vec<&str> = options.split(' ').chain(file.to_str()).collect();
    let mut session = Session::open(&arguments).unwrap();
    let time = timed(|| session.execute("continue").unwrap());
    let back = timed(|| session.execute("reverse-step").unwrap());
    println!("  {name}: continue {time:.2?}, reverse-step {back:.1?}, {}", peak_memory());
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
        println!("  ten times the {kind}: {} times the time", ratio(Some(large), Some(small)));
    }
}

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(name)
}

struct Runner {
    command: Command,
    expected: String,
}

impl Runner {
    fn new(executable: &str, arguments: &str, name: &str) -> Self {
        let mut command = Command::new(executable);
        command.args(arguments.split_whitespace()).arg(program(name));
        Self { command, expected: std::fs::read_to_string(program(name).with_extension("out")).unwrap() }
    }

    /// `None` if the executable is not installed.
    fn time(&mut self) -> Option<Duration> {
        let start = Instant::now();
        let printed = String::from_utf8(self.command.output().ok()?.stdout).unwrap();
        assert!(self.expected.lines().all(|line| printed.contains(line)), "{:?} gave a wrong result", self.command);
        Some(start.elapsed())
    }
}

/// Each one's best time. They take turns, so that a busy spell of the computer hits all alike.
fn race<const N: usize>(mut runners: [Runner; N]) -> [Option<Duration>; N] {
    let rounds: Vec<_> = (0..ROUNDS).map(|_| runners.each_mut().map(Runner::time)).collect();
    std::array::from_fn(|index| rounds.iter().filter_map(|round| round[index]).min())
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed()
}

fn fastest<T>(mut work: impl FnMut() -> T) -> Duration {
    (0..ROUNDS).map(|_| timed(&mut work)).min().unwrap()
}

fn ratio(own: Option<Duration>, other: Option<Duration>) -> String {
    own.zip(other).map_or("?".to_owned(), |(own, other)| format!("{:.2}", own.div_duration_f64(other)))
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
