package eigen

import (
	"context"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// # The profile of a walk that fades
//
// Let M have no negative entry off its diagonal, and let its rows reach each other. The lowest eigenvalue λ of A = −M
// then has one left eigenvector ψ, which is positive (Perron and Frobenius). Any row of exp(tM), divided by its sum,
// tends to ψ/Σψ.
//
// Eliminate the rows of A − x from the last to the second. If all those pivots are positive, what is left of the first
// row is positive for x < λ and negative for x > λ. That proves a bracket of λ. With x the whole bracket, substituting
// back from ψ_0 = 1 encloses ψ. Only positive terms are added there, so tiny entries keep their digits.
//
// The rows T from some point on can be eliminated unseen, if each adds up to at least x + g, with g > 0. The inverse G
// of their block is then not negative, and its rows add up to at most 1/g. Let o_i be the rate from a kept row i into
// T, and d_j that from all of T to a kept row j. Then
//
//   - the elimination takes (A_iT·G·A_Tj) ≤ o_i·d_j/g from the entry i, j;
//   - the part of ψ in T adds up to at most Σ_i ψ_i·o_i/g.

// Head is the first rows of such a matrix.
type Head struct {
	Matrix *sparse.IntBand
	// Rows is either all of them, or leaves at least the half width of the band on both sides.
	Rows int
	// Loss bounds from below the sum of each later row of A.
	Loss *big.Int
}

// Profile is ψ/Σψ.
type Profile struct {
	Shares []bigmath.Ball // of the rows of the head
	Rest   bigmath.Mag    // bounds the sum of the others
}

// Profile encloses the profile from an eigenvalue of so many bits. It returns nil if the bits or the rows are too few
// to prove anything.
func (h Head) Profile(ctx context.Context, bits int) (*Profile, error) {
	seen := *h.Matrix
	seen.Size = min(seen.Size, h.Rows+slices.Max(seen.Offsets))
	a, err := Negate(ctx, []*sparse.IntBand{&seen})
	if err != nil {
		return nil, err
	}

	// The eigenvalue of the head alone is only a guess at λ.
	solver := NewSolver(&Matrix{size: h.Rows, half: a.half, entries: a.entries}, 1)
	guess, err := solver.Enclose(ctx, 0, bits)
	if err != nil {
		return nil, err
	}
	spread := max(0, solver.norm.Log2()-guess.Abs().Log2())
	e := elimination{Head: h, a: a, prec: bigmath.Prec(bits) + bigmath.Prec(spread) + modeGuardBits}
	return e.profile(ctx, midpoint(guess), guess.Abs().Scale(2-int64(bits))), ctx.Err()
}

// elimination holds A − x on the rows of a head.
type elimination struct {
	Head
	a       *Matrix // with the rows that reach the head
	prec    bigmath.Prec
	entries []bigmath.Ball // laid out as those of a
	escapes []bigmath.Mag  // o_i/g, for each row
}

func (e *elimination) at(i, j int) *bigmath.Ball { return &e.entries[i*(2*e.a.half+1)+e.a.half+j-i] }

// profile returns nil unless it can prove that λ is within the margin of the guess.
func (e *elimination) profile(ctx context.Context, guess bigmath.Ball, margin bigmath.Mag) *Profile {
	p := e.prec
	isAbove := e.side(ctx, p.Sub(guess, margin.Ball())) > 0
	isBelow := e.side(ctx, p.Add(guess, margin.Ball())) < 0
	isBracketed := isAbove && isBelow
	if !isBracketed || !e.eliminate(ctx, guess.Widen(margin)) {
		return nil
	}

	vector := make([]bigmath.Ball, e.Rows)
	vector[0] = bigmath.Int(1)
	for k := 1; k < e.Rows; k++ {
		for i := max(0, k-e.a.half); i < k; i++ {
			vector[k] = p.Sub(vector[k], p.Mul(vector[i], *e.at(i, k)))
		}
		vector[k] = p.Quo(vector[k], *e.at(k, k))
	}

	var total bigmath.Ball
	var rest bigmath.Mag
	for i, entry := range vector {
		total = p.Add(total, entry)
		rest = rest.Add(entry.Abs().Mul(e.escapes[i]))
	}
	withRest := total.Widen(rest)
	for i := range vector {
		vector[i] = p.Quo(vector[i], withRest)
	}
	return &Profile{Shares: vector, Rest: p.Quo(rest.Ball(), total).Abs()}
}

// side is the sign of λ − x, or 0 if that is not proved.
func (e *elimination) side(ctx context.Context, x bigmath.Ball) int {
	if !e.eliminate(ctx, x) {
		return 0
	}
	return e.at(0, 0).Sign()
}

// eliminate reports whether g and all pivots but the first are positive.
func (e *elimination) eliminate(ctx context.Context, x bigmath.Ball) bool {
	p := e.prec
	e.entries = make([]bigmath.Ball, e.Rows*(2*e.a.half+1))
	for i := range e.entries {
		e.entries[i] = p.BigInt(&e.a.entries[i])
	}
	for i := range e.Rows {
		*e.at(i, i) = p.Sub(*e.at(i, i), x)
	}
	e.escapes = make([]bigmath.Mag, e.Rows)
	if e.Rows < e.a.size && !e.eliminateTail(x) {
		return false
	}

	for k := e.Rows - 1; k > 0; k-- {
		if e.at(k, k).Sign() <= 0 || ctx.Err() != nil {
			return false
		}
		first := max(0, k-e.a.half)
		for i := first; i < k; i++ {
			multiplier := p.Quo(*e.at(i, k), *e.at(k, k))
			for j := first; j < k; j++ {
				*e.at(i, j) = p.Sub(*e.at(i, j), p.Mul(multiplier, *e.at(k, j)))
			}
		}
	}
	return true
}

// eliminateTail reports whether g is positive.
func (e *elimination) eliminateTail(x bigmath.Ball) bool {
	p := e.prec
	gap := p.Sub(p.BigInt(e.Loss), x)
	if gap.Sign() <= 0 {
		return false
	}

	first := e.Rows - e.a.half
	returns := make([]bigmath.Mag, e.a.half) // d_j
	for i := first; i < e.Rows; i++ {
		for s := e.Rows; s <= i+e.a.half; s++ {
			e.escapes[i] = e.escapes[i].Add(p.Quo(p.BigInt(e.a.at(i, s)), gap).Abs())
			returns[i-first] = returns[i-first].Add(p.BigInt(e.a.at(s, i)).Abs())
		}
	}
	for i := first; i < e.Rows; i++ {
		for j := first; j < e.Rows; j++ {
			*e.at(i, j) = e.at(i, j).Widen(e.escapes[i].Mul(returns[j-first]))
		}
	}
	return true
}
