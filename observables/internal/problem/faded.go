package problem

import (
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/eigen"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
)

// This file gives the values at t = ∞ of the problems whose echo fades.

func (p echoOTOC) slowestMode() *slowestMode {
	if p.plain().Constant() || !fadesUnevenly(p.Model, p.a) {
		return nil
	}
	return &slowestMode{Model: p.Model, a: p.a, columns: "F_over_echo"}
}

// faded is Exact at t = ∞, for an echo that fades.
func (p echoOTOC) faded(ctx context.Context, rounding near.Rounding) ([]string, error) {
	values := func(prec near.Prec, mean near.Number) []near.Number {
		return []near.Number{{}, {}, p.plain().Values(prec, []near.Number{mean})[0]}
	}
	mode := p.slowestMode()
	if mode == nil {
		return rounding.Decide(ctx, func(prec near.Prec) []near.Number {
			if p.plain().Constant() || !p.Jumps() {
				return values(prec, near.Int(walk.Sign(p.shared)))
			}
			return values(prec, p.plain().Plateau(prec)[0])
		})
	}
	return mode.decide(ctx, rounding, func(prec near.Prec, profile *eigen.Profile) []near.Number {
		parities := p.parities(bigmath.Prec(prec), mode, len(profile.Shares))
		return values(prec, mode.mean(prec, profile, parities, p.b%2 == 1))
	})
}

// parities is the mean of (−1)^|S∩B| over the strings S that are reached in each of the first rows.
func (p echoOTOC) parities(prec bigmath.Prec, mode *slowestMode, rows int) sparse.Vector {
	if mode.spreads() {
		return p.Sector(0, p.a, walk.Sizes{Low: 1, High: mode.sizeOf(rows - 1)}).Krawtchouk(prec, p.b)
	}
	own := p.Sector(0, p.a, walk.Sizes{Low: p.a, High: p.a}).Krawtchouk(prec, p.b)
	if p.Stationary().Frozen(2) { // At q = N only the string itself and its complement are reached.
		own = sparse.Vector{{Value: bigmath.Int(int64(walk.Sign(p.shared)))}}
	}
	if len(own) == 0 {
		return nil
	}
	return append(own, sparse.Entry{Index: 1, Value: prec.MulInt(own[0].Value, int64(walk.Sign(p.b)))})
}

func (p echoSize) slowestMode() *slowestMode {
	if !fadesUnevenly(p.Model, p.a) {
		return nil
	}
	extraBits := 2*math.Log2(float64(p.N)) - math.Log2(p.Guess().JumpingShare())
	return &slowestMode{Model: p.Model, a: p.a, columns: "the mean and the variance", extraBits: extraBits}
}

// faded is Exact at t = ∞, for an echo that fades.
func (p echoSize) faded(ctx context.Context, rounding near.Rounding) ([]string, error) {
	plain := p.plain()
	values := func(prec near.Prec, means []near.Number) []near.Number {
		return append(plain.Values(prec, means), near.Number{})
	}
	mode := p.slowestMode()
	if mode == nil {
		return rounding.Decide(ctx, func(prec near.Prec) []near.Number {
			if plain.Constant() {
				return values(prec, plain.start())
			}
			return values(prec, plain.Plateau(prec))
		})
	}
	return mode.decide(ctx, rounding, func(prec near.Prec, profile *eigen.Profile) []near.Number {
		var means []near.Number
		for power := 1; power <= 2; power++ {
			f := make(sparse.Vector, len(profile.Shares))
			for row := range f {
				f[row] = sparse.Entry{Index: row, Value: plain.powerOfD(bigmath.Prec(prec), mode.sizeOf(row), power)}
			}
			means = append(means, mode.mean(prec, profile, f, power == 1))
		}
		return values(prec, means)
	})
}

func (p distributionProblem) slowestMode() *slowestMode {
	if !fadesUnevenly(p.Model, p.initial) {
		return nil
	}
	return &slowestMode{Model: p.Model, a: p.initial, columns: "the distribution", everySize: true}
}

// fadedWork is ExactWork for a problem that costs what a plain one does, unless it needs the slowest mode.
func fadedWork(p fader, t clock.Time, bits float64, plain Problem) Work {
	mode := p.slowestMode()
	if t.IsInf() && mode != nil {
		return mode.work(bits)
	}
	return plain.ExactWork(t, bits)
}
