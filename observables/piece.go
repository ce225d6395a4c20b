package observables

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/sparse"
)

// piece is the unit of work for a thread, a checkpoint file and a shard: of a batch with P pieces, the parts
// index, index+P, index+2P, …
type piece struct {
	*batch
	index int
}

func (p piece) name() string { return fmt.Sprintf("%s-%d", p.key, p.index) }

func (p piece) weight() int64 { return p.pieces[p.index] }

func (p piece) price(kernel sparse.Kernel) price { return p.priceOf(p.index, len(p.pieces), kernel) }

// cutPieces groups the parts finely enough to balance the load, and coarsely enough to make few files.
func cutPieces(batches []*batch) {
	const enough = 512
	total := 0.0
	for _, b := range batches {
		total += b.seconds(referenceKernel)
	}
	for _, b := range batches {
		count := 1
		if share := b.seconds(referenceKernel) / total; share > 0 {
			count = int(math.Ceil(share * enough))
		}
		b.pieces = make([]int64, min(b.reduction.parts, max(2, count)))
		for i := range b.pieces {
			b.pieces[i] = 1 + int64(min(1e15, 1e6*piece{b, i}.price(referenceKernel).seconds))
		}
	}
}

// heaviestFirst lists the pieces of all the batches.
func heaviestFirst(batches []*batch) []piece {
	var pieces []piece
	for _, b := range batches {
		for i := range b.pieces {
			pieces = append(pieces, piece{b, i})
		}
	}
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(b.weight(), a.weight()) })
	return pieces
}

// shares deals out the pieces, heaviest first, each to the shard that has least so far.
func shares(batches []*batch, count int) [][]piece {
	dealt, loads := make([][]piece, count), make([]int64, count)
	for _, p := range heaviestFirst(batches) {
		least := slices.Index(loads, slices.Min(loads))
		dealt[least], loads[least] = append(dealt[least], p), loads[least]+p.weight()
	}
	return dealt
}

// checkComplete names the shards that have not finished.
func (f *folder) checkComplete(r round) error {
	var missing []string
	for shard, pieces := range shares(r.batches, max(1, f.manifest.Shards)) {
		if slices.ContainsFunc(pieces, func(p piece) bool { return !f.Has(p.name() + resultSuffix) }) {
			missing = append(missing, strconv.Itoa(shard))
		}
	}
	switch {
	case len(missing) == 0:
		return nil
	case f.manifest.Shards == 0:
		return fmt.Errorf("the run in %s is unfinished; run its command again", f.Dir)
	}
	return fmt.Errorf("%s is missing shards %s of %d; run each with --shard I/%[3]d", f.Dir, strings.Join(missing, ","), f.manifest.Shards)
}
