#include <mark-compact-gc.S>
