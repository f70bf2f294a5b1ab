package main

// A build with cgo links the C library, for the resolver that pflag's import of net
// brings. That of GNU reserves 64 MiB of addresses for each thread, which under
// `ulimit -v` of 1 GB leaves Go next to no heap. Nothing here allocates in C, so one
// arena will do. A build without cgo leaves this file out.

/*
#include <malloc.h>

__attribute__((constructor)) static void shareOneArena(void) {
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
}
*/
import "C"
