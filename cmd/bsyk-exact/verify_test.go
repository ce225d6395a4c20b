package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/app"
)

// fault is a change to one source file of the solver.
type fault struct{ file, right, wrong string }

// build compiles the command with the fault in it, leaving the source tree alone.
func (f fault) build(t *testing.T) string {
	t.Helper()
	original, err := filepath.Abs(filepath.Join("..", "..", f.file))
	must(t, err)
	source, err := os.ReadFile(original)
	must(t, err)
	if count := strings.Count(string(source), f.right); count != 1 {
		t.Fatalf("%s holds %q %d times, not once; point this fault at the code that replaced it", f.file, f.right, count)
	}
	dir := t.TempDir()
	mutant, overlay, binary := filepath.Join(dir, "mutant.go"), filepath.Join(dir, "overlay.json"), filepath.Join(dir, "faulty.exe")
	must(t, os.WriteFile(mutant, []byte(strings.Replace(string(source), f.right, f.wrong, 1)), 0o600))
	replacements, err := json.Marshal(map[string]map[string]string{"Replace": {original: mutant}})
	must(t, err)
	must(t, os.WriteFile(overlay, replacements, 0o600))
	build := exec.Command("go", "build", "-overlay", overlay, "-buildvcs=false", "-ldflags=-s -w", "-o", binary, ".")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return binary
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFaultsAreCaught(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the command once for each fault")
	}
	// Each pattern asks for a wrong number, so that a crash or a refusal does not count as a catch.
	const disagrees = `(?m)^FAIL .*: [\d.]+ digits \(needs`
	const shrinkRadii = "for i, v := range values { values[i] = bigmath.Exact(v.Mid()).Widen(v.Rad().Scale(-20)) }\n"
	type catch struct {
		pattern string
		args    []string
	}
	for _, test := range []struct {
		name    string
		fault   fault
		catches []catch
	}{
		{"matrix entry", fault{"observables/internal/walk/moves.go", "count, j%2 == 1)", "count, j%2 == 1 && s != 3)"}, []catch{
			{disagrees, []string{"verify", "--only", "general regions, sigma_J"}},
			{`cross-check failed, sectors/.* against chain/.*: S_AC in row 1 \(8,4,4,1\) differs in digit \d`,
				strings.Fields("entropy -N 8 -t 1 --method sectors --exponential taylor --cross-check")},
		}},
		{"sign", fault{"observables/internal/problem/otoc.go", "walk.Sign(o.size/2+p.b/2)", "walk.Sign(o.size/2)"}, []catch{
			{disagrees, []string{"verify", "--only", "sizes, sigma_J"}},
		}},
		{"error bound", fault{"taylor/mixture.go", "\treturn values\n", shrinkRadii + "\treturn values\n"}, []catch{
			{`(?m)^FAIL .*: rounds to \S+, not \S+$`, []string{"verify", "--only", "ties, sectors/taylor"}},
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			binary := test.fault.build(t)
			for _, c := range test.catches {
				output, err := exec.Command(binary, c.args...).CombinedOutput()
				exit, exited := errors.AsType[*exec.ExitError](err)
				if !exited || exit.ExitCode() != app.ExitFailed || !regexp.MustCompile(c.pattern).Match(output) {
					t.Errorf("%q: got %v, want exit status 1 and %s in\n%s", c.args, err, c.pattern, output)
				}
			}
		})
	}
}
