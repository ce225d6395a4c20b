package walk

import (
	"math/big"
)

// A Majorana string S moves to S Δ T for each set T of q sites that shares an odd number of them with S.
// This file counts those moves.

// moveCounter counts moves in one sector. It reuses its numbers, so it serves one goroutine.
type moveCounter struct {
	n, q, k         int
	pairs           binomials // C(k, j)
	inside, outside binomials
	sum, term, part big.Int
}

func newMoveCounter(m Model, k int) *moveCounter {
	c := &moveCounter{n: m.N, q: m.Q, k: k, pairs: make(binomials, m.Q/2+1), inside: make(binomials, m.Q), outside: make(binomials, m.Q)}
	c.pairs.set(k)
	return c
}

// leaving counts all moves of a string of size s. The result lasts until the next call.
func (c *moveCounter) leaving(s int) *big.Int {
	mostIn, mostOut := c.inside.set(s), c.outside.set(c.n-s)
	c.sum.SetInt64(0)
	for i := max(1, c.q-mostOut) | 1; i <= mostIn; i += 2 {
		c.sum.Add(&c.sum, c.term.Mul(&c.inside[i], &c.outside[c.q-i]))
	}
	return &c.sum
}

// eachMove visits the terms of row s of the sector's matrix, apart from −leaving(s). Of k marked pairs of sites, S
// holds one site each. A term counts the moves that take j pairs whole and split none, and has the sign (−1)^j.
func (c *moveCounter) eachMove(s int, visit func(target int, count *big.Int, negative bool)) {
	mostIn, mostOut := c.inside.set(s-c.k), c.outside.set(c.n-s-c.k)
	for i := 1; i < c.q; i += 2 {
		for j := max(0, i-mostIn, c.q-i-mostOut); j <= min(c.k, i, c.q-i); j++ {
			count := c.term.Mul(&c.inside[i-j], &c.outside[c.q-i-j])
			if j > 0 {
				count = c.part.Mul(count, &c.pairs[j])
			}
			visit(s+c.q-2*i, count, j%2 == 1)
		}
	}
}

// splitting counts the moves of a string of size s that split at least one of the k pairs.
func (c *moveCounter) splitting(s int) *big.Int {
	count := new(big.Int).Set(c.leaving(s))
	c.eachMove(s, func(_ int, unsplit *big.Int, _ bool) { count.Sub(count, unsplit) })
	return count
}

// Gap bounds from below the decay rates of every sector from k on, in moves.
//
// In row s of sector k the diagonal −leaving(s) outweighs all other terms by splitting(s), so by Gershgorin's theorem
// no eigenvalue is above −min splitting(s). With more pairs, a move that split one still does, and the range of s
// only shrinks, so the same bound holds for all later sectors. Both counts are the same for s and N − s.
func (m Model) Gap(k int) *big.Int {
	c := newMoveCounter(m, k)
	least := c.splitting(k)
	for s := k + 1; s <= m.N/2; s++ {
		if count := c.splitting(s); count.Cmp(least) < 0 {
			least = count
		}
	}
	return least
}

// MostMoves is the shift Λ ≥ 1 that makes 1 + M/Λ a symmetric stochastic matrix on the strings with these sizes.
func (m Model) MostMoves(sizes Sizes) *big.Int {
	c, most := newMoveCounter(m, 0), big.NewInt(1)
	for s := sizes.Low; s <= sizes.High; s++ {
		if count := c.leaving(s); count.Cmp(most) > 0 {
			most.Set(count)
		}
	}
	return most
}

// Leaving counts the moves of a string of this size.
func (m Model) Leaving(size int) *big.Int { return newMoveCounter(m, 0).leaving(size) }
