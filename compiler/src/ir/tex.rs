//! The part of TeX's mathematics that Gainsay passes on from a user's notation.
//!
//! Any other command may need a package or a macro that the reader's document lacks, or may not be mathematics at all.
//! These need `amsmath` and `amssymb` alone, and each has a Unicode form for the HTML page.

/// Each character comes before its commands.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu ν\nu ξ\xi π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi
    ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ℓ\ell
    →\to\rightarrow ←\leftarrow\gets ↔\leftrightarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ⟶\longrightarrow
    ⟵\longleftarrow ⟹\Longrightarrow\implies ⟸\Longleftarrow ⟺\Longleftrightarrow\iff ↦\mapsto ⟼\longmapsto
    ↪\hookrightarrow ⇝\leadsto\rightsquigarrow ⇀\rightharpoonup ↠\twoheadrightarrow ⊸\multimap ↑\uparrow ↓\downarrow
    ⇑\Uparrow ⇓\Downarrow ⊢\vdash ⊣\dashv ⊨\models\vDash ⊩\Vdash ⊬\nvdash ∈\in ∉\notin ∋\ni ⊂\subset ⊆\subseteq ⊃\supset
    ⊇\supseteq ⊑\sqsubseteq ⊒\sqsupseteq ≤\le\leq ≥\ge\geq ≠\ne\neq ≡\equiv ≈\approx ∼\sim ≃\simeq ≅\cong ≺\prec ≼\preceq
    ≻\succ ≽\succeq ≜\triangleq ≐\doteq ▷\triangleright\rhd ◁\triangleleft\lhd ∀\forall ∃\exists ¬\neg\lnot ∧\wedge\land
    ∨\vee\lor ⊤\top ⊥\bot\perp ∅\emptyset\varnothing ∪\cup ∩\cap ⊎\uplus ⊔\sqcup ⊓\sqcap ∖\setminus ×\times ⊗\otimes
    ⊕\oplus ⊙\odot ·\cdot ∘\circ •\bullet ⋆\star ∗\ast ⋄\diamond □\Box\square ◇\Diamond †\dagger ♯\sharp ∞\infty ′\prime
    ⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil |\mid\vert ‖\parallel\Vert …\ldots\dots ⋯\cdots :\colon
    {\lbrace }\rbrace [\lbrack ]\rbrack";

/// Commands that only choose a font, a class or a size. The page leaves them out.
const STYLES: [&str; 19] = [
    "mathsf",
    "mathit",
    "mathbf",
    "mathtt",
    "mathrm",
    "mathcal",
    "mathbb",
    "textsf",
    "textit",
    "textbf",
    "texttt",
    "textrm",
    "textsc",
    "text",
    "mathbin",
    "mathrel",
    "mathord",
    "operatorname",
    "overline",
];

/// What a command stands for in plain text, if it is known.
fn plain(command: &str) -> Option<String> {
    match command {
        "{" | "}" | "_" | "#" | "%" | "&" | "$" => Some(command.to_owned()),
        "," | ";" | ":" | " " | "quad" | "qquad" => Some(" ".to_owned()),
        "!" => Some(String::new()),
        "|" => Some("‖".to_owned()),
        "backslash" => Some("\\".to_owned()),
        _ if STYLES.contains(&command) => Some(String::new()),
        _ => SYMBOLS.split_whitespace().find_map(|entry| {
            let mut names = entry.split('\\');
            names.next().filter(|_| names.any(|name| name == command)).map(str::to_owned)
        }),
    }
}

enum Token<'t> {
    Command(&'t str),
    Character(char),
}

fn tokens(mut tex: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let first = tex.chars().next()?;
        tex = &tex[first.len_utf8()..];
        if first != '\\' {
            return Some(Token::Character(first));
        }
        let letters = tex.find(|char: char| !char.is_ascii_alphabetic()).unwrap_or(tex.len());
        let (command, rest) = tex.split_at(if letters > 0 { letters } else { tex.ceil_char_boundary(1) });
        tex = rest;
        Some(Token::Command(command))
    })
}

/// Whether `tex` has only known commands, and braces that match.
pub(crate) fn is_known(tex: &str) -> bool {
    let mut open = 0_usize;
    for token in tokens(tex) {
        match token {
            Token::Command(command) if plain(command).is_none() => return false,
            Token::Character('{') => open += 1,
            Token::Character('}') if open == 0 => return false,
            Token::Character('}') => open -= 1,
            Token::Character(char) if !char.is_ascii() || "%$#&".contains(char) => return false,
            Token::Character(char) if char.is_ascii_control() && !char.is_whitespace() => return false,
            Token::Command(_) | Token::Character(_) => {}
        }
    }
    // TeX reads `^^5c` as a backslash.
    open == 0 && !tex.contains("^^")
}

/// The name of a command that shows `symbol` in mathematics.
pub fn tex_command(symbol: char) -> Option<&'static str> {
    SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(symbol))?.split('\\').nth(1)
}

/// Mathematics that shows just `text`.
pub(crate) fn escaped(text: &str) -> String {
    let escape = |char: char| match char {
        '\\' => "\\backslash ".to_owned(),
        '{' | '}' | '_' | '#' | '%' | '&' | '$' => format!("\\{char}"),
        '^' => "\\wedge ".to_owned(),
        '~' => "\\sim ".to_owned(),
        ' ' => "\\ ".to_owned(),
        _ if char.is_ascii_graphic() => char.to_string(),
        _ => tex_command(char).map_or("?".to_owned(), |command| format!("\\{command} ")),
    };
    text.chars().map(escape).collect()
}

/// Known mathematics, as plain text. A subscript or a superscript keeps its sign, unless it is one digit.
pub fn as_unicode(tex: &str) -> String {
    let mut text = String::new();
    let mut script = None;
    for token in tokens(tex) {
        let shown = match token {
            Token::Character('{' | '}') => continue,
            Token::Character(sign @ ('_' | '^')) => {
                script = Some(sign);
                continue;
            }
            Token::Character('~') => " ".to_owned(),
            Token::Character(digit @ '0'..='9') if script == Some('_') => {
                script = None;
                char::from_u32('₀' as u32 + (digit as u32 - '0' as u32)).map(String::from).unwrap_or_default()
            }
            Token::Character(char) => char.to_string(),
            Token::Command(command) => plain(command).unwrap_or_default(),
        };
        text.extend(script.take());
        text.push_str(&shown);
    }
    text.split_whitespace().collect::<Vec<&str>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_mathematics_is_passed_on() {
        assert!(is_known(r"\Gamma \vdash \mathsf{let}_{1}\, \{"));
        for unknown in [r"\ottnt{x}", r"\input{secrets}", "a % b", "$x$", "{", "}{", "^^5cinput", "é"] {
            assert!(!is_known(unknown), "{unknown}");
        }
    }

    #[test]
    fn escaped_text_is_known_and_reads_back() {
        let text = r"a_b \ {#%&$} λ";
        assert!(is_known(&escaped(text)));
        assert_eq!(as_unicode(&escaped(text)), text);
    }

    #[test]
    fn unicode_drops_fonts_and_lowers_digits() {
        assert_eq!(as_unicode(r"\Gamma \vdash \mathit{e}_{1} \longrightarrow^{*} v"), "Γ ⊢ e₁ ⟶^* v");
    }
}
