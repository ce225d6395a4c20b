package problem

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// peakSum adds the terms T_s = C(N,s)·exp(−h·R_s) of the form factor, where h is half the time. They fall off fast away
// from a few peaks. So it halves the stretch of sizes with the highest bound, until that is short enough to add up, or
// small enough to go into the radius. It visits the sizes up to N/2, each with its mirror image.
type peakSum struct {
	walk.Model
	halfTime    *big.Rat
	depth       int // the bits that the sum is wanted to
	rough, fine logBinomials
}

func newPeakSum(m walk.Model, halfTime *big.Rat, depth int) *peakSum {
	return &peakSum{
		Model:    m,
		halfTime: halfTime,
		depth:    depth,
		rough:    logBinomials{bits: 16},
		fine:     logBinomials{bits: depth + 16},
	}
}

// stretch is some sizes, with the logarithms of their first term and of a bound on their part of the sum.
type stretch struct {
	walk.Sizes
	first, bound bigmath.Ball
}

func (k *peakSum) total(ctx context.Context) (sum bigmath.Ball, err error) {
	rough := k.rough.prec()
	tooLarge := rough.MulInt(rough.Ln2(), near.LargestBits)
	var leftOut bigmath.Mag
	waiting := []stretch{k.stretch(ctx, walk.Sizes{High: k.N / 2})} // ascending in their bounds
	for len(waiting) > 0 && ctx.Err() == nil {
		highest := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		bound := rough.Exp(highest.bound).Abs()
		switch {
		case rough.Sub(highest.first, tooLarge).Sign() > 0:
			return sum, near.ErrTooLarge
		case bound.Less(sum.Abs().Scale(-int64(k.depth))):
			leftOut = leftOut.Add(bound)
		case highest.High-highest.Low < shortStretch(k.Model, highest.Low):
			sum = k.fine.prec().Add(sum, k.addUp(ctx, highest.Sizes, sum.Abs().Log2()))
		default:
			middle := highest.Low + (highest.High-highest.Low)/2
			waiting = insertStretch(waiting, k.stretch(ctx, walk.Sizes{Low: highest.Low, High: middle}))
			waiting = insertStretch(waiting, k.stretch(ctx, walk.Sizes{Low: middle + 1, High: highest.High}))
		}
	}
	return sum.Widen(leftOut), ctx.Err()
}

func insertStretch(ascending []stretch, s stretch) []stretch {
	at, _ := slices.BinarySearchFunc(ascending, s, func(a, b stretch) int { return a.bound.Mid().Cmp(b.bound.Mid()) })
	return slices.Insert(ascending, at, s)
}

// shortStretch is a length that costs more to add up than to bound, and is still a small part of a peak at this size.
func shortStretch(m walk.Model, size int) int {
	return 32 + 4*m.Guess().RowDegree() + min(4096, int(math.Sqrt(float64(size)))/4)
}

// stretch bounds the sizes s = l + j, for j from 0 to w. The logarithm of C(N,s) is concave, so it lies below the line
// through its first two points, whose slope is g = ln((N−l)/(l+1)). And R_s = Σ_k Δ_k·C(j,k), with C(j,k) ≤ C(w,k). So
//
//	ln T_s ≤ ln T_l + w·max(0, g − h·Δ_1) + h·Σ_{k≥2} max(0, −Δ_k)·C(w,k),
//
// and with their mirror images there are at most 2·(w + 1) such terms.
func (k *peakSum) stretch(ctx context.Context, sizes walk.Sizes) stretch {
	p := k.rough.prec()
	h := p.Rat(k.halfTime)
	width := int64(sizes.High - sizes.Low)
	differences := k.LeavingDifferences(ctx, sizes)
	first := p.Sub(k.rough.of(k.N, sizes.Low), p.Mul(h, p.BigInt(differences[0])))

	bound := p.Add(first, p.Log(bigmath.Int(2*(width+1))))
	if width > 0 {
		slope := p.Log(p.QuoInt(bigmath.Int(int64(k.N-sizes.Low)), int64(sizes.Low+1)))
		slope = p.Sub(slope, p.Mul(h, p.BigInt(differences[1])))
		bound = p.Add(bound, p.MulInt(positivePart(slope), width))
	}
	ways := bigmath.Int(width) // C(w, order)
	for order := int64(2); order < int64(len(differences)); order++ {
		ways = p.QuoInt(p.MulInt(ways, width-order+1), order)
		bending := p.Mul(h, positivePart(p.BigInt(differences[order]).Neg()))
		bound = p.Add(bound, p.Mul(bending, ways))
	}
	return stretch{sizes, first, bound}
}

// positivePart encloses max(0, x).
func positivePart(x bigmath.Ball) bigmath.Ball {
	switch x.Sign() {
	case 1:
		return x
	case -1:
		return bigmath.Ball{}
	}
	return bigmath.Ball{}.Widen(x.Abs())
}

// addUp encloses the part of some sizes. A term far below 2^sumBits, the sum so far, gets an exponential of fewer bits.
func (k *peakSum) addUp(ctx context.Context, sizes walk.Sizes, sumBits float64) bigmath.Ball {
	p := k.fine.prec()
	rate := p.Rat(k.halfTime).Neg()
	moves := k.LeavingEach(ctx, sizes)
	least := new(big.Int).Set(slices.MinFunc(moves, (*big.Int).Cmp))

	var sum bigmath.Ball
	weight := p.Exp(p.Add(k.fine.of(k.N, sizes.Low), p.Mul(rate, p.BigInt(least)))) // C(N,s)·exp(−h·least)
	for i := 0; i < len(moves) && ctx.Err() == nil; i++ {
		s := sizes.Low + i
		exponent := p.Mul(rate, p.BigInt(moves[i].Sub(moves[i], least)))
		below := max(sumBits, 0) - weight.Abs().Log2() - exponent.Float64()*math.Log2E
		bits := float64(k.fine.bits) - min(max(0, below), float64(k.depth))
		term := p.Mul(weight, bigmath.Prec(bits+16).Exp(exponent))
		if 2*s < k.N {
			term = term.Scale(1)
		}
		sum = p.Add(sum, term)
		weight = p.QuoInt(p.MulInt(weight, int64(k.N-s)), int64(s+1))
	}
	return sum
}
