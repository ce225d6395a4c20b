package problem

import (
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

func TestScalingSeriesEncloseEachOther(t *testing.T) {
	ctx := t.Context()
	tiny := bigmath.Int(1).Scale(-40)
	for _, s := range []Scaling{
		{1, 1, 2}, {1, 1, 1000}, {1, 2, 2}, {2, 4, 2}, {3, 11, 4}, {2, 9, 4}, {1, 2, 9998}, {1, 200, 2}, {198, 200, 2},
	} {
		for _, z := range []bigmath.Ball{tiny, bigmath.Int(1), bigmath.Int(7), bigmath.Int(40), bigmath.Int(150)} {
			logZ := bigmath.Prec(1300).Log(z)
			truth := s.At(ctx, 210, func(bigmath.Prec) bigmath.Ball { return logZ }) // by the convergent series
			for _, prec := range []bigmath.Prec{2, 9, 53} {
				chosen := s.At(ctx, prec, func(bigmath.Prec) bigmath.Ball { return logZ })
				asymptotic := s.asymptotic(ctx, prec+16, z)
				convergent := s.convergent(ctx, prec+16, logZ)
				for _, ball := range []bigmath.Ball{chosen, asymptotic, convergent} {
					if !ball.Overlaps(truth) {
						t.Errorf("%v, z = %v, %d bits: %v misses %v", s, z, prec, ball, truth)
					}
				}
				if !chosen.Rad().Less(truth.Abs().Scale(4 - int64(prec))) {
					t.Errorf("%v, z = %v, %d bits: %v is too wide", s, z, prec, chosen)
				}
			}
		}
	}
}

// The terms of M(α, 1−d, z) fall, and rise again where 1 − d + k is nearly 0. A sum that stopped in the dip would miss.
func TestKummerSeriesWaitsForItsPole(t *testing.T) {
	const growth = 1 << 40
	series := Scaling{growth, 4*growth + 1, growth}.kummer(bigmath.Int(1).Scale(-12))
	truth, _ := series.sum(t.Context(), 400)
	for prec := bigmath.Prec(3); prec < 30; prec++ {
		sum, _ := series.sum(t.Context(), prec)
		if !sum.Overlaps(truth) {
			t.Errorf("%d bits: %v misses %v", prec, sum, truth)
		}
	}
}

func TestKummerSeriesIsTameOnceSettled(t *testing.T) {
	for _, growth := range []int64{2, 4, 10} {
		for a := int64(1); a < 40; a++ {
			for b := int64(1); b < 40; b++ {
				series := Scaling{a, b, growth}.kummer(bigmath.Int(1))
				for k := series.settled; k < series.settled+3; k++ {
					ratio := series.ratio(k)
					if ratio.den <= 0 || ratio.num*(k+1) > ratio.den {
						t.Fatalf("sizes %d and %d, growth %d: ratio %d is %v", a, b, growth, k, ratio)
					}
				}
			}
		}
	}
}

// At x = 2^−prec the sums stop after one term, and need no rounding if they are given the room.
func TestWeightedSeriesEnclosesItsTails(t *testing.T) {
	for prec := bigmath.Prec(3); prec < 30; prec++ {
		for _, weight := range []int64{0, 1 << 40} {
			for _, firstChange := range []int64{0, 1} {
				series := weightedSeries{
					x:       bigmath.Int(1).Scale(-int64(prec)),
					ratio:   func(k int64) fraction { return fraction{1, k + 1} },
					weight:  bigmath.Int(weight),
					changes: func(k int64) []fraction { return []fraction{{min(1, k+firstChange), 1}} },
				}
				plain, weighted := series.sum(t.Context(), prec)
				truePlain, trueWeighted := series.sum(t.Context(), 400)
				if !plain.Overlaps(truePlain) || !weighted.Overlaps(trueWeighted) {
					t.Errorf("%d bits: %v and %v miss %v and %v", prec, plain, weighted, truePlain, trueWeighted)
				}
			}
		}
	}
}

func TestGammaIsEnclosedFromAnyPoint(t *testing.T) {
	minusEuler, _ := new(big.Rat).SetString("-0.57721566490153286060651209008240243104215933593992")
	rootOfPi := bigmath.Prec(150).Sqrt(bigmath.Prec(150).Pi())
	for end := int64(1); end < 60; end += 3 {
		_, slope := gammaAndSlope(t.Context(), 150, fraction{1, 1}, end)
		half, _ := gammaAndSlope(t.Context(), 150, fraction{1, 2}, end)
		if !slope.Contains(minusEuler) || !half.Overlaps(rootOfPi) || slope.Rad().Log2() > 7-1.44*float64(end) {
			t.Errorf("up to %d: got %v and %v", end, slope, half)
		}
	}
}
