//! A term is one 64-bit word: a heap index in the high half, and in the low half everything
//! that matching needs, so that most tests are one comparison and no load.

use serde::{Deserialize, Serialize};

use super::{ConstructorId, SiteId, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// Points at a cell. A cell that points at itself is an open variable, and the low half of
    /// its word is the variable's scope.
    Ref = 0,
    /// Two cells: a permutation and the term that it is suspended on.
    Suspension = 1,
    /// The fields, with no header. A constant has index 0.
    Struct = 2,
    /// Two cells: the bound name and the body. The low half of a function's word has its type too.
    Abstraction = 3,
    Name = 4,
    /// A `forall` variable.
    Parameter = 5,
    Int = 6,
    Char = 7,
}

pub(crate) const TAG_MASK: u64 = 7;

/// The low half of a constructor term: `id:20 nameless:1 arity:8 tag:3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[repr(transparent)]
pub struct Functor(pub(crate) u32);

impl Functor {
    pub(crate) const ID_SHIFT: u32 = 12;
    const NAMELESS: u32 = 1 << 11;

    /// `nameless` promises that no term built with this constructor holds a name.
    pub const fn new(id: ConstructorId, arity: u8, nameless: bool) -> Self {
        let flag = if nameless { Self::NAMELESS } else { 0 };
        Self(id.0 << Self::ID_SHIFT | flag | (arity as u32) << 3 | Tag::Struct as u32)
    }

    #[inline]
    pub fn id(self) -> ConstructorId {
        ConstructorId(self.0 >> Self::ID_SHIFT)
    }

    #[inline]
    pub fn arity(self) -> usize {
        (self.0 >> 3 & 0xff) as usize
    }

    pub(crate) fn is_nameless(self) -> bool {
        self.0 & Self::NAMELESS != 0
    }
}

/// How a name came to be, which decides who may mention it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Any variable may mention it.
    Free = 0,
    /// Free, and identified by its spelling.
    Written = 1,
    /// Made by `new`: no older variable may mention it.
    Scoped = 2,
    /// Scoped, and only ever bound, so a loose name gains nothing by coinciding with it.
    Binder = 3,
}

/// Cells of the machine's own that code passes around like a term. The word for them is a character
/// with an index, which only the collector tells from any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Record {
    Mark,
    Case,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[repr(transparent)]
pub struct Word(pub(crate) u64);

impl Word {
    /// The first two constructors of every module.
    pub const FALSE: Self = Self::constant(Functor::new(ConstructorId(0), 0, true));
    pub const TRUE: Self = Self::constant(Functor::new(ConstructorId(1), 0, true));

    /// `value` must lie within the integer limits.
    pub const fn int(value: i64) -> Self {
        Self((value << 3) as u64 | Tag::Int as u64)
    }

    pub const fn char(value: char) -> Self {
        Self((value as u64) << 3 | Tag::Char as u64)
    }

    pub const fn constant(functor: Functor) -> Self {
        Self(functor.0 as u64)
    }

    pub fn as_int(self) -> Option<i64> {
        (self.tag() == Tag::Int).then_some(self.0 as i64 >> 3)
    }

    pub fn as_char(self) -> Option<char> {
        if self.tag() == Tag::Char { char::from_u32(self.low() >> 3) } else { None }
    }

    pub fn as_functor(self) -> Option<Functor> {
        (self.tag() == Tag::Struct).then_some(self.functor())
    }

    pub(crate) fn record(kind: Record, index: usize) -> Self {
        Self::pack(index, (kind as u32) << 3 | Tag::Char as u32)
    }

    #[inline(always)]
    pub(crate) fn as_record(self) -> Option<Record> {
        let kind = if self.low() >> 3 == Record::Mark as u32 { Record::Mark } else { Record::Case };
        (self.tag() == Tag::Char && self.index() != 0).then_some(kind)
    }

    pub(crate) fn bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    #[inline(always)]
    pub(crate) const fn pack(index: usize, low: u32) -> Self {
        Self((index as u64) << 32 | low as u64)
    }

    #[inline(always)]
    pub(crate) fn pointer(tag: Tag, index: usize) -> Self {
        Self::pack(index, tag as u32)
    }

    /// The low half of a name: `site:27 origin:2 tag:3`.
    pub(crate) fn name_bits(site: SiteId, origin: Origin) -> u32 {
        site.0 << 5 | (origin as u32) << 3 | Tag::Name as u32
    }

    /// The low half of a parameter: `nameless:1 type + 1:28 tag:3`. Only an unknown of a `forall*` has its type.
    pub(crate) fn parameter_bits(ty: Option<TypeId>, nameless: bool) -> u32 {
        u32::from(nameless) << 31 | ty.map_or(0, |ty| ty.0 + 1) << 3 | Tag::Parameter as u32
    }

    pub(crate) fn unknown_type(self) -> Option<TypeId> {
        if self.tag() != Tag::Parameter {
            return None;
        }
        (self.low() << 1 >> 4).checked_sub(1).map(TypeId)
    }

    /// Whether it is a parameter of a type that holds no names.
    pub(crate) fn is_nameless_parameter(self) -> bool {
        self.tag() == Tag::Parameter && self.low() >> 31 == 1
    }

    /// The low half of a function: `type + 1:29 tag:3`.
    pub(crate) fn function_bits(ty: TypeId) -> u32 {
        (ty.0 + 1) << 3 | Tag::Abstraction as u32
    }

    #[inline(always)]
    pub(crate) fn function_type(self) -> Option<TypeId> {
        if self.tag() != Tag::Abstraction {
            return None;
        }
        (self.low() >> 3).checked_sub(1).map(TypeId)
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> Tag {
        match self.0 & TAG_MASK {
            0 => Tag::Ref,
            1 => Tag::Suspension,
            2 => Tag::Struct,
            3 => Tag::Abstraction,
            4 => Tag::Name,
            5 => Tag::Parameter,
            6 => Tag::Int,
            _ => Tag::Char,
        }
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn low(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub(crate) fn functor(self) -> Functor {
        Functor(self.low())
    }

    pub(crate) fn site(self) -> SiteId {
        SiteId(self.low() >> 5)
    }

    pub(crate) fn origin(self) -> Origin {
        match self.0 >> 3 & 3 {
            0 => Origin::Free,
            1 => Origin::Written,
            2 => Origin::Scoped,
            _ => Origin::Binder,
        }
    }

    #[inline(always)]
    pub(crate) fn is_scoped(self) -> bool {
        self.0 & (Origin::Scoped as u64) << 3 != 0
    }

    /// Whether this name is fresh for `term` by age alone: nothing built before a scoped name
    /// can come to mention it.
    #[inline(always)]
    pub(crate) fn postdates(self, term: Word) -> bool {
        self.is_scoped() && term.index() < self.index()
    }
}
