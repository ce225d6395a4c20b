package fixed

import "github.com/bsyk-exact/bsyk/internal/kernels/simd"

// shelf hands out room for bundles from ever larger pieces of memory. Those can lie on huge pages, whereas faulting in
// small ones takes as long as the products that fill them.
type shelf struct {
	left     []uint64           // of the latest piece
	total    int                // the words in all pieces
	outgrown map[int][][]uint64 // rooms that can be used again, by their sizes
}

// take returns so many words, which start on a cache line if all counts are multiples of Lanes.
func (s *shelf) take(words int) []uint64 {
	const mostWords = 2 << 20
	rooms := s.outgrown[words]
	if len(rooms) > 0 {
		s.outgrown[words] = rooms[:len(rooms)-1]
		return rooms[len(rooms)-1]
	}
	if len(s.left) < words {
		s.left = simd.Aligned[uint64](max(words, min(s.total/Lanes/2*Lanes, mostWords)))
		s.total += len(s.left)
	}
	room := s.left[:words:words]
	s.left = s.left[words:]
	return room
}

// giveBack takes a room that nothing uses any more.
func (s *shelf) giveBack(room []uint64) {
	size := cap(room)
	if size > 0 {
		s.outgrown[size] = append(s.outgrown[size], room[:size])
	}
}
