package route

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
)

// SpectrumPrice prices the inertia counts.
func SpectrumPrice(s problem.Spectrum, digits int) engine.Price {
	const guardBits = 96
	// Rates that agree to all the digits share their counts. They come in pairs, though the first may stand alone.
	const firstCluster, clustersPerRate = 0.65, 0.38
	rows := float64(s.Rows())
	rates := float64(s.Rates())
	bits := float64(bigmath.DigitsToBits(digits))
	half, terms, entryBits := s.Model.Guess().Band(s.Sector, rows)

	// The matrix is built in exact integers. If it is diagonal, that is all.
	entryWords := entryBits/64 + 1
	building := rows * terms * (secondsPerBandTerm + secondsPerWordSquare/2*math.Pow(entryWords, 1.6))
	price := engine.Price{
		Seconds: secondsPerQuery + building + rates*roundingSeconds(bits),
		Bytes:   rows * (32 + (2*half+1)*(64+16*entryWords)),
	}
	if half == 0 {
		return price
	}

	bits += guardBits
	operation := secondsPerOperation + secondsPerWordSquare*math.Pow(bits/64, 1.7)
	countsPerRate := 5*math.Log2(bits) - 12
	clusters := firstCluster + clustersPerRate*rates
	price.Seconds += rows * operation * (10*half + clusters*countsPerRate*(half+1)*(half+2))
	price.Bytes += 2 * (rows + 2*half) * (half + 1) * (128 + bits/4)
	return price
}
