//! What an editor is told of Ott files and of quotations.
//!
//! | module | job |
//! |---|---|
//! | [`outline`] | the headings, from the sections alone |
//! | [`uses`] | the sorts and the productions, and where each is used |
//! | [`markup`] | comments, homs, keywords and the lines of rules |

mod markup;
mod outline;
mod uses;

pub(in crate::front) use self::markup::add_markup;
pub(super) use self::outline::outline;
pub(super) use self::uses::add_uses;
