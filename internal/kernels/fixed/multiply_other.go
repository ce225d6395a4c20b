//go:build !amd64 || purego

package fixed

import "github.com/bsyk-exact/bsyk/internal/kernels/simd"

const noVectors = "fixed: this build has no vector kernel"

func (Machine) mulAddVectors(_, _, _, _ Cell) { panic(noVectors) }

func (Machine) scaleAddVectors(_, _ Cell, _ Real, _ Cell) { panic(noVectors) }

func vectorRoutines(simd.Set) (lanes int, routines []sumRoutines) { panic(noVectors) }
