package long

import (
	"encoding/gob"
	"slices"

	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// Vector keeps a stretch of each line, as a run of package limbs:
//
//	            a = Low   Low+1   …   High−1
//	exponents      e        e     …     e
//	limb 0         m        m     …     m
//	limb 1         m        m     …     m
//
// Different lines may be changed at the same time.
type Vector struct {
	program *Program
	lines   []storedLine
	storage lattice.Storage[uint64]
}

type storedLine struct {
	lattice.Stretch
	words  []uint64
	stride int // from one row to the next
}

// row returns the exponents, for 0, or else one of the limbs.
func (l *storedLine) row(index int) []uint64 { return l.words[index*l.stride:][:l.Length()] }

func (p *Program) newVector() *Vector {
	return &Vector{program: p, lines: make([]storedLine, p.Lines())}
}

// Release hands the storage to later vectors, and leaves v unusable.
func (v *Vector) Release() {
	v.program.pool.Release(&v.storage)
	v.lines = nil
}

// Stretch returns the points that a line keeps.
func (v *Vector) Stretch(line int) lattice.Stretch { return v.lines[line].Stretch }

// Trim sets the points of a line outside a stretch to zero.
func (v *Vector) Trim(line int, s lattice.Stretch) {
	l := &v.lines[line]
	s = s.Meet(l.Stretch)
	if s.IsEmpty() {
		*l = storedLine{}
		return
	}
	l.words = l.words[s.Low-l.Low:]
	l.Stretch = s
}

// Read appends the numbers of some points that a line keeps. It cuts each to its two highest limbs, which loses less
// than 2^−103 of it.
func (v *Vector) Read(numbers []doubles.Number, line int, s lattice.Stretch) []doubles.Number {
	if s.IsEmpty() {
		return numbers
	}
	l := &v.lines[line]
	highest := v.program.format.Limbs
	exponents := l.row(0)
	high, low := l.row(highest), l.row(highest-1)
	for i := s.Low - l.Low; i < s.High-l.Low; i++ {
		var x doubles.Number
		if exponents[i] != 0 {
			exponent := int64(exponents[i]) - limbs.Bias - 1
			// The highest limb has its top bit set, so the first part is in [1, 2).
			const toUnit = 1.0 / (1 << (limbs.Bits - 1))
			large := float64(int64(high[i])) * toUnit
			small := float64(int64(low[i])) * (toUnit / (1 << limbs.Bits))
			x = doubles.FromParts(large, small, exponent)
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// Exponent is that of a power of two above a point that a line keeps, or lattice.Nothing for a zero.
func (v *Vector) Exponent(line, a int) int64 {
	l := &v.lines[line]
	if l.words[a-l.Low] == 0 {
		return lattice.Nothing
	}
	return int64(l.words[a-l.Low]) - limbs.Bias
}

// square is the exponent of a power of two above the weighted square of a number with this biased exponent.
func (p *Program) square(line, a int, exponent uint64) int64 {
	if exponent == 0 {
		return lattice.Nothing
	}
	place := p.margin + a
	return int64(2*exponent+p.weights.a[place]+p.weights.b[place+p.backwards(line)]) - 4*limbs.Bias
}

// Prune drops, from both ends of each line, the points whose weighted squares are at most 2^prunable. It tallies those.
func (v *Vector) Prune(prunable int64, threads int) lattice.Tally {
	p := v.program
	return p.TallyLines(threads, func(_, line int) lattice.Tally {
		l := &v.lines[line]
		kept, dropped := l.Prune(prunable, func(a int) int64 { return p.square(line, a, l.words[a-l.Low]) })
		v.Trim(line, kept)
		return dropped
	})
}

// Squares tallies the weighted squares of all the points.
func (v *Vector) Squares(threads int) lattice.Tally {
	p := v.program
	return p.TallyLines(threads, func(_, line int) (squares lattice.Tally) {
		l := &v.lines[line]
		for i, exponent := range l.row(0) {
			if exponent != 0 {
				squares.Add(lattice.Tally{Count: 1, Top: p.square(line, l.Low+i, exponent)})
			}
		}
		return squares
	})
}

// Start builds the vector of a Product, and prunes it as Vector.Prune does. Its drift is that of the factors.
func (p *Program) Start(f *Factors, prunable int64, hardware lattice.Hardware) (*Vector, lattice.Tally) {
	v := p.newVector()
	p.addSweepers(hardware)
	dropped := p.TallyLines(hardware.Threads, func(worker, line int) lattice.Tally {
		w := p.sweepers[worker]
		open := w.line(0, line)
		open.reuse(f.support.On(p.Grid, line).Shift(p.margin).Align(limbs.Cell))
		if open.IsEmpty() {
			return lattice.Tally{}
		}
		w.machine.Multiply(open.run[open.Low:], f.a[open.Low:], f.b[open.Low+p.backwards(line):], open.Length())
		dropped := p.prune(open, line, prunable)
		v.keep(line, open)
		return dropped
	})
	return v, dropped
}

// Save writes a record for each line.
func (v *Vector) Save(encoder *gob.Encoder) error {
	var words []uint64
	for i := range v.lines {
		words = words[:0]
		for row := range v.program.format.Limbs + 1 {
			words = append(words, v.lines[i].row(row)...)
		}
		if err := lattice.SaveLine(encoder, v.lines[i].Low, words); err != nil {
			return err
		}
	}
	return nil
}

// Restore reads what Save wrote.
func (p *Program) Restore(decoder *gob.Decoder) (*Vector, error) {
	v := p.newVector()
	for line := range v.lines {
		s, words, err := p.RestoreLine(decoder, line, p.format.Limbs+1)
		if err != nil {
			return nil, err
		}
		v.lines[line] = storedLine{s, words, s.Length()}
		if !v.lines[line].isNormalized(p.format.Limbs) {
			return nil, lattice.ErrDamagedNumber
		}
	}
	return v, nil
}

// isNormalized reports whether the numbers have the form that package limbs relies on.
func (l *storedLine) isNormalized(limbCount int) bool {
	for row := 1; row <= limbCount; row++ {
		if slices.ContainsFunc(l.row(row), func(limb uint64) bool { return limb>>limbs.Bits != 0 }) {
			return false
		}
	}
	highest := l.row(limbCount)
	for i, exponent := range l.row(0) {
		inRange := exponent > limbs.Bias-lattice.MaxExponent && exponent < limbs.Bias+lattice.MaxExponent
		hasTopBit := highest[i]>>(limbs.Bits-1) == 1
		if exponent != 0 && !(inRange && hasTopBit) {
			return false
		}
	}
	return true
}

// openLine is a line in a run of full length, which is zero outside a stretch of places.
type openLine struct {
	lattice.Stretch
	run []uint64
}

// reuse makes the run zero outside a stretch that is about to be written.
func (l *openLine) reuse(s lattice.Stretch) {
	for _, stale := range l.Without(s) {
		if !stale.IsEmpty() {
			clear(l.run[stale.Low:stale.High])
		}
	}
	l.Stretch = s
}

func (p *Program) open(dst *openLine, src *storedLine) {
	dst.reuse(src.Shift(p.margin))
	if src.IsEmpty() {
		return
	}
	for row := range p.format.Limbs + 1 {
		copyWords(dst.run[row*p.format.Stride+dst.Low:], src.row(row))
	}
}

// keep stores the points of an open line.
func (v *Vector) keep(line int, src *openLine) {
	p := v.program
	places := src.Meet(p.places(line))
	n := places.Length()
	if n == 0 {
		return
	}
	l := storedLine{places.Shift(-p.margin), p.pool.Take(&v.storage, n*(p.format.Limbs+1)), n}
	for row := range p.format.Limbs + 1 {
		copyWords(l.row(row), src.run[row*p.format.Stride+places.Low:][:n])
	}
	v.lines[line] = l
}

// copyWords takes pieces of under 2 KiB. From there on the built-in function uses a string instruction, which on some
// processors is several times slower for words that are not aligned.
func copyWords(dst, src []uint64) {
	const piece = 248
	for len(src) > piece {
		copy(dst, src[:piece])
		dst, src = dst[piece:], src[piece:]
	}
	copy(dst, src)
}
