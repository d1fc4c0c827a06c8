//! Classes and normal forms from the main engine's closure, for equations with integer offsets.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::io::Write;

use closure::{Closure, Equality, Node};
use sat::{Lit, Theory, Trail};
use terms::{Function, Head, Integer, Op, Term, Terms};

use super::failure::{Failure, Place};
use super::linear::Difference;
use super::problem::Problem;
use super::report::{Class, Printer, Report, Sections};
use super::request::Request;

const WELL_SORTED: &str = "only integers have offsets";

/// A node plus an offset.
type Shifted = (Node, Integer);

struct Application {
    term: Term,
    function: Function,
    node: Node,
    args: Vec<Shifted>,
    is_in_equation: bool,
}

/// The problem's terms, entered into a closure.
struct Nodes {
    closure: Closure<Integer>,
    /// In the order of [`Problem::subterms`].
    applications: Vec<Application>,
    /// By term.
    values: Vec<Option<Difference>>,
}

fn not_an_offset(place: Place) -> Failure {
    let cause =
        "completion takes an integer only as a term plus a constant, and this is a sum or a negated term";
    Failure::Input(place, cause.to_owned())
}

impl Nodes {
    fn new(problem: &Problem) -> Result<Self, Failure> {
        let terms = &problem.terms;
        let closure = Closure::new(closure::Options { explain_fully: true, ..Default::default() });
        let mut nodes = Self { closure, applications: Vec::new(), values: vec![None; terms.term_count()] };
        let mut symbols = vec![None; terms.function_count()];
        for &(term, place) in &problem.subterms {
            let args: Vec<_> = terms.args(term).iter().map(|&arg| nodes.value(arg)).collect();
            let value = match terms.head(term) {
                Head::Numeral(value) => Some(Difference::of(Node::ZERO, value.clone())),
                Head::Op(op) => sum(op, args),
                Head::Real(_) => None,
                Head::Apply(function) => {
                    let args: Option<Vec<_>> = args.into_iter().map(Difference::into_offset).collect();
                    let args = args.ok_or_else(|| not_an_offset(place))?;
                    let mut node = *symbols[function.index()].get_or_insert_with(|| nodes.closure.constant());
                    for (argument, offset) in &args {
                        node = nodes.closure.apply(node, *argument, offset.clone());
                    }
                    let is_in_equation = matches!(place, Place::Script(_));
                    nodes.applications.push(Application { term, function, node, args, is_in_equation });
                    Some(Difference::of(node, Integer::ZERO))
                }
            };
            nodes.values[term.index()] = Some(value.ok_or_else(|| not_an_offset(place))?);
        }
        Ok(nodes)
    }

    fn value(&self, term: Term) -> Difference {
        self.values[term.index()].clone().expect("arguments come first")
    }

    fn equalities(&self, problem: &Problem) -> Result<Vec<Equality<Integer>>, Failure> {
        let equalities = problem.equations.iter().map(|equation| {
            let zero = self.value(equation.right).add(-self.value(equation.left));
            let Difference { plus, minus, constant } =
                zero.ok_or_else(|| not_an_offset(Place::Script(equation.position)))?;
            Ok(Equality { left: minus, right: plus, offset: constant })
        });
        equalities.collect()
    }

    /// Asserts the equalities in turn. On a clash, gives the positions of those that take part.
    fn close(&mut self, equalities: Vec<Equality<Integer>>) -> Result<(), Vec<usize>> {
        let (mut trail, mut positions) = (Trail::default(), HashMap::new());
        for (position, equality) in equalities.into_iter().enumerate() {
            // An atom is made only now, so that the closure has none to imply and explains in equations alone.
            let lit = self.closure.equality(equality, || trail.new_var());
            if trail.is_true(lit) {
                continue;
            }
            positions.insert(lit, position);
            trail.assume(lit);
            if let Err(conflict) = self.closure.assert(lit, &mut trail) {
                let mut premises: Vec<Lit> = vec![!conflict.lit];
                self.closure.explain(conflict.lit, conflict.hint, &trail, &mut premises);
                let mut clash: Vec<_> =
                    premises.iter().filter_map(|lit| positions.get(lit).copied()).collect();
                clash.sort_unstable();
                clash.dedup();
                return Err(clash);
            }
        }
        Ok(())
    }

    /// The classes of the equations' applications, each led by its greatest member and ended by its value
    /// if that is known.
    fn classes(&self, terms: &mut Terms) -> Vec<Class> {
        let closure = &self.closure;
        let (mut groups, mut positions) = (Vec::new(), HashMap::new());
        for application in self.applications.iter().filter(|application| application.is_in_equation) {
            let position = *positions.entry(closure.representative(application.node)).or_insert(groups.len());
            groups.resize_with(groups.len().max(position + 1), Vec::new);
            groups[position].push(application);
        }
        let class = |mut members: Vec<&Application>| {
            let greatest = (0..members.len()).min_by_key(|&at| Reverse(closure.offset(members[at].node)));
            members[..=greatest.unwrap_or(0)].rotate_right(1);
            let leader = members[0].node;
            let gap = |node| closure.offset(leader) - closure.offset(node);
            let mut class: Class = members.iter().map(|member| (member.term, gap(member.node))).collect();
            if closure.representative(leader) == closure.representative(Node::ZERO) {
                class.push((add_offset(terms, None, gap(Node::ZERO)), Integer::ZERO));
            }
            class
        };
        groups.into_iter().map(class).collect()
    }
}

/// The value of `+` or `-`.
fn sum(op: Op, args: Vec<Difference>) -> Option<Difference> {
    let added = if op == Op::Sub { usize::from(args.len() > 1) } else { args.len() };
    let mut signed = args.into_iter().enumerate().map(|(at, arg)| if at < added { arg } else { -arg });
    signed.try_fold(Difference::of(Node::ZERO, Integer::ZERO), Difference::add)
}

/// `base + offset` as SMT-LIB writes it, with no negative numeral.
fn add_offset(terms: &mut Terms, base: Option<Term>, offset: Integer) -> Term {
    if let Some(base) = base.filter(|_| offset.is_zero()) {
        return base;
    }
    let (op, magnitude) = if offset < Integer::ZERO { (Op::Sub, -offset) } else { (Op::Add, offset) };
    let numeral = terms.numeral(magnitude);
    match (base, op) {
        (Some(base), _) => terms.op(op, &[base, numeral]).expect(WELL_SORTED),
        (None, Op::Sub) => terms.op(op, &[numeral]).expect(WELL_SORTED),
        (None, _) => numeral,
    }
}

/// The smallest term of a class, where offsets count for nothing. The class of the numerals has none.
#[derive(Clone, Copy)]
struct Representative {
    term: Option<Term>,
    node: Node,
    size: u64,
}

/// A representative for each class, by the closure's own.
struct Representatives<'a> {
    closure: &'a Closure<Integer>,
    chosen: HashMap<Node, Representative>,
}

impl<'a> Representatives<'a> {
    /// Takes the applications from small to large, each once the classes under it have representatives.
    /// The first in a class represents it, and the others give the rules.
    fn select(nodes: &'a Nodes, terms: &mut Terms) -> (Self, Vec<(Term, Term)>) {
        let Nodes { closure, applications, .. } = nodes;
        let zero = Representative { term: None, node: Node::ZERO, size: 1 };
        let mut this = Self { closure, chosen: HashMap::from([(closure.representative(Node::ZERO), zero)]) };
        let (mut users, mut waiting) = (HashMap::<Node, Vec<usize>>::new(), vec![0; applications.len()]);
        let mut ready = BinaryHeap::new();
        for (index, application) in applications.iter().enumerate() {
            let classes = application.args.iter().map(|arg| closure.representative(arg.0));
            for class in classes.filter(|class| !this.chosen.contains_key(class)) {
                users.entry(class).or_default().push(index);
                waiting[index] += 1;
            }
            ready.extend((waiting[index] == 0).then(|| Reverse((this.size(application), index))));
        }
        let (mut rules, mut lefts) = (Vec::new(), HashSet::new());
        while let Some(Reverse((size, index))) = ready.pop() {
            let Application { function, node, ref args, is_in_equation, .. } = applications[index];
            let args: Vec<_> = args.iter().map(|arg| this.normal_form(terms, arg)).collect();
            let left = terms.apply(function, &args).expect(WELL_SORTED);
            let (class, is_new) = (closure.representative(node), lefts.insert(left));
            if this.chosen.contains_key(&class) {
                if is_new && is_in_equation {
                    rules.push((left, this.normal_form(terms, &(node, Integer::ZERO))));
                }
                continue;
            }
            this.chosen.insert(class, Representative { term: Some(left), node, size });
            for user in users.remove(&class).unwrap_or_default() {
                waiting[user] -= 1;
                ready.extend((waiting[user] == 0).then(|| Reverse((this.size(&applications[user]), user))));
            }
        }
        (this, rules)
    }

    fn of(&self, node: Node) -> Representative {
        self.chosen[&self.closure.representative(node)]
    }

    fn size(&self, application: &Application) -> u64 {
        application.args.iter().map(|arg| self.of(arg.0).size).fold(1, u64::saturating_add)
    }

    fn normal_form(&self, terms: &mut Terms, (node, offset): &Shifted) -> Term {
        let representative = self.of(*node);
        let offset = offset + self.closure.offset(*node) - self.closure.offset(representative.node);
        add_offset(terms, representative.term, offset)
    }
}

fn write_clash(problem: &Problem, clash: &[usize], name: &str, out: &mut impl Write) -> std::io::Result<()> {
    let equations = || clash.iter().map(|&position| &problem.equations[position]);
    let printer =
        Printer::new(&problem.terms, equations().flat_map(|equation| [equation.left, equation.right]));
    writeln!(out, "inconsistent")?;
    printer.write_definitions(out)?;
    equations().try_for_each(|equation| {
        let [left, right] = [equation.left, equation.right].map(|side| printer.term(side));
        writeln!(out, "{name}:{}: {left} = {right}", equation.position)
    })
}

pub fn complete(
    problem: &mut Problem,
    request: &Request,
    name: &str,
    out: &mut Sections<impl Write>,
) -> Result<(), Failure> {
    let mut nodes = Nodes::new(problem)?;
    let query =
        |(index, &term)| nodes.value(term).into_offset().ok_or_else(|| not_an_offset(Place::Query(index)));
    let queries = problem.queries.iter().enumerate().map(query).collect::<Result<Vec<_>, _>>()?;
    if let Err(clash) = nodes.close(nodes.equalities(problem)?) {
        return Ok(write_clash(problem, &clash, name, out.whole())?);
    }
    let terms = &mut problem.terms;
    let (representatives, rules) = Representatives::select(&nodes, terms);
    let normal_forms = queries.iter().map(|query| representatives.normal_form(terms, query));
    let report = Report {
        normal_forms: problem.queries.iter().copied().zip(normal_forms).collect(),
        rules: request.rules.then_some(rules),
        classes: request.classes.then(|| nodes.classes(terms)),
    };
    Ok(report.write(terms, out)?)
}
