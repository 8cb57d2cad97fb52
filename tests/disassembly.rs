//! The bytecode of small programs.

use crate::support::snapshot;

const SMALL: &str = "id : name_type.\ntm : type.\nvar : id -> tm.\napp : (tm,tm) -> tm.\nlam : id\\tm -> tm.\n";

macro_rules! listings {
    ($($name:ident: $source:expr,)*) => {$(
        #[test]
        fn $name() {
            snapshot(concat!("bytecode_", stringify!($name)), &format!("{SMALL}{}", $source), &["disasm"]);
        }
    )*};
}

listings! {
    indexing_and_last_calls: "pred size(int,tm).\nsize(0,var(_)).\nsize(1,app(M,N)) :- size(0,M), size(0,N).\nsize(1,lam(_)).",
    new_and_concretion: "func copy(tm) = tm.\ncopy(lam(M)) = lam(N) :- new x. copy(M@x) = N@x.",
    loose_and_renamable_names: "pred careful(tm,tm).\ncareful(lam(x\\M),N) :- x # N, careful(M,N).\npred careless(tm,tm).\ncareless(lam(x\\M),N) :- careless(M,N).",
    freshness_by_type: "pred apart(id,id,tm,[int]).\napart(X,Y,M,Numbers) :- X # (M,Numbers), a # (Y,M,Numbers), M = (a~b)M.",
    impure_goals: "pred test(int).\ntest(N) :- N > 0, !.\ntest(N) :- (N = 0 -> true | not(N = -1)).",
    forall_star: "pred open(tm).\n? forall* M. open(M).",
    a_copy_for_each_type: "pred same(A,A).\nsame(X,X).\n? same(1,N), same(var(a),M).",
    a_planned_check: "pred open(tm).\nopen(var(_)).\nopen(app(M,N)) :- open(M), open(N).\n#check \"c\" 2 : open(M), open(app(M,M)) => false.",
    a_check: "func open(tm) = tm.\n#check \"c\" 2 : M = lam(_) => new a. a # open(M).",
}
