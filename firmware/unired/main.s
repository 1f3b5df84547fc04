; UNIRED's microcode. The compiled clauses are assembled after it, and call into it.
;
; A context runs one task at a time. The SPARC starts a task at one of these labels, with a word in a0:
;   start_query, run_goal                              goals.s
;   mark_root                                          mark.s
;   compact_phase_one, compact_phase_two, unmark_all   compact.s

#include "registers.inc"

; reset: where every context starts.
; Out: scratch, for good.
reset:
        in      t0, PORT_CONTEXT
        addr    scratch, SCRATCH_BASE
        addr    t1, SCRATCH_WORDS
1:      bz      t0, 2f
        add     scratch, scratch, t1
        addi    t0, t0, -1
        jmp     1b
2:      next

#include "goals.s"
#include "allocate.s"
#include "suspend.s"
#include "unify.s"
#include "primitives.s"
#include "mark.s"
#include "compact.s"
