//! The numbers that the engine hands to each solver. Each trades one cost against another.

use gainsay_vm::{Bounds, DrawTuning, JitTuning, ProbeTuning, RandomValueTuning, TableTuning, Tuning};

pub(crate) const TUNING: Tuning = Tuning {
    bounds_of_depth,
    polls_for_short_cuts: 1,
    probes: ProbeTuning {
        first_credit: 12.0,
        subsidy: 1.0 / 1000.0,
        // Hits come in runs, with long gaps between them.
        most_misses: 200.0,
        overhead: 2.0,
        newest_branch_weight: 0.25,
        least_branch_steps: 4.0,
    },
    draws: DrawTuning {
        max_room: 6,
        max_detour: 3,
        max_branches: 8,
        rare_halvings: 4,
        common_doublings: 2,
        structural_halvings: [5, 2],
    },
    random_values: RandomValueTuning { tries: 3, common_values: 4, new_name_one_in: 4, new_loose_name_one_in: 2 },
    tables: TableTuning {
        effort_per_clause_use: 512,
        depth_first_parts: [48, 2],
        copy_steps: 8,
        turn: 1000,
        direct_steps: 200,
        answers_before_widening: 8,
        max_known_bytes: 8 << 20,
    },
};

pub(crate) fn jit_tuning(has_free_core: fn() -> bool) -> JitTuning {
    JitTuning {
        // Compiling starts once native code would have saved about what compiling costs, so that neither choice loses much.
        polls_per_region: 150,
        polls_per_instruction: 6,
        // The time to compile a region grows faster than its size.
        max_region_instructions: 3000,
        calls_before_direct: 2000,
        calls_per_direct_step: 200,
        has_free_core,
        // The other thread costs this one about a millisecond, which a shorter search would not win back.
        polls_on_free_core: 600,
        direct_haste_on_free_core: 16,
    }
}

/// The bounds of the first attempt at a conclusion. One that needs more is run again under wider ones.
pub(crate) fn bounds_of_depth(depth: u32) -> Bounds {
    Bounds { budget: 3 * i64::from(depth) + 10, reach: depth }
}
