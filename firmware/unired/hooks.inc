; Where UNIRED's microcode lets the collector in. Each hook is a macro, which the collector's unired-hooks.inc may
; replace with .purgem and .macro.

; A goal is about to run, from .Lenter_code.  In: cell, frame.  May change the temporaries.
.macro start_barrier
.endm

; A hook has been pushed on a variable.  In: t0 = what the variable held before.  May change t0, t1.
.macro hook_barrier
.endm

; A goal is about to place its data in another IU. May go to goal_given_back, and change t0.
.macro place_barrier
.endm

#include <unired-hooks.inc>
