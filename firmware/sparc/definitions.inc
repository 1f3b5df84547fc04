/* Registers, addresses and macros of the SPARC's firmware. It runs in one register window, with traps disabled. */

/* The active goal queue: a list of queue cells. `tail` means nothing while `head` is 0. */
#define head        %g2
#define tail        %g3
#define queued      %g4
/* Goals that UNIRED has, and goals that PAN's master has. */
#define running     %g5
#define sending     %g6
/* Why no goal may start: PAUSED_ bits. */
#define paused      %g7

#define free_pages  %i0
/* The queue length above which scheduling is depth-first. */
#define breadth     %i1
/* 0 until something has been achieved since the last global collection. */
#define progress    %i2
/* Constants. */
#define page_mask   %i3
#define page_table  %i4
#define page_adder  %i5
#define handlers    %i6

/* Arguments, temporaries, and registers that only a routine which says so changes. */
#define a0          %o0
#define a1          %o1
#define a2          %o2
#define a3          %o3
#define t0          %g1
#define t1          %o4
#define t2          %o5
#define t3          %o6
#define s0          %l0
#define s1          %l1
#define s2          %l2
#define s3          %l3
#define s4          %l4
#define s5          %l5
#define s6          %l6
#define s7          %l7

/* Return addresses: a routine that calls another keeps its own in `back`. */
#define link        %o7
#define back        %i7

        .equ    PAUSED_LOCAL, 1         ! a local collection is due
        .equ    PAUSED_ASKED, 2         ! this IU has asked for a global collection
        .equ    PAUSED_STOPPED, 4       ! the host has announced one

/* Ports. */
.macro port name, number
        .equ    \name, SPARC_MAP_PORTS + 4 * (\number)
.endm
        port    SELF, PORT_SELF
        port    PAN_LOAD, PORT_PAN_LOAD
        port    PAN_LOWEST, PORT_PAN_LOWEST
        port    DAAN_LOAD, PORT_DAAN_LOAD
        port    RECEIVING, PORT_RECEIVING
        port    COLLECTING, PORT_COLLECTING
        port    OPEN_TOP, PORT_AREA_TOP
        port    OPEN_LIMIT, PORT_AREA_LIMIT
        port    OPEN_PAGE, PORT_AREA_PAGE
        port    TALLY, PORT_TALLY
        port    INBOX, PORT_INBOX
        port    IN_A, PORT_IN_A
        port    IN_B, PORT_IN_B
        port    IN_C, PORT_IN_C
        port    REPLY, PORT_REPLY
        port    OUT_A, PORT_OUT_A
        port    OUT_B, PORT_OUT_B
        port    TASK, PORT_TASK
        port    COMMAND, PORT_COMMAND
        port    HOST_CALL, PORT_HOST_CALL

/* One word, as a step of a pointer. */
        .equ    ONE_WORD, 1 << WORD_LOCATION_SHIFT
        .equ    PAGE_ENTRY_BYTES, 4 << PAGE_ENTRY_BITS

/* result = the byte address that a Link or Frame pointer names. */
.macro bytes pointer, result
        srl     \pointer, WORD_LOCATION_SHIFT - 2, \result
.endm

/* result = the offset in the page table of a pointer's page. */
.macro page_offset pointer, result
        srl     \pointer, WORD_LOCATION_SHIFT + PAGE_BITS - PAGE_ENTRY_BITS - 2, \result
        and     \result, page_mask, \result
.endm

/* result = the page table entry of a page's number. */
.macro page_entry number, result
        sll     \number, PAGE_ENTRY_BITS + 2, \result
        add     \result, page_table, \result
.endm

/* result = the byte address of the page that a page table entry describes. */
.macro page_bytes entry, result
        sub     \entry, page_table, \result
        sll     \result, PAGE_BITS - PAGE_ENTRY_BITS, \result
.endm

/* result = the entry of the first data page. */
.macro first_entry result
        set     4 * PAGE_TABLE + FIRST_PAGE * PAGE_ENTRY_BYTES, \result
.endm

/* Has UNIRED start a task. Changes t0. */
.macro task entry, argument=%g0
        st      \argument, [OUT_A]
        set     \entry, t0
        st      t0, [TASK]
.endm

/* Calls the host and waits until it has served the call. Changes t0. */
.macro host call, first=%g0
        st      \first, [OUT_A]
        mov     \call, t0
        st      t0, [HOST_CALL]
        ld      [HOST_CALL], %g0
.endm

/* Adds to a performance counter. */
.macro tally counter, amount
        st      \amount, [TALLY + 4 * (\counter)]
.endm
