.purgem after_heap_opens
.macro after_heap_opens
        call    empty_entry_table
         nop
.endm

/* Hooks for the collectors that extend this one: how UNIRED is given its roots. */

/* Before a goal queue is walked.  May set a1. */
.macro before_goal_roots
        set     unired_mark_root, a1
.endm

/* In: a2 = a goalframe. */
.macro goal_root
        st      a2, [OUT_A]
        st      a1, [TASK]
.endm

/* In: t1 = the target of a new Remote-Mark entry.  May change t0. */
.macro entry_root
        task    unired_mark_root, t1
.endm
