//! How the terms and the goals of a production are printed: as text that parses back, and as TeX.

use gainsay_vm::support::Set;

use crate::front::ott::grammar::{Element, ProductionId, SortId};
use crate::front::ott::meaning::{Meaning, Semantics};
use crate::front::ott::parse::{Dialect, Parser};
use crate::front::ott::source::find_hom;
use crate::ir::mixfix::{Exposure, Mixfix, Outline, Piece, Slot, Writing};
use crate::ir::syntax::Ident;
use crate::ir::tex;

pub(super) fn of_form(semantics: &Semantics<'_>, id: ProductionId) -> Box<Mixfix> {
    let production = &semantics.grammar[id];
    let count = production.arguments().len();
    let is_closed = |edge: Option<&Element<'_>>| edge.is_none_or(|element| element.as_terminal().is_some());
    Box::new(Mixfix {
        name: production.name.to_owned(),
        slots: Slot::plain(count),
        writing: writing(semantics, id, &(0..count).collect::<Vec<usize>>()),
        alone: None,
        injected: production.injected().map(|sort| semantics.grammar[sort].shortest_root().to_owned()),
        outline: match [production.elements.first(), production.elements.last()].map(is_closed) {
            [true, true] => Outline::Closed,
            [true, false] if !production.elements.iter().any(|it| matches!(it, Element::List(_))) => Outline::Prefix,
            _ => Outline::Open,
        },
    })
}

pub(super) fn of_constructor<'a>(
    semantics: &Semantics<'a>,
    parser: &Parser<'a>,
    id: ProductionId,
    slots: &[Slot],
) -> Box<Mixfix> {
    let mut mixfix = of_form(semantics, id);
    mixfix.slots = slots.to_vec();
    if let Some(&singleton) = semantics.singletons.get(&id) {
        let types = semantics.argument_types(id);
        let own = semantics.ty(semantics.grammar[id].sort);
        let (rest, fields): (Vec<usize>, Vec<usize>) = (0..types.len()).partition(|&number| types[number] == own);
        mixfix.alone = Some((rest[0], writing(semantics, singleton, &fields)));
    }
    if looks_like_another(semantics, parser, id) {
        mixfix.writing.text.insert(0, Piece::Word(format!(":{}:", mixfix.name)));
    }
    mixfix
}

/// For the test that a term is of a subrule.
pub(super) fn of_membership(sort: &str) -> Box<Mixfix> {
    let pieces = |words: String| vec![Piece::Argument { number: 0, exposure: Exposure::None }, Piece::Word(words)];
    let words = format!("is a {sort}");
    let writing = Writing { tex: pieces(format!("\\ \\mathrm{{{}}}", tex::escaped(&words))), text: pieces(words) };
    Box::new(Mixfix {
        name: sort.to_owned(),
        slots: Slot::plain(1),
        writing,
        alone: None,
        outline: Outline::Open,
        injected: None,
    })
}

/// Whether each term of a constructor also parses as one of another, as a pair `{ t1 , t2 }` may as a tuple. It is then
/// printed after its name, as Ott would have it written.
fn looks_like_another<'a>(semantics: &Semantics<'a>, parser: &Parser<'a>, id: ProductionId) -> bool {
    let grammar = &semantics.grammar;
    let production = &grammar[id];
    let terminals = production.terminals();
    let is_rival = |other: ProductionId| other != id && matches!(semantics.meaning(other), Meaning::Constructor(_));
    // To parse takes far longer than this.
    let may_have_rival = semantics.constructors(production.sort).iter().any(|&other| {
        is_rival(other) && !terminals.is_empty() && grammar[other].terminals().first() == terminals.first()
    });
    if !may_have_rival || !grammar[production.sort].productions.contains(&id) {
        return false;
    }
    let text = Ident { text: production.text, span: production.span.before() };
    let parses = parser.parse(grammar, text, (&[production.sort], ""), Dialect::Rule).unwrap_or_default();
    parses.iter().filter_map(|(_, tree)| tree.production()).any(is_rival)
}

/// `numbers` has the number to give each argument.
fn writing(semantics: &Semantics<'_>, id: ProductionId, numbers: &[usize]) -> Writing {
    let production = &semantics.grammar[id];
    let mut text = pieces(semantics, production.sort, &production.elements, numbers, [false; 2]);
    if let Some(Piece::Argument { exposure: exposure @ Exposure::Full, .. }) = text.last_mut()
        && ends_plainly(semantics, id)
    {
        *exposure = Exposure::AtTheEnd;
    }
    let tex = tex_by_hom(semantics, id, &text).unwrap_or_else(|| usual_tex(semantics, &text));
    Writing { text, tex }
}

/// Whether it ends in a word and a term of its own sort, and no production goes on from another of that sort as
/// `if e then e else e` does from `if e then e`.
fn ends_plainly(semantics: &Semantics<'_>, id: ProductionId) -> bool {
    let grammar = &semantics.grammar;
    let sort = grammar[id].sort;
    let openings = semantics.constructors(sort).iter().filter_map(|&it| grammar[it].elements.first()?.as_terminal());
    let mut words: Vec<&str> = openings.filter(|word| word.starts_with(char::is_alphabetic)).collect();
    words.sort_unstable();
    matches!(grammar[id].elements[..], [.., Element::Terminal(_), Element::Field(last)] if last.sort == sort)
        && words.windows(2).all(|pair| pair[0] != pair[1])
}

fn exposure_if(is_exposed: bool) -> Exposure {
    if is_exposed { Exposure::Full } else { Exposure::None }
}

/// `enclosed` says whether a terminal comes just before `elements`, and just after.
fn pieces(
    semantics: &Semantics<'_>,
    parent: SortId,
    elements: &[Element<'_>],
    numbers: &[usize],
    enclosed: [bool; 2],
) -> Vec<Piece> {
    let mut numbers = numbers.iter().copied();
    let mut pieces = Vec::new();
    for (place, element) in elements.iter().enumerate() {
        let neighbours = [place.checked_sub(1).map(|before| &elements[before]), elements.get(place + 1)];
        let is_delimited = [0, 1].map(|side| neighbours[side].map_or(enclosed[side], |it| it.as_terminal().is_some()));
        let is_adjacent = neighbours.iter().flatten().any(|neighbour| neighbour.as_terminal().is_none());
        pieces.push(match element {
            Element::Terminal(text) => Piece::Word((*text).to_owned()),
            Element::Field(field) => {
                let is_alone = elements.len() == 1 && enclosed == [false; 2] && field.sort != parent;
                let is_exposed = is_delimited != [true; 2]
                    && !is_alone
                    && can_be_misread(semantics, field.sort, parent, is_adjacent);
                Piece::Argument { number: numbers.next().unwrap_or_default(), exposure: exposure_if(is_exposed) }
            }
            Element::List(list) => {
                let width = element.fields().len();
                let enclosed = is_delimited.map(|is_so| is_so && list.separator.is_some());
                let mut entry =
                    self::pieces(semantics, parent, &list.entry, &(0..width).collect::<Vec<usize>>(), enclosed);
                if let ([Piece::Argument { exposure, .. }], None) = (&mut entry[..], list.separator) {
                    *exposure = exposure_if(can_be_misread(semantics, element.fields()[0].sort, parent, true));
                }
                Piece::List {
                    number: numbers.next().unwrap_or_default(),
                    width,
                    entry,
                    separator: list.separator.map(str::to_owned),
                }
            }
        });
    }
    pieces
}

/// Whether an open term of `child`, at an edge of a production of `parent` or beside another argument, needs
/// parentheses.
fn can_be_misread(semantics: &Semantics<'_>, child: SortId, parent: SortId, is_adjacent: bool) -> bool {
    let grammar = &semantics.grammar;
    let (child, parent) = (grammar[child].top, grammar[parent].top);
    let has_parentheses = grammar[child].productions.iter().any(|&id| grammar.is_parentheses(id));
    if !has_parentheses {
        return child == parent && semantics.collection(semantics.ty(child)).is_none();
    }
    let mut at_edges = Set::from_iter([child]);
    let mut pending = vec![child];
    while let Some(sort) = pending.pop() {
        let constructors = semantics.constructors(sort).iter().map(|&id| &grammar[id].elements);
        let edges = constructors.flat_map(|elements| [elements.first(), elements.last()]).flatten();
        pending.extend(
            edges.flat_map(Element::fields).map(|field| grammar[field.sort].top).filter(|&top| at_edges.insert(top)),
        );
    }
    is_adjacent || at_edges.contains(&parent)
}

fn terminal_tex(semantics: &Semantics<'_>, terminal: &str) -> String {
    match semantics.grammar.terminals.get(terminal).copied().flatten().filter(|hom| tex::is_known(hom)) {
        Some(hom) => format!("{hom} "),
        None if terminal.starts_with(char::is_alphabetic) => format!("\\mathbf{{{}}}", tex::escaped(terminal)),
        None => tex::escaped(terminal),
    }
}

fn usual_tex(semantics: &Semantics<'_>, text: &[Piece]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for piece in text {
        if !pieces.is_empty() {
            pieces.push(Piece::Word("\\,".to_owned()));
        }
        pieces.push(match piece {
            Piece::Word(terminal) => Piece::Word(terminal_tex(semantics, terminal)),
            Piece::Argument { .. } => piece.clone(),
            Piece::List { number, width, entry, separator } => {
                let separator = separator.as_ref().map_or(String::new(), |it| terminal_tex(semantics, it)) + "\\,";
                Piece::List {
                    number: *number,
                    width: *width,
                    entry: usual_tex(semantics, entry),
                    separator: Some(separator),
                }
            }
        });
    }
    pieces
}

/// Returns `None` if there is no `tex` hom, or it has more than known commands, arguments and terminals.
fn tex_by_hom(semantics: &Semantics<'_>, id: ProductionId, text: &[Piece]) -> Option<Vec<Piece>> {
    let production = &semantics.grammar[id];
    let arguments: Vec<&Piece> = text.iter().filter(|piece| !matches!(piece, Piece::Word(_))).collect();
    let mut rest = find_hom(&production.annotations.homs, "tex")?;
    let (mut pieces, mut outline) = (Vec::new(), String::new());
    while let Some(close) = rest.find("]]") {
        let open = rest[..close].rfind("[[")?;
        let word = rest[open + 2..close].trim();
        pieces.push(Piece::Word(rest[..open].to_owned()));
        pieces.push(match production.argument_named(word) {
            Some(number) => arguments[number].clone(),
            None if semantics.grammar.terminals.contains_key(word) => {
                Piece::Word(format!("{{{}}}", terminal_tex(semantics, word)))
            }
            None => return None,
        });
        outline += &format!("{}{{}}", &rest[..open]);
        rest = &rest[close + 2..];
    }
    pieces.push(Piece::Word(format!("{rest} ")));
    // A hom that leaves an argument out would hide a part of a counterexample.
    let is_whole = arguments.iter().all(|&argument| pieces.contains(argument));
    (is_whole && tex::is_known(&(outline + rest))).then_some(pieces)
}
