package route

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
)

// SpectrumPrice prices the inertia counts. It takes no credit for clusters, whose members share their counts.
func SpectrumPrice(s problem.Spectrum, digits int) engine.Price {
	const secondsPerQuery, secondsPerTerm, secondsPerOperation = 1e-5, 1e-7, 2e-7
	rows, rates, bits := float64(s.Rows()), float64(s.Rates()), float64(bigmath.DigitsToBits(digits))
	half, terms, entryBits := s.Model.Guess().Band(s.Sector, rows)
	entryWords := entryBits/64 + 1
	p := engine.Price{
		Seconds: secondsPerQuery + rows*terms*(secondsPerTerm+secondsPerWordSquare/2*math.Pow(entryWords, 1.6)) + rates*roundingSeconds(bits),
		Bytes:   rows * (32 + (2*half+1)*(64+16*entryWords)),
	}
	if half == 0 {
		return p
	}
	bits += 96
	operation, counts := secondsPerOperation+secondsPerWordSquare*math.Pow(bits/64, 1.7), 6+2*math.Log2(bits)
	p.Seconds += rows * operation * (10*half + rates*counts*(half+1)*(half+2))
	p.Bytes += 2 * (rows + 2*half) * (half + 1) * (128 + bits/4)
	return p
}
