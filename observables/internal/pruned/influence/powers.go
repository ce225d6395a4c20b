package influence

import "math"

// The standard library promises no error bound, so the proof takes its powers and logarithms from here.

// exp2 is within 2^−31 of 2^x, relatively, for |x| ≤ 1000. Its series is that of e^y for |y| < 0.35, whose terms
// from y⁹/9! on add up to less than 2.3e-10.
func exp2(x float64) float64 {
	whole := math.RoundToEven(x)
	y := (x - whole) * math.Ln2
	square := y * y
	low := 1 + y + square*(1.0/2+y*(1.0/6))
	high := 1.0/24 + y*(1.0/120) + square*(1.0/720+y*(1.0/5040)+square*(1.0/40320))
	return (low + square*square*high) * math.Float64frombits(uint64(int64(whole)+1023)<<52)
}

// log2 is within 2^−28 of the binary logarithm of a positive, normal x. With a mantissa m between 1/√2 and √2, it sums
// ln m = 2·(y + y³/3 + …) for y = (m − 1)/(m + 1). As |y| < 0.172, the terms from 2y¹¹/11 on add up to less than 8e-10.
func log2(x float64) float64 {
	const rootOfHalf = 0x3FE6A09E667F3BCD
	exponent := int64(math.Float64bits(x)-rootOfHalf) >> 52
	mantissa := math.Float64frombits(math.Float64bits(x) - uint64(exponent)<<52)
	y := (mantissa - 1) / (mantissa + 1)
	square := y * y
	series := 1 + square*(1.0/3) + square*square*(1.0/5+square*(1.0/7)+square*square*(1.0/9))
	return float64(exponent) + 2*math.Log2E*y*series
}
