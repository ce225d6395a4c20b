package pruned

import (
	"math"
	"slices"
	"sort"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// The logarithm of a share grows in proportion to the size of a system. So the points whose share is within b bits of
// a peak are, scaled by κ, those of the pilot within b/κ bits of it. That is only a bit or two, which is also what one
// peak differs from another by for reasons that do not scale. So each point is measured against the peaks beside it.

// tubes says which points each fine tier should keep.
type tubes struct {
	grid, pilot lattice.Grid
	scale       float64
	steps       []float64 // of the large system, for each entry of the pilot's history
	// outlines[vector][tier − 1][entry] has a stretch for each line of the pilot.
	outlines [][][][]lattice.Stretch
}

const (
	// unscaledMargin is how much smaller, in bits, a peak may be in the pilot, if it does not shrink exponentially.
	unscaledMargin = 12
	// peakMargin, in bits of the pilot, allows for its shares being no exact power of the large system's.
	peakMargin = 0.2
	// placeMargin, in points of the pilot, allows for its peaks lying a little elsewhere.
	placeMargin = 1.2
)

// drawTubes makes a tube for each number of bits.
func (f *flight) drawTubes(grid lattice.Grid, bits []float64) *tubes {
	t := &tubes{grid: grid, pilot: f.Grid, scale: f.scale, steps: f.starts}
	relevance := f.relevance()
	widest := slices.Max(bits)
	radius := max(2, int(math.Sqrt(float64(f.A+f.B)/8*2*math.Ln2*widest/f.scale)))

	for vector := range f.system.Vectors {
		finder := f.newShareFinder(vector)
		outlines := make([][][]lattice.Stretch, len(bits))
		for tier := range outlines {
			outlines[tier] = make([][]lattice.Stretch, len(f.history))
		}
		best := math.Inf(-1) // the relevance of any moment that is still to come
		for entry := len(f.history) - 1; entry >= 0; entry-- {
			weights := make([]float64, len(relevance))
			for o := range weights {
				weights[o] = relevance[o][entry]
				best = max(best, weights[o])
				if weights[o] < -widest/f.scale-peakMargin {
					weights[o] = math.Inf(-1)
				}
			}
			lines := finder.visit(entry, weights)
			peaks := newPeaks(f.Grid, lines, radius)
			for tier, b := range bits {
				if b > 0 && best >= -b/f.scale-peakMargin {
					outlines[tier][entry] = peaks.outline(lines, b/f.scale+peakMargin, b+unscaledMargin)
				}
			}
			finder.carryOn(math.Exp2(-widest-2*unscaledMargin) / float64(f.A+f.B))
		}
		t.outlines = append(t.outlines, outlines)
	}
	return t
}

// peaks knows the largest share near each point. It cuts the grid into square blocks, by line and by column.
type peaks struct {
	lattice.Grid
	side, columns int
	nearby        []float64 // the largest share in each block and the eight around it
}

// block leaves an empty border around the grid.
func (p *peaks) block(line, a int) int {
	return (2*line/p.side+1)*p.columns + (a-line+p.B)/p.side + 1
}

func newPeaks(grid lattice.Grid, lines []shareLine, radius int) *peaks {
	p := &peaks{Grid: grid, side: radius, columns: (grid.A+grid.B)/radius + 3}
	largest := make([]float64, (2*grid.Lines()/radius+3)*p.columns)
	for line, l := range lines {
		for i, share := range l.shares {
			block := p.block(line, l.Low+i)
			largest[block] = max(largest[block], share)
		}
	}

	p.nearby = make([]float64, len(largest))
	for block, share := range largest {
		for row := block - p.columns; share > 0 && row <= block+p.columns; row += p.columns {
			for neighbour := row - 1; neighbour <= row+1; neighbour++ {
				p.nearby[neighbour] = max(p.nearby[neighbour], share)
			}
		}
	}
	return p
}

// usualPeak is the share at the middle of a bundle of paths that are spread like binomials.
func (p *peaks) usualPeak(line, a int) float64 {
	variance := func(s, sites int) float64 { return float64(s)*float64(sites-s)/float64(max(1, sites)) + 0.5 }
	return 1 / (math.Pi * math.Sqrt(variance(a, p.A)*variance(p.Size(line)-a, p.B)))
}

// outline spans, on each line, the points within some bits of a peak nearby. Where several bundles of paths pile up,
// the usual peak takes the place of the real one. A point that is further than a floor below that never counts.
func (p *peaks) outline(lines []shareLine, bits, floorBits float64) []lattice.Stretch {
	fraction := math.Exp2(-bits)
	floor := math.Exp2(-floorBits)
	stretches := make([]lattice.Stretch, len(lines))
	for line, l := range lines {
		counts := func(a int) bool {
			share := l.shares[a-l.Low]
			if share == 0 {
				return false
			}
			usual := p.usualPeak(line, a)
			return share >= max(floor*usual, fraction*min(usual, p.nearby[p.block(line, a)]))
		}
		s := l.Stretch
		for !s.IsEmpty() && !counts(s.Low) {
			s.Low++
		}
		for !s.IsEmpty() && !counts(s.High-1) {
			s.High--
		}
		stretches[line] = s
	}
	return stretches
}

// at returns the tube of a tier at a step, or nil for the first steps, which the pilot is too coarse to resolve.
func (t *tubes) at(vector, tier, step int) tube {
	const unresolvedSteps = 2
	entries := t.outlines[vector][tier-1]
	if float64(step) < unresolvedSteps*t.scale && entries[0] != nil {
		return nil
	}
	after := sort.SearchFloat64s(t.steps, float64(step))
	around := entries[max(0, after-1):min(after+1, len(entries))]

	return func(line int) lattice.Stretch {
		size := float64(t.grid.Size(line))
		// The pilot's lines of about the same size have their points at a − size/2 from low to high.
		low, high := math.Inf(1), math.Inf(-1)
		middle := (size/t.scale - float64(t.pilot.Parity)) / 2
		first, last := int(math.Ceil(middle-placeMargin)), int(middle+placeMargin)
		for _, outline := range around {
			for near := max(0, first); near <= min(last, len(outline)-1); near++ {
				if s := outline[near]; !s.IsEmpty() {
					half := float64(t.pilot.Size(near)) / 2
					low = min(low, float64(s.Low)-half)
					high = max(high, float64(s.High-1)-half)
				}
			}
		}
		if low > high {
			return lattice.Stretch{}
		}
		return lattice.Stretch{
			Low:  int(size/2 + t.scale*(low-placeMargin)),
			High: int(size/2+t.scale*(high+placeMargin)) + 1,
		}
	}
}
