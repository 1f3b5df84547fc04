; Cheney's scan, on one context. It shares the empty space with DAAN's slave, and whoever copies holds COPY_TOP's
; mark bit as a lock. The scan posts no command while it holds that, so a slave never waits for a network.

#define scan    x0
#define stop    x1
#define word    x2
#define first   x3      /* the first cell of word's object */
#define to      x4
#define end     x5
#define lock    x6      /* the address of COPY_TOP */
#define size    s0
#define goal_words s1

; to = where the next copy goes.
.macro take_lock
.Ltake\@:
        mark    to, [lock]
        bis     to, marked, .Ltake\@
.endm

; Copies the object `word` up to `end`, leaves its new address behind, and frees the lock.
; In: first, to.  Out: word = the new address.  Changes t0, t1, to.
.macro move_object
        st      first, [to]
        splice  t1, to, word
        ori     t0, t1, WORD_MARK
        st      t0, [word]
        lea     word, [word + 1]
        beq     word, end, .Lmoved\@
.Lmove\@:
        ld      t0, [word]
        lea     to, [to + 1]
        lea     word, [word + 1]
        st      t0, [to]
        bne     word, end, .Lmove\@
.Lmoved\@:
        lea     to, [to + 1]
        st      to, [lock]
        mov     word, t1
.endm

; copy_roots: the task that starts a collection. A link does not tell its object's size, so both queues go first.
copy_roots:
        addr    lock, COPY_TOP
        seti    goal_words, 0
        ld      word, [zero + SYSTEM_ACTIVE_HEAD]
        addr    size, CELL_SIZE
        call    copy_queue
        ld      word, [zero + SYSTEM_SUSPENDED]
        addr    size, RECORD_SIZE
        call    copy_queue
        st      goal_words, [zero + SYSTEM_MARKED_WORDS]
        addr    scan, SYSTEM_ROOTS
        addr    stop, SYSTEM_ROOTS + ROOTS
        call    forward_cells

; copy_rest: the task that scans what has been copied, until there is no more.
copy_rest:
        addr    lock, COPY_TOP
        ld      scan, [zero + COPY_SCAN]
1:      ld      stop, [lock]
        andi    stop, stop, ~WORD_MARK
        beq     scan, stop, 2f
        call    forward_cells
        jmp     1b
2:      st      scan, [zero + COPY_SCAN]
        addr    t0, COPY_IDLE
        seti    t1, 1
        st      t1, [t0]
        ld      stop, [lock]            ; a slave may have copied just before it could see that
        beq     scan, stop, 3f
        cas     t2, [t0], t1, zero
        bnz     t2, 1b
3:      next

; copy_queue: In: word = the first queue cell or record, size.  Out: goal_words, increased by them and their goalframes.
copy_queue:
        bz      word, 1f
        ld      t0, [word + CELL_FRAME]
        ld      first, [word + CELL_NEXT]
        ld      t0, [t0 + FRAME_LENGTH]
        add     end, word, size
        shl     t0, t0, WORD_LOCATION_SHIFT - WORD_INTEGER_SHIFT
        add     goal_words, goal_words, t0
        add     goal_words, goal_words, size
        take_lock
        move_object
        mov     word, first
        jmp     copy_queue
1:      ret

; forward_cells: gives each pointer from scan up to stop its target's new address.
forward_cells:
        ld      word, [scan]
        lea     scan, [scan + 1]
        bis     word, pointer, forward_pointer
        bne     scan, stop, forward_cells
        ret

forward_pointer:
        bis     word, queued, .Lfind_copy
        bis     word, goalframe, .Lfind_copy
        tally   COUNTER_REFERENCES
        bremote word, forward_remote
        bis     word, hook, forward_hook
.Lfind_copy:
        ld      first, [word]
        bnot    first, marked, copy_object
.Lcopied_before:
        andi    word, first, ~WORD_MARK
.Lforwarded:
        st      word, [scan - 1]
.Lnext_cell:
        bne     scan, stop, forward_cells
        ret

copy_object:
        take_lock
        claim   end, t0, word, .Lslave_was_first
        move_object
        st      word, [scan - 1]
        bne     scan, stop, forward_cells
        ret
.Lslave_was_first:
        st      to, [lock]
        ld      first, [word]
        jmp     .Lcopied_before

; forward_hook: a stale hook is cut out of its chain.
forward_hook:
        ld      t0, [word + HOOK_RECORD]
        ld      t0, [t0 + RECORD_FRAME]
        bis     t0, goalframe, .Lfind_copy
        ld      word, [word + HOOK_NEXT]
        bis     word, hook, forward_pointer
        jmp     .Lforwarded

; forward_remote: the NIP rewrites the cell later.
forward_remote:
        tally   COUNTER_REMOTE_REFERENCES
        lea     t0, [scan - 1]
        post    NIP_FORWARD, t0, word
        jmp     .Lnext_cell

#undef scan
#undef stop
#undef word
#undef first
#undef to
#undef end
#undef lock
#undef size
#undef goal_words
