package short

import (
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// Sweep asks for some steps of a vector, and for inner products on the way.
type Sweep struct {
	From  *Vector
	Depth int
	// Weights are those of the inner products.
	Weights *Factors
	Probes  []Probe
	// OnlyProbes says that the vector after the steps is not wanted.
	OnlyProbes bool
	// Spent lists vectors that nothing reads after this sweep. They are released as it goes, and the result takes
	// their place.
	Spent []*Vector
	lattice.Hardware
}

// Probe is a Question with its vector.
type Probe struct {
	lattice.Question
	Vector *Vector
}

// tile is the unit of work for a thread. It recomputes the points around it that it needs.
type tile struct{ lines, columns lattice.Stretch }

const (
	tileLines = 384
	// cacheBytes is about what the rows of a tile may take of the second cache.
	cacheBytes                = 800 << 10
	leastColumns, mostColumns = 64, 512
	// plainSide is the size below which a tile that has left the range of a float64 is not worth splitting.
	plainSide = 48
)

// sweep is a Sweep on its way.
type sweep struct {
	Sweep
	*Program
	reached   []lattice.Stretch // the columns of each line that the steps can reach
	unclipped []lattice.Stretch // the same, as if the grid had no edges
	isProbed  []bool            // for each level
	to        *Vector
}

// Result is what a sweep finds.
type Result struct {
	Vector *Vector
	// Squares tallies the weighted squares of that vector.
	Squares lattice.Tally
	// Products encloses, for each probe and wanted level, the inner product of the numbers as they are stored.
	Products [][]bigmath.Ball
}

// Sweep gives the same bits on any number of threads, and with any instruction set.
func (p *Program) Sweep(request Sweep) Result {
	s := p.newSweep(request)
	for len(p.tiles) < s.Threads {
		p.tiles = append(p.tiles, &tileSweeper{})
	}
	tiles := s.cutTiles()
	found := make([]findings, len(tiles))
	for first := 0; first < len(tiles); {
		wave := s.nextWave(tiles[first:])
		lattice.InParallel(s.Threads, len(wave), func(worker, i int) {
			found[first+i] = s.sweepTile(p.tiles[worker], wave[i])
		})
		first += len(wave)
	}
	for _, v := range s.Spent {
		v.Release()
	}
	return s.finish(found)
}

// nextWave takes the tiles of whole bands, as many as keep the threads busy. It releases the lines that no tile is left
// to read, and then allocates the wave's lines of the result.
func (s *sweep) nextWave(tiles []tile) []tile {
	const tilesPerThread = 8
	bandOf := func(t tile) int { return t.lines.Low / tileLines }
	count := min(len(tiles), 1+tilesPerThread*(s.Threads-1))
	for count < len(tiles) && bandOf(tiles[count]) == bandOf(tiles[count-1]) {
		count++
	}

	first, end := bandOf(tiles[0])*tileLines, (bandOf(tiles[count-1])+1)*tileLines
	for _, v := range s.Spent {
		v.releaseBefore(first - s.Depth*s.reach)
	}
	s.allocate(first, min(end, s.Lines()))
	return tiles[:count]
}

// allocate gives some lines of the result their storage. The tiles write every point of that.
func (s *sweep) allocate(first, end int) {
	for line := first; line < end && !s.OnlyProbes; line++ {
		s.to.lines[line] = s.to.newLine(line, s.reached[line].Shift(line))
	}
}

func (p *Program) newSweep(request Sweep) *sweep {
	s := &sweep{Sweep: request, Program: p}
	s.findReached()
	s.isProbed = make([]bool, s.Depth+1)
	for level := range s.isProbed {
		s.isProbed[level] = slices.ContainsFunc(s.Probes, func(probe Probe) bool { return probe.Wanted[level] })
	}
	if !s.OnlyProbes {
		s.to = p.NewVector()
	}
	return s
}

// finish adds up what the tiles have found, in their order.
func (s *sweep) finish(found []findings) Result {
	total := s.newFindings()
	for _, f := range found {
		total.add(f)
	}
	slices.Sort(total.withZeros)
	for _, line := range slices.Compact(total.withZeros) {
		s.to.lendGauges(line)
	}
	return Result{Vector: s.to, Squares: total.squares, Products: s.enclose(total.sums)}
}

// columnsOf returns the columns that a line of a vector keeps. The line may be outside the grid.
func (v *Vector) columnsOf(line int) lattice.Stretch {
	if line < 0 || line >= len(v.lines) {
		return lattice.Stretch{}
	}
	return v.lines[line].Shift(-line)
}

func (s *sweep) findReached() {
	s.unclipped = make([]lattice.Stretch, s.Lines())
	s.reached = make([]lattice.Stretch, s.Lines())
	distance := s.Depth * s.reach
	for line := range s.reached {
		columns := s.From.columnsOf(line).Widen(s.Depth * s.stride)
		if columns.IsEmpty() {
			continue
		}
		nearby := s.unclipped[max(0, line-distance):min(len(s.reached), line+distance+1)]
		for i := range nearby {
			nearby[i] = nearby[i].Join(columns)
		}
	}
	for line, columns := range s.unclipped {
		s.reached[line] = columns.Meet(s.Points(line).Shift(-line))
	}
}

// needed returns the columns of a line that the tiles must cover.
func (s *sweep) needed(line int) lattice.Stretch {
	if !s.OnlyProbes {
		return s.reached[line]
	}
	var probed lattice.Stretch
	for i := range s.Probes {
		probed = probed.Join(s.probedColumns(&s.Probes[i], line))
	}
	return probed
}

// wordsPerPoint counts, for a point of an open line, its coefficients, its two levels and its gauge.
func (p *Program) wordsPerPoint() int {
	return len(p.neighbours)*int(p.coefficientWords()) + 2*int(p.words) + 1
}

// tileColumns is as wide as lets the coefficients of all the levels stay in the cache.
func (s *sweep) tileColumns() int {
	fitting := cacheBytes/(8*s.wordsPerPoint()*s.slots()) - 2*s.Depth*s.stride
	all := (s.A+s.B)/2 + doubles.Cell
	return min(max(fitting, leastColumns), mostColumns, all) &^ (doubles.Cell - 1)
}

// cutTiles does not depend on the threads, so no bit of the result does.
func (s *sweep) cutTiles() []tile {
	var tiles []tile
	for first := 0; first < s.Lines(); first += tileLines {
		band := lattice.Stretch{Low: first, High: min(first+tileLines, s.Lines())}
		var all lattice.Stretch
		for line := band.Low; line < band.High; line++ {
			all = all.Join(s.needed(line))
		}
		if all.IsEmpty() {
			continue
		}
		count := (all.Length() + s.tileColumns() - 1) / s.tileColumns()
		width := (all.Length()/count + doubles.Cell) &^ (doubles.Cell - 1)
		for column := all.Low; column < all.High; column += width {
			t := s.shrink(tile{band, lattice.Stretch{Low: column, High: column + width}})
			if !t.lines.IsEmpty() {
				tiles = append(tiles, t)
			}
		}
	}
	return tiles
}

// shrink leaves out the lines at either end that need nothing of the tile.
func (s *sweep) shrink(t tile) tile {
	for !t.lines.IsEmpty() && s.needed(t.lines.Low).Meet(t.columns).IsEmpty() {
		t.lines.Low++
	}
	for !t.lines.IsEmpty() && s.needed(t.lines.High-1).Meet(t.columns).IsEmpty() {
		t.lines.High--
	}
	return t
}

// sweepTile narrows a failure of the fast way down to small tiles, and does those the plain way.
func (s *sweep) sweepTile(w *tileSweeper, t tile) findings {
	for _, drop := range s.drops() {
		found, ok := w.sweep(s, t, drop)
		if ok {
			return found
		}
	}
	if max(t.lines.Length(), t.columns.Length()) <= plainSide {
		return s.sweepPlainly(t)
	}
	found := s.newFindings()
	for _, half := range t.halves() {
		half = s.shrink(half)
		if !half.lines.IsEmpty() {
			found.add(s.sweepTile(w, half))
		}
	}
	return found
}

// drops lists the guesses, in bits, at how far the points that a sweep reaches lie below those that lend them their
// gauges. Beside a pruned edge they are about as large. A front that spreads by rare moves falls steeply.
func (p *Program) drops() [2]float64 {
	roomToRise := windowAndShift - p.shiftBits - normal
	return [2]float64{0, float64(2 * roomToRise / 3)}
}

// halves cuts across the longer side. The columns stay whole cells.
func (t tile) halves() [2]tile {
	first, second := t, t
	if t.lines.Length() >= t.columns.Length() {
		first.lines.High -= t.lines.Length() / 2
		second.lines.Low = first.lines.High
	} else {
		first.columns.High -= (t.columns.Length() / 2) &^ (doubles.Cell - 1)
		second.columns.Low = first.columns.High
	}
	return [2]tile{first, second}
}
