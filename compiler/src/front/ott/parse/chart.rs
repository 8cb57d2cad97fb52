//! A scannerless parser for any context-free grammar: Earley's algorithm, and then a walk back over its chart that
//! builds the cheapest few parses. It knows nothing of Ott.
//!
//! It cannot work from tokens, since what a word is depends on the production that reads it. And priorities must prune
//! the parses as they are built, or there are too many.
//!
//! White space may precede any terminal or lexeme, so a *place* is the offset of a character that is not white space,
//! or the end of the text.

use std::ops::Range;
use std::rc::Rc;

use gainsay_vm::support::{Few, Map, deep};

/// How many parses of one stretch of text by one rule are kept. An ambiguous text has exponentially many.
pub(in crate::front::ott) const KEPT_PARSES: usize = 8;
/// How many combinations of children are tried for them. The cheapest children come first.
const MAX_COMBINATIONS: usize = 2000;
/// Items and combinations for one text.
const MAX_STEPS: usize = 3_000_000;

#[derive(Clone, Copy)]
pub(in crate::front::ott) enum Symbol<'a> {
    /// If it ends in an ASCII letter or a digit, none may follow it.
    Terminal(&'a str),
    Nonterminal(usize),
    /// A kind of token that [`Actions::lexemes`] finds.
    Lexeme(usize),
}

/// Each rule carries an `R`, which says what to build from it.
pub(in crate::front::ott) struct ContextFreeGrammar<'a, R> {
    rules: Vec<(usize, Vec<Symbol<'a>>, R)>,
    /// By nonterminal.
    rules_of: Vec<Vec<usize>>,
}

pub(in crate::front::ott) trait Actions<R> {
    type Value: Clone;

    /// The tokens of one kind that start at `start`, each with its end.
    fn lexemes(&mut self, kind: usize, start: usize) -> Vec<(Self::Value, usize)>;

    /// `children` has a value for each symbol that is no terminal. `None` rules this parse out.
    fn reduce(&mut self, rule: &R, children: &[Self::Value], range: Range<usize>) -> Option<Self::Value>;

    fn cost(&self, value: &Self::Value) -> u32;
}

/// The text takes more than [`MAX_STEPS`].
pub(in crate::front::ott) struct TooMuchWork;

/// A rule, of which the symbols before `dot` have been read since the place `origin`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: usize,
    dot: usize,
    origin: usize,
}

/// Each with the place after it.
type Lexemes<V> = Rc<[(V, usize)]>;

/// A nonterminal, and the places between which it stands.
type Stretch = (usize, usize, usize);

pub(in crate::front::ott) struct Chart<'c, R, A: Actions<R>> {
    grammar: &'c ContextFreeGrammar<'c, R>,
    text: &'c str,
    actions: A,
    /// By place: the items that end there, and have not been looked at.
    agenda: Vec<Vec<Item>>,
    /// For an item and its end: the places at which its last symbol may start.
    splits: Map<(Item, usize), Few<usize>>,
    /// By nonterminal and place: the items that need it there.
    waiting: Map<(usize, usize), Vec<Item>>,
    completed: Map<Stretch, Few<usize>>,
    lexemes: Map<(usize, usize), Lexemes<A::Value>>,
    parses: Map<Stretch, Rc<[A::Value]>>,
    /// The stretches whose parses are being built, and the outermost of them that has come up again inside itself.
    unfinished: Vec<Stretch>,
    outermost_cycle: usize,
    steps: usize,
    /// No parse gets beyond this place.
    pub furthest: usize,
}

impl<'a, R> ContextFreeGrammar<'a, R> {
    pub fn new(nonterminals: usize) -> Self {
        Self { rules: Vec::new(), rules_of: vec![Vec::new(); nonterminals] }
    }

    pub fn add_nonterminal(&mut self) -> usize {
        self.rules_of.push(Vec::new());
        self.rules_of.len() - 1
    }

    pub fn add_rule(&mut self, nonterminal: usize, symbols: Vec<Symbol<'a>>, action: R) {
        self.rules_of[nonterminal].push(self.rules.len());
        self.rules.push((nonterminal, symbols, action));
    }
}

impl<'c, R, A: Actions<R>> Chart<'c, R, A> {
    /// Recognises `text` as each of `starts`.
    pub fn new(
        grammar: &'c ContextFreeGrammar<'c, R>,
        text: &'c str,
        starts: &[usize],
        actions: A,
    ) -> Result<Self, TooMuchWork> {
        let mut chart = Self {
            grammar,
            text,
            actions,
            agenda: vec![Vec::new(); text.len() + 1],
            splits: Map::default(),
            waiting: Map::default(),
            completed: Map::default(),
            lexemes: Map::default(),
            parses: Map::default(),
            unfinished: Vec::new(),
            outermost_cycle: usize::MAX,
            steps: 0,
            furthest: 0,
        };
        for &start in starts {
            chart.predict(start, chart.place_after(0));
        }
        for place in 0..=text.len() {
            while let Some(item) = chart.agenda[place].pop() {
                chart.furthest = place;
                chart.step(item, place);
                if chart.steps > MAX_STEPS {
                    return Err(TooMuchWork);
                }
            }
        }
        Ok(chart)
    }

    fn place_after(&self, offset: usize) -> usize {
        self.text.len() - self.text[offset..].trim_start().len()
    }

    fn after_terminal(&self, terminal: &str, place: usize) -> Option<usize> {
        let rest = self.text[place..].strip_prefix(terminal)?;
        let is_alphanumeric = |char: char| char.is_ascii_alphanumeric();
        let runs_on = terminal.ends_with(is_alphanumeric) && rest.starts_with(is_alphanumeric);
        (!runs_on).then(|| self.place_after(place + terminal.len()))
    }

    fn lexemes(&mut self, kind: usize, place: usize) -> Lexemes<A::Value> {
        if let Some(known) = self.lexemes.get(&(kind, place)) {
            return known.clone();
        }
        let found = self.actions.lexemes(kind, place).into_iter();
        let found: Lexemes<A::Value> = found.map(|(value, end)| (value, self.place_after(end))).collect();
        self.lexemes.insert((kind, place), found.clone());
        found
    }

    fn predict(&mut self, nonterminal: usize, place: usize) {
        if self.waiting.contains_key(&(nonterminal, place)) {
            return;
        }
        self.waiting.insert((nonterminal, place), Vec::new());
        for &rule in &self.grammar.rules_of[nonterminal] {
            match self.grammar.rules[rule].1.first() {
                Some(Symbol::Terminal(first)) if !self.text[place..].starts_with(first) => {}
                _ => self.agenda[place].push(Item { rule, dot: 0, origin: place }),
            }
        }
    }

    /// Moves `item` over a symbol that stands between two places.
    fn advance(&mut self, item: Item, start: usize, end: usize) {
        let advanced = Item { dot: item.dot + 1, ..item };
        let splits = self.splits.entry((advanced, end)).or_default();
        if splits.is_empty() {
            self.agenda[end].push(advanced);
        }
        if !splits.contains(&start) {
            splits.push(start);
        }
        self.steps += 1;
    }

    fn step(&mut self, item: Item, place: usize) {
        let (nonterminal, ref symbols, _) = self.grammar.rules[item.rule];
        self.steps += 1;
        match symbols.get(item.dot) {
            Some(Symbol::Terminal(terminal)) => {
                if let Some(end) = self.after_terminal(terminal, place) {
                    self.advance(item, place, end);
                }
            }
            Some(&Symbol::Lexeme(kind)) => {
                for &(_, end) in self.lexemes(kind, place).iter() {
                    self.advance(item, place, end);
                }
            }
            Some(&Symbol::Nonterminal(needed)) => {
                self.predict(needed, place);
                self.waiting.entry((needed, place)).or_default().push(item);
                if self.completed.contains_key(&(needed, place, place)) {
                    self.advance(item, place, place);
                }
            }
            None => {
                let rules = self.completed.entry((nonterminal, item.origin, place)).or_default();
                rules.push(item.rule);
                if rules.len() == 1 {
                    for waiting in self.waiting[&(nonterminal, item.origin)].clone() {
                        self.advance(waiting, item.origin, place);
                    }
                }
            }
        }
    }

    /// Whether the whole text is a `nonterminal`, before any parse is ruled out.
    pub fn recognises(&self, nonterminal: usize) -> bool {
        self.completed.contains_key(&(nonterminal, self.place_after(0), self.text.len()))
    }

    /// The parses of the whole text, the cheapest first.
    pub fn parses(&mut self, nonterminal: usize) -> Result<Vec<A::Value>, TooMuchWork> {
        let parses = self.parses_of((nonterminal, self.place_after(0), self.text.len()));
        if self.steps > MAX_STEPS { Err(TooMuchWork) } else { Ok(parses.to_vec()) }
    }

    /// A parse in which a nonterminal derives itself and nothing more is left out.
    fn parses_of(&mut self, stretch: Stretch) -> Rc<[A::Value]> {
        if let Some(known) = self.parses.get(&stretch) {
            return known.clone();
        }
        let (_, origin, end) = stretch;
        let mut around = self.unfinished.iter().enumerate().rev().take_while(|(_, it)| (it.1, it.2) == (origin, end));
        if let Some((level, _)) = around.find(|&(_, &it)| it == stretch) {
            self.outermost_cycle = self.outermost_cycle.min(level);
            return Rc::new([]);
        }
        let level = self.unfinished.len();
        let outer_cycle = std::mem::replace(&mut self.outermost_cycle, usize::MAX);
        self.unfinished.push(stretch);
        let mut parses = Vec::new();
        for rule in self.completed.get(&stretch).cloned().unwrap_or_default() {
            let item = Item { rule, dot: self.grammar.rules[rule].1.len(), origin };
            let mut found = Combinations { end, later_children: Vec::new(), tried: 0, parses: Vec::new() };
            deep(|| self.combine(item, end, &mut found));
            found.parses.sort_by_key(|parse| self.actions.cost(parse));
            parses.extend(found.parses.into_iter().take(KEPT_PARSES));
        }
        self.unfinished.pop();
        parses.sort_by_key(|parse| self.actions.cost(parse));
        let parses: Rc<[A::Value]> = parses.into();
        // Otherwise some were left out only because of what stands around this stretch now.
        if self.outermost_cycle >= level {
            self.parses.insert(stretch, parses.clone());
        }
        self.outermost_cycle = self.outermost_cycle.min(outer_cycle);
        parses
    }

    /// Chooses the children of `item`, which ends at `end`, from the last to the first.
    fn combine(&mut self, item: Item, end: usize, found: &mut Combinations<A::Value>) {
        self.steps += 1;
        if found.tried >= MAX_COMBINATIONS || self.steps > MAX_STEPS {
            return;
        }
        let (_, ref symbols, ref action) = self.grammar.rules[item.rule];
        let Some(dot) = item.dot.checked_sub(1) else {
            let children: Vec<A::Value> = found.later_children.iter().rev().cloned().collect();
            let length = self.text[item.origin..found.end].trim_end().len();
            found.tried += 1;
            found.parses.extend(self.actions.reduce(action, &children, item.origin..item.origin + length));
            return;
        };
        for start in self.splits[&(item, end)].clone() {
            let children: Rc<[A::Value]> = match symbols[dot] {
                Symbol::Terminal(_) => {
                    deep(|| self.combine(Item { dot, ..item }, start, found));
                    continue;
                }
                Symbol::Nonterminal(inner) => self.parses_of((inner, start, end)),
                Symbol::Lexeme(kind) => {
                    self.lexemes(kind, start).iter().filter(|it| it.1 == end).map(|it| it.0.clone()).collect()
                }
            };
            for child in children.iter() {
                found.later_children.push(child.clone());
                deep(|| self.combine(Item { dot, ..item }, start, found));
                found.later_children.pop();
            }
        }
    }
}

/// The state of a walk over the parses of one stretch by one rule.
struct Combinations<V> {
    end: usize,
    /// The last first.
    later_children: Vec<V>,
    tried: usize,
    parses: Vec<V>,
}
