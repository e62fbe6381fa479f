//! The commands `quiz` and `answer`.

use super::{Error, Outcome, Session};
use crate::debugger::command::{Command, Direction, Motion, QuizOrder};
use crate::teach::quiz::{DEFAULT_LENGTH, DEFAULT_SEED, Question, Quiz};

impl Session {
    /// The question that waits for its answer, while the machine is at its step.
    pub fn question(&self) -> Option<&Question> {
        let machine = self.debugger.machine();
        self.quiz.as_ref()?.open_question().filter(|question| self.is_asking && question.step == machine.steps())
    }

    pub fn is_in_quiz(&self) -> bool {
        self.quiz.is_some()
    }

    pub fn start_quiz(&mut self, seed: u64, length: usize) -> Result<(), Error> {
        self.quiz = Some(Quiz::new(self.debugger.machine(), seed, length).ok_or(Error::NothingToAsk)?);
        Ok(())
    }

    pub(super) fn quiz(&mut self, order: QuizOrder) -> Result<Outcome, Error> {
        match order {
            QuizOrder::End => return Ok(Outcome::Text(self.quiz.take().ok_or(Error::NoQuestion)?.score())),
            QuizOrder::Start(seed) => self.start_quiz(seed, DEFAULT_LENGTH)?,
            QuizOrder::Next if self.quiz.is_none() => self.start_quiz(DEFAULT_SEED, DEFAULT_LENGTH)?,
            QuizOrder::Next => {}
        }
        let quiz = self.quiz.as_ref().ok_or(Error::NoQuestion)?;
        let question = quiz.open_question().ok_or(Error::NoQuestion)?;
        self.debugger.execute(Command::Goto(question.step), &mut ())?;
        let machine = self.debugger.machine();
        if machine.steps() != question.step {
            return Ok(Outcome::Text(format!(
                "The step limit ends the quiz. {}",
                self.quiz.take().ok_or(Error::NoQuestion)?.score()
            )));
        }
        self.is_asking = true;
        let title = format!("Question {}, after step {}", quiz.progress(), question.step);
        Ok(Outcome::Asked([vec![title], question.sheet(machine)].concat().join("\n")))
    }

    /// The instruction runs, so that its effect can be seen.
    pub(super) fn answer(&mut self, typed: &str) -> Result<Outcome, Error> {
        self.question().ok_or(Error::NoQuestion)?;
        let verdict = self.quiz.as_mut().ok_or(Error::NoQuestion)?.answer(typed, self.debugger.machine())?;
        self.is_asking = false;
        self.quiz.take_if(|quiz| quiz.open_question().is_none());
        self.debugger.execute(Command::go(Motion::Step, Direction::Forward), &mut ())?;
        Ok(Outcome::Marked(verdict))
    }
}
