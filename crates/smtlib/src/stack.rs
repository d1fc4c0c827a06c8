//! The assertion stack: `push`, `pop`, the resets, and the option that changes them.
//!
//! Callers only follow the [`Command`]s that are made here, so they cannot disagree about what is in scope.

use terms::Terms;

use crate::error::Parsed;
use crate::parser::{Parser, State};
use crate::scope::Scope;
use crate::{Attribute, Command, limits};

/// The levels that one `push` opened, and that are still open.
struct Pushed {
    levels: u64,
    had_assertions: bool,
}

#[derive(Default)]
pub(crate) struct Stack {
    pushes: Vec<Pushed>,
    /// The sum of the levels in `pushes`.
    pub(crate) depth: u64,
    /// Whether the caller has been given an assertion that is in scope, whatever it made of it.
    pub(crate) has_assertions: bool,
    pub(crate) is_global: bool,
    /// What `reset` makes of `is_global`.
    pub(crate) starts_global: bool,
}

impl Parser<'_, '_> {
    pub(crate) fn push(&mut self) -> Parsed {
        let levels = self.count().unwrap_or(1);
        let State { stack, scope, current, .. } = &mut *self.state;
        if levels > limits::SCOPES - stack.depth {
            let message = format_args!("over the limit of {} open scopes", limits::SCOPES);
            return Err(current.position.invalid(message));
        }
        if levels > 0 {
            stack.depth += levels;
            stack.pushes.push(Pushed { levels, had_assertions: stack.has_assertions });
            if !stack.is_global {
                scope.push(self.terms);
            }
        }
        self.finish(Command::Rescope { closed: 0, opens: levels > 0 });
        Ok(())
    }

    pub(crate) fn pop(&mut self) -> Parsed {
        let mut levels = self.count().unwrap_or(1);
        let State { stack, scope, current, .. } = &mut *self.state;
        let Some(depth) = stack.depth.checked_sub(levels) else {
            let message = format_args!("cannot pop {levels} scope(s) with {} open", stack.depth);
            return Err(current.position.invalid(message));
        };
        stack.depth = depth;
        let (mut closed, mut opens) = (0, false);
        while levels > 0
            && let Some(pushed) = stack.pushes.last_mut()
        {
            (closed, opens) = (closed + 1, pushed.levels > levels);
            stack.has_assertions = pushed.had_assertions;
            scope.empty_level();
            if opens {
                pushed.levels -= levels;
                break;
            }
            levels -= pushed.levels;
            stack.pushes.pop();
            scope.drop_level();
        }
        self.finish(Command::Rescope { closed, opens });
        Ok(())
    }

    pub(crate) fn reset_assertions(&mut self) {
        let Stack { is_global, starts_global, .. } = self.state.stack;
        self.state.stack = Stack { is_global, starts_global, ..Stack::default() };
        if !is_global {
            self.state.scope.forget_declarations();
            *self.terms = Terms::new();
        }
        self.finish(Command::ResetAssertions);
    }

    pub(crate) fn reset(&mut self) {
        let starts_global = self.state.stack.starts_global;
        self.state.stack = Stack { is_global: starts_global, starts_global, ..Stack::default() };
        (self.state.scope, *self.terms) = (Scope::new(), Terms::new());
        self.finish(Command::Reset);
    }

    pub(crate) fn set_option(&mut self) -> Parsed {
        let (option, value) = self.attribute();
        if let ":global-declarations" | ":global-decls" = &*option {
            let State { stack, current, .. } = &mut *self.state;
            let on = if let Attribute::Symbol(text) = &value { text.parse().ok() } else { None };
            let on =
                on.ok_or_else(|| current.position.invalid(format_args!("{option} takes true or false")))?;
            if on != stack.is_global && (stack.has_assertions || stack.depth > 0) {
                let message = format_args!("{option} must be set before any assert or push");
                return Err(current.position.invalid(message));
            }
            stack.is_global = on;
            self.finish(Command::Done);
        } else {
            self.finish(Command::SetOption(option, value));
        }
        Ok(())
    }
}
