package benchmarks

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/internal/process"
)

// The answers are bsyk-exact's, at 25 digits.
var peerCases = map[Problem]string{
	{entropy, 10, 20}: `
		1.587788168462664459020647e-01,3.325111902384595508265203e+00
		3.919911044867581576500589e-01,3.169970897149670714718756e+00
		7.651631854003560408196077e-01,3.004764162315187902889702e+00
		1.434608166147898037054511e+00,2.851716162005923064995189e+00
		1.965649215156519531420048e+00,2.800610688895763291161842e+00
		2.758825088757937598545426e+00,2.795502934535704302923565e+00`,
	{otoc, 12, 20}: `
		-8.014167596108638465920343e-01
		-3.686816614502974730592046e-01
		-1.141916276813203664702525e-01
		-3.307455097380578169686624e-02`,
}

func TestPeersAreCorrect(t *testing.T) {
	for name, want := range map[string]int{"arb": 20, "mpmath": 20, "scipy": 12, "c-float64": 13} {
		t.Run(name, func(t *testing.T) {
			if name != "mpmath" { // The others compile, or load a large library.
				thorough.Only(t)
			}
			s := peer(t.Context(), name, t.TempDir(), Options{})
			if s.Absent != "" {
				t.Skip(s.Absent)
			}
			for p, answers := range peerCases {
				r := s.solve(t.Context(), p, time.Hour)
				if r.Status != Done {
					t.Fatalf("%v: %s", p, r.Note)
				}
				got := correctDigits(r.values, decimals(t, listedValues(answers)...), p.Digits)
				if got < want {
					t.Errorf("%v: %d correct digits, want %d", p, got, want)
				}
			}
		})
	}
}

func TestFloat64PeerStopsWhereItsRangeEnds(t *testing.T) {
	thorough.Only(t)
	s := peer(t.Context(), "c-float64", t.TempDir(), Options{})
	if s.Absent != "" {
		t.Skip(s.Absent)
	}

	// The weights span their whole range at any time, so the cheapest is enough. The answers are bsyk-exact's.
	command := s.command(Problem{entropy, 2000, 10})
	earliest := slices.Index(command, times[entropy][0])
	run := process.Measure(t.Context(), command[:earliest+1], time.Hour)
	if run.Err != nil {
		t.Fatal(run.Err)
	}
	values, err := parseValues(listedValues(run.Output), 2)
	if err != nil {
		t.Fatal(err)
	}
	got := correctDigits(values, decimals(t, "5.7894823027533065e+01", "6.5001448956707405e+02"), 12)
	if got < 12 {
		t.Errorf("N = 2000: %d correct digits, want 12", got)
	}

	r := s.solve(t.Context(), Problem{entropy, 2002, 10}, time.Hour)
	if r.Status != Failed || !strings.Contains(r.Note, "range of a double") {
		t.Errorf("N = 2002 ended as %q (%s), want a refusal", r.Status, r.Note)
	}
}
