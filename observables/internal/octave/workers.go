package octave

import (
	"math/big"
	"sync"
	"sync/atomic"
)

// Most of a region's work in a step needs nothing of the others, so several threads share out the regions. They take
// them in order, and each waits for the inner one only to get its boundary values. No result depends on who did what.

// workspace is all that one thread writes to, besides the region in hand.
type workspace struct {
	*machine
	entries []big.Int // the row of the matrix that was last asked for
	scratch bundle
	// These serve the region in hand: −x in every pole, −mass·x, and a bundle for each equation.
	broadcast, right, sweep []bundle
}

func newWorkspace(m *machine, diagonals int) *workspace {
	return &workspace{machine: m, entries: make([]big.Int, diagonals), scratch: m.newBundle()}
}

// makeRoom gives the workspace bundles for so many equations.
func (w *workspace) makeRoom(count int) {
	if len(w.sweep) < count {
		w.broadcast = w.newBundles(count)
		w.right = w.newBundles(count)
		w.sweep = w.newBundles(count)
	}
}

// UsefulThreads is the most that a system with so many blocks can keep busy.
func UsefulThreads(blocks int) int {
	const blocksPerThread, mostThreads = 4, 4
	return max(1, min(blocks/blocksPerThread, mostThreads))
}

// hire adds threads until there are as many as are useful, or as offer grants. It is told how many are wanted.
func (s *stepper) hire(offer func(wanted int) int) {
	wanted := UsefulThreads(len(s.regions)) - 1 - len(s.others)
	if wanted <= 0 || offer == nil {
		return
	}
	for range offer(wanted) {
		s.others = append(s.others, newWorkspace(newMachine(s.width, s.effort.Bits, s.kernel()), len(s.entries)))
	}
}

// eachRegion shares out some work. That is given a copy of the stepper, with the workspace of its thread.
func (s *stepper) eachRegion(work func(worker *stepper, index int)) {
	var taken atomic.Int64
	takeRegions := func(worker *stepper) {
		for next := taken.Add(1); next <= int64(len(s.regions)); next = taken.Add(1) {
			work(worker, int(next-1))
		}
	}

	var running sync.WaitGroup
	for _, space := range s.others {
		worker := *s
		worker.workspace = space
		running.Go(func() { takeRegions(&worker) })
	}
	takeRegions(s)
	running.Wait()
}
