#include <collectors/paper/sparc-hooks.inc>

/* The marker finds its own roots. */
.purgem before_goal_roots
.macro before_goal_roots
.endm

.purgem goal_root
.macro goal_root
.endm

.purgem entry_root
.macro entry_root
.endm
