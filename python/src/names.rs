//! Names for SMT-LIB text. Python allows any string, and the same one for things of different sorts.

use crate::OrderedMap;

/// One namespace, whose names are all different and can all be written.
#[derive(Default)]
pub struct Names {
    taken: OrderedMap<String, ()>,
}

impl Names {
    pub fn of_sorts() -> Self {
        Self::without(["Bool", "Int", "Real"])
    }

    pub fn of_functions() -> Self {
        // Z3 takes the last three for keywords even in bars.
        let others = ["/", "to_real", "to_int", "is_int", "_", "!", "as"];
        Self::without(congrua::Op::ALL.iter().map(|op| op.name()).chain(others))
    }

    fn without<'a>(builtin: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: builtin.into_iter().map(|name| (name.into(), ())).collect() }
    }

    /// `wanted` if it is free and can be written, or else a name much like it.
    pub fn take(&mut self, wanted: &str) -> String {
        let mut name =
            wanted.replace(|letter: char| matches!(letter, '|' | '\\') || letter.is_control(), "_");
        while self.taken.insert(name.clone(), ()).is_some() {
            name = format!("{name}!{}", self.taken.len());
        }
        name
    }

    pub fn count(&self) -> usize {
        self.taken.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.taken.truncate(count);
    }
}
