package short

import (
	"slices"

	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// tileSweeper sweeps tiles the fast way, on one thread.
//
// A front moves across the lines, and each level trails the one before by the reach. So only a few lines are open at a
// time, each in a slot of a ring. Level k needs k·reach fewer lines around the tile than level 0 does, and k·stride
// fewer columns:
//
//	line
//	 │  0 0 0 0 0 0 0 0 0 0 0 0      the front, just loaded
//	 │    1 1 1 1 1 1 1 1 1 1
//	 │      2 2 2 2 2 2 2 2          the last level, stored
//	 │      └─── tile ───┘
//	 └───────────────────────── column
//
// A line needs only two rows of numbers, since nothing reads level k − 2 once level k is due.
type tileSweeper struct {
	*sweepOfTile
	shape   shape
	numbers doubles.Run // all the rows
	ring    []slot
	// coefficients has a ring of its own, which is as short as can be. So those of a new line are written over the
	// ones that were used last, while these are still in the first cache.
	coefficients [][]float64

	machine      doubles.Machine // for the numbers
	tableMachine doubles.Machine // for the coefficients
	prober
}

// sweepOfTile is the work in hand.
type sweepOfTile struct {
	*sweep
	tile
	origin int             // the column at place 0 of a row
	core   lattice.Stretch // the places of the tile's columns
	drop   float64         // lowers every gauge that is borrowed
	found  findings
}

// shape is what the size of the buffers depends on.
type shape struct{ slots, rowLength int }

// slot is an open line.
type slot struct {
	places lattice.Stretch // whole cells, outside which both rows are zero
	// reached is the places that the last level reaches, even beyond the grid.
	reached  lattice.Stretch
	rows     [2]int // where in the numbers the even and the odd levels start
	stencils [2]doubles.Stencil
	gauge    []float64
	watch    doubles.Watch // of all its levels so far
	probed   probedLine
}

// frontLines is how many lines the front advances at a time.
const frontLines = 2

func (s *sweep) slots() int { return (s.Depth+1)*s.reach + frontLines }

// border is the places on either side of a tile's columns.
func (s *sweep) border() int {
	return ((s.Depth+1)*s.stride + 3*doubles.Cell - 1) &^ (doubles.Cell - 1)
}

// prepare allocates the buffers, unless those of the last sweep will do.
func (w *tileSweeper) prepare() {
	w.machine = doubles.NewMachine(w.words, w.Set)
	w.tableMachine = doubles.NewMachine(w.coefficientWords(), w.Set)

	// An odd number of cells keeps the rows in different sets of the cache.
	needed := shape{w.slots(), (w.tileColumns() + doubles.Cell + 2*w.border()) | doubles.Cell}
	if needed.slots > w.shape.slots || needed.rowLength > w.shape.rowLength {
		w.shape = shape{max(needed.slots, w.shape.slots), max(needed.rowLength, w.shape.rowLength)}
		w.allocate()
	}
	for i := range w.ring {
		w.ring[i].watch.Reset()
	}
	w.forgetSums()
}

func (w *tileSweeper) allocate() {
	const largeGrid = 1000 // lines, from which on a huge page pays for being cleared
	slots, rowLength := w.shape.slots, w.shape.rowLength
	var space []float64
	if w.Lines() >= largeGrid {
		space = simd.OnHugePages[float64](slots * rowLength * w.wordsPerPoint())
	} else {
		space = simd.Aligned[float64](slots * rowLength * w.wordsPerPoint())
	}
	take := func(rows int) []float64 {
		taken := space[:rows*rowLength]
		space = space[len(taken):]
		return taken
	}

	w.numbers = doubles.Run{High: take(2 * slots)}
	if w.words == 2 {
		w.numbers.Low = take(2 * slots)
	}
	w.ring = make([]slot, slots)
	for i := range w.ring {
		w.ring[i] = w.newSlot(i, take(1))
	}
	w.coefficients = make([][]float64, slots)
	for i := range w.coefficients {
		w.coefficients[i] = take(len(w.neighbours) * int(w.coefficientWords()))
	}
	w.prober = newProber(rowLength, w.words)
}

func (w *tileSweeper) newSlot(index int, gauge []float64) slot {
	row := func(slot, parity int) int {
		return (2*((slot+w.shape.slots)%w.shape.slots) + parity) * w.shape.rowLength
	}
	s := slot{gauge: gauge}
	for parity := range 2 {
		s.rows[parity] = row(index, parity)
		var offsets []int
		for _, n := range w.neighbours {
			offsets = append(offsets, row(index+n.lineStep, parity)+n.columnStep-s.rows[parity])
		}
		s.stencils[parity] = doubles.NewStencil(offsets, w.coefficientWords())
	}
	return s
}

// indexOf finds the slot of any line that the front can reach, also of one before the first.
func (w *tileSweeper) indexOf(line int) int { return (line + 2*len(w.ring)) % len(w.ring) }

// sweep fails if a number leaves the range that the proof covers. It may have stored some lines by then. A line is
// checked when its slot is needed again, or else at the end.
func (w *tileSweeper) sweep(s *sweep, t tile, drop float64) (found findings, ok bool) {
	origin := t.columns.Low - s.border()
	w.sweepOfTile = &sweepOfTile{sweep: s, tile: t, origin: origin, drop: drop, found: s.newFindings()}
	w.core = t.columns.Shift(-w.origin)
	w.prepare()

	loaded := t.lines.Widen(s.Depth * s.reach)
	for first := loaded.Low; first < loaded.High; first += frontLines {
		front := lattice.Stretch{Low: first, High: min(first+frontLines, loaded.High)}
		for line := front.Low; line < front.High; line++ {
			open := &w.ring[w.indexOf(line)]
			if !w.staysInRange(open) {
				return findings{}, false
			}
			w.load(open, line)
		}
		w.advance(front, loaded.Low)
	}
	for i := range w.ring {
		if !w.staysInRange(&w.ring[i]) {
			return findings{}, false
		}
	}
	w.collectSums()
	return w.found, true
}

// advance takes each level to its place behind the front. Going down the lines, one level ends on the line with which
// the next begins, so its coefficients are read twice in a row.
func (w *tileSweeper) advance(front lattice.Stretch, firstLoaded int) {
	top := w.indexOf(front.High - 1)
	for level := 0; level <= w.Depth; level++ {
		lag := level * w.reach
		index := top
		for line := front.High - 1 - lag; line >= max(front.Low-lag, firstLoaded+lag); line-- {
			w.visit(&w.ring[index], line, level)
			index = w.indexBefore(index, 1)
		}
		top = w.indexBefore(top, w.reach)
	}
}

func (w *tileSweeper) indexBefore(index, lines int) int {
	if index < lines {
		index += len(w.ring)
	}
	return index - lines
}

func (w *tileSweeper) staysInRange(open *slot) bool {
	return open.watch.Floor() >= 0 && open.watch.Ceiling() <= windowAndShift-w.shiftBits
}

// visit takes a line to a level, in whole cells. It computes the places that the tile still needs and that the level
// can reach. What it needs but cannot reach has been zero at every level, and is so in both rows. A place that only
// fills a cell may get a wrong number, which no needed place reads.
func (w *tileSweeper) visit(open *slot, line, level int) {
	if open.places.IsEmpty() {
		return
	}
	slack := (w.Depth - level) * w.stride
	needed := open.places.Meet(w.core.Widen(slack).Align(doubles.Cell))
	if level == 1 && !needed.IsEmpty() {
		w.buildCoefficients(open, line, needed)
	}
	places := needed.Meet(open.reached.Widen(-slack).Align(doubles.Cell))
	if level > 0 && !places.IsEmpty() {
		before, after := (level-1)&1, level&1
		w.machine.Step(&w.numbers, open.rows[after]+places.Low, open.rows[before]+places.Low, places.Length(),
			&open.stencils[before], places.Low/doubles.Cell, &open.watch)
	}

	if !w.tile.lines.Has(line) {
		return
	}
	if w.isProbed[level] {
		w.meetProbes(open, line, level)
	}
	if level == w.Depth && !w.OnlyProbes {
		w.store(open, line)
	}
}

// load opens a line at level 0.
func (w *tileSweeper) load(open *slot, line int) {
	for _, row := range open.rows {
		w.numbers.From(row + open.places.Low).Clear(open.places.Length())
	}
	open.places = lattice.Stretch{}
	open.watch.Reset()
	open.probed.forget()
	if line < 0 || line >= w.Lines() {
		return
	}

	columns := w.reached[line].Meet(w.columns.Widen(w.Depth * w.stride))
	open.places = columns.Shift(-w.origin).Align(doubles.Cell)
	open.reached = w.unclipped[line].Shift(-w.origin)
	own := w.From.columnsOf(line).Meet(columns)
	if !own.IsEmpty() {
		stored := &w.From.lines[line]
		first := own.Low + line - stored.Low
		place := own.Low - w.origin
		w.machine.CopyRun(w.numbers.From(open.rows[0]+place), stored.words.From(first), own.Length())
		w.machine.Copy(open.gauge[place:][:own.Length()], stored.exponents[first:])
	}
	switch {
	case own.Covers(columns):
	case own.Widen(3 * w.Depth * w.stride).Covers(columns): // This is usual, and far quicker.
		for _, borrowing := range columns.Without(own) {
			w.borrowFrom(line, open.gauge, line, borrowing)
		}
	default:
		w.borrowGauges(open.gauge, line, own, columns)
	}
	w.padGauge(open, columns.Shift(-w.origin))
}

// borrowGauges extends the gauge of a line from the known columns to those that are wanted. Each takes the share of
// the norm that the nearest point has, on the nearest line that can reach it.
func (w *tileSweeper) borrowGauges(gauge []float64, line int, known, wanted lattice.Stretch) {
	lender := line
	for i := 0; i <= 2*w.Depth*w.reach && !known.Covers(wanted); i++ {
		nearby := line + (i+1)/2*(1-i%2*2) // line, line − 1, line + 1, line − 2, …
		lent := w.From.columnsOf(nearby)
		if lent.IsEmpty() {
			continue
		}
		lender = nearby
		extended := known.Join(lent.Widen(w.Depth * w.stride).Meet(wanted))
		for _, columns := range extended.Without(known) {
			w.borrowFrom(lender, gauge, line, columns)
		}
		known = extended
	}
	// What is left lies between two parts of the vector, and out of reach of both.
	for _, columns := range wanted.Without(known) {
		w.borrowFrom(lender, gauge, line, columns)
	}
}

func (w *tileSweeper) borrowFrom(lender int, gauge []float64, line int, columns lattice.Stretch) {
	if columns.IsEmpty() {
		return
	}
	stored := &w.From.lines[lender]
	gauge = gauge[columns.Low-w.origin:][:columns.Length()]
	rootA := w.rootA[w.aPlace(columns.Low+line):][:len(gauge)]
	rootB := w.rootB[w.bPlace(line, columns.Low+line):][:len(gauge)]
	nearest := -1
	size := 0.0 // of the nearest point's share of the norm
	for i := range gauge {
		a := min(max(columns.Low+i+lender, stored.Low), stored.High-1)
		if a != nearest {
			nearest = a
			size = stored.exponents[a-stored.Low] + w.root(lender, a) - w.drop
		}
		gauge[i] = size - rootA[i] - rootB[i]
	}
}

// padGauge repeats the gauges at the ends of the places in use, to fill their cells.
func (w *tileSweeper) padGauge(open *slot, used lattice.Stretch) {
	for place := open.places.Low; place < min(used.Low, open.places.High); place++ {
		open.gauge[place] = open.gauge[used.Low]
	}
	for place := max(used.High, open.places.Low); place < open.places.High; place++ {
		open.gauge[place] = open.gauge[used.High-1]
	}
}

// buildCoefficients folds the gauges into the coefficients. The gauge of a neighbour outside the places of its line is
// stale, but that neighbour is zero and the coefficient finite. So no bit depends on what the ring held before.
func (w *tileSweeper) buildCoefficients(open *slot, line int, places lattice.Stretch) {
	inUse := (w.Depth-1)*w.reach + frontLines
	for parity := range open.stencils {
		open.stencils[parity].Coefficients = w.coefficients[line%inUse]
		open.stencils[parity].Diagonal = w.diagonal[line]
	}

	stencil := &open.stencils[0]
	a := places.Low + w.origin + line
	scale := doubles.Scale{
		Minus: open.gauge[places.Low:],
		Bias:  float64(-w.shiftBits),
		Least: leastScale,
		Most:  float64(mostProduct - w.shiftBits),
	}
	for i := range w.neighbours {
		n := &w.neighbours[i]
		out := stencil.Term(places.Low/doubles.Cell, i)
		scale.Plus = w.ring[w.indexOf(line+n.lineStep)].gauge[places.Low+n.columnStep:]
		w.tableMachine.Products(out, stencil.CellSize(), n.tables, w.aPlace(a), w.bPlace(line, a), &scale,
			places.Length())
	}
}

// store gives the tile's part of the last level new exponents, and copies it to the result.
func (w *tileSweeper) store(open *slot, line int) {
	columns := w.reached[line].Meet(w.columns)
	if columns.IsEmpty() {
		return
	}
	places := columns.Shift(-w.origin)
	cells := places.Align(doubles.Cell)
	row := w.numbers.From(open.rows[w.Depth%2])
	w.machine.Normalize(row.From(cells.Low), w.exponents[cells.Low:], open.gauge[cells.Low:], cells.Length(), normal)

	stored := &w.to.lines[line]
	first := columns.Low + line - stored.Low
	w.machine.CopyRun(stored.words.From(first), row.From(places.Low), places.Length())
	w.machine.Copy(stored.exponents[first:][:places.Length()], w.exponents[places.Low:])
	if slices.Contains(row.High[places.Low:places.High], 0) {
		w.found.withZeros = append(w.found.withZeros, line)
	}
	w.found.squares.Add(w.tallySquares(line, cells))
}

// tallySquares bounds the weighted squares of the numbers whose exponents are in the scratch space. Outside the grid
// the weights have the exponent of zero.
func (w *tileSweeper) tallySquares(line int, cells lattice.Stretch) lattice.Tally {
	a := cells.Low + w.origin + line
	n := cells.Length()
	squares := w.exponents[cells.Low:]
	w.machine.Add(squares, squares, squares, n, &w.largest)
	w.machine.Add(squares, squares, w.weights.aExponents[w.aPlace(a):], n, &w.largest)
	top := w.machine.Add(squares, squares, w.weights.bExponents[w.bPlace(line, a):], n, &w.largest)
	return lattice.Tally{Count: int64(n), Top: int64(top) + squareBits}
}
