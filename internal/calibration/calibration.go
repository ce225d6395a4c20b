// Package calibration turns a price into a time on this machine.
//
// A price counts operations, and weighs them by constants that never depend on the machine. Prices alone choose routes
// and deal shards. The time that a user is told is the price, times a fitted factor for its kind of work, times the
// slowdown of this machine. So neither a refit nor another machine changes a plan.
package calibration

import "maps"

// The kinds of work that no evolution names. Every other kind is a method and an exponential, as in "chain/taylor".
const (
	Exact    = "exact"
	Spectrum = "sectors/inertia"
	Saddle   = "saddle-point"
)

// Factor is the time of a kind of work on the reference machine, over its price. It is 1 for one that was not fitted.
func Factor(kind string) float64 {
	factor, isFitted := factors[kind]
	if !isFitted {
		return 1
	}
	return factor
}

// Factors has all that were fitted, by their kinds.
func Factors() map[string]float64 { return maps.Clone(factors) }

// Speedup is how many times as fast so many threads are as one. Two threads often share a core, and all share memory.
func Speedup(threads int) float64 {
	const worthOfAThread = 0.75
	return max(1, worthOfAThread*float64(threads))
}
