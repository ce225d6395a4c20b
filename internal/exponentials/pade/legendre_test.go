package pade

import (
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

func TestTheLegendreRecurrenceMatchesThePowersAndKeepsItsBits(t *testing.T) {
	const bits = 50
	for _, order := range []int{2, 16, thorough.Pick(48, 160)} {
		s := NewScheme(Poles(order), bits)
		got := s.Legendre()
		for _, j := range []int{0, order / 4, order/2 - 1} {
			var re, im []bigmath.Ball
			for _, power := range s.Powers[j] {
				re = append(re, power.Re)
				im = append(im, power.Im)
			}
			re = legendreOf(s.Prec, re)
			im = legendreOf(s.Prec, im)
			for n := range order {
				c := got[n][j]
				if !c.Re.Overlaps(re[n]) || !c.Im.Overlaps(im[n]) || c.Re.Rad().Max(c.Im.Rad()).Log2() > -bits {
					t.Fatalf("order %d, pole %d, degree %d: %v against %v and %v", order, j, n, c, re[n], im[n])
				}
			}
		}
	}
}
