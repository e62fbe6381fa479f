//! A sprint tests conditions by itself, and must stop exactly where `print` says that they hold.

use keller::Session;

use crate::support::*;

const PASCAL: &str = "type link = ^node; node = record key: integer; next: link end;
var a: array [2..4, 0..2] of integer; p, q: link; i, j: integer; r: real; c: char;
procedure work(var n: integer; m: integer);
begin
  a[2 + m mod 3, m mod 2] := n * m; new(q); q^.key := m; q^.next := p; p := q;
  with p^ do
    r := key / 4;
  c := chr(97 + m); n := n + 0
end;
begin p := nil; for i := 1 to 12 do begin j := i; work(j, 13 - i) end end.";

const PUF: &str = "k = 3; count n l = if n == 0 then l else count (n - 1) (n + k : l); main = count 12 [];";

/// The steps at which `continue` stops.
fn stops(session: &mut Session) -> Vec<u64> {
    let next = || Some(session.step_after("continue")).filter(|_| session.state()["status"] == "paused");
    std::iter::from_fn(next).collect()
}

#[track_caller]
fn assert_stops_where_it_holds(arguments: &str, text: &str, place: &str, conditions: &[&str]) {
    let mut session = open_text(arguments, text);
    session.run(&format!("break {place}"));
    let all = stops(&mut session);
    for condition in conditions {
        let mut holds = |step: &&u64| {
            session.run(&format!("goto {step}"));
            session
                .execute(&format!("print not not ({condition})"))
                .is_ok_and(|printed| printed.trim_end().ends_with("true"))
        };
        let expected: Vec<u64> = all.iter().filter(&mut holds).copied().collect();
        assert!(!expected.is_empty() && expected.len() < all.len(), "{condition} tells nothing");
        session.run(&format!("delete; restart; break {place} if {condition}"));
        assert_eq!(stops(&mut session), expected, "{condition}");
    }
}

#[test]
fn on_the_pmachine() {
    let conditions = [
        "n = 5 or m = 2",
        "i > m and not (n = 9)",
        "a[3, 1] > 20",
        "a[m, 0] > 0",
        "p^.next = nil",
        "p^.next^.key - 1 = 3",
        "r >= 1.5",
        "c = 'd'",
        "S[SP] mod 2 = 1 and SP > 0",
    ];
    assert_stops_where_it_holds("a.pas", PASCAL, "ind", &conditions[8..]);
    assert_stops_where_it_holds("a.pas", PASCAL, "8", &conditions[..8]);
    assert_stops_where_it_holds("a.pas", PASCAL, "7", &["key = 4"]);
}

#[test]
fn on_the_mama() {
    for arguments in ["a.puf", "--cbv a.puf", "-O a.puf"] {
        assert_stops_where_it_holds(arguments, PUF, "jumpz", &["n == 5", "n % 4 == 1 || n > 10", "n + 1 < 4"]);
    }
}

#[test]
fn on_the_cma() {
    let text = "struct node { int key; struct node *next; }; int a[12];
        int main() { struct node *p = 0; for (int i = 0; i < 12; i++) {
        struct node *q = malloc(sizeof(struct node)); q->key = i; q->next = p; p = q;
        a[i] = i * i; } return 0; }";
    let conditions = ["i == 5 || i > 10", "a[i - 1] > 20", "p->next->key == 3", "!p->next"];
    assert_stops_where_it_holds("a.c", text, "4", &conditions);
}
