package walk

import "math"

// This file guesses how far the strings of a region reach. No bound may rest on it.

// Landing is how far below 1 the chance is that a single fermion, once it has moved, lies within a region of this size
// that does not hold its site. A move of q sites lands there with q − 1 of them, or else a second move does with one.
func (g Guess) Landing(size int) float64 {
	landings := g.total(0, func(q int) float64 {
		if size < q-1 {
			return 0
		}
		return log2Binomial(size, q-1)
	})
	return g.SiteMoves() - landings
}

// LiveSides, not a logarithm, is the number of halves of the sizes that the octaves have to evolve at so many bits, if
// they start from the FractionInside a region of this size. A fraction counts the octaves that are not negligible.
func (g Guess) LiveSides(size int, bits float64) float64 {
	n := float64(g.m.N)
	const spareBits = 22
	bits += spareBits
	reach := bits * math.Ln2 * n / float64(max(1, g.m.N-size))
	if reach > n/3 {
		return 2
	}
	exactSizes := bits * bits / 25
	if reach < exactSizes {
		return 0
	}
	return math.Log2(reach/exactSizes) / math.Log2(n/3/exactSizes)
}
