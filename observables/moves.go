package observables

import (
	"math"
	"math/big"
)

// A Majorana string S moves to S Δ T for each set T of q sites that shares an odd number of them with S.
// This file counts those moves.

// binomials holds C(n, j) for j from 0 to a fixed limit.
type binomials []big.Int

// set makes b the row for n, and returns the last j with a non-zero entry.
func (b binomials) set(n int) int {
	var small big.Int
	b[0].SetInt64(1)
	last := min(n, len(b)-1)
	for j := 1; j <= last; j++ {
		if previous := &b[j-1]; previous.BitLen() <= 33 { // n < 2^30, so the product fits
			b[j].SetUint64(previous.Uint64() * uint64(n-j+1) / uint64(j))
		} else {
			b[j].Mul(previous, small.SetInt64(int64(n-j+1)))
			b[j].Quo(&b[j], small.SetInt64(int64(j)))
		}
	}
	return last
}

func binomial(n, k int) *big.Int {
	if k < 0 || k > n {
		return new(big.Int)
	}
	return new(big.Int).Binomial(int64(n), int64(k))
}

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

// gap bounds from below the decay rates of every sector from k on, in moves.
//
// In row s of sector k the diagonal −leaving(s) outweighs all other terms by splitting(s), so by Gershgorin's theorem
// no eigenvalue is above −min splitting(s). With more pairs, a move that split one still does, and the range of s
// only shrinks, so the same bound holds for all later sectors. Both counts are the same for s and N − s.
func (m Model) gap(k int) *big.Int {
	c := newMoveCounter(m, k)
	least := c.splitting(k)
	for s := k + 1; s <= m.N/2; s++ {
		if count := c.splitting(s); count.Cmp(least) < 0 {
			least = count
		}
	}
	return least
}

// guessGap approximates log2 gap(k) from a few sizes.
func (m Model) guessGap(k int) float64 {
	c, least := newMoveCounter(m, k), math.Inf(1)
	for _, s := range []int{k, k + 1, (k + m.N/2) / 2, m.N/2 - 1, m.N / 2} {
		if s >= k && s <= m.N/2 {
			least = min(least, log2Rat(new(big.Rat).SetInt(c.splitting(s))))
		}
	}
	return least
}

// sizeRange holds the sizes from low to high.
type sizeRange struct{ low, high int }

// reachable bounds the sizes that strings in the given range can take.
func (m Model) reachable(start sizeRange) sizeRange {
	if m.Q == 2 {
		return start
	}
	return sizeRange{0, m.N}
}

// mostMoves is the shift Λ ≥ 1 that makes 1 + M/Λ a symmetric stochastic matrix on the strings with these sizes.
func (m Model) mostMoves(sizes sizeRange) *big.Int {
	c, most := newMoveCounter(m, 0), big.NewInt(1)
	for s := sizes.low; s <= sizes.high; s++ {
		if count := c.leaving(s); count.Cmp(most) > 0 {
			most.Set(count)
		}
	}
	return most
}

// guessMostMoves approximates log2 mostMoves. About half of all sets T are moves, and up to all when q nears N.
func (m Model) guessMostMoves(sizes sizeRange) float64 {
	if m.Q == 2 {
		s := float64(min(max(m.N/2, sizes.low), sizes.high))
		return math.Log2(max(1, s*(float64(m.N)-s)))
	}
	return log2Binomial(m.N, m.Q) + math.Log2(max(0.5, float64(m.Q)/float64(m.N)))
}
