package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/observables"
)

func TestWorkSavedWithoutItsKernelIsNotCreditedToOne(t *testing.T) {
	for name, want := range map[string][]string{"complete": {"unknown"}, "half-finished": {"portable", "unknown"}} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format-v1", name))); err != nil {
			t.Fatal(err)
		}
		for range 2 { // the second run reads what the first one saved
			var got header
			text := printed(t, append(strings.Fields(fixtureRequest), "--checkpoint", dir, "--kernel=portable", "--format=json")...)
			if err := json.Unmarshal([]byte(text), &got); err != nil {
				t.Fatal(err)
			}
			var kernels []string
			for _, route := range got.Routes {
				if parts := strings.Split(route, "/"); len(parts) == 3 {
					kernels = append(kernels, parts[2])
				}
			}
			if slices.Sort(kernels); !slices.Equal(slices.Compact(kernels), want) {
				t.Errorf("%s ran on %q, want the kernels %q", name, got.Routes, want)
			}
		}
	}
}

func TestAnUnknownKernelChecksOnlyAnotherAlgorithm(t *testing.T) {
	saved := observables.Route{Method: observables.Chain, Exponential: observables.Taylor}
	known := saved
	known.Kernel = observables.Portable
	if !maybeSameRoute(saved, known) || !maybeSameRoute(known, saved) {
		t.Errorf("%v passes as a check of %v", known, saved)
	}
	if known.Exponential = observables.Pade; maybeSameRoute(saved, known) {
		t.Errorf("%v does not pass as a check of %v", known, saved)
	}
}

func TestDifferingPlace(t *testing.T) {
	for _, test := range [][3]string{
		{"-1.2345e-03", "-1.2346e-03", "digit 5"},
		{"1.2345e+00", "2.2345e+00", "digit 1"},
		{"1.2345e+00", "1.2345e+01", "digit 1"},
		{"0", "1.0e-40", "digit 1"},
		{"-1.5e+00", "1.5e+00", "its sign"},
	} {
		if got := differingPlace(test[0], test[1]); got != test[2] {
			t.Errorf("%s and %s differ in %s, not %s", test[0], test[1], test[2], got)
		}
	}
}
