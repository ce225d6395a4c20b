// Package short sweeps the vectors of a lattice.Matrix in numbers of one or two float64 words.
//
// # The gauge
//
// The entries of a vector span far more than a float64 does, so each is stored with an exponent of its own. During a
// sweep every point keeps that exponent, its gauge, and only its words change. The difference between the gauges of two
// neighbours is folded into the coefficient that joins them, which is built once and then serves every step. A point
// that is zero borrows a gauge from one nearby. Any gauge is right, and a poor one is only slow.
//
// # Underflow and overflow
//
// Let the shift have S bits, so that a coefficient is a whole number below 2^S, times 2^e with e = difference − S.
// A sweep checks that every word it writes is zero or lies between 1 and 2^W, with W = 824 − S. Where one does not, it
// starts that part again with other gauges, and in the end with an exponent for each number at each step, which nothing
// can trouble. The check covers every way in which the range of a float64 could matter:
//
//   - An e below −950 is raised to that. A term then errs by at most 2^(S − 950 + W) = 2^−126, of a sum that is at
//     least 1. So no product of high words underflows, and a sum that is zero is truly so.
//   - An e above 1020 − S is lowered to that, which keeps the coefficient finite. If neither the whole number nor the
//     neighbour is zero, the sum then passes 2^W or overflows.
//   - A low word that underflows errs by 2^−1074, and its term by at most 2^W times that.
//
// For doubles.MaxTerms terms all this is below 2^−113 of the sum, and StepDrift counts it as one unit.
package short

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

const (
	// normal is the exponent of a stored word. It leaves room to fall to 1, and to rise to 2^W.
	normal = 400
	// windowAndShift is W + S.
	windowAndShift = 824
	leastScale     = -950
	mostProduct    = 1020

	// MaxShiftBits leaves a word room to rise by 200 bits.
	MaxShiftBits = windowAndShift - normal - 200
)

// Program is the matrix (Shift + M)/2^S in the form that package doubles takes.
//
// Along a line it counts columns, a − line, since a move of q sites changes that by at most q/2 in either direction.
// What depends on b is stored backwards, so that along a line it too runs forwards.
type Program struct {
	lattice.Grid
	words     doubles.Words
	shiftBits int
	wide      bool // the coefficients have two words

	reach, stride int // the longest step across lines, and across columns
	margin        int // the zeros around a table
	neighbours    []neighbour
	diagonal      [][2]float64 // the words of each line's entry

	weights *Factors
	// rootA and rootB hold about the binary logarithm of the square root of each factor of the weights.
	rootA, rootB []float64

	pool  *lattice.Pool[float64]
	tiles []*tileSweeper // for each thread
}

// neighbour is all the terms that take the same step.
type neighbour struct {
	lineStep, columnStep int
	tables               []doubles.Pair
}

// Serves reports whether Compile takes a matrix.
func Serves(m *lattice.Matrix, shift *big.Int) bool {
	longest := shift.BitLen()
	for _, tables := range [][][]big.Int{m.ATables, m.BTables} {
		for _, table := range tables {
			for i := range table {
				longest = max(longest, table[i].BitLen())
			}
		}
	}
	return len(m.Terms) > 0 && len(m.Terms) < doubles.MaxTerms && longest <= MaxShiftBits
}

// Compile prepares a matrix that it serves. No entry of the diagonal may be below −shift.
func Compile(m *lattice.Matrix, shift *big.Int, words doubles.Words) *Program {
	p := &Program{Grid: m.Grid, words: words, shiftBits: shift.BitLen(), reach: m.Reach()}
	p.wide = words == 2 && !p.isExact()
	for _, t := range m.Terms {
		columnStep := t.AStep - t.LineStep()
		p.stride = max(p.stride, columnStep, -columnStep)
	}
	p.margin = 2 * doubles.Cell
	p.gatherNeighbours(m)

	var entry big.Int
	for i := range m.Diagonal {
		high, low := wordsOf(entry.Add(&m.Diagonal[i], shift))
		scale := doubles.PowerOfTwo(-p.shiftBits)
		p.diagonal = append(p.diagonal, [2]float64{high * scale, low * scale})
	}

	p.weights = p.Store(m.Weights)
	for _, exponent := range p.weights.aExponents {
		p.rootA = append(p.rootA, float64(int64(exponent)/2))
	}
	for _, exponent := range p.weights.bExponents {
		p.rootB = append(p.rootB, float64(int64(exponent)/2))
	}
	p.pool = lattice.NewPool[float64](p.Grid, int(words)+1)
	return p
}

// isExact reports whether one word holds every coefficient. None is above the shift, as the rows of M add up to at
// most zero. Neither is any product in one, nor a factor of a product that is not zero.
func (p *Program) isExact() bool { return p.shiftBits <= doubles.WordBits }

// aPlace and bPlace say where a table has the entry for a point.
func (p *Program) aPlace(a int) int { return p.margin + a }

func (p *Program) bPlace(line, a int) int { return p.margin + p.B - p.Size(line) + a }

func (p *Program) gatherNeighbours(m *lattice.Matrix) {
	aTables := p.storeTables(m.ATables, p.A, p.margin, 1)
	bTables := p.storeTables(m.BTables, p.B, p.margin+p.B, -1)
	indexOfStep := map[[2]int]int{}
	for _, t := range m.Terms {
		step := [2]int{t.AStep, t.BStep}
		index, known := indexOfStep[step]
		if !known {
			index = len(p.neighbours)
			indexOfStep[step] = index
			p.neighbours = append(p.neighbours, neighbour{lineStep: t.LineStep(), columnStep: t.AStep - t.LineStep()})
		}
		pair := doubles.Pair{A: aTables[t.ATable], B: bTables[t.BTable]}
		p.neighbours[index].tables = append(p.neighbours[index].tables, pair)
	}
	// In this order, package doubles recognises rows.
	slices.SortFunc(p.neighbours, func(m, n neighbour) int {
		return cmp.Or(m.lineStep-n.lineStep, m.columnStep-n.columnStep)
	})
}

// storeTables puts entry i of each table at the place first + i·step.
func (p *Program) storeTables(tables [][]big.Int, sites, first, step int) []doubles.Run {
	runs := make([]doubles.Run, len(tables))
	for t, table := range tables {
		runs[t] = p.coefficientWords().NewRun(sites + 1 + 2*p.margin)
		for i := range table {
			high, low := wordsOf(&table[i])
			setWords(runs[t], first+i*step, high, low)
		}
	}
	return runs
}

func (p *Program) coefficientWords() doubles.Words {
	if p.wide {
		return 2
	}
	return 1
}

// wordsOf rounds a whole number to two words.
func wordsOf(n *big.Int) (high, low float64) {
	if n.BitLen() <= doubles.WordBits {
		return float64(n.Int64()), 0
	}
	x := numberOf(new(big.Float).SetInt(n))
	scale := doubles.PowerOfTwo(int(x.Exponent))
	return x.High * scale, x.Low * scale
}

// numberOf rounds x ≥ 0 to two words, within one unit.
func numberOf(x *big.Float) doubles.Number {
	var mantissa, rest big.Float
	exponent := x.MantExp(&mantissa)
	high, _ := mantissa.Float64()
	low, _ := rest.Sub(&mantissa, big.NewFloat(high)).Float64()
	return doubles.FromParts(high, low, int64(exponent))
}

func setWords(run doubles.Run, place int, high, low float64) {
	run.High[place] = high
	if run.Low != nil {
		run.Low[place] = low
	}
}

// numberAt reads the words at a place, times 2^exponent.
func numberAt(run doubles.Run, place int, exponent int64) doubles.Number {
	if run.Low == nil {
		return doubles.NewNumber(run.High[place], 0, exponent)
	}
	return doubles.NewNumber(run.High[place], run.Low[place], exponent)
}

func (p *Program) units(count float64) bigmath.Mag { return bigmath.MagOf(count * p.words.Unit()) }

// StepDrift bounds |ln(computed/exact)| for one step, done in either way.
//
// The plain way errs less than the fast one. For n products it loses doubles.MulLoss + n·doubles.AddLoss units of two
// words, which is below their SumLoss. With one word it rounds only its result, once in a sweep.
func (p *Program) StepDrift() bigmath.Mag {
	const rangeAndHigherOrders = 1
	terms := len(p.neighbours) + 1
	return p.units(p.coefficientLoss() + p.words.SumLoss(terms) + rangeAndHigherOrders)
}

// coefficientLoss is the most that a coefficient errs, relatively and in units. The diagonal is only rounded once.
func (p *Program) coefficientLoss() float64 {
	const twoTables = 2
	if p.isExact() {
		return 0
	}
	products := 1
	for _, n := range p.neighbours {
		products = max(products, len(n.tables))
	}
	return twoTables + p.words.SumLoss(products)
}
