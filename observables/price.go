package observables

import (
	"fmt"
	"math"

	"github.com/bsyk-exact/bsyk/sparse"
)

// price is a guess at the processor time and the memory of some work. The constants behind it were fitted on the
// machine that docs/performance.md describes.
type price struct {
	seconds, bytes float64
	threadBytes    float64 // more for each thread after the first
}

// referenceKernel prices the routes when one is chosen, so that the choice is the same on every machine.
const referenceKernel = sparse.AVX512

// productSeconds is the time for one term of one row of a matrix product.
func productSeconds(kernel sparse.Kernel, limbs float64) float64 {
	if kernel == sparse.AVX512 && limbs > 8 {
		limbs *= 1.7 // the sum no longer fits the registers
	}
	switch kernel {
	case sparse.AVX512:
		return (0.12 + 0.1*limbs) * 1e-9
	case sparse.AVX2:
		return (0.3 + 0.42*limbs) * 1e-9
	case sparse.Portable:
		return (4 + 1.5*limbs) * 1e-9
	}
	return (60 + 2*limbs) * 1e-9
}

// complexProductSeconds is the time for one complex product in a solve, on numbers of so many 28-bit digits.
func complexProductSeconds(kernel sparse.Kernel, digits float64) float64 {
	switch kernel {
	case sparse.AVX512:
		return (3 + 0.06*digits*digits) * 1e-9
	case sparse.AVX2:
		return (5 + 0.115*digits*digits) * 1e-9
	case sparse.Portable:
		return (35 + 0.9*digits*digits) * 1e-9
	}
	return 5 * ballSeconds(28*digits)
}

// rowSeconds is the time to build one row of a sector.
func (m Model) rowSeconds(sizes sizeRange) float64 {
	return float64(m.Q) * float64(min(m.Q, m.N-m.Q+2)) * 4e-8 * (1 + m.guessMostMoves(sizes)/200)
}

// ballSeconds is the time for one product of enclosures.
func ballSeconds(bits float64) float64 { return 1.2e-7 + multiplicationSeconds(bits)/2 }

// roundingSeconds is the time to turn outputs into one printed value, which may take a logarithm.
func roundingSeconds(bits float64) float64 { return 3e-5 + 4*math.Sqrt(bits)*ballSeconds(bits) }

// endlessSeconds is where an estimate stops meaning more than "far too long".
const endlessSeconds = 3.2e17

func spellSeconds(seconds float64) string {
	switch {
	case seconds > endlessSeconds:
		return "1e10 years"
	case seconds > 2*365*86400:
		return fmt.Sprintf("%.2g years", seconds/(365*86400))
	case seconds > 2*86400:
		return fmt.Sprintf("%.0f days", seconds/86400)
	case seconds > 2*3600:
		return fmt.Sprintf("%.0f hours", seconds/3600)
	case seconds > 90:
		return fmt.Sprintf("%.0f minutes", seconds/60)
	}
	return fmt.Sprintf("%.2g seconds", seconds)
}

func spellBytes(bytes float64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%.0f MiB", bytes/(1<<20))
	}
	return fmt.Sprintf("%.3g GiB", bytes/(1<<30))
}
