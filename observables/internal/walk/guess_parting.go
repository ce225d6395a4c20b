package walk

import (
	"math"

	"github.com/bsyk-exact/bsyk/observables/internal/clock"
)

// parting is how far the mean of (−1)^|S∩B| has fallen by the time t because two strings have many sites, of which they
// share some. It comes on top of the decay of the slowest mode, which stands for two of the sites. The walk must
// mix, and neither string may have over N/2 sites.
//
// Each other site of the shorter string gives a factor u as the longer string grows over it, as in the scaling
// function. A shared site gives u − 2·exp(−age) instead, whose zero only the scatter of the sizes fills in. The
// fall ends at the overlap of two random strings.
func (g Guess) parting(a, b, shared int, t clock.Time) float64 {
	const margin = 1.25 // A second round costs more than a few spare bits do.
	n := g.m.N
	shorter := min(a, b) - 2
	if shorter <= 0 {
		return 0
	}
	share := float64(max(a, b)) / float64(n)
	age := math.Exp2(min(g.Age(t), 900)) // The cap keeps it finite.
	gained := float64(g.m.Q - 2)         // the sites that one move adds
	growth := math.Expm1(age * math.Exp2(g.growingMoves(1)-g.SiteMoves()))
	perSite := math.Log2(1+2*gained*share*growth) / gained

	memory := math.Abs(1 - 2*math.Exp2(perSite-age*math.Log2E))
	perSharedSite := -math.Log2(min(1, max(memory, math.Sqrt(share))))
	bits := float64(shorter)*perSite + float64(min(shared, shorter))*perSharedSite
	return min(log2Binomial(n, shorter), margin*bits)
}
