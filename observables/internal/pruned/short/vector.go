package short

import (
	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// Vector keeps a stretch of each line, as two or three rows:
//
//	             a = Low   Low+1   …   High−1
//	exponents       e        e     …     e
//	high words      h        h     …     h       in [2^normal, 2^(normal+1)), or zero
//	low words       l        l     …     l       only for numbers of two words
//
// A number is (h + l)·2^(e − normal), and so below 2^(e+1). The e of a zero is its gauge.
// Different lines may be changed at the same time.
type Vector struct {
	program *Program
	lines   []storedLine
	storage []lattice.Storage[float64] // for each shelf of lines
}

type storedLine struct {
	lattice.Stretch
	exponents []float64
	words     doubles.Run
}

// shelfLines is how many lines share their storage.
const shelfLines = 128

// NewVector returns zero.
func (p *Program) NewVector() *Vector {
	shelves := (p.Lines() + shelfLines - 1) / shelfLines
	return &Vector{program: p, lines: make([]storedLine, p.Lines()), storage: make([]lattice.Storage[float64], shelves)}
}

// Release hands the storage to later vectors, and leaves v unusable.
func (v *Vector) Release() {
	v.releaseBefore(len(v.storage) * shelfLines)
	v.lines = nil
}

// releaseBefore does so for the shelves that end before a line.
func (v *Vector) releaseBefore(line int) {
	for shelf := range line / shelfLines {
		v.program.pool.Release(&v.storage[shelf])
	}
}

// newLine has numbers of any value.
func (v *Vector) newLine(line int, s lattice.Stretch) storedLine {
	n := s.Length()
	if n == 0 {
		return storedLine{}
	}
	rows := v.program.pool.Take(&v.storage[line/shelfLines], n*(int(v.program.words)+1))
	l := storedLine{Stretch: s, exponents: rows[:n], words: doubles.Run{High: rows[n : 2*n]}}
	if v.program.words == 2 {
		l.words.Low = rows[2*n:]
	}
	return l
}

func (l *storedLine) number(a int) doubles.Number {
	const toUnit = 1.0 / (1 << normal)
	i := a - l.Low
	x := doubles.Number{High: l.words.High[i] * toUnit, Exponent: int64(l.exponents[i])}
	if l.words.Low != nil {
		x.Low = l.words.Low[i] * toUnit
	}
	return x
}

func (l *storedLine) set(a int, x doubles.Number) {
	const toNormal = 1 << normal
	setWords(l.words, a-l.Low, x.High*toNormal, x.Low*toNormal)
	l.exponents[a-l.Low] = float64(x.Exponent)
}

// Stretch returns the points that a line keeps.
func (v *Vector) Stretch(line int) lattice.Stretch { return v.lines[line].Stretch }

// Read appends the numbers of some points that a line keeps.
func (v *Vector) Read(numbers []doubles.Number, line int, s lattice.Stretch) []doubles.Number {
	l := &v.lines[line]
	for a := s.Low; a < s.High; a++ {
		numbers = append(numbers, l.number(a))
	}
	return numbers
}

// Exponent is that of a power of two above a point that a line keeps, or lattice.Nothing for a zero.
func (v *Vector) Exponent(line, a int) int64 {
	l := &v.lines[line]
	if l.words.High[a-l.Low] == 0 {
		return lattice.Nothing
	}
	return int64(l.exponents[a-l.Low]) + 1
}

// ReadWeighted appends, for all the points that a line keeps, about their products with some factors. The high words
// are in [1, 8), and the low ones are left out.
func (v *Vector) ReadWeighted(numbers []doubles.Number, f *Factors, line int) []doubles.Number {
	l := &v.lines[line]
	p := v.program
	for a := l.Low; a < l.High; a++ {
		i, j := p.aPlace(a), p.bPlace(line, a)
		x := l.number(a)
		numbers = append(numbers, doubles.Number{
			High:     x.High * f.words.A.High[i] * f.words.B.High[j],
			Exponent: x.Exponent + int64(f.aExponents[i]+f.bExponents[j]),
		})
	}
	return numbers
}

// Trim sets the points of a line outside a stretch to zero.
func (v *Vector) Trim(line int, s lattice.Stretch) {
	l := &v.lines[line]
	s = s.Meet(l.Stretch)
	if s.IsEmpty() {
		*l = storedLine{}
		return
	}
	first := s.Low - l.Low
	*l = storedLine{s, l.exponents[first:][:s.Length()], l.words.From(first)}
}

// AddDrift bounds |ln(computed/exact)| for Add, even if what it adds has just been multiplied or cut to two words.
func (p *Program) AddDrift() bigmath.Mag {
	const cutOrMultiplied, higherOrders = 8, 1
	if p.words == 1 {
		return p.units(1 + higherOrders)
	}
	return p.units(cutOrMultiplied + doubles.AddLoss + higherOrders)
}

// Add adds numbers to the points of a line from a = first on.
func (v *Vector) Add(line, first int, numbers []doubles.Number) {
	s := lattice.Stretch{Low: first, High: first + len(numbers)}
	l := &v.lines[line]
	if l.IsEmpty() { // This is most of the work on a shadow.
		*l = v.newLine(line, s)
		for i, x := range numbers {
			l.set(first+i, x)
		}
		v.lendGauges(line)
		return
	}

	grows := !l.Covers(s)
	if grows {
		v.extend(line, l.Join(s))
	}
	for i, x := range numbers {
		if !x.IsZero() {
			l.set(first+i, l.number(first+i).Add(x))
		}
	}
	if grows {
		v.lendGauges(line)
	}
}

// extend moves a line to a longer stretch, whose new points are zero.
func (v *Vector) extend(line int, s lattice.Stretch) {
	l := &v.lines[line]
	old := *l
	*l = v.newLine(line, s)
	l.words.Clear(s.Length())
	l.words.From(old.Low-s.Low).Copy(old.words, old.Length())
	copy(l.exponents[old.Low-s.Low:], old.exponents)
}

// root is about the binary logarithm of the square root of a point's weight.
func (p *Program) root(line, a int) float64 { return p.rootA[p.aPlace(a)] + p.rootB[p.bPlace(line, a)] }

// lendGauges trims the zeros from the ends of a line, and gives every other zero a gauge from the nearest point that
// is not one. The gauge lets both have the same share of the norm, which changes far more slowly than the numbers do.
func (v *Vector) lendGauges(line int) {
	l := &v.lines[line]
	p := v.program
	lend := func(lender int, zeros lattice.Stretch) {
		if zeros.IsEmpty() {
			return
		}
		size := l.exponents[lender-l.Low] + p.root(line, lender)
		for a := zeros.Low; a < zeros.High; a++ {
			l.exponents[a-l.Low] = size - p.root(line, a)
		}
	}

	var full lattice.Stretch // from the first point that is not zero to the latest
	for i, high := range l.words.High[:l.Length()] {
		if high == 0 {
			continue
		}
		a := l.Low + i
		if full.IsEmpty() {
			full.Low = a
		} else if a > full.High {
			middle := (full.High + a) / 2
			lend(full.High-1, lattice.Stretch{Low: full.High, High: middle})
			lend(a, lattice.Stretch{Low: middle, High: a})
		}
		full.High = a + 1
	}
	v.Trim(line, full)
}

// squareBits is added to the exponents in a weighted square, whose four factors are each below twice their power of 2.
const squareBits = 4

// square is the exponent of a power of two above the weighted square of a number below 2^(exponent+1).
func (p *Program) square(line, a int, exponent float64) int64 {
	weight := p.weights.aExponents[p.aPlace(a)] + p.weights.bExponents[p.bPlace(line, a)]
	return int64(2*exponent+weight) + squareBits
}

// Prune drops, from both ends of each line, the points whose weighted squares are at most 2^prunable. It tallies those.
func (v *Vector) Prune(prunable int64, threads int) lattice.Tally {
	p := v.program
	return p.TallyLines(threads, func(_, line int) lattice.Tally {
		l := &v.lines[line]
		kept, dropped := l.Prune(prunable, func(a int) int64 {
			if l.words.High[a-l.Low] == 0 {
				return lattice.Nothing
			}
			return p.square(line, a, l.exponents[a-l.Low])
		})
		v.Trim(line, kept)
		return dropped
	})
}

// Squares tallies the weighted squares of all the points.
func (v *Vector) Squares(threads int) lattice.Tally {
	p := v.program
	return p.TallyLines(threads, func(_, line int) (squares lattice.Tally) {
		l := &v.lines[line]
		for i, exponent := range l.exponents {
			squares.Add(lattice.Tally{Count: 1, Top: p.square(line, l.Low+i, exponent)})
		}
		return squares
	})
}
