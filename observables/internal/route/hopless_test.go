package route

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

func decimal(text string) bigmath.Decimal {
	d, _ := bigmath.ParseDecimal(text)
	return d
}

func withHops(others ...int) walk.Model {
	couplings := []walk.Coupling{{Q: 2, SigmaJ: decimal("0.7")}}
	for _, q := range others {
		couplings = append(couplings, walk.Coupling{Q: q, SigmaJ: decimal("0.03")})
	}
	return walk.Model{N: 14}.WithCouplings(couplings)
}

func TestHopsOnlyMakeEachSectorDecay(t *testing.T) {
	noisy := withHops(4).WithEcho(decimal("1"), decimal("0.1"))
	for _, p := range []problem.Problem{
		problem.OTOC(withHops(4), 3, 4, 2, false, false),
		problem.OTOC(withHops(6), 1, 1, 1, false, false),
		problem.OTOC(withHops(4, 8), 5, 3, 0, false, false),
		problem.EchoOTOC(noisy, 2, 3, 1),
		problem.EchoSize(noisy, 2),
		problem.Size(withHops(6), 3),
	} {
		for _, method := range []string{problem.Sectors, problem.Octaves} {
			checkWithoutHops(t, p, method)
		}
	}
	checkWithoutHops(t, problem.Entropies(withHops(4), 5, 3, 1), problem.Octaves)
	checkWithoutHops(t, problem.Entropies(withHops(6), 2, 2, 2), problem.Octaves)
	checkWithoutHops(t, problem.Page(withHops(4), 4), problem.Octaves)
}

func checkWithoutHops(t *testing.T, p problem.Problem, method string) {
	t.Helper()
	times := parseTimes("0.05", "1", "30")
	truth := accurate(t, p, times)
	r := firstRoute(p, times, 40, engine.Choice{Method: method, Exponential: Pade})
	if _, isSplit := r.(route).evolver.(*hoplessEvolver); !isSplit {
		t.Errorf("%s by %s keeps its hops", p.Name(), method)
	}
	for i, got := range enclosures(t, r, "") {
		if !agrees(got, truth[i], 34) {
			t.Errorf("%s by %s: %v against %v", p.Name(), method, got, truth[i])
		}
	}
}

func TestHopsThatLoseWeightAreKept(t *testing.T) {
	if _, ok := withHops(4).WithEcho(decimal("0.9"), decimal("0")).WithoutHops(); ok {
		t.Error("their decay depends on the size")
	}
}

func TestADecayPastThePrecisionIsStillEnclosed(t *testing.T) {
	got := decayOf(20, big.NewRat(21, 1))
	if !got.Overlaps(bigmath.Prec(64).Exp(bigmath.Int(-21))) {
		t.Errorf("got %v", got)
	}
}

// Release a5a8e6b saved states with the hops in them, and no mark.
func TestAStateContinuesWithOrWithoutItsHops(t *testing.T) {
	const system = 1
	p := problem.OTOC(withHops(4), 1, 1, 1, false, false)
	e := firstRoute(p, parseTimes("3"), 40, engine.Choice{Method: problem.Sectors, Exponential: Pade}).(route).evolver
	truth, err := e.evolve(t.Context(), system, engine.Run{Run: testRun, Storage: new("")})
	if err != nil {
		t.Fatal(err)
	}

	errSaved := errors.New("saved")
	for _, first := range []evolver{e, e.(*hoplessEvolver).whole} {
		var state bytes.Buffer
		run := engine.Run{Run: testRun, Storage: new("")}
		run.Checkpoint = func(_ bool, write func(*gob.Encoder) error) error {
			return errors.Join(write(gob.NewEncoder(&state)), errSaved)
		}
		if _, err := first.evolve(t.Context(), system, run); !errors.Is(err, errSaved) {
			t.Fatal(err)
		}
		run.Checkpoint = nil
		run.Resume = gob.NewDecoder(&state)
		got, err := e.evolve(t.Context(), system, run)
		if err != nil || !agrees(got[0], truth[0], 34) {
			t.Errorf("from the storage %q: got %v and %v, want %v", *run.Storage, got, err, truth)
		}
	}
}
