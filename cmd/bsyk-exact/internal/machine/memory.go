// Package machine finds the limits of the computer that the program runs on.
package machine

import "math/bits"

// Memory returns the bytes of memory that this process can hope to use, or 0 if that is unknown.
func Memory() int64 {
	limit := lower(lower(systemMemory(), slurmMemory()), ulimitMemory)
	if bits.UintSize == 32 {
		const addressSpace = 2 << 30
		return lower(limit, addressSpace)
	}
	return limit
}

// lower returns the tighter of two limits, where 0 is no limit.
func lower(a, b int64) int64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}
