package machine

import (
	"fmt"
	"math"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// ulimitMemory is the bytes that ulimit -v and -d leave for the work, or 0 if neither is set. It is found as the
// program starts, because the first garbage collection would start a thread for every core. Go initializes a
// package after its imports, so one more import here, such as runtime/debug, can make that too late.
var ulimitMemory = fitUlimits()

// fitUlimits also lowers GOMAXPROCS to what fits: threads count against both limits, and passing either is fatal in Go.
func fitUlimits() (bytes int64) {
	var mapped, data, other int64 // in pages
	statm, _ := os.ReadFile("/proc/self/statm")
	fmt.Sscan(string(statm), &mapped, &other, &other, &other, &other, &data)
	stack, mallocArena := threadBytes()
	for _, c := range []struct{ limit, pages, perThread int64 }{
		{softLimit(unix.RLIMIT_AS), mapped, stack + mallocArena},
		{softLimit(unix.RLIMIT_DATA), data, stack},
	} {
		if c.limit > 0 {
			threads, heap := divideRoom(c.limit-c.pages*int64(os.Getpagesize()), c.perThread, runtime.GOMAXPROCS(0))
			runtime.GOMAXPROCS(threads)
			bytes = lower(bytes, heap)
		}
	}
	return bytes
}

// divideRoom splits what a limit has left between at most the wanted threads and the heap.
func divideRoom(room, perThread int64, wanted int) (threads int, heap int64) {
	const (
		spareThreads = 2        // for those that wait in a system call
		heapStep     = 64 << 20 // Go maps its heap in these steps
		smallest     = 32 << 20 // fits in the step that is already mapped
	)
	threads = int(max(1, min(int64(wanted), room/3/perThread)))
	room -= int64(threads+spareThreads)*perThread + heapStep
	// Go never unmaps its heap, so garbage and the gaps between large arrays count too.
	return threads, max(smallest, room/2)
}

// threadBytes returns what a new thread maps. In a build with cgo, the C library gives it a stack and a malloc arena.
func threadBytes() (stack, mallocArena int64) {
	if !cgo {
		return 1 << 20, 0
	}
	return max(softLimit(unix.RLIMIT_STACK), 8<<20), 64 << 20
}

// softLimit returns 0 for no limit.
func softLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}
