/*
 * A collector to make your own: docs/learn/own-collector.md. As it stands it never collects globally.
 */

#define COLLECTOR_SPARC     "../collectors/own/sparc.S"

#define WITHOUT_MARK
#define WITHOUT_COMPACTION
