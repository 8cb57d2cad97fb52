//! The αProlog front end: from text to a syntax tree. It follows `#use` and fixities, and after an error it goes on
//! at the next full stop.
//!
//! It never decides what an identifier means. Of `#ambivalent` it knows only where the directive applies, and that
//! application is written differently there.
//!
//! | module | job |
//! |---|---|
//! | [`load`] | goes through the files, the prelude and the goals of the command line |
//! | [`token`], [`lexer`] | tokens, and cutting text into them |
//! | [`size_limits`], [`unicode_operators`] | refuse a clause that is too large, and an undeclared symbol such as `≤` |
//! | [`parser`] | the cursor over tokens |
//! | [`item`], [`expression`], [`types`] | the grammar |
//! | [`rule_text`] | the comment that names a rule; its premises as they are written |
//! | [`index`] | outlines and tokens, for an editor |
//! | [`advice`] | adds help to errors that come from the syntax of other languages |

mod advice;
mod expression;
mod index;
mod item;
mod lexer;
mod load;
mod parser;
mod rule_text;
mod size_limits;
#[cfg(test)]
mod tests;
mod token;
mod types;
mod unicode_operators;

pub(crate) use self::advice::add_advice;
pub use self::index::reserved_words;
pub(super) use self::index::{add_tokens, outline, quoted_texts};
pub use self::lexer::last_token;
pub(crate) use self::load::{Input, parse};
pub(super) use self::load::{OttFiles, Parsed, Regions, extend_prelude, parse_term};
pub(super) use self::parser::ApplicationSyntax;
pub(super) use self::rule_text::premises_and_conclusion;
