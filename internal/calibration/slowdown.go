package calibration

import (
	"math"
	"math/big"
	"time"
)

// The bounds on a slowdown. The upper one lets a request that is far within its limit skip the measurement.
const (
	LeastSlowdown = 0.01
	MostSlowdown  = 100
)

// referenceRound is the time of one round of the loop on the reference machine, an AMD Zen 5. It defines the unit of
// slowdown, and a refit absorbs any change of it.
const referenceRound = 187 * time.Nanosecond

// MeasureSlowdown says how many times as long this machine takes as the reference does. It takes a few milliseconds.
func MeasureSlowdown() float64 { return slowdown(newLoop().time) }

// slowdown takes the best of many short trials, since an interruption can only add time. A clock that is too coarse to
// see a trial gets longer ones.
func slowdown(timeRounds func(rounds int) time.Duration) float64 {
	const trials, leastTrials, fewestRounds, mostRounds = 40, 5, 1 << 10, 1 << 18
	for rounds := fewestRounds; rounds <= mostRounds; rounds *= 4 {
		best := time.Duration(math.MaxInt64)
		for trial := 0; trial < max(leastTrials, trials*fewestRounds/rounds) && best > 0; trial++ {
			best = min(best, timeRounds(rounds))
		}
		if best > 0 {
			ratio := float64(best) / float64(rounds) / float64(referenceRound)
			return min(max(ratio, LeastSlowdown), MostSlowdown)
		}
	}
	return 1
}

// loop multiplies and adds long floats, whose mixture of products, branches and copies is typical of our work outside
// the kernels. Those have prices for each instruction set. It allocates nothing, so the collector cannot disturb it.
//
// A busy neighbour on the same core slows that far more than it slows a run, which often waits. So over half of the
// loop is a chain of products in which each waits for the last.
type loop struct {
	ratio, term, product, sum *big.Float
	chain                     uint64
}

func newLoop() *loop {
	const bits = 256
	quotient := func(a, b float64) *big.Float {
		return new(big.Float).SetPrec(bits).Quo(big.NewFloat(a), big.NewFloat(b))
	}
	return &loop{ratio: quotient(5, 7), term: quotient(1, 3), product: quotient(0, 1), sum: quotient(1, 11)}
}

func (l *loop) time(rounds int) time.Duration {
	start := time.Now()
	for range rounds {
		l.product.Mul(l.sum, l.ratio)
		l.sum.Add(l.product, l.term)
	}
	const links = 100
	chain := l.chain
	for range rounds * links {
		chain = chain*chain + 1
	}
	l.chain = chain
	return time.Since(start)
}
