; Lazy variables, for a stream that is made as it is read. Such a variable is unbound, and holds LAZY where any other
; holds TAG_UNBOUND. Only its generator hooks on it. Another goal that would wait for it binds it to a new, ordinary
; variable instead, and that wakes the generator.

        .equ    LAZY, (1 << WORD_LOCATION_SHIFT) + TAG_UNBOUND

; Branches unless the variable in a0 is lazy. Changes t0, t1.
.macro unless_lazy target
        ld      t0, [a0]
        bnot    t0, hook, .Lunhooked\@
        ld      t0, [t0 + HOOK_NEXT]
.Lunhooked\@:
        seti    t1, LAZY
        bne     t0, t1, \target
.endm

; result = a new variable that holds that word. Changes a0, a1, t0 to t3, heap, link.
.macro new_variable result, word
        seti    a0, 1
        reserve_object
        seti    t0, \word
        st      t0, [heap]
        point   \result, [heap], TAG_REF
.endm

; probe_lazy: Out: a0 = a new lazy variable.
probe_lazy:
        mov     back, link
        new_variable a0, LAZY
        jmp     .Lback_holds

; probe_demanded: suspends the goal while a term is a lazy variable.  In: a0, which may be unbound.
probe_demanded:
        deref   a0
        bnot    a0, ref, probe_holds
        unless_lazy probe_holds
        st      a0, [scratch]
        lea     kept, [scratch + 1]
        jmp     suspend_goal

; demand_values: a goal is about to wait for the variables below `kept`. It then finds a lazy one bound, and starts over.
demand_values:
#define listed  s2
        mov     listed, scratch
1:      ld      a0, [listed]
        unless_lazy 2f
        new_variable a1, TAG_UNBOUND
        ld      a0, [listed]
        call    bind
2:      lea     listed, [listed + 1]
        bbelow  listed, kept, 1b
        jmp     suspend_goal
#undef listed
