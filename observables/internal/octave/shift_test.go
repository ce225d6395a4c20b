package octave

import (
	"context"
	"errors"
	"math/bits"
	"testing"
)

// rationed is a context that ends after so many steps. An evolution asks it once for each.
type rationed struct {
	context.Context
	left int
}

func (r *rationed) Err() error {
	r.left--
	if r.left < 0 {
		return errors.New("the steps have stopped growing")
	}
	return nil
}

// Even strings have the largest gain. Their rounding errors must not be taken for a reason to keep the steps short.
func TestAMillionLifetimesTakeFewSteps(t *testing.T) {
	g := growth{1 << (bits.UintSize - 6), 4, 2}
	l := g.lateRun(g.fading(true, 0), g.times(1e6), -20)
	majorant, _ := l.majorant()
	_, err := l.surveyOf(&rationed{t.Context(), 40}, majorant, 0)
	if err != nil {
		t.Error(err)
	}
}
