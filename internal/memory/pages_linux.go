package memory

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks for pages of 2 MB for the part of the heap that is used next, which is
// all that a short run needs. Faults on small pages are a fifth of such a run's time. Many
// systems give huge pages only on request, and Go's runtime makes none.
func PreferHugePages() {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // so that the block starts no collection of its own
	block := make([]byte, 48<<20)
	if unix.Madvise(block, unix.MADV_HUGEPAGE) == nil {
		runtime.GC() // frees the block, which was never touched, for the allocations to come
	}
}
