//! Lets a command clean up when it is told to end, as it may at Ctrl-C.

/// While it lives, SIGTERM and SIGHUP interrupt the command and do not end the process.
pub(super) struct TerminationDeferred {
    #[cfg(unix)]
    caught: Vec<libc::c_int>,
}

#[cfg(not(unix))]
impl TerminationDeferred {
    pub fn new() -> Self {
        Self {}
    }
}

#[cfg(unix)]
mod unix {
    use std::sync::atomic::Ordering;

    use libc::{SIG_DFL, SIGHUP, SIGTERM, c_int, sighandler_t};

    use super::TerminationDeferred;
    use crate::engine::INTERRUPTED;

    extern "C" fn interrupt(_: c_int) {
        INTERRUPTED.store(true, Ordering::Relaxed);
    }

    fn has_default_action(signal: c_int) -> bool {
        // SAFETY: all zeroes are a valid `sigaction`. With no new action, the call only writes the present one there.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == SIG_DFL
        }
    }

    impl TerminationDeferred {
        /// A signal that is ignored stays so, which is how `nohup` works.
        pub fn new() -> Self {
            let caught: Vec<c_int> = [SIGTERM, SIGHUP].into_iter().filter(|&it| has_default_action(it)).collect();
            for &signal in &caught {
                // SAFETY: the handler only stores to an atomic, which is safe at any moment.
                unsafe { libc::signal(signal, interrupt as extern "C" fn(c_int) as sighandler_t) };
            }
            Self { caught }
        }
    }

    impl Drop for TerminationDeferred {
        fn drop(&mut self) {
            for &signal in &self.caught {
                // SAFETY: the default action runs no code of ours.
                unsafe { libc::signal(signal, SIG_DFL) };
            }
        }
    }
}
