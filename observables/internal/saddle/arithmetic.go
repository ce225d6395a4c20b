package saddle

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// number is float64 in the search, and a ball in the proof. The two share their formulas.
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

// power needs an exponent of at least 1.
func power[T number](a arithmetic[T], x T, exponent int) T {
	result := x
	for range exponent - 1 {
		result = a.Mul(result, x)
	}
	return result
}
