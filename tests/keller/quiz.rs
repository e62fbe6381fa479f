//! The quiz, as a subcommand and on the screen.

use crate::support::*;

fn quiz(arguments: &[&str], answers: &str) -> String {
    Folder::new().keller_with_input(&[&["quiz"], arguments].concat(), answers).output()
}

#[test]
fn the_solutions_that_it_shows_are_the_answers_that_it_takes() {
    for program in built_in_programs() {
        let shown = quiz(&[&program], &"?\n".repeat(10));
        let solutions: Vec<&str> =
            shown.split("The answer is ").skip(1).filter_map(|rest| rest.split('.').next()).collect();
        assert_has(&shown, &[&format!("Score: 0 of {}.", solutions.len())]);
        assert_has(&quiz(&[&program], &solutions.join("\n")), &[&format!("Score: {0} of {0}.", solutions.len())]);
    }
}

#[test]
fn a_seed_decides_the_questions() {
    let with = |seed| quiz(&["--seed", seed, "sort"], &"?\n".repeat(10));
    assert_eq!(with("7"), with("7"));
    assert_ne!(with("7"), with("8"));
    assert_has(&with("7"), &["Which operand", "What will SP be", "static link of the frame", "(yes or no)"]);
}

#[test]
fn an_unreadable_answer_does_not_count_and_leaving_gives_the_score() {
    assert_has(&quiz(&["square"], "perhaps\n?\n"), &["answer with", "Score: 0 of 1, with 9 questions left open"]);
    Folder::with("a.puf", "1").keller(&["quiz", "a.puf"]).fails(2, &["no step that is worth a question"]);
}

#[test]
fn the_screen_hides_the_answer_until_it_is_given() {
    let mut session = open_text("--cbv a.puf", "let a = 1; b = 2; c = 3 in a");
    assert_has(&session.run("quiz"), &["Question 1 of 2", "`pushloc ?`", "a ↦ (L,1)"]);
    let screen = session.screen(80, 24);
    assert_has(&screen, &["pushloc ?", "Which operand"]);
    assert!(!screen.contains("pushloc 2") && !screen.contains("SP-2"), "{screen}");
    assert_has(&session.run("answer 1"), &["The answer is 2.", "copies S[SP-2]"]);
    assert_has(&session.screen(80, 24), &["pushloc 2", "The answer is 2."]);
    assert!(session.execute("answer 2").is_err());
    let right = if session.run("quiz").contains("SP be") { 0 } else { 3 };
    assert_has(&session.run(&format!("answer {right}")), &["Right.", "Score: 1 of 2"]);
}
