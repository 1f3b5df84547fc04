/* In place of the local collector, since nothing may move. */

/*
 * collect_locally: a goal has found no room, and none is under way. In a cycle it waits for the sweep. Otherwise the
 * last cycle has freed too little, or only runs that are too short, and the IU falls back on a global collection.
 */
collect_locally:
        ld      [4 * IN_CYCLE], t0
        tst     t0
        be      fall_back
         ld     [4 * STALLS], t0
        bset    1, t0
        b       serve
         st     t0, [4 * STALLS]
fall_back:
        b       ask_for_global_collection
         bclr   PAUSED_LOCAL, paused
