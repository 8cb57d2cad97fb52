//! The scope of a variable: the names and parameters that its value may mention.
//!
//! One notion serves `new`, `forall` and freshness constraints. A scope is a *level*, which
//! admits every free name and the scoped ones made up to that heap index, under a chain of
//! exceptions. It sits in the variable's own word, so new fields inherit it for nothing.

use crate::machine::{Machine, cell};
use crate::word::{Tag, Word};

/// `index:28 chain:1 tag:3`, where the tag is that of a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scope(pub u32);

impl Scope {
    /// For a variable whose type holds no names: it needs no test and no narrowing.
    pub const NAMELESS: Self = Self(0);
    /// The level before any name is made.
    pub const OUTERMOST: Self = Self::level(1);
    pub const INDEX_SHIFT: u32 = 4;
    const CHAIN: u32 = 8;

    pub const fn level(index: usize) -> Self {
        Self((index as u32) << Self::INDEX_SHIFT)
    }

    /// The scope whose newest exception is the link at `node`.
    pub const fn chain(node: usize) -> Self {
        Self(Self::level(node).0 | Self::CHAIN)
    }

    #[inline(always)]
    pub fn of(variable: Word) -> Self {
        Self(variable.low())
    }

    #[inline(always)]
    pub fn is_chain(self) -> bool {
        self.0 & Self::CHAIN != 0
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 >> Self::INDEX_SHIFT) as usize
    }
}

/// A link is two cells: its subject, and `ceiling:30 kind:2 parent:32`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    /// The variable stands under a binder of this name.
    Allow,
    Deny,
    /// Keeps out every name that this parameter, itself a name, might be.
    Avoid,
    /// Holds the variable's waiting goals. It is only ever the first link.
    Waiting,
}

impl Machine<'_> {
    #[inline(always)]
    pub(crate) fn current_scope(&self) -> Scope {
        Scope(self.heap.get(cell::LEVEL).low())
    }

    #[inline(always)]
    pub(crate) fn link(&self, scope: Scope) -> (Link, Word, Scope) {
        let rest = self.heap.get(scope.index() + 1);
        let kind = match rest.index() & 3 {
            0 => Link::Allow,
            1 => Link::Deny,
            2 => Link::Avoid,
            _ => Link::Waiting,
        };
        (kind, self.heap.get(scope.index()), Scope(rest.low()))
    }

    #[inline(always)]
    pub(crate) fn extend(&mut self, parent: Scope, kind: Link, subject: Word) -> Scope {
        let mut ceiling = self.ceiling(parent);
        if kind == Link::Allow {
            ceiling = ceiling.max(subject.index());
        }
        let node = self.store([subject, Word::pack(ceiling << 2 | kind as usize, parent.0)]);
        Scope::chain(node)
    }

    /// The least level that admits all that `scope` does.
    #[inline(always)]
    fn ceiling(&self, scope: Scope) -> usize {
        if scope.is_chain() { self.heap.get(scope.index() + 1).index() >> 2 } else { scope.index() }
    }

    #[inline(always)]
    pub(crate) fn admits(&self, mut scope: Scope, name: Word) -> bool {
        while scope.is_chain() {
            let (kind, subject, parent) = self.link(scope);
            if subject == name {
                return kind == Link::Allow;
            }
            if kind == Link::Avoid && name.index() < subject.index() {
                return false;
            }
            scope = parent;
        }
        !name.is_scoped() || name.index() <= scope.index()
    }

    /// Whether `scope` admits `name` by an exception, and not just because the name is old enough.
    #[inline(always)]
    pub(crate) fn is_under_binder(&self, scope: Scope, name: Word) -> bool {
        let mut rest = scope;
        while rest.is_chain() {
            let (_, subject, parent) = self.link(rest);
            if subject == name {
                return self.admits(scope, name);
            }
            rest = parent;
        }
        false
    }

    /// A parameter may hold any name older than itself, so the scope must admit them all.
    pub(crate) fn admits_parameter(&self, scope: Scope, parameter: Word) -> bool {
        let (links, level) = self.links(scope);
        let may_hold_names = !parameter.is_nameless_parameter();
        parameter.index() <= level.index()
            && links.iter().filter(|_| may_hold_names).all(|&(kind, subject)| match kind {
                Link::Deny => subject.index() > parameter.index() || self.admits(scope, subject),
                Link::Avoid => false,
                Link::Allow | Link::Waiting => true,
            })
    }

    /// Whether an open variable's value may have `name` free. A rigid one stands for a term
    /// that was chosen before the proof began.
    #[inline(always)]
    pub(crate) fn may_mention(&self, variable: Word, name: Word) -> bool {
        let scope = Scope::of(variable);
        scope != Scope::NAMELESS
            && (!self.is_rigid(variable) || name.0 < self.rigid || self.stands_for_any_name(name))
            && self.admits(scope, name)
    }

    /// A name that was chosen as new is a witness in a proof. But a failure must cover every choice, and so the
    /// names in a rigid variable too.
    fn stands_for_any_name(&self, name: Word) -> bool {
        !name.is_scoped() && self.relies_on_failure()
    }

    /// The scope under a binder of `name`.
    #[inline(always)]
    pub(crate) fn allowing(&mut self, scope: Scope, name: Word) -> Scope {
        let too_young = name.is_scoped() && name.index() > self.ceiling(scope);
        if scope != Scope::NAMELESS && (too_young || !self.admits(scope, name)) {
            self.extend(scope, Link::Allow, name)
        } else {
            scope
        }
    }

    /// The scope that a term must have for its swapping to have `scope`.
    pub(crate) fn swapped_scope(&mut self, scope: Scope, a: Word, b: Word) -> Scope {
        let (admitted, refused) = match (self.admits(scope, a), self.admits(scope, b)) {
            (true, false) => (a, b),
            (false, true) => (b, a),
            _ => return scope,
        };
        let scope = self.extend(scope, Link::Deny, admitted);
        self.extend(scope, Link::Allow, refused)
    }

    /// Keeps a name, or whichever name a parameter is, out of an open variable.
    pub(crate) fn deny(&mut self, variable: Word, name: Word) -> bool {
        let kind = match name.tag() {
            Tag::Parameter if Scope::of(variable) != Scope::NAMELESS => Link::Avoid,
            _ if self.may_mention(variable, name) => Link::Deny,
            _ => return true,
        };
        let (scope, _) = self.split_waiting(Scope::of(variable));
        let narrowed = self.extend(scope, kind, name);
        self.rescope(variable, narrowed)
    }

    /// Restricts an open variable to what `limit` admits. Neither scope is nameless.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, variable: Word, limit: Scope) -> bool {
        let own = Scope::of(variable);
        own == limit
            || (!limit.is_chain() && limit.index() >= self.ceiling(own))
            || self.narrow_further(variable, limit)
    }

    fn narrow_further(&mut self, variable: Word, limit: Scope) -> bool {
        let (own, _) = self.split_waiting(Scope::of(variable));
        if !own.is_chain() && own.index() >= self.ceiling(limit) && !self.is_rigid(variable) {
            return self.rescope(variable, limit);
        }
        if self.counts_effort() {
            self.walk.steps =
                self.walk.steps.saturating_add((self.chain_length(own) + self.chain_length(limit)).pow(2) / 4);
        }
        if self.is_within(variable, own, limit) {
            return true;
        }
        let both = self.meet(own, limit);
        self.rescope(variable, both)
    }

    /// Whether `limit` admits all that the variable, whose scope is `own`, may mention.
    fn is_within(&mut self, variable: Word, own: Scope, limit: Scope) -> bool {
        let (mut rest, mut rounds) = (limit, 0);
        while rest.is_chain() && rest != own && self.toil_round(&mut rounds) {
            let (kind, subject, parent) = self.link(rest);
            let excludes = match kind {
                Link::Deny => self.may_mention(variable, subject) && !self.admits(limit, subject),
                _ => kind == Link::Avoid,
            };
            if excludes {
                return false;
            }
            rest = parent;
        }
        if rest == own {
            return true;
        }
        let mut mine = own;
        while mine.is_chain() && self.toil_round(&mut rounds) {
            let (kind, subject, parent) = self.link(mine);
            if kind == Link::Allow && !self.admits(limit, subject) && self.admits(own, subject) {
                return false;
            }
            mine = parent;
        }
        mine.index() <= rest.index()
    }

    /// The scope that admits what both do.
    fn meet(&mut self, left: Scope, right: Scope) -> Scope {
        let (mut links, left_level) = self.links(left);
        let (right_links, right_level) = self.links(right);
        links.extend(right_links);
        links.sort_by_key(|&(kind, _)| kind != Link::Avoid);
        let mut both = Scope::level(left_level.index().min(right_level.index()));
        let mut rounds = 0;
        for (kind, subject) in links {
            if !self.toil_round(&mut rounds) {
                break;
            }
            if kind == Link::Avoid {
                both = self.extend(both, kind, subject);
                continue;
            }
            let wanted = self.admits(left, subject) && self.admits(right, subject);
            if wanted != self.admits(both, subject) {
                both = self.extend(both, if wanted { Link::Allow } else { Link::Deny }, subject);
            }
        }
        both
    }

    fn chain_length(&self, scope: Scope) -> u32 {
        let chain = std::iter::successors(Some(scope), |&scope| scope.is_chain().then(|| self.link(scope).2));
        chain.take(u8::MAX.into()).count() as u32
    }

    /// The names that the chain of exceptions lets in, though a later exception may keep one out again.
    pub(crate) fn allowed_names(&self, scope: Scope) -> impl Iterator<Item = Word> {
        self.links(scope).0.into_iter().filter(|&(kind, _)| kind == Link::Allow).map(|(_, name)| name)
    }

    fn links(&self, mut scope: Scope) -> (Vec<(Link, Word)>, Scope) {
        let mut links = Vec::new();
        while scope.is_chain() {
            let (kind, subject, parent) = self.link(scope);
            links.push((kind, subject));
            scope = parent;
        }
        (links, scope)
    }

    /// Gives an open variable a narrower scope, and keeps its waiting goals.
    fn rescope(&mut self, variable: Word, scope: Scope) -> bool {
        let (_, goals) = self.split_waiting(Scope::of(variable));
        self.redefine(variable, scope, goals)
    }
}
