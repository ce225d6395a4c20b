package observables

import (
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/sparse"
)

// chain is the walk seen through (s1, s2), the numbers of a string's sites inside and outside a region, on the
// strings whose size has one parity. Each s1 is a line of the grid, and s2 = 2·column + odd(s1).
type chain struct {
	Model
	region, parity int
}

func (c chain) odd(s1 int) int { return (s1 + c.parity) % 2 }

func (c chain) columns() int { return (c.N-c.region)/2 + 1 }

func (c chain) rows() float64 { return float64(c.region+1) * float64(c.columns()) }

func (c chain) index(s1, s2 int) int { return s2/2*(c.region+1) + s1 }

// each visits the states with s1 ≤ most1 and s2 ≤ most2.
func (c chain) each(most1, most2 int, visit func(s1, s2 int)) {
	for s1 := 0; s1 <= most1; s1++ {
		for s2 := c.odd(s1); s2 <= most2; s2 += 2 {
			visit(s1, s2)
		}
	}
}

// outerMove names the count of ways to remove and add sites outside the region, on lines with one parity of s2.
type outerMove struct{ odd, removed, added int }

// matrix builds the generator. Removing i1 and i2 sites and adding j1 and j2 can be done in
//
//	C(s1,i1)·C(region−s1,j1) × C(s2,i2)·C(N−region−s2,j2)
//
// ways: a factor for the line times a table for the column.
func (c chain) matrix() *sparse.Stencil {
	stencil := &sparse.Stencil{Lines: make([]sparse.Line, c.region+1), Columns: c.columns()}
	counter := newMoveCounter(c.Model, 0)
	for s := c.parity; s <= c.N; s += 2 {
		stencil.Diagonal = append(stencil.Diagonal, *new(big.Int).Neg(counter.leaving(s)))
	}
	tables := map[outerMove]int{}
	inside, outside := make(binomials, c.Q+1), make(binomials, c.Q+1)
	for s1 := range stencil.Lines {
		line, odd := &stencil.Lines[s1], c.odd(s1)
		line.DiagonalStart = (s1 + odd - c.parity) / 2
		mostRemoved, mostAdded := inside.set(s1), outside.set(c.region-s1)
		for i1 := 0; i1 <= mostRemoved; i1++ {
			for j1 := max(0, c.Q-i1-(c.N-c.region)); j1 <= min(mostAdded, c.Q-i1); j1++ {
				factor, rest := new(big.Int).Mul(&inside[i1], &outside[j1]), c.Q-i1-j1
				for i2 := 1 - i1%2; i2 <= rest; i2 += 2 {
					move := outerMove{odd, i2, rest - i2}
					table, known := tables[move]
					if !known {
						table, tables[move] = len(stencil.Tables), len(stencil.Tables)
						stencil.Tables = append(stencil.Tables, c.outerTable(move))
					}
					if len(stencil.Tables[table]) > 0 {
						step := (odd + move.added - move.removed - c.odd(s1+j1-i1)) / 2
						line.Terms = append(line.Terms, sparse.Term{LineStep: j1 - i1, ColumnStep: step, Factor: factor, Table: table})
					}
				}
			}
		}
	}
	return stencil
}

// outerTable is nil if no column allows the move.
func (c chain) outerTable(move outerMove) []big.Int {
	outer := c.N - c.region
	var table []big.Int
	for s2 := move.removed + (move.removed+move.odd)%2; s2 <= outer-move.added; s2 += 2 {
		table = slices.Grow(table, s2/2+1-len(table))[:s2/2+1]
		table[s2/2].Mul(binomial(s2, move.removed), binomial(outer-s2, move.added))
	}
	return table
}

// guessTerms approximates the products in a row: 11 at q = 4.
func (c chain) guessTerms() float64 {
	narrow := float64(min(c.Q, c.N-c.Q) + 2)
	return max(3, float64(c.Q+2)*narrow*min(narrow, 2*float64(c.region+1))/19.6)
}
