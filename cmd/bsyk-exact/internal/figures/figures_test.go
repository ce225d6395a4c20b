package figures

import (
	"math"
	"testing"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/observables"
)

func TestThePaperHas22PanelsAndEachQueryIsValidAndAskedOnce(t *testing.T) {
	for _, quick := range []bool{false, true} {
		all := All(quick)
		panels := 0
		for _, f := range all[:9] {
			panels += len(f.panels)
		}
		if len(all) != 12 || panels != 22 {
			t.Errorf("%d figures, and %d panels in the paper's", len(all), panels)
		}
		seen := map[subject]bool{}
		for _, query := range Queries(all) {
			s := subject{query.Model, query.Observable}
			err := s.model.Check()
			if err != nil || seen[s] {
				t.Errorf("%v is repeated or invalid: %v", s, err)
			}
			seen[s] = true
		}
	}
}

func build(t *testing.T, f Figure) []chart.Panel {
	t.Helper()
	data, err := Compute(t.Context(), []Figure{f}, observables.Options{})
	if err != nil {
		t.Fatal(err)
	}
	picture, _, err := f.Build(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	return picture.Panels
}

// lastGap is the largest distance between the last two curves of a panel.
func lastGap(p chart.Panel) (gap float64) {
	a := p.Curves[len(p.Curves)-2]
	b := p.Curves[len(p.Curves)-1]
	for i := range a.Y {
		gap = max(gap, math.Abs(a.Y[i].Float()-b.Y[i].Float()))
	}
	return gap
}

func TestOnlyTheInteractingModelReachesHaar(t *testing.T) {
	gap := lastGap(build(t, crossedEntropy(30))[1])
	if !(gap < 0.01) {
		t.Errorf("q = 4 stays %g from Haar", gap)
	}
	gap = lastGap(build(t, freeEntropiesBySize(30))[0])
	if !(gap > 1) {
		t.Errorf("q = 2 comes within %g of Haar", gap)
	}
}

func TestFreeEntropiesNearTheirLimitWithPositiveI3(t *testing.T) {
	panels := build(t, entropiesInTime("", free, []int{20, 4000}, 2))
	gap := lastGap(panels[0])
	if !(gap < 0.05) {
		t.Errorf("S_AC is %g from its limit", gap)
	}
	for _, c := range panels[2].Curves {
		for i, y := range c.Y[1:] {
			if !(y.Float() > 0) {
				t.Fatalf("I3 = %g at t = %g", y.Float(), c.X[i+1].Float())
			}
		}
	}
}

func TestTheOtherOTOCsStartAtMinusOneAndRiseInThePapersOrder(t *testing.T) {
	curves := build(t, Figure{panels: []panel{{curves: otherCollapses(200, 100)[:3]}}})[0].Curves
	for i, c := range curves {
		if c.Y[0].Float() != -1 || i > 0 && !(c.Y[40].Float() > curves[i-1].Y[40].Float()) {
			t.Errorf("curve %d starts at %g and passes %g", i, c.Y[0].Float(), c.Y[40].Float())
		}
	}
}
