package main

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/machine"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){program.Name: mainWithoutClock})
}

// mainWithoutClock is the program as the tests run it. Progress appears once a run has lasted a second, so on a
// busy machine it could precede any message. A test that wants it sets BSYK_EXACT_PROGRESS. Nor may the speed of the
// machine change an estimate.
func mainWithoutClock() {
	if os.Getenv("BSYK_EXACT_PROGRESS") == "" {
		progress.Interrupt()
	}
	if os.Getenv(machine.SlowdownVariable) == "" {
		os.Setenv(machine.SlowdownVariable, "1")
	}
	main()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
