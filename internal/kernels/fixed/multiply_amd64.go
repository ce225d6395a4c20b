//go:build !purego

package fixed

import "github.com/bsyk-exact/bsyk/internal/kernels/simd"

func (m Machine) mulAddVectors(dst, add, a, b Cell) {
	digits := len(b) / Lanes
	top := len(b) - Lanes

	// The assembly checks no bounds, so these indices do.
	_, _, _ = dst[len(b)-1], add[len(b)-1], a[len(b)-1]
	if m.Set == simd.AVX512 {
		mulAddAVX512(&dst[0], &add[0], &a[top], &b[0], digits, digits)
		return
	}
	mulAddAVX2(&dst[0], &add[0], &a[top], &b[0], digits, digits)
	mulAddAVX2(&dst[4], &add[4], &a[top+4], &b[4], digits, digits)
}

func (m Machine) scaleAddVectors(dst, add Cell, a Real, b Cell) {
	digits := len(b) / Lanes
	top := &a[len(a)-1]

	// The assembly checks no bounds, so these indices do.
	_, _, _, _ = dst[len(b)-1], add[len(b)-1], a[1], b[len(a)*Lanes-1]
	if m.Set == simd.AVX512 {
		scaleAddAVX512(&dst[0], &add[0], top, &b[0], len(a), digits)
		return
	}
	scaleAddAVX2(&dst[0], &add[0], top, &b[0], len(a), digits)
	scaleAddAVX2(&dst[4], &add[4], top, &b[4], len(a), digits)
}

// vectorRoutines gives those of a Sum, for one to four vectors of lanes.
func vectorRoutines(set simd.Set) (lanes int, routines []sumRoutines) {
	if set == simd.AVX512 {
		return Lanes, []sumRoutines{
			{addProductAVX512x1, addScaledAVX512x1, roundAVX512x1},
			{addProductAVX512x2, addScaledAVX512x2, roundAVX512x2},
			{addProductAVX512x3, addScaledAVX512x3, roundAVX512x3},
			{addProductAVX512x4, addScaledAVX512x4, roundAVX512x4},
		}
	}
	return Lanes / 2, []sumRoutines{
		{addProductAVX2x1, addScaledAVX2x1, roundAVX2x1},
		{addProductAVX2x2, addScaledAVX2x2, roundAVX2x2},
		{addProductAVX2x3, addScaledAVX2x3, roundAVX2x3},
		{addProductAVX2x4, addScaledAVX2x4, roundAVX2x4},
	}
}
