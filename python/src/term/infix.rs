//! Terms as Python would write them.

use std::fmt::{self, Display, Formatter};

use super::{Head, Operator, Term};

/// How tightly a term holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Comparison,
    Sum,
    Product,
    Negation,
    Call,
}

/// How a term is written: `before`, its arguments with `between` them, and `after`.
struct Layout {
    before: String,
    between: String,
    after: &'static str,
    binding: Binding,
}

impl Head {
    /// What Python calls the head of a term of this sort.
    pub fn spelling(&self, sort: &super::Sort) -> String {
        match self {
            Head::Operator(operator) => operator.python().into(),
            Head::Function(function) => function.name().into(),
            Head::Truth(holds) => if *holds { "True" } else { "False" }.into(),
            Head::Number(number) => number.to_string(),
            &Head::Element(number) => {
                sort.members().get(number as usize).cloned().unwrap_or_else(|| format!("{sort}!val!{number}"))
            }
        }
    }
}

fn layout(term: &Term) -> Layout {
    use Operator::*;
    let (name, count) = (term.head().spelling(term.sort()), term.args().len());
    let infix = |between, binding| Layout { before: String::new(), between, after: "", binding };
    let prefix = |before, binding| Layout { before, between: String::new(), after: "", binding };
    match term.head() {
        Head::Operator(Sub) if count == 1 => prefix(name, Binding::Negation),
        Head::Operator(Distinct) if count == 2 => infix(" != ".into(), Binding::Comparison),
        Head::Operator(Eq | Le | Lt | Ge | Gt) => infix(format!(" {name} "), Binding::Comparison),
        Head::Operator(Add | Sub) => infix(format!(" {name} "), Binding::Sum),
        Head::Operator(Mul | Div | Mod | Divide) => infix(name, Binding::Product),
        Head::Number(number) if !number.is_int() => prefix(name, Binding::Product),
        head if count == 0 && !matches!(head, Head::Operator(_)) => prefix(name, Binding::Call),
        _ => Layout { before: name + "(", between: ", ".into(), after: ")", binding: Binding::Call },
    }
}

fn needs_parentheses(inner: Binding, outer: Binding, is_first: bool) -> bool {
    outer != Binding::Call && (inner < outer || inner == outer && (!is_first || inner == Binding::Comparison))
}

/// The precision is about the most bytes to write, since a tree can be exponentially larger than its DAG.
impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let limit = f.precision().unwrap_or(usize::MAX);
        let root = layout(self);
        let mut text = root.before.clone();
        let mut open = vec![(root, self.args().iter().enumerate(), false)];
        while let Some((outer, args, is_enclosed)) = open.last_mut() {
            let Some((position, arg)) = args.next() else {
                text.extend([outer.after, if *is_enclosed { ")" } else { "" }]);
                open.pop();
                continue;
            };
            text.extend((position > 0).then_some(&*outer.between));
            if text.len() > limit {
                return write!(f, "{text}...");
            }
            let inner = layout(arg);
            let is_enclosed = needs_parentheses(inner.binding, outer.binding, position == 0);
            text.extend([if is_enclosed { "(" } else { "" }, &inner.before]);
            open.push((inner, arg.args().iter().enumerate(), is_enclosed));
        }
        f.write_str(&text)
    }
}
