package walk

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
)

// Guess approximates the scales of a model. It chooses effort, and no bound may rest on it.
// Unless they say otherwise, its methods return binary logarithms.
type Guess struct {
	m     Model
	unit  float64 // Model.MoveRate
	site  float64 // the rate of fading for each site, in that unit
	moves []guessedMove
}

// guessedMove holds the binary logarithm of a moveRates.leave.
type guessedMove struct {
	q    int
	rate float64
}

// Guess returns the approximations for m.
func (m Model) Guess() Guess {
	if !m.isMixed() && !m.Fades() {
		unit := 2 - float64(m.Q-1)*math.Log2(float64(m.N))
		if m.SigmaJ.Sign() != 0 {
			unit += clock.Log2(m.SigmaJ) + log2Factorial(m.Q-1)
		}
		return Guess{m: m, unit: unit, site: math.Inf(-1), moves: []guessedMove{{q: m.Q}}}
	}
	const prec = bigmath.Prec(64)
	r, unit := m.ratesAndUnit()
	g := Guess{m: m, unit: prec.Rat(unit).Abs().Log2(), site: log2Int(r.site)}
	for _, move := range r.moves {
		g.moves = append(g.moves, guessedMove{move.q, log2Int(move.leave)})
	}
	return g
}

// total weighs some count of moves for each q by their rates, and adds the noise on so many sites.
func (g Guess) total(sites int, count func(q int) float64) float64 {
	sum := g.site + math.Log2(float64(sites))
	for _, move := range g.moves {
		term := move.rate + count(move.q)
		if math.IsInf(sum, -1) {
			sum = term
		} else {
			sum = max(sum, term) + math.Log2(1+math.Exp2(-math.Abs(sum-term)))
		}
	}
	return sum
}

// MoveRate approximates Model.MoveRate.
func (g Guess) MoveRate() float64 { return g.unit }

// SiteMoves counts the moves of a single fermion.
func (g Guess) SiteMoves() float64 {
	return g.total(1, func(q int) float64 { return log2Binomial(g.m.N-1, q-1) })
}

// growingMoves counts them by the sites that they add, to some power.
func (g Guess) growingMoves(power float64) float64 {
	return g.total(1, func(q int) float64 {
		return log2Binomial(g.m.N-1, q-1) + math.Log2(float64(min(1, q-2))*math.Pow(float64(q-2), power))
	})
}

// Age is the number of moves that a single fermion makes by the time t: 2t/3 at q = 4 and large N.
func (g Guess) Age(t clock.Time) float64 { return g.MoveRate() + g.SiteMoves() + t.Log2() }

// ScramblingTime, not a logarithm, is when an operator has spread over the whole system, or for q = 2 has relaxed.
func (g Guess) ScramblingTime() float64 {
	lifetime := math.Exp2(-g.MoveRate() - g.SiteMoves())
	if g.m.Q == 2 {
		return lifetime
	}
	return lifetime * max(1, math.Log(float64(g.m.N))/math.Exp2(g.growingMoves(1)-g.SiteMoves()))
}

// MostMoves approximates Model.MostMoves. About half of all sets T are moves, and up to all when q nears N.
func (g Guess) MostMoves(sizes Sizes) float64 {
	return g.total(sizes.High, func(q int) float64 {
		if q == 2 {
			s := float64(min(max(g.m.N/2, sizes.Low), sizes.High)) // the size nearest to N/2
			return math.Log2(max(1, s*(float64(g.m.N)-s)))
		}
		return log2Binomial(g.m.N, q) + math.Log2(max(0.5, float64(q)/float64(g.m.N)))
	})
}

// Gap approximates Model.Gap from a few sizes. It is −Inf if moves have too many kinds to count for a mere guess.
func (g Guess) Gap(k int) float64 {
	const widestMove = 32
	if g.m.Q > widestMove {
		return math.Inf(-1)
	}
	c := newMoveCounter(g.m, k)
	least := math.Inf(1)
	for _, s := range []int{k, k + 1, (k + g.m.N/2) / 2, g.m.N/2 - 1, g.m.N / 2} {
		if s >= k && s <= g.m.N/2 {
			least = min(least, log2Int(c.splitting(s)))
		}
	}
	return least
}

// Rate is how fast, in moves, a polynomial of this degree in the size changes. Operators grow at q − 2 times the rate
// of one site, and a polynomial starts to decay at its degree times that rate.
func (g Guess) Rate(degree int) float64 {
	degree = min(degree, g.m.N-degree)
	factor := float64(max(g.m.Q-2, 2)) + float64(max(0, degree-2))/4
	allMoves := g.total(g.m.N, func(q int) float64 { return log2Binomial(g.m.N, q) })
	return min(g.SiteMoves()+math.Log2(factor), allMoves+1)
}

// Overlap overestimates Σ P_t(S → S′) over the strings in one region of c sites, at a given Age. It falls from 2^c as
// the sites lose their memory.
func (g Guess) Overlap(c int, age float64) float64 {
	if !g.m.mixes() {
		return float64(c)
	}
	slowdown := g.MixingShare()
	return min(float64(c), 3+3*float64(c)*math.Log2(1+math.Exp(-slowdown*math.Exp2(age))))
}

// MixingShare, not a logarithm, is the part of a site's moves that make it lose its memory for good. Those of q = 2
// only pass it to another site.
func (g Guess) MixingShare() float64 {
	return (1 - float64(g.m.Q)/float64(g.m.N)) * math.Exp2(g.growingMoves(0)-g.SiteMoves())
}

// Norm is a close overestimate of the 2-norm of the evolved indicator of the strings in a region of this size, at a
// given Age. Its square is the Overlap at twice the age, in which a site also comes back now and then.
func (g Guess) Norm(size int, age float64) float64 {
	const staying = 0.92
	small := min(size, g.m.N-size)
	square := float64(small)
	if g.m.mixes() {
		slowdown := staying * g.MixingShare()
		square = min(square, 3+square*math.Log2(1+math.Exp(-slowdown*math.Exp2(age+1))))
	}
	return (square + float64(size-small)) / 2
}

// Settled is how far below 1 the distance from the plateau has fallen by the time t, for a single fermion.
func (g Guess) Settled(t clock.Time) float64 {
	bits := math.Exp2(min(g.Age(t), 60)) * math.Log2E
	if !g.m.mixes() { // a move undoes the one before, as it does exactly at q = N
		return 2 * bits
	}
	return bits * math.Exp2(g.growingMoves(0)-g.SiteMoves()) // in a mix, q = 2 leaves the size as it is
}

// Strings counts those of a size.
func (g Guess) Strings(size int) float64 { return log2Binomial(g.m.N, size) }

// Spread is the number of strings that one can turn into, or far less where their sizes are few.
func (g Guess) Spread() float64 {
	if g.m.Q == 2 {
		return 0
	}
	return float64(g.m.N)
}

// Plateau is how far below 1 the mean of (−1)^|S∩B| ends, for a start of a sites and B of b. It may be +Inf.
func (g Guess) Plateau(a, b int) float64 {
	end := g.m.Stationary()
	if end.Spreads(a) || end.Mirrors(a) && b%2 == 1 || g.m.IsShort(b) {
		return -end.Parity(64, a, b).Log2()
	}
	return 0
}

// Decay is how far that mean has fallen by the time t, given its Plateau.
func (g Guess) Decay(a, b, shared int, plateau float64, t clock.Time) float64 {
	n := g.m.N
	settled := g.Settled(t)
	if 4*g.m.Q > n { // some rates are then far slower, so this is too rough to call a value too small to write
		settled = min(settled, 1<<32)
	}
	if !g.m.mixes() {
		return min(settled, plateau)
	}
	late := max(0, settled-math.Log2(float64(n))/2)
	if a%2 == 0 && b%2 == 0 {
		late *= 2
	}
	floor := min(plateau, g.residueDecay(t))
	// Two long operators lose each other site by site, down to the overlap of two random strings.
	a, b = min(a, n-a), min(b, n-b)
	lost := min(log2Binomial(n, b), float64(b-1)*settled) * min(1, 3*float64(a)/float64(n))
	decay := min(late, floor) + max(lost, g.parting(a, b, shared, t))
	return max(decay, min(g.shortDecay(a, b, settled), floor))
}

// shortDecay is that of two short strings, given how far a single fermion has settled. Once they are scrambled it
// follows each site of the shorter, until a string that has shrunk to fewer sites outweighs that.
func (g Guess) shortDecay(a, b int, settled float64) float64 {
	if max(a, b) > Short || min(a, b) == 0 || !g.m.Jumps() {
		return 0
	}
	scrambling := math.Log2(float64(g.m.N)) / float64(g.m.Growth())
	perSite := max(0, settled-scrambling)
	return min(g.fall(a, perSite), g.fall(b, perSite))
}

// residueDecay is how far the memory of the size mod 4 has fallen by the time t. In a mix only the couplings whose q is
// a multiple of 4 erase it, however weak they are, and until then the others hold a plateau of about 2^(−N/2).
func (g Guess) residueDecay(t clock.Time) float64 {
	if !g.m.isMixed() || g.m.Stride() == 4 {
		return math.Inf(1)
	}
	bits := float64(g.m.N) / 2
	for _, move := range g.moves {
		if move.q%4 == 0 {
			erasing := g.MoveRate() + move.rate + log2Binomial(g.m.N, move.q) + t.Log2()
			bits += math.Exp2(min(erasing, 62)) * math.Log2E
		}
	}
	return bits
}

// Leaving approximates Model.Leaving for a size from 1 to N/2, as if the sites of a move were drawn independently.
func (g Guess) Leaving(size float64) float64 {
	return g.total(int(size), func(q int) float64 {
		twiceOdd := -math.Expm1(float64(q) * math.Log1p(-2*size/float64(g.m.N)))
		return log2Binomial(g.m.N, q) + math.Log2(twiceOdd) - 1
	})
}

// FadingShare, not a logarithm, is the part of a short string's rate of leaving that is lost.
func (g Guess) FadingShare() float64 {
	if !g.m.Fades() {
		return 0
	}
	share, _ := g.m.fadingShare().Float64()
	return share
}

// JumpingShare, not a logarithm, is the rest. It is 1 if there is none.
func (g Guess) JumpingShare() float64 {
	if !g.m.Jumps() {
		return 1
	}
	return max(1e-300, 1-g.FadingShare())
}

// Fading is how far the echo of a string of a sites has fallen by the time t. That is no faster than the string is
// left, or than the longest ones fade, or than one that has shrunk to two sites is left.
func (g Guess) Fading(a int, t clock.Time) float64 {
	if !g.m.Fades() {
		return 0
	}
	bits := func(moves float64) float64 { return math.Exp2(min(60, g.MoveRate()+t.Log2()+moves)) * math.Log2E }
	byLeaving := bits(log2Int(g.m.Leaving(a)))
	ofLongest := bits(g.SiteMoves() + math.Log2(g.FadingShare()*float64(g.m.N)))
	fading := min(byLeaving, ofLongest)
	if g.m.mixes() && g.m.Jumps() {
		return min(fading, float64(a)*math.Log2(float64(g.m.N))+2*bits(g.SiteMoves()))
	}
	return min(fading, 1<<33) // too rough to call a value too small to write
}

// RowDegree, not a logarithm, is the degree of a sector's entries as polynomials in the size.
func (g Guess) RowDegree() int { return g.m.Q }

// RowCounts, not a logarithm, is about how many products of binomials go into one row of a sector.
func (g Guess) RowCounts() float64 { return float64(g.m.Q) * float64(min(g.m.Q, g.m.N-g.m.Q+2)) }

func log2Int(n *big.Int) float64 { return bigmath.Prec(64).BigInt(n).Abs().Log2() }

func log2Factorial(n int) float64 {
	value, _ := math.Lgamma(float64(n) + 1)
	return value * math.Log2E
}

func log2Binomial(n, k int) float64 {
	k = min(k, n-k)
	if n > 1<<30 { // the factorials of such an n cancel to nothing, and k is small beside it
		return float64(k)*math.Log2(float64(n)) - log2Factorial(k)
	}
	return log2Factorial(n) - log2Factorial(k) - log2Factorial(n-k)
}

// Band describes the ParityBlocks of sector k, with so many rows: the diagonals on either side of the main one, the
// terms in a row, and the bits in an entry.
func (g Guess) Band(k int, rows float64) (half, terms, bits float64) {
	q := g.m.Q
	stride := g.m.Stride()
	half = max(0, min(float64((q-2)/stride), rows*2/float64(stride)-1))
	terms = float64(q) * float64(1+min(k, q/2)/2)
	return half, terms, log2Binomial(g.m.N, q)
}
