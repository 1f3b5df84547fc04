/*
 * A collector with short pauses, after Kamada and others: it marks and sweeps on a spare context while goals run,
 * and moves nothing. Page counts stay. A cycle has two brief stops:
 *
 *   stop      no goal is under way, so the goal queues lead to all that is alive. From here on, allocation is black.
 *   marking   marker.s and marking.S, in a bitmap beside the data. It has ended when no IU holds a weight.
 *   stop      the hooks that are on their way to fire arrive
 *   sweeping  sweeper.s and sweeping.S: each old page is freed, or its free runs go to the allocator, runs.S
 *
 * A variable is bound once, so no pointer to data is ever overwritten, and what was alive at the first stop is lost to
 * the marker in only three ways, each of which has a barrier:
 *
 *   a goal runs                  its arguments are shaded first, and until then it may not leave its IU
 *   a hook is pushed over one    the earlier hook is shaded
 *   a hook fires                 it is blackened as it becomes a queue cell
 *
 * Until marking ends, no page from before the first stop is freed, so the marker may read any old object, even a
 * dead one. An IU that finds no room outside a cycle falls back on the paper's global collector.
 *
 * Hardware: the instructions `getbit` and `setbit`, the SPARC's atomic or, the NIP command Shade, a status line for
 * the weights, and one more place in UNIRED's task queue.
 */

#define COLLECTOR_UNIRED    "../collectors/concurrent/unired.s"
#define COLLECTOR_SPARC     "../collectors/concurrent/sparc.S"
#define COLLECTOR_NIP       "../collectors/concurrent/nip.s"
#define COLLECTOR_BARRIERS  "../collectors/concurrent/barriers.inc"

#define CONCURRENT
#define STARTS_COLLECTOR

#define NIP_SHADE           NIP_COLLECTOR

/* A word of a bitmap has a bit for each of this many. The sweep frees whole lines. */
        .equ    MAP_BITS, 5
        .equ    LINE_WORDS, 8

/* A free run starts with the next of its list and its own end. The lists hold short, middling and long runs. */
        .equ    RUN_NEXT, 0
        .equ    RUN_END, 1
        .equ    MIDDLING_RUN, 32
        .equ    LONG_RUN, 128
        .equ    LISTS, 3

/* The marker's stack, and a ring for what the slave NIP has shaded. What fits neither is noted in the grey map. */
        .equ    STACK, COLLECTOR_BASE
        .equ    RING, STACK + MARK_STACK

/* The active goals that the SPARC hands over at once, each as its queue cell and its goalframe. */
        .equ    BATCH, RING + MARK_STACK
        .equ    BATCH_WORDS, 32

        .equ    MARKING, SYSTEM_COLLECTOR               /* BLACK_MAP between the two stops, else 0 */
        .equ    IN_CYCLE, SYSTEM_COLLECTOR + 1          /* not 0 from the first until this IU has swept */
        .equ    CYCLE_ASKED, SYSTEM_COLLECTOR + 2
        .equ    EPOCH, SYSTEM_COLLECTOR + 3             /* a page in use has the epoch of its opening in PAGE_NEXT */
        .equ    BLACK_MAP, SYSTEM_COLLECTOR + 4         /* where the maps would start, if they began at address 0 */
        .equ    GREY_MAP, SYSTEM_COLLECTOR + 5
        .equ    OVERFLOWED, SYSTEM_COLLECTOR + 6        /* not 0 if the grey map must be searched */
        .equ    MARKER_IDLE, SYSTEM_COLLECTOR + 7
        .equ    RING_WRITTEN, SYSTEM_COLLECTOR + 8
        .equ    RING_READ, SYSTEM_COLLECTOR + 9
        .equ    SWEPT_PAGE, SYSTEM_COLLECTOR + 10       /* the entry of the page that the sweeper has */
        .equ    SWEPT_FILL, SYSTEM_COLLECTOR + 11       /* the words that it had in use, or -1 if it is left alone */
        .equ    SWEEP_END, SYSTEM_COLLECTOR + 12
        .equ    RUN_WORDS, SYSTEM_COLLECTOR + 13        /* in all lists */
        .equ    SWEPT_RUNS, SYSTEM_COLLECTOR + 14       /* the lists that the sweeper adds to */
        .equ    RUNS, SWEPT_RUNS + LISTS                /* those that the SPARC has taken over from it */
        .equ    AREA_END, RUNS + LISTS                  /* for each area, the end of what it allocates from */
