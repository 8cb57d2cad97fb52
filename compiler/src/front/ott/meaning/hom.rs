//! Parses the body of a hom as an expression. One grammar serves for Coq, Isabelle, HOL, Lem and OCaml, since only
//! their common core is of any use here. What is beyond it does not parse.

use logos::Logos;

/// A longer hom is a program, and not one of the common forms.
const MAX_TOKENS: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Code<'a> {
    Name(&'a str),
    Number(&'a str),
    /// What stands between `[[` and `]]`.
    Reference(&'a str),
    Apply(Box<Code<'a>>, Vec<Code<'a>>),
    /// The operator has one spelling for all provers, where they agree on its meaning.
    Infix(&'a str, Box<[Code<'a>; 2]>),
    Tuple(Vec<Code<'a>>),
    List(Vec<Code<'a>>),
    /// Whether it is universal, its variables and its body.
    Quantified(bool, Vec<Code<'a>>, Box<Code<'a>>),
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+|%[A-Za-z_]+")]
enum Token {
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*(\.[A-Za-z_][A-Za-z0-9_']*)*")]
    Name,
    #[regex(r"[0-9]+")]
    Number,
    #[regex(r"\[\[[^\[\]]+\]\]")]
    Reference,
    #[token("[=]")]
    #[token("[<=]")]
    #[regex(r"[-+*/\\<>=~!?&|#@:]+|`[a-z]+`|\\[a-z]+|\\<[a-z]+>")]
    Operator,
    #[regex(r"[()\[\],;.]|\{\}")]
    Punctuation,
}

/// From loose to tight. Each level has its operators, as the spelling that is kept and then its others.
const OPERATORS: [&[&[&str]]; 10] = [
    &[&["<->", "<=>"], &["->", "-->", "==>", "\\<longrightarrow>"]],
    &[&["\\/", "||", "|", "\\<or>"]],
    &[&["/\\", "&&", "&", "\\<and>"]],
    &[&["=", "[=]"], &["<>", "!=", "~=", "\\<noteq>"]],
    &[
        &["<"],
        &["<=", "\\<le>"],
        &[">"],
        &[">=", "\\<ge>"],
        &[":"],
        &["in", "IN", "`in`", "\\in", "\\<in>"],
        &["notin", "NOTIN", "`notin`", "\\notin", "\\<notin>", "~:"],
        &["subset", "SUBSET", "[<=]", "\\<subseteq>"],
    ],
    &[&["::", "#"], &["++", "@", "\\u", "`union`", "UNION", "Un", "\\<union>"], &["|+"]],
    &[&["|->", "\\<mapsto>"]],
    &[&["~"]],
    &[&["+"], &["-", "DIFF"]],
    &[&["*"], &["INTER", "Int", "\\<inter>"]],
];
const EQUALITY: usize = 3;

struct Reader<'a> {
    tokens: Vec<(Token, &'a str)>,
    position: usize,
}

impl<'a> Code<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let tokens = Token::lexer(text).spanned().map(|(token, range)| Some((token.ok()?, &text[range])));
        let tokens: Vec<(Token, &'a str)> = tokens.collect::<Option<_>>()?;
        if tokens.len() > MAX_TOKENS {
            return None;
        }
        let mut reader = Reader { tokens, position: 0 };
        reader.expression(0).filter(|_| reader.position == reader.tokens.len())
    }

    /// The name that it is or applies, in lower case and without its module.
    pub fn callee(&self) -> Option<String> {
        Some(self.whole_callee()?.rsplit('.').next()?.to_lowercase())
    }

    /// The same as it is written.
    pub fn whole_callee(&self) -> Option<&'a str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Apply(callee, _) => callee.whole_callee(),
            _ => None,
        }
    }

    pub fn calls(&self, names: &[&str]) -> bool {
        self.callee().is_some_and(|callee| names.contains(&callee.as_str()))
    }

    /// What it is applied to, without the decision procedures for equality that Coq's functions take.
    pub fn operands(&self) -> Vec<&Self> {
        let Self::Apply(_, arguments) = self else { return Vec::new() };
        let is_decider = |argument: &Self| matches!(argument, Self::Name(name) if name.starts_with("eq_"));
        arguments.iter().filter(|argument| !is_decider(argument)).collect()
    }

    /// Each `[[ ]]` in it, in order.
    pub fn references(&self) -> Vec<&Self> {
        match self {
            Self::Reference(_) => vec![self],
            Self::Name(_) | Self::Number(_) => Vec::new(),
            Self::Apply(callee, parts) => std::iter::once(&**callee).chain(parts).flat_map(Self::references).collect(),
            Self::Infix(_, parts) => parts.iter().flat_map(Self::references).collect(),
            Self::Tuple(parts) | Self::List(parts) => parts.iter().flat_map(Self::references).collect(),
            Self::Quantified(_, _, body) => body.references(),
        }
    }

    /// Whether it only packs references, in tuples and under constructors. Those start with a capital, or are Coq's.
    pub fn is_pattern(&self) -> bool {
        match self {
            Self::Reference(_) => true,
            Self::Tuple(parts) => parts.iter().all(Self::is_pattern),
            Self::Infix("~" | "|->", parts) => parts.iter().all(Self::is_pattern),
            Self::Apply(_, parts) => {
                let is_capital = self.whole_callee().is_some_and(|name| name.starts_with(char::is_uppercase));
                let is_tag =
                    is_capital || self.calls(&["inl", "inr"]) || self.callee().is_some_and(|it| it.contains('_'));
                is_tag && parts.iter().all(Self::is_pattern)
            }
            _ => false,
        }
    }

    pub fn is_empty_collection(&self) -> bool {
        match self {
            Self::List(entries) => entries.is_empty(),
            Self::Infix(":", parts) => parts[0].is_empty_collection(),
            _ => self.references().is_empty() && self.calls(&["nil", "empty", "fempty"]),
        }
    }

    /// If it is a collection of one entry, that entry.
    pub fn as_singleton(&self) -> Option<&Self> {
        match self {
            Self::Infix("~", _) => Some(self),
            Self::List(entries) if entries.len() == 1 => entries.first(),
            _ if self.calls(&["singleton"]) => self.operands().first().copied(),
            _ => self.as_extension().filter(|(_, rest)| rest.is_empty_collection()).map(|(entry, _)| entry[0]),
        }
    }

    /// If it adds one entry to a collection, the parts of that entry and the collection.
    pub fn as_extension(&self) -> Option<(Vec<&Self>, &Self)> {
        match self {
            Self::Infix("::", parts) => Some((vec![&parts[0]], &parts[1])),
            Self::Infix("++", parts) => Some((vec![parts[0].as_singleton()?], &parts[1])),
            Self::Infix("|+", parts) => Some((vec![&parts[1]], &parts[0])),
            // Isabelle's update of a map.
            Self::Apply(map, parts) if matches!(parts[..], [Self::Infix("|->", _)]) => Some((vec![&parts[0]], map)),
            _ if self.calls(&["cons", "add", "insert"]) => {
                let mut operands = self.operands();
                let rest = operands.pop()?;
                (!operands.is_empty()).then_some((operands, rest))
            }
            _ => None,
        }
    }

    /// If it joins two collections, the one that goes in front and the other.
    pub fn as_append(&self) -> Option<[&Self; 2]> {
        match self {
            Self::Infix("++", parts) => Some([&parts[0], &parts[1]]),
            _ if self.calls(&["app", "append", "union"]) => self.operands().try_into().ok(),
            _ => None,
        }
    }
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<(Token, &'a str)> {
        self.tokens.get(self.position).copied()
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let is_next = self.peek().is_some_and(|(_, text)| spellings.contains(&text));
        self.position += usize::from(is_next);
        is_next
    }

    /// The level and the kept spelling of the operator that comes next.
    fn operator(&self) -> Option<(usize, &'static str)> {
        let (_, text) = self.peek()?;
        let kept = |operators: &[&[&'static str]]| operators.iter().find(|it| it.contains(&text)).map(|it| it[0]);
        OPERATORS.iter().enumerate().find_map(|(level, operators)| Some((level, kept(operators)?)))
    }

    fn expression(&mut self, least: usize) -> Option<Code<'a>> {
        let mut left = self.prefixed()?;
        while let Some((level, operator)) = self.operator()
            && level >= least
        {
            self.position += 1;
            let is_right_associative = ["->", "::", "++"].contains(&operator);
            let right = self.expression(if is_right_associative { level } else { level + 1 })?;
            left = Code::Infix(operator, Box::new([left, right]));
        }
        Some(left)
    }

    fn prefixed(&mut self) -> Option<Code<'a>> {
        if self.eat(&["~", "\\<not>"]) {
            return Some(Code::Apply(Box::new(Code::Name("not")), vec![self.expression(EQUALITY)?]));
        }
        for (is_universal, spellings) in [(true, ["forall", "!", "\\<forall>"]), (false, ["exists", "?", "\\<exists>"])]
        {
            if self.eat(&spellings) {
                let variables = std::iter::from_fn(|| self.atom()).collect();
                return self
                    .eat(&[",", "."])
                    .then_some(())
                    .and_then(|()| Some(Code::Quantified(is_universal, variables, Box::new(self.expression(0)?))));
            }
        }
        let callee = self.atom()?;
        let mut arguments = Vec::new();
        while self.operator().is_none() && self.peek().is_some_and(|(_, text)| ![")", "]", ",", ";"].contains(&text)) {
            arguments.push(self.atom()?);
        }
        Some(if arguments.is_empty() { callee } else { Code::Apply(Box::new(callee), arguments) })
    }

    fn atom(&mut self) -> Option<Code<'a>> {
        let (token, text) = self.peek().filter(|&(_, text)| text != "," && text != ".")?;
        self.position += 1;
        match (token, text) {
            (Token::Name, _) => Some(Code::Name(text)),
            (Token::Number, _) => Some(Code::Number(text)),
            (Token::Reference, _) => Some(Code::Reference(text[2..text.len() - 2].trim())),
            (_, "{}") => Some(Code::List(Vec::new())),
            (_, "[") => self.sequence("]").map(Code::List),
            (_, "(") => {
                self.sequence(")").map(|mut parts| if parts.len() == 1 { parts.remove(0) } else { Code::Tuple(parts) })
            }
            _ => None,
        }
    }

    fn sequence(&mut self, closer: &str) -> Option<Vec<Code<'a>>> {
        let mut parts = Vec::new();
        while !self.eat(&[closer]) {
            if !parts.is_empty() && !self.eat(&[",", ";"]) {
                return None;
            }
            parts.push(self.expression(0)?);
        }
        Some(parts)
    }
}
