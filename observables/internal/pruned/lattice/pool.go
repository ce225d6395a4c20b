package lattice

import (
	"slices"
	"sync"

	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
)

// usualSlab is 256 KiB of words.
const usualSlab = 1 << 15

// Pool keeps the storage of released vectors for the next ones. Every sweep writes a new vector, and leaving the old
// ones to the collector would double the memory. It is safe for concurrent use.
type Pool[T simd.Word] struct {
	mutex      sync.Mutex
	slabLength int
	free       [][]T
	made       int
}

// Storage is the slabs of one vector.
type Storage[T simd.Word] struct {
	slabs [][]T
	rest  []T // of the last slab
}

// NewPool makes slabs that hold the longest line, and are no longer than a small grid needs. Pruning leaves the lines
// of a large grid far shorter than that, so little of a slab stays unused.
func NewPool[T simd.Word](g Grid, wordsPerPoint int) *Pool[T] {
	longest := (min(g.A, g.B) + 1) * wordsPerPoint
	return &Pool[T]{slabLength: max(longest, min(usualSlab, g.Lines()*longest))}
}

// Take returns the words for a line. They have any values.
func (p *Pool[T]) Take(s *Storage[T], n int) []T {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if n > len(s.rest) {
		if len(p.free) == 0 {
			p.grow()
		}
		last := len(p.free) - 1
		s.rest = p.free[last]
		s.slabs = append(s.slabs, s.rest)
		p.free = p.free[:last]
	}
	words := s.rest[:n:n]
	s.rest = s.rest[n:]
	return words
}

// grow makes one slab at a time at first, and later an eighth more at once, on huge pages.
func (p *Pool[T]) grow() {
	const leastOnHugePages, mostAtOnce = 4 << 20, 16 << 20 // words
	if p.made*p.slabLength < leastOnHugePages {
		p.free = append(p.free, make([]T, p.slabLength))
		p.made++
		return
	}
	count := max(1, min(max(p.made/8, leastOnHugePages/2/p.slabLength), mostAtOnce/p.slabLength))
	p.free = slices.AppendSeq(p.free, slices.Chunk(simd.OnHugePages[T](count*p.slabLength), p.slabLength))
	p.made += count
}

// Release takes back all the storage of a vector.
func (p *Pool[T]) Release(s *Storage[T]) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.free = append(p.free, s.slabs...)
	*s = Storage[T]{}
}
