//! Turns the response to `get-objectives` into plain queries, so that no other optimiser need be trusted.

use generate::sexp::Sexp;

use crate::Answer;

/// What must hold if a response is right.
pub struct Claims {
    /// A formula that is true in the model.
    pub attained: String,
    /// Formulas, each with the answer that it gets together with the assertions.
    pub queries: Vec<(String, Answer)>,
}

struct Goal<'a> {
    /// The `:id` of a group of soft assertions.
    group: Option<&'a str>,
    summands: String,
    maximise: bool,
}

fn goals<'a>(commands: &[&'a Sexp]) -> Option<Vec<Goal<'a>>> {
    let mut goals: Vec<Goal> = Vec::new();
    for command in commands {
        let (term, attributes) = command.args().split_first()?;
        let attribute =
            |key| attributes.chunks_exact(2).rfind(|pair| pair[0].name() == key).map(|pair| &pair[1]);
        let group = (command.head() == "assert-soft").then(|| attribute(":id").map_or("", Sexp::name));
        let summand = match group {
            Some(_) => {
                format!(" (ite {term} 0 {})", attribute(":weight").map_or("1".into(), Sexp::to_string))
            }
            None => format!(" {term}"),
        };
        match goals.iter_mut().find(|goal| group.is_some() && goal.group == group) {
            Some(goal) => goal.summands += &summand,
            None => goals.push(Goal { group, summands: summand, maximise: command.head() == "maximize" }),
        }
    }
    Some(goals)
}

/// `None` if the response does not fit the commands.
pub fn claims(commands: &[&Sexp], response: &Sexp) -> Option<Claims> {
    // Far beyond the constants of the generators.
    let huge = format!("1{}", "0".repeat(90));
    let goals = goals(commands)
        .filter(|goals| response.head() == "objectives" && goals.len() == response.args().len())?;
    let (mut fixed, mut queries) = (String::from("true true"), Vec::new());
    for (goal, entry) in goals.iter().zip(response.args()) {
        let (term, optimum) = (format!("(+ 0{})", goal.summands), entry.items().last()?);
        let (better, worse, forwards, backwards) =
            if goal.maximise { (">", "<", "+", "-") } else { ("<", ">", "-", "+") };
        let mut claim = |formula: String, answer| queries.push((format!("(and {fixed} {formula})"), answer));
        let text = optimum.to_string();
        if text == if goal.maximise { "oo" } else { "(* (- 1) oo)" } {
            claim(format!("({better} {term} ({forwards} 0 {huge}))"), Answer::Sat);
        } else if text.contains("epsilon") {
            let (limit, infinitesimal) = match (optimum.head(), optimum.args()) {
                ("+", [limit, infinitesimal]) => (limit.to_string(), infinitesimal),
                _ => ("0.0".to_owned(), optimum),
            };
            (goal.maximise == (infinitesimal.head() == "*")).then_some(())?;
            claim(format!("(not ({worse} {term} {limit}))"), Answer::Unsat);
            claim(format!("({better} {term} ({backwards} {limit} (/ 1 {huge})))"), Answer::Sat);
            // No model is optimal, so there is none to choose among by later objectives.
            break;
        } else {
            claim(format!("({better} {term} {text})"), Answer::Unsat);
            fixed += &format!(" (= {term} {text})");
        }
    }
    Some(Claims { attained: format!("(and {fixed})"), queries })
}
