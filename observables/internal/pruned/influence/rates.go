package influence

import (
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// logOfZero stands for −∞, and leaves sums and differences finite.
const logOfZero = -1e9

// move leads from a point to one that it takes from.
type move struct{ a, b int }

// rates bounds the entries of P. Each is a sum of parts, and on each piece of the mesh the logarithm of a part is
// below some plane. An entry of rates adds up, for a node, the highest power of 2 of those planes there.
type rates struct {
	moves   []move  // the first stays
	reach   int     // the longest move along either axis
	entries []table // for each move and node
}

func newRates(m mesh, matrix *lattice.Matrix, shift *big.Int) *rates {
	r := &rates{moves: []move{{}}, reach: reachOf(matrix)}
	for _, t := range matrix.Terms {
		if !slices.Contains(r.moves, move{t.AStep, t.BStep}) {
			r.moves = append(r.moves, move{t.AStep, t.BStep})
		}
	}
	for range r.moves {
		r.entries = append(r.entries, m.newNodes())
	}
	r.boundDiagonal(m, matrix, shift)

	var alongA, alongB [][]float64
	for _, entries := range matrix.ATables {
		alongA = append(alongA, m.a.factorsAbove(entries, logOfWhole(shift)))
	}
	for _, entries := range matrix.BTables {
		alongB = append(alongB, m.b.factorsAbove(entries, 0))
	}
	for _, t := range matrix.Terms {
		index := slices.Index(r.moves, move{t.AStep, t.BStep})
		for i, row := range r.entries[index] {
			for j, factor := range alongB[t.BTable] {
				row[j] += alongA[t.ATable][i] * factor
			}
		}
	}
	return r
}

func reachOf(matrix *lattice.Matrix) int {
	reach := 1
	for _, t := range matrix.Terms {
		reach = max(reach, t.AStep, -t.AStep, t.BStep, -t.BStep)
	}
	return reach
}

// boundDiagonal starts the entries for staying. These depend only on the line.
func (r *rates) boundDiagonal(m mesh, matrix *lattice.Matrix, shift *big.Int) {
	logShift := logOfWhole(shift)
	logs := make([]float64, matrix.Lines())
	var entry big.Int
	for line := range logs {
		logs[line] = logOfWhole(entry.Add(&matrix.Diagonal[line], shift))
	}
	lineAt := func(i, j int) float64 { return (m.a.places[i] + m.b.places[j] - float64(matrix.Parity)) / 2 }

	for p := range m.a.pieces {
		for q := range m.b.pieces {
			first, last := lineAt(2*p, 2*q), lineAt(2*p+2, 2*q+2)
			above := rampAbove(logs, lattice.Stretch{Low: int(first + 0.5), High: int(last) + 1}, diagonalOvershoot)
			for i := 2 * p; i <= 2*p+2; i++ {
				for j := 2 * q; j <= 2*q+2; j++ {
					stay := &r.entries[0][i][j]
					*stay = max(*stay, powerAbove(above.at(lineAt(i, j))-logShift))
				}
			}
		}
	}
}

// factorsAbove bounds a table of the matrix, divided by 2^logDivisor, at the nodes of its axis.
func (x axis) factorsAbove(entries []big.Int, logDivisor float64) []float64 {
	logs := slices.Repeat([]float64{logOfZero}, len(x.blends))
	for i := range min(len(entries), len(logs)) {
		logs[i] = logOfWhole(&entries[i])
	}
	factors := make([]float64, x.nodes())
	for piece := range x.pieces {
		above := rampAbove(logs, x.points(piece), tableOvershoot)
		for node := 2 * piece; node <= 2*piece+2; node++ {
			factors[node] = max(factors[node], powerAbove(above.at(x.places[node])-logDivisor))
		}
	}
	return factors
}

// ramp is a linear function.
type ramp struct{ origin, height, slope float64 }

func (r ramp) at(x float64) float64 { return r.height + r.slope*(x-r.origin) }

// A ramp may rise so many bits above all its logarithms. That of a table must be low where the table starts from zero,
// even at the price of being high at the other end.
const tableOvershoot, diagonalOvershoot = 8, 0.5

// rampAbove is nowhere below the logarithms of a stretch. It takes their slope in the middle, unless that overshoots.
// This also keeps it within the domain of exp2, and turns down the slope from a logOfZero, which would round badly.
func rampAbove(logs []float64, s lattice.Stretch, mostAbove float64) ramp {
	middle := (s.Low + s.High) / 2
	withSlope := func(slope float64) ramp {
		r := ramp{float64(middle), logOfZero, slope}
		for i := s.Low; i < s.High; i++ {
			r.height = max(r.height, logs[i]-slope*float64(i-middle))
		}
		return r
	}
	flat := withSlope(0)
	if s.Length() < 3 {
		return flat
	}
	tangent := withSlope((logs[middle+1] - logs[middle-1]) / 2)
	if max(tangent.at(float64(s.Low-1)), tangent.at(float64(s.High))) > flat.height+mostAbove {
		return flat
	}
	return tangent
}

func logOfWhole(n *big.Int) float64 {
	if n.Sign() <= 0 {
		return logOfZero
	}
	x, _ := n.Float64()
	return log2(x)
}

// powerAbove has a floor, so that no product of two underflows.
func powerAbove(log float64) float64 { return exp2(max(log, -300)) }
