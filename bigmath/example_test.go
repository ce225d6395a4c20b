package bigmath_test

import (
	"context"
	"fmt"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// The number e^(π√163) is famously close to an integer.
func ExampleDecide() {
	text, err := bigmath.Decide(context.Background(), 33, func(p bigmath.Prec) bigmath.Ball {
		return p.Exp(p.Mul(p.Pi(), p.Sqrt(bigmath.Int(163))))
	})
	fmt.Println(text, err)
	// Output: 2.62537412640768743999999999999250e+17 <nil>
}
