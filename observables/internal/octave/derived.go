package octave

import (
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// This file derives systems and probes from others. Each keeps the promises of System that a shifted stepper relies on,
// which are all but the dominant diagonal and the size of the start.

// differences follows d[i] = y[i+1] − y[i], for a tridiagonal matrix whose rows add up to zero. With the entries up and
// down beside its diagonal, y′[i] = up[i]·d[i] − down[i]·d[i−1]. The probes give −y′.
func (s System) differences(prec bigmath.Prec) System {
	const down, centre, up = 0, 1, 2
	here := make([]big.Int, 3)
	next := make([]big.Int, 3)
	d := s
	d.Matrix = &sparse.IntBand{Size: s.Matrix.Size - 1, Offsets: s.Matrix.Offsets, Row: func(dst []big.Int, i int) {
		s.Matrix.Row(here, i)
		s.Matrix.Row(next, i+1)
		dst[down].Set(&here[down])
		dst[up].Set(&next[up])
		dst[centre].Add(&here[up], &next[down])
		dst[centre].Neg(&dst[centre])
	}}
	d.Start = func(row int) *big.Rat { return new(big.Rat).Sub(s.Start(row+1), s.Start(row)) }
	d.StartDegree = max(0, s.StartDegree-1)
	d.Mirror = -s.Mirror

	d.Probes = make([]sparse.Vector, len(s.Probes))
	for i, u := range s.Probes {
		for _, entry := range u {
			s.Matrix.Row(here, entry.Index)
			add := func(row int, factor bigmath.Ball) {
				if !factor.Abs().IsZero() {
					d.Probes[i] = append(d.Probes[i], sparse.Entry{Index: row, Value: prec.Mul(entry.Value, factor)})
				}
			}
			add(entry.Index-1, prec.BigInt(&here[down]))
			add(entry.Index, prec.BigInt(&here[up]).Neg())
		}
	}
	return d
}

// majorant has the sizes of the entries off the diagonal and in the probes. Its start is 1, or with an odd mirror the
// line from 1 to −1. It also returns a bound on 1 over that start, on the rows before the middle.
func (s System) majorant() (m System, inverseFloor bigmath.Mag) {
	half := len(s.Matrix.Offsets) / 2
	m = s
	m.Matrix = &sparse.IntBand{Size: s.Matrix.Size, Offsets: s.Matrix.Offsets, Row: func(dst []big.Int, i int) {
		s.Matrix.Row(dst, i)
		for d := range dst {
			if d != half {
				dst[d].Abs(&dst[d])
			}
		}
	}}
	m.Probes = make([]sparse.Vector, len(s.Probes))
	for i, u := range s.Probes {
		for _, entry := range u {
			m.Probes[i] = append(m.Probes[i], sparse.Entry{Index: entry.Index, Value: entry.Value.Abs().Ball()})
		}
	}

	m.Rough = signedRows // Only from there on are its diagonals polynomials.
	if s.Mirror >= 0 {
		m.StartDegree = 0
		m.Start = func(int) *big.Rat { return big.NewRat(1, 1) }
		return m, bigmath.Pow2(0)
	}
	last := int64(s.Matrix.Size - 1)
	m.StartDegree = 1
	m.Start = func(row int) *big.Rat { return big.NewRat(last-2*int64(row), last) }
	return m, bigmath.Int(last).Abs()
}

// scaled multiplies the start by 2^exponent.
func (s System) scaled(exponent int64) System {
	factor, _ := bigmath.Int(1).Scale(exponent).Mid().Rat(nil)
	start := s.Start
	s.Start = func(row int) *big.Rat { return new(big.Rat).Mul(start(row), factor) }
	return s
}

// folded keeps the rows up to the middle of a system with a mirror, which it then no longer has. A middle row that an
// odd mirror makes zero is left out. Its last rows are no polynomials.
func (s System) folded() System {
	size := (s.Matrix.Size + (1+s.Mirror)/2) / 2
	half := len(s.Matrix.Offsets) / 2
	whole := make([]big.Int, len(s.Matrix.Offsets))
	f := s
	f.Mirror = 0
	f.Rough = size
	f.Matrix = &sparse.IntBand{Size: size, Offsets: s.Matrix.Offsets, Row: func(dst []big.Int, i int) {
		s.Matrix.Row(whole, i)
		for d := range dst {
			dst[d].SetInt64(0)
		}
		for d := range whole {
			column, sign := s.fold(i+d-half, size)
			if sign > 0 {
				dst[column-i+half].Add(&dst[column-i+half], &whole[d])
			} else if sign < 0 {
				dst[column-i+half].Sub(&dst[column-i+half], &whole[d])
			}
		}
	}}

	f.Probes = make([]sparse.Vector, len(s.Probes))
	for i, u := range s.Probes {
		for _, entry := range u {
			row, sign := s.fold(entry.Index, size)
			if sign > 0 {
				f.Probes[i] = append(f.Probes[i], sparse.Entry{Index: row, Value: entry.Value})
			} else if sign < 0 {
				f.Probes[i] = append(f.Probes[i], sparse.Entry{Index: row, Value: entry.Value.Neg()})
			}
		}
	}
	return f
}

// fold finds which of the first rows gives the value of any row, and with what sign. That is 0 if the value is.
func (s System) fold(row, kept int) (image, sign int) {
	mirrored := s.Matrix.Size - 1 - row
	switch {
	case row < kept:
		return row, 1
	case mirrored < kept:
		return mirrored, s.Mirror
	}
	return 0, 0
}

// probesOffTheNode leaves out the middle row of an odd mirror, which is exactly zero.
func (s System) probesOffTheNode() []sparse.Vector {
	isNode := func(entry sparse.Entry) bool { return s.Mirror < 0 && 2*entry.Index == s.Matrix.Size-1 }
	probes := make([]sparse.Vector, len(s.Probes))
	for i, u := range s.Probes {
		probes[i] = slices.DeleteFunc(slices.Clone(u), isNode)
	}
	return probes
}

// midpointsOf makes probes exact, and adds up the radii of each.
func midpointsOf(probes []sparse.Vector) (midpoints []sparse.Vector, radii []bigmath.Mag) {
	midpoints = make([]sparse.Vector, len(probes))
	radii = make([]bigmath.Mag, len(probes))
	for i, u := range probes {
		for _, entry := range u {
			radii[i] = radii[i].Add(entry.Value.Rad())
			entry.Value = bigmath.Exact(entry.Value.Mid())
			midpoints[i] = append(midpoints[i], entry)
		}
	}
	return midpoints, radii
}

// weightOf adds up the sizes of a probe's entries.
func weightOf(u sparse.Vector) (weight bigmath.Mag) {
	for _, entry := range u {
		weight = weight.Add(entry.Value.Abs())
	}
	return weight
}
