//! The `progress` check of `pairs.apl`, with no unification or trail: close to the least that meeting every case can cost.

use self::Exp::{Cond, IsZero, Left, No, Pair, Right, Succ, Yes, Zero};

#[derive(Clone, Copy, PartialEq)]
enum Ty<'a> {
    Bool,
    Nat,
    Pair(&'a Ty<'a>, &'a Ty<'a>),
}

#[expect(dead_code, reason = "the check never looks into the branches of a `Cond`, but must build them")]
enum Exp<'a> {
    Yes,
    No,
    Zero,
    Succ(&'a Exp<'a>),
    IsZero(&'a Exp<'a>),
    Left(&'a Exp<'a>),
    Right(&'a Exp<'a>),
    Pair(&'a Exp<'a>, &'a Exp<'a>),
    Cond(&'a Exp<'a>, &'a Exp<'a>, &'a Exp<'a>),
}

/// Calls `visit` with every well-typed term of at most `size` nodes, its type and the size left over.
fn typed(size: i32, visit: &mut dyn FnMut(&Exp, &Ty, i32)) {
    if size < 1 {
        return;
    }
    visit(&Yes, &Ty::Bool, size - 1);
    visit(&No, &Ty::Bool, size - 1);
    visit(&Zero, &Ty::Nat, size - 1);
    typed(size - 1, &mut |e, t, rest| {
        match t {
            Ty::Nat => {
                visit(&Succ(e), &Ty::Nat, rest);
                visit(&IsZero(e), &Ty::Bool, rest)
            }
            Ty::Pair(a, b) => {
                visit(&Left(e), a, rest);
                visit(&Right(e), b, rest)
            }
            Ty::Bool => typed(rest - 1, &mut |a, t, rest| {
                typed(rest + 1, &mut |b, u, rest| {
                    if t == u {
                        visit(&Cond(e, a, b), t, rest)
                    }
                })
            }),
        }
        typed(rest, &mut |b, u, rest| visit(&Pair(e, b), &Ty::Pair(t, u), rest));
    });
}

fn numeral(e: &Exp) -> bool {
    match e {
        Zero => true,
        Succ(n) => numeral(n),
        _ => false,
    }
}

fn value(e: &Exp) -> bool {
    match e {
        Yes | No => true,
        Pair(a, b) => value(a) && value(b),
        _ => numeral(e),
    }
}

fn steps(e: &Exp) -> bool {
    match e {
        Yes | No | Zero => false,
        Succ(a) => steps(a),
        IsZero(a) => numeral(a) || steps(a),
        Left(a) | Right(a) => matches!(a, Pair(..)) && value(a) || steps(a),
        Pair(a, b) => steps(a) || value(a) && steps(b),
        Cond(c, ..) => matches!(c, Yes | No) || steps(c),
    }
}

/// The number of cases to this depth, and of those that are stuck.
pub fn progress(depth: i32) -> (u64, u64) {
    let (mut cases, mut stuck) = (0, 0);
    typed(depth, &mut |e, _, _| {
        cases += 1;
        stuck += u64::from(!(value(e) || steps(e)));
    });
    (cases, stuck)
}
