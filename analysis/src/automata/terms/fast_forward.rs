//! Skips stretches of one letter on which a term only counts down.

use super::{Kind, NEVER};
use crate::automata::{Letter, Term, Terms};
use crate::budget::Decided;

impl Terms {
    /// On how many more `letter`s nothing happens to `term` but that its counters run.
    pub(crate) fn idle_steps(&mut self, term: Term, letter: Letter) -> Decided<u64> {
        self.meter.tick()?;
        let kind = self.kind(term);
        let own = match kind {
            Kind::Hold(condition, left) if self.is_true(condition, letter) => left,
            Kind::While(condition, _) if self.is_true(condition, letter) => NEVER,
            Kind::Hold(..) | Kind::While(..) | Kind::Pick(..) => return Ok(0),
            Kind::Eventually(_) | Kind::Attempts(..) => {
                return Ok(if self.step(term, letter)? == term { NEVER } else { 0 });
            }
            Kind::Sometime(_) => {
                return Ok(if *self.choices(term, letter)? == [term] { NEVER } else { 0 });
            }
            Kind::Within(left, _) | Kind::OnTime(left, _) => left,
            _ => NEVER,
        };
        kind.active_parts()
            .try_fold(own, |least, part| Ok(least.min(self.idle_steps(part, letter)?)))
    }

    /// `term` after `steps` letters, which must be no more than its [`Terms::idle_steps`].
    pub(crate) fn count_down(&mut self, term: Term, steps: u64) -> Term {
        let kind = match self.kind(term) {
            Kind::Ended | Kind::Eventually(_) | Kind::Attempts(..) | Kind::Sometime(_) => {
                return term;
            }
            Kind::Hold(condition, left) => Kind::Hold(condition, left - steps),
            Kind::Within(left, x) => Kind::Within(left - steps, x),
            Kind::OnTime(left, x) => Kind::OnTime(left - steps, x),
            other => other,
        };
        let kind = kind.map_active(|part| self.count_down(part, steps));
        self.intern(kind)
    }

    /// Reads `letter` up to `count` times, or until the term ends. Also says how many it read.
    pub(crate) fn repeat(
        &mut self,
        mut term: Term,
        letter: Letter,
        count: u64,
    ) -> Decided<(Term, u64)> {
        let mut read = 0;
        while read < count && !term.has_ended() {
            self.meter.tick()?;
            let idle =
                if count - read > 1 { self.idle_steps(term, letter)?.min(count - read) } else { 0 };
            term = if idle > 1 { self.count_down(term, idle) } else { self.step(term, letter)? };
            read += idle.max(1);
        }
        Ok((term, read))
    }

    /// The same for several letters, each with its repeats.
    pub(crate) fn read_word(
        &mut self,
        mut term: Term,
        letters: &[(Letter, u64)],
    ) -> Decided<(Term, u64)> {
        let mut length = 0;
        for &(letter, count) in letters {
            let (rest, read) = self.repeat(term, letter, count)?;
            (term, length) = (rest, length + read);
        }
        Ok((term, length))
    }
}
