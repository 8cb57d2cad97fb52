//! The native code of one module, which all its machines share.
//!
//! Native code holds nothing of a machine's own, so what one thread has had compiled serves the others too. A machine
//! orders some, and goes on interpreting until that is on the shelf. It never waits for another's order.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use super::backend::LazyBackend;
use super::direct::{DirectCode, DirectCompiler, Mode};
use super::region::{Batch, compile_regions};
use crate::bytecode::{Module, PredicateId};
use crate::exec::JitTuning;
use crate::store::Limits;
use crate::support::{Map, lock};

#[derive(Clone)]
pub(super) enum Order {
    Regions {
        predicates: Vec<PredicateId>,
        counts_calls: bool,
    },
    /// It is passed over if it comes to more than `max_steps` of new code.
    Direct {
        mode: Mode,
        max_steps: usize,
    },
}

#[derive(Default)]
struct Compiler {
    backend: LazyBackend,
    direct: DirectCompiler,
}

#[derive(Default)]
pub(super) struct Shelf {
    pub batches: Vec<Arc<Batch>>,
    /// `None` for a mode that can have no direct code.
    pub direct: Map<Mode, Option<DirectCode>>,
}

/// Its code stays mapped until it is dropped.
pub(in crate::exec) struct Library {
    pub module: Arc<Module>,
    pub tuning: JitTuning,
    compiler: Mutex<Compiler>,
    is_compiling: AtomicBool,
    shelf: Mutex<Shelf>,
    /// The length of the shelf's batches, to be read without its lock.
    batch_count: AtomicUsize,
}

impl Library {
    pub fn new(module: Arc<Module>, tuning: JitTuning) -> Self {
        Self {
            module,
            tuning,
            compiler: Mutex::default(),
            is_compiling: AtomicBool::new(false),
            shelf: Mutex::default(),
            batch_count: AtomicUsize::new(0),
        }
    }

    pub(super) fn shelf(&self) -> MutexGuard<'_, Shelf> {
        lock(&self.shelf)
    }

    pub(super) fn batch_count(&self) -> usize {
        self.batch_count.load(Ordering::Relaxed)
    }

    /// Has `order` carried out: on a free core, or else now. Returns `false` if it is busy with another.
    pub(super) fn order(self: &Arc<Self>, order: impl FnOnce() -> Order, limits: Limits) -> bool {
        if self.is_compiling.swap(true, Ordering::Acquire) {
            return false;
        }
        let (library, order) = (self.clone(), order());
        let work = move || {
            library.compile(order, limits);
            library.is_compiling.store(false, Ordering::Release);
        };
        // Nothing joins the thread. A search that ends first has no use for its code.
        if !(self.tuning.has_free_core)() || std::thread::Builder::new().spawn(work.clone()).is_err() {
            work();
        }
        true
    }

    /// Carries out `order` on this thread, after any other.
    pub(super) fn compile(&self, order: Order, limits: Limits) {
        let Compiler { backend, direct } = &mut *lock(&self.compiler);
        match order {
            Order::Regions { predicates, counts_calls } => {
                let predicate_set = predicates.iter().copied().collect();
                let is_same = |it: &Arc<Batch>| it.predicates == predicate_set && it.counts_calls == counts_calls;
                if self.shelf().batches.iter().any(is_same) {
                    return;
                }
                let must_stop = || limits.reason_to_stop().is_some();
                let most = self.tuning.max_region_instructions;
                let regions = backend.get_mut().map_or(Vec::new(), |backend| {
                    compile_regions(backend, &self.module, &predicates, most, counts_calls, must_stop)
                });
                if !must_stop() {
                    self.shelf().batches.push(Arc::new(Batch { predicates: predicate_set, regions, counts_calls }));
                    self.batch_count.fetch_add(1, Ordering::Relaxed);
                }
            }
            Order::Direct { mode, max_steps } => {
                if !self.shelf().direct.contains_key(&mode)
                    && let Ok(code) = direct.compile(backend, &self.module, mode, max_steps)
                {
                    self.shelf().direct.insert(mode, code);
                }
            }
        }
    }
}
