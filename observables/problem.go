package observables

import (
	"context"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/taylor"
)

// problem is an observable in canonical form. At a finite time its values are functions of a few linear outputs,
// each a sum of terms uᵀ·exp(tM)·v.
type problem interface {
	model() Model
	// name identifies the problem: equal names mean equal values.
	name() string
	outputs() int
	columns() int

	// constant reports whether the values are those of t = 0 at every time.
	constant() bool
	// exact gives the values at t = 0, at t = ∞, and for a constant problem at any time.
	exact(ctx context.Context, t Time, digits int) ([]string, error)
	stationaryCost() price

	// extraBits guesses how much smaller than 1 an error in the outputs must be, beyond the digits asked for.
	extraBits(t Time) float64
	// reductions lists the ways to get the outputs within 2^−bits, from the earliest time on.
	reductions(earliest Time, bits float64) []*reduction
	values(prec bigmath.Prec, outputs []bigmath.Ball) []bigmath.Ball
}

// sharer is a problem that can take on the columns of others in its family, which need the same evolutions.
type sharer interface {
	family() string
	absorb(problem)
}

// reduction writes the outputs of a problem as a sum over parts. Each part is a system with one probe an output.
type reduction struct {
	method  Method
	parts   int
	build   func(part int, prec bigmath.Prec) taylor.System
	sizes   sizeRange // of the strings that take part
	moments momentBounds
	// dropped, if set, prepares a proved bound on the parts that are left out.
	dropped func() func(walkTime *big.Rat) bigmath.Mag

	// withParts, if set, makes the same reduction with another number of parts, for one whose number is a guess.
	withParts func(parts int) *reduction

	exponentials []Exponential // those that can serve it
	wholeVector  bool          // the one part has no probes: the outputs are the entries of its vector

	// The rest only guides effort.
	rows        func(part int) float64
	activeShare func(part int) float64 // if set, the share of the Taylor steps that a part takes before it has decayed
	terms       float64                // products for each row of one step
	probed      float64                // entries of all probes for each row
	threads     int                    // the most that one part can use
	lostBits    float64                // to cancellation
	probeBits   float64                // lost besides to errors that are absolute, because a probe is large
	halfWidth   float64                // of the band
	log2Rate    float64                // how fast the vectors change, in moves
}

// momentBounds is what taylor.Series needs to know about the moments that it does not compute.
type momentBounds struct {
	all          bigmath.Mag
	ceilings     func(last []bigmath.Ball) []bigmath.Mag
	guessCeiling func(log2Age float64) float64
}

func fixedBounds(limit bigmath.Mag) momentBounds {
	return momentBounds{
		all: limit,
		ceilings: func(last []bigmath.Ball) []bigmath.Mag {
			ceilings := make([]bigmath.Mag, len(last))
			for i := range ceilings {
				ceilings[i] = limit
			}
			return ceilings
		},
		guessCeiling: func(float64) float64 { return limit.Log2() },
	}
}

var bothExponentials = []Exponential{Taylor, Pade}

// reduction starts one whose parts have the shape of this chain.
func (c chain) reduction() *reduction {
	return &reduction{
		method: Chain, exponentials: bothExponentials, halfWidth: float64(c.Q/2) * float64(c.region+1), parts: 1, sizes: sizeRange{0, c.N},
		rows: func(int) float64 { return c.rows() }, terms: c.guessTerms(), threads: c.region + 1,
	}
}

// sectorReduction starts one whose parts are the given blocks.
func (m Model) sectorReduction(parts int, sizes sizeRange, block func(part int) sector) *reduction {
	// Signs double the rows, and outside the tridiagonal case they add terms too.
	terms := 2 * float64(2*max(0, block(0).halfWidth())+1)
	return &reduction{
		method: Sectors, exponentials: bothExponentials, halfWidth: float64(block(0).halfWidth()), parts: parts, sizes: sizes,
		rows: func(part int) float64 { return float64(block(part).rows) }, terms: terms, threads: 1,
	}
}

// decideAll rounds several values that are enclosed together.
func decideAll(ctx context.Context, digits int, enclose func(bigmath.Prec) []bigmath.Ball) ([]string, error) {
	known := map[bigmath.Prec][]bigmath.Ball{}
	var texts []string
	for count := 1; len(texts) < count; {
		text, err := bigmath.Decide(ctx, digits, func(prec bigmath.Prec) bigmath.Ball {
			if known[prec] == nil {
				known[prec] = enclose(prec)
			}
			count = len(known[prec])
			return known[prec][len(texts)]
		})
		if err != nil {
			return nil, err
		}
		texts = append(texts, text)
	}
	return texts, nil
}
