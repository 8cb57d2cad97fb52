//! From a relation and a term, as the user writes them, to checks that the machine can run on given states.
//!
//! For `--relation step --from 'app(f,a)'` these are added to the program:
//!
//! ```text
//! #check "step" 1 : (step(From,To)) => false.
//! #check "start" 1 : (false, (step(From,To)) ; true), (From) = (app(f,a)) => false.
//! ```
//!
//! Only their hypotheses are ever run. The goal that `false` keeps from running gives `From` its type.

use gainsay_compiler::{Check, Options, Role};

use crate::program::{LoadError, LoadedProgram, composed, inline_source};

/// The most arguments in each state of a relation that is given by its name alone.
const MAX_WIDTH: usize = 4;

pub(crate) struct GraphRequest<'r> {
    /// A name, or a goal. The first half of its variables is a state, and the second half the next.
    pub relation: &'r str,
    pub from: &'r str,
    /// A name, or a goal about the first half.
    pub value: Option<&'r str>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum GraphError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(
        "`{0}` does not relate one state to another of the same type; give `--relation` a goal such as \
         `step(program,S,T)`, with the variables of a state and then those of the next, and `_` for all else"
    )]
    NoTransition(String),
    #[error("`--relation` and `--value` may have variables, but no names")]
    HasName,
    #[error("`--from` needs a term with no variables")]
    OpenStart,
    #[error("`--from` has no value: a function in it has no result, or takes too long")]
    NoStart,
    #[error("{0}")]
    CannotRun(String),
}

pub(crate) struct Relation {
    pub loaded: LoadedProgram,
    /// The spellings of the variables of a state, and of the next.
    pub(super) before: Vec<String>,
    pub(super) after: Vec<String>,
    /// The number of the check `step`. After it come `start` and perhaps `value`.
    pub(super) first_check: usize,
}

fn is_bare_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|char| char.is_alphanumeric() || "_'.".contains(char))
}

/// The ways to call a predicate or a function that is given by its name alone.
fn goals_for(name: &str) -> Vec<String> {
    let mut goals = Vec::new();
    for width in 1..=MAX_WIDTH {
        let state = |stem: &str| Vec::from_iter((1..=width).map(|number| format!("{stem}{number}")));
        let (before, after) = (state("From"), state("To"));
        let all = [&before[..], &after].concat();
        goals.push(format!("{name}({})", all.join(",")));
        goals.push(format!("{name} {}", all.join(" ")));
        goals.push(format!("{name}({}) = ({})", before.join(","), after.join(",")));
    }
    goals
}

fn directive(name: &str, hypotheses: &str) -> String {
    format!("#check \"{name}\" 1 : {hypotheses} => false.\n")
}

/// A user's text in parentheses. It has its line to itself, so that an error shows just that and a comment ends there.
fn enclosed(text: &str) -> String {
    let text = composed(text);
    format!("(\n{}\n)", text.trim().trim_end_matches('.'))
}

/// The variables of the state before a step and after it, if the two have the same types.
fn states_of(step: &Check) -> Option<[Vec<String>; 2]> {
    let variables: Vec<_> = step.parameters.iter().filter(|it| it.name.is_some()).collect();
    let (before, after) = variables.split_at(variables.len() / 2);
    let fits = !before.is_empty() && before.iter().map(|it| it.ty).eq(after.iter().map(|it| it.ty));
    fits.then(|| [before, after].map(|state| state.iter().map(|it| it.spelling.clone()).collect()))
}

impl Relation {
    pub fn new(rules: &LoadedProgram, request: &GraphRequest<'_>) -> Result<Self, GraphError> {
        let compile = |text: &str| {
            let files = [&rules.texts.files[..], &[inline_source("<input>".to_owned(), text)]].concat();
            LoadedProgram::compile(files, Options { will_trace: true, ..Options::default() }, &rules.texts)
        };
        let first_check = rules.program.checks.len();
        let relation = request.relation.trim();
        let goals = if is_bare_name(relation) { goals_for(relation) } else { vec![relation.to_owned()] };
        let (mut first_error, mut has_loaded) = (None, false);
        let mut found = None;
        for goal in goals.iter().map(|goal| enclosed(goal)) {
            match compile(&directive("step", &goal)) {
                Ok(loaded) => {
                    has_loaded = true;
                    found = loaded.program.checks.get(first_check).and_then(states_of).map(|states| (goal, states));
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
            if found.is_some() {
                break;
            }
        }
        let Some((goal, [before, after])) = found else {
            return Err(first_error
                .filter(|_| !has_loaded)
                .map_or(GraphError::NoTransition(relation.to_owned()), Into::into));
        };

        let is_quoted = relation.starts_with("[[");
        let quoted =
            |text: &str| if is_quoted && !text.contains("[[") { format!("[[ {text} ]]") } else { text.to_owned() };
        let state: Vec<String> = before.iter().map(|variable| quoted(variable)).collect();
        let typed = |name: &str, rest: &str| directive(name, &format!("(false, {goal} ; true), {rest}"));
        let mut text = directive("step", &goal);
        text += &typed("start", &format!("({}) = {}", state.join(","), enclosed(&quoted(request.from))));
        if let Some(value) = request.value.map(str::trim) {
            let last = state.last().map_or("", String::as_str);
            text += &typed(
                "value",
                &enclosed(&if is_bare_name(value) { format!("{value}({last})") } else { value.to_owned() }),
            );
        }
        let loaded = compile(&text)?;
        let own = loaded.program.checks.get(first_check..).unwrap_or_default();
        let mut goals = own.iter().filter(|check| check.name != "start");
        if goals.any(|check| check.parameters.iter().any(|it| it.role == Role::Name)) {
            return Err(GraphError::HasName);
        }
        if let Some(obstacle) = own.iter().find_map(|check| check.basis.obstacle.as_ref()) {
            return Err(GraphError::CannotRun(format!(
                "{}: {}",
                loaded.sources.position(obstacle.span),
                obstacle.cause
            )));
        }
        Ok(Self { loaded, before, after, first_check })
    }
}
