//! Completion on the SER graph, for equations without offsets.

use std::fmt::{self, Display};
use std::io::{self, Write};

use smtlib::print;
use terms::{Integer, Terms};

use super::problem::Problem;
use super::report::{Report, Sections, fresh_prefix};
use super::request::{Request, Stage};
use crate::completion::{Graph, Rule, Selection, Step, Strategy, Vertex};

const UNINTERPRETED: &str = "without offsets, the terms that were read are uninterpreted";

/// Spells the fresh constants.
#[derive(Clone, Copy)]
struct Constants<'a>(&'a str);

impl Constants<'_> {
    fn name(self, vertex: Vertex) -> impl Display {
        fmt::from_fn(move |f| write!(f, "{}{}", self.0, vertex.index()))
    }

    /// The D-rules, then the C-rules, then the equations between constants.
    fn write_graph(self, out: &mut impl Write, graph: &Graph, terms: &Terms) -> io::Result<()> {
        for vertex in graph.vertices() {
            let symbol = print::symbol(terms.name(graph.function(vertex)));
            if graph.subterms(vertex).next().is_none() {
                write!(out, "{symbol}")?;
            } else {
                write!(out, "({symbol}")?;
                graph.subterms(vertex).try_for_each(|target| write!(out, " {}", self.name(target)))?;
                write!(out, ")")?;
            }
            writeln!(out, " -> {}", self.name(vertex))?;
        }
        for (source, target) in graph.vertices().filter_map(|vertex| Some((vertex, graph.rewrite(vertex)?))) {
            writeln!(out, "{} -> {}", self.name(source), self.name(target))?;
        }
        graph
            .equalities()
            .try_for_each(|(left, right)| writeln!(out, "{} = {}", self.name(left), self.name(right)))
    }

    fn write_step(self, out: &mut impl Write, step: Step) -> io::Result<()> {
        let c = |vertex| self.name(vertex);
        write!(out, "{:12}", step.rule().name())?;
        match step {
            Step::Orient { from, to } => writeln!(out, "{} -> {}", c(from), c(to)),
            Step::Sr { source, position, old, new } => {
                writeln!(out, "argument {} of {} is {}, was {}", position + 1, c(source), c(new), c(old))
            }
            Step::RrOut { source, kept, dropped } => {
                writeln!(out, "{} = {2}, was {} -> {}", c(kept), c(source), c(dropped))
            }
            Step::RrIn { source, old, new } => {
                writeln!(out, "{} -> {}, was {0} -> {}", c(source), c(new), c(old))
            }
            Step::Merge { removed, kept } => writeln!(out, "{} into {}", c(removed), c(kept)),
            Step::Compression { vertex, root } => writeln!(out, "drop {} for {}", c(vertex), c(root)),
            Step::Selection1 { vertex, root } => {
                writeln!(out, "drop {} for the term of {}", c(root), c(vertex))
            }
            Step::Selection2 { root } => writeln!(out, "drop {} for its own term", c(root)),
        }
    }
}

/// Counts the steps, and writes them if there is a trace.
struct Observer<'a, W> {
    counts: [u64; Rule::ALL.len()],
    trace: Option<(&'a mut W, Constants<'a>)>,
    /// The first error, which ends the trace.
    written: io::Result<()>,
}

impl<W: Write> Observer<'_, W> {
    fn observe(&mut self, step: Step) {
        self.counts[step.rule() as usize] += 1;
        if let (Some((out, constants)), Ok(())) = (&mut self.trace, &self.written) {
            self.written = constants.write_step(out, step);
        }
    }
}

fn initial_graph(problem: &Problem, strategy: Strategy) -> Graph {
    let mut graph = Graph::new(strategy);
    for equation in &problem.equations {
        graph.add_equation(&problem.terms, equation.left, equation.right).expect(UNINTERPRETED);
    }
    graph
}

fn draw(mut graph: Graph, stage: Stage, terms: &Terms, prefix: &str, out: &mut impl Write) -> io::Result<()> {
    if stage != Stage::Initial {
        graph.saturate(&mut |_| {});
    }
    if stage == Stage::Final {
        write!(out, "{}", Selection::default().reduce(&graph, &mut |_| {}).picture(terms))
    } else {
        write!(out, "{}", graph.picture(terms, prefix))
    }
}

pub fn complete(problem: &mut Problem, request: &Request, out: &mut Sections<impl Write>) -> io::Result<()> {
    let mut graph = initial_graph(problem, request.strategy);
    let terms = &mut problem.terms;
    let prefix = fresh_prefix(terms, 'c');
    let constants = Constants(&prefix);
    if let Some(stage) = request.picture {
        return draw(graph, stage, terms, &prefix, out.begin("picture")?);
    }

    let mut observer = Observer { counts: Default::default(), trace: None, written: Ok(()) };
    if request.trace {
        constants.write_graph(out.begin("initial graph")?, &graph, terms)?;
        observer.trace = Some((out.begin("trace")?, constants));
    }
    graph.saturate(&mut |step| observer.observe(step));
    let (mut selection, mut report) = (Selection::default(), Report::default());
    if request.rules || request.trace || request.counts {
        let mut reduced = selection.reduce(&graph, &mut |step| observer.observe(step));
        report.rules = request.rules.then(|| reduced.rules(terms));
    }
    let Observer { counts, written, .. } = observer;
    written?;

    if request.extended {
        constants.write_graph(out.begin("extended rules")?, &graph, terms)?;
    }
    let level = |class: Vec<_>| class.into_iter().map(|term| (term, Integer::ZERO)).collect();
    report.classes = request.classes.then(|| graph.classes().into_iter().map(level).collect());
    for &query in &problem.queries {
        report.normal_forms.push((query, selection.normal_form(&graph, terms, query).expect(UNINTERPRETED)));
    }
    report.write(terms, out)?;
    if request.counts {
        let out = out.begin("counts")?;
        Rule::ALL
            .iter()
            .try_for_each(|&rule| writeln!(out, "{:12}{}", rule.name(), counts[rule as usize]))?;
    }
    Ok(())
}
