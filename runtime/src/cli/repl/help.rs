//! What can be typed at the prompt.

/// Each with what it takes, and what it does.
pub(super) const DIRECTIVES: [(&str, &str, &str); 11] = [
    ("#type", " TERM.", "shows the type of a term or a symbol"),
    ("#use", " \"FILE\".", "loads a file"),
    ("#add", " CLAUSE.", "adds a clause or a declaration"),
    ("#lemma", " \"NAME\" : FORMULA.", "tests a lemma; a bound may follow the name"),
    ("#check", " \"NAME\" N : FORMULA.", "runs a check; with just a name, or nothing, it runs those of the files"),
    ("#eval", " FORMULA.", "says whether a formula over finite types is true"),
    ("#explain", " GOAL.", "shows the derivation, or why there is none; with \"NAME\", those of that check"),
    ("#trace", " N.", "shows each call of a query, or stops showing them if N is 0"),
    ("#reload", ".", "reads the files again"),
    ("#help", ".", "shows this"),
    ("#quit", ".", "leaves, as Ctrl-D does"),
];

pub(super) fn help_text() -> String {
    let directives = DIRECTIVES.iter().map(|(name, takes, does)| (format!("{name}{takes}"), *does));
    let others = [("GOAL.", "shows the first answer; Ctrl-C stops the search"), (";", "shows the next answer")];
    let rows = others.into_iter().map(|(form, does)| (form.to_owned(), does)).chain(directives);
    rows.map(|(form, does)| format!("{form:28}{does}")).collect::<Vec<_>>().join("\n")
}
