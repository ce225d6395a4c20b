package saddle

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// The search and the proof share their formulas, in one of these types.
type number interface{ float64 | bigmath.Ball }

type arithmetic[T number] interface {
	Add(a, b T) T
	Sub(a, b T) T
	Mul(a, b T) T
	Quo(a, b T) T
	Log(a T) T
	Rat(x *big.Rat) T
	whole(n int) T
}

type floats struct{}

func (floats) Add(a, b float64) float64 { return a + b }
func (floats) Sub(a, b float64) float64 { return a - b }
func (floats) Mul(a, b float64) float64 { return a * b }
func (floats) Quo(a, b float64) float64 { return a / b }
func (floats) Log(a float64) float64    { return math.Log(a) }
func (floats) Rat(x *big.Rat) float64   { return toFloat(x) }
func (floats) whole(n int) float64      { return float64(n) }

type balls struct{ bigmath.Prec }

func (balls) whole(n int) bigmath.Ball { return bigmath.Int(int64(n)) }

func power[T number](a arithmetic[T], x T, exponent int) T {
	result := x
	for range exponent - 1 {
		result = a.Mul(result, x)
	}
	return result
}

// jet is a value, and then its derivatives by x, z and w.
type jet[T number] [4]T

// jets is the arithmetic of jets. It leaves out all but the first few derivatives.
type jets[T number] struct {
	arithmetic[T]
	derivatives int
}

func (j jets[T]) add(a, b jet[T]) jet[T] {
	for i := range j.derivatives + 1 {
		a[i] = j.Add(a[i], b[i])
	}
	return a
}

func (j jets[T]) sub(a, b jet[T]) jet[T] {
	for i := range j.derivatives + 1 {
		a[i] = j.Sub(a[i], b[i])
	}
	return a
}

func (j jets[T]) mul(a, b jet[T]) jet[T] {
	product := jet[T]{j.Mul(a[0], b[0])}
	for i := 1; i <= j.derivatives; i++ {
		product[i] = j.Add(j.Mul(a[i], b[0]), j.Mul(a[0], b[i]))
	}
	return product
}

// over divides a constant by a jet.
func (j jets[T]) over(constant T, b jet[T]) jet[T] {
	quotient := jet[T]{j.Quo(constant, b[0])}
	slope := j.Sub(j.whole(0), j.Quo(quotient[0], b[0]))
	for i := 1; i <= j.derivatives; i++ {
		quotient[i] = j.Mul(slope, b[i])
	}
	return quotient
}

// pair is a vector of one site.
type pair[T number] [2]jet[T]

func (j jets[T]) dot(a, b pair[T]) jet[T] { return j.add(j.mul(a[0], b[0]), j.mul(a[1], b[1])) }

func (j jets[T]) apply(rows [2]pair[T], v pair[T]) pair[T] {
	return pair[T]{j.dot(rows[0], v), j.dot(rows[1], v)}
}

// matrix holds three columns.
type matrix[T number] [3][3]T

func cross[T number](a arithmetic[T], u, v [3]T) (product [3]T) {
	for i := range product {
		j, k := (i+1)%3, (i+2)%3
		product[i] = a.Sub(a.Mul(u[j], v[k]), a.Mul(u[k], v[j]))
	}
	return product
}

func dot[T number](a arithmetic[T], u, v [3]T) T {
	return a.Add(a.Add(a.Mul(u[0], v[0]), a.Mul(u[1], v[1])), a.Mul(u[2], v[2]))
}

func (m matrix[T]) determinant(a arithmetic[T]) T { return dot(a, m[0], cross(a, m[1], m[2])) }

// inverseRows returns the rows of the inverse.
func (m matrix[T]) inverseRows(a arithmetic[T]) (rows [3][3]T) {
	determinant := m.determinant(a)
	for i := range rows {
		for j, cofactor := range cross(a, m[(i+1)%3], m[(i+2)%3]) {
			rows[i][j] = a.Quo(cofactor, determinant)
		}
	}
	return rows
}

func applyRows[T number](a arithmetic[T], rows [3][3]T, v [3]T) [3]T {
	return [3]T{dot(a, rows[0], v), dot(a, rows[1], v), dot(a, rows[2], v)}
}

func unitVector[T number](a arithmetic[T], axis int) (v [3]T) {
	v[axis] = a.whole(1)
	return v
}
