; The probes that take structures apart and build them. In a program that uses probes, a functor's name has the
; number of its atom. Strings and vectors are structures too, but count as having no arguments.

        .equ    ONE_INTEGER, 1 << WORD_INTEGER_SHIFT
        .equ    FUNCTOR_TREE, (NAME_TREE << WORD_NAME_SHIFT) + (2 << WORD_LOCATION_SHIFT) + TAG_FUNCTOR
        .equ    FUNCTOR_STRING, (NAME_STRING << WORD_NAME_SHIFT) + (1 << WORD_LOCATION_SHIFT) + TAG_FUNCTOR
        .equ    UNROLLED_WORDS, 17      ; a full node of a vector

; Dereferences a register, and goes to `waits` with the variable in t0 if it is unbound.
.macro need_value register, waits=.Lprobe_returns
        deref   \register
        mov     t0, \register
        bis     t0, ref, \waits
.endm

; Branches if the functor has that name. Changes t0.
.macro if_named functor, name, target
        shr     t0, \functor, WORD_NAME_SHIFT
        addi    t0, t0, -\name
        bz      t0, \target
.endm

; t1 = the arity and t2 = the functor of a structure that has arguments. Otherwise goes to `none`. Changes t0.
.macro open_structure term, none
        bnot    \term, struct, \none
        ld      t2, [\term]
        if_named t2, NAME_NODE, \none
        if_named t2, NAME_TREE, \none
        if_named t2, NAME_STRING, \none
        arity   t1, t2
.endm

; probe_fails, probe_holds: the ends of a probe. .Lback_ is for one that has moved its return address to `back`.
.Lback_fails:
        mov     link, back
probe_fails:
        seti    t0, TAG_UNBOUND
        ret
.Lback_holds:
        mov     link, back
probe_holds:
        seti    t0, 0
.Lprobe_returns:
        ret
.Lback_returns:
        jr      back

; probe_functor: In: a0 = a term.  Out: a0 = its name, a1 = its arity.
probe_functor:
        seti    a1, 0
        bis     a0, list, 1f
        open_structure a0, probe_holds
        shr     a0, t2, WORD_NAME_SHIFT
        shl     a0, a0, WORD_LOCATION_SHIFT
        ori     a0, a0, TAG_ATOM
        shl     a1, t1, WORD_INTEGER_SHIFT
        jmp     probe_holds
1:      const   a0, (NAME_CONS << WORD_LOCATION_SHIFT) + TAG_ATOM
        seti    a1, 2 * ONE_INTEGER
        jmp     probe_holds

; Turns the integer in a0 into the distance from the term in a1 to that argument, or fails. Changes t0 to t2.
.macro argument_offset
        bnot    a0, integer, probe_fails
        shr     a0, a0, WORD_INTEGER_SHIFT      ; a negative one becomes too large
        bz      a0, probe_fails
        bnot    a1, list, .Lstructure\@
        addi    a0, a0, -1
        seti    t1, 1
        jmp     .Lcompare\@
.Lstructure\@:
        open_structure a1, probe_fails
.Lcompare\@:
        blt     t1, a0, probe_fails
        shl     a0, a0, WORD_LOCATION_SHIFT
.endm

; probe_arg: In: a0 = a position, a1 = a term.  Out: a0 = its argument there.
probe_arg:
        argument_offset
        add     a0, a0, a1
        ld      a0, [a0]
        jmp     probe_holds

; probe_setarg: In: a0 = a position, a1 = a term, a2 = any term.  Out: a0 = a copy of a1 with a2 there.
probe_setarg:
        argument_offset
        mov     back, link
        mov     s1, a0
        mov     s0, a1
        seti    a0, 2
        bis     s0, list, 1f
        addi    a0, t1, 1
1:      call    copy_object
        add     t0, heap, s1
        st      a2, [t0]
        mov     a0, heap
        jmp     .Lback_holds

; copy_object: a new list cell or structure with the words of another. Nobody else can see it yet, so the caller may
; change an argument.
; In: s0 = the object, a0 = its words.  Out: heap = the copy.  Changes a0, a1, t0 to t3, count.
copy_object:
        mov     count, link
        seti    a1, 1
        call    reserve_heap
        splice  heap, heap, s0
        shl     a0, a0, WORD_LOCATION_SHIFT
        addr    t2, UNROLLED_WORDS
1:      bge     t2, a0, 2f
        lea     a0, [a0 - 1]
        add     t0, s0, a0
        ld      t0, [t0]
        add     t1, heap, a0
        st      t0, [t1]
        jmp     1b
2:      addr    t0, .Lcopied            ; two instructions for each word
        sub     t0, t0, a0
        sub     t0, t0, a0
        jr      t0
        .set    COPIED_WORD, UNROLLED_WORDS
.rept UNROLLED_WORDS
        .set    COPIED_WORD, COPIED_WORD - 1
        ld      t0, [s0 + COPIED_WORD]
        st      t0, [heap + COPIED_WORD]
.endr
.Lcopied:
        jr      count

; probe_pack: In: a0 = a name, a1 = an arity, a2 = a list.
; Out: a0 = a structure of the list's first elements, a1 = the rest of the list.
probe_pack:
#define functor s0
#define left    s1
        bnot    a0, atom, probe_fails
        shr     t0, a0, 32 - WORD_ARITY_BITS    ; a functor has fewer bits for its name than an atom
        bnz     t0, probe_fails
        bnot    a1, integer, probe_fails
        shr     left, a1, WORD_INTEGER_SHIFT
        bz      left, probe_fails
        seti    t0, PAGE_WORDS - FRAME_ARGUMENTS - NEEDS_PRIORITIES
        blt     t0, left, probe_fails
        shr     functor, a0, WORD_LOCATION_SHIFT
        shl     functor, functor, WORD_ARITY_BITS
        or      functor, functor, left
        shl     functor, functor, WORD_LOCATION_SHIFT
        ori     functor, functor, TAG_FUNCTOR
        mov     a3, a2
        mov     t1, left
1:      need_value a3
        bnot    a3, list, probe_fails
        ld      a3, [a3 + 1]
        addi    t1, t1, -1
        bnz     t1, 1b
        mov     back, link
        addi    a0, left, 1
        seti    a1, 1
        call    reserve_heap
        point   a0, [heap], TAG_STRUCT
        st      functor, [heap]
        mov     a1, a2
2:      deref   a1
        ld      t0, [a1]
        lea     heap, [heap + 1]
        deref   t0
        ld      a1, [a1 + 1]
        addi    left, left, -1
        st      t0, [heap]
        bnz     left, 2b
        jmp     .Lback_holds
#undef functor
#undef left
