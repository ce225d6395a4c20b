package problem

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// FormFactor is the problem of K, the mean of |tr U(t)|². That is the trace of the averaged map X → U†XU, under which a
// string only decays, at half its rate R of leaving. So K = Σ_s C(N,s)·exp(−t·R_s/2), and R is the same for s
// and N − s.
func FormFactor(m walk.Model) Problem { return formFactor{m} }

type formFactor struct{ walk.Model }

func (p formFactor) Name() string { return "form factor " + p.Model.Name() }

func (p formFactor) Columns() int { return 1 }

// Exact meets no rounding tie: K is a power of two at both ends, and transcendental between them.
func (p formFactor) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	return decideOrFail(ctx, rounding, func(prec near.Prec) ([]near.Number, error) {
		value, err := p.enclose(ctx, t, bigmath.Prec(prec))
		return []near.Number{near.Of(value)}, err
	})
}

func (p formFactor) enclose(ctx context.Context, t clock.Time, prec bigmath.Prec) (bigmath.Ball, error) {
	switch {
	case t.IsZero() && p.N > near.LargestBits:
		return bigmath.Ball{}, near.ErrTooLarge
	case t.IsZero():
		return bigmath.Int(1).Scale(int64(p.N)), nil
	case t.IsInf() && p.Stationary().Frozen(2): // no even string moves
		return bigmath.Int(1).Scale(int64(p.N - 1)), nil
	case t.IsInf(): // only the empty and the full string stay
		return bigmath.Int(2), nil
	}
	halfTime := p.Times([]clock.Time{t})[0]
	halfTime.Mul(halfTime, big.NewRat(1, 2))
	return newPeakSum(p.Model, halfTime, int(prec)).total(ctx)
}

// The rest of this file guesses costs.

// ExactWork counts an exponential for each size near the highest peak, and the bounds on the other sizes.
func (p formFactor) ExactWork(t clock.Time, bits float64) Work {
	if t.IsZero() || t.IsInf() {
		return Work{}
	}
	// Counting moves and bounding a stretch cost the same at any precision. They are measured in products at the
	// default one.
	const (
		defaultBits        = 218
		productsPerSize    = 85
		productsPerStretch = 400
		stretchesPerOctave = 6
		// Each short stretch starts with the logarithm of a binomial, of which one part grows with the precision.
		fixedPerStart, growingPerStart = 12_000, 9_000
		garbageBits                    = 24 << 23 // what piles up between two collections
	)
	guess := p.Guess()
	sizes := float64(p.N/2 + 1)
	short := float64(shortStretch(p.Model, 0))
	added := min(sizes, p.peakWidth(t, bits)+short)
	starts := math.Ceil(added / float64(shortStretch(p.Model, p.N/2)))
	stretches := 1 + stretchesPerOctave*max(0, math.Log2(sizes/short))

	bits += 96 // Exact adds these guard bits.
	countBits := guess.MostMoves(p.AllSizes())
	counting := math.Sqrt(guess.RowCounts()) * (1 + countBits/300)
	perStretch := productsPerStretch + float64(guess.RowDegree())*counting
	fixed := added*(productsPerSize+counting) + stretches*perStretch + starts*fixedPerStart
	return Work{
		Bits:     bits,
		Products: fixed*math.Pow(defaultBits/bits, 1.4) + added*1.5*math.Sqrt(bits) + starts*growingPerStart,
		Numbers:  (garbageBits + 2*min(sizes, short)*countBits) / bits,
	}
}

// peakWidth is about the number of terms within so many bits of the largest. It is 0 if that is too large to write.
func (p formFactor) peakWidth(t clock.Time, bits float64) float64 {
	guess := p.Guess()
	n := float64(p.N)
	log2HalfTime := guess.MoveRate() + t.Log2() - 1
	height := func(size float64) float64 {
		strings := -size*math.Log(size/n) - (n-size)*math.Log1p(-size/n)
		return (strings - math.Exp2(min(100, log2HalfTime+guess.Leaving(size)))) * math.Log2E
	}

	// The search looks at every octave, and then in ever smaller steps around the best size.
	peak, top := 1.0, height(1)
	try := func(size float64) {
		size = min(max(1, size), n/2)
		found := height(size)
		if found > top {
			peak, top = size, found
		}
	}
	for size := n / 2; size > 1; size /= 2 {
		try(size)
	}
	for step := peak / 2; step*step > peak; step /= 1.5 {
		try(peak - step)
		try(peak + step)
	}
	if top > near.LargestBits {
		return 0
	}

	reach := func(direction, room float64) float64 {
		distance := math.Sqrt(peak)
		for distance < room && height(peak+direction*distance) > top-bits {
			distance *= 1.2
		}
		return min(distance, room)
	}
	return reach(-1, peak-1) + reach(1, n/2-peak)
}
