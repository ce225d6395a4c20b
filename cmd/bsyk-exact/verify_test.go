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
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

// fault is a change to one source file of the solver.
type fault struct{ file, right, wrong string }

// apply returns the path of the source file, and its text with the fault in it.
func (f fault) apply(t *testing.T) (path, text string) {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("..", "..", f.file))
	must(t, err)
	source, err := os.ReadFile(path)
	must(t, err)

	count := strings.Count(string(source), f.right)
	if count != 1 {
		t.Fatalf("%s holds %q %d times, not once; point this fault at the code that replaced it",
			f.file, f.right, count)
	}
	return path, strings.Replace(string(source), f.right, f.wrong, 1)
}

// buildWith compiles the command with another text for one file, leaving the source tree alone.
func buildWith(t *testing.T, path, text string) string {
	t.Helper()
	dir := t.TempDir()
	mutant := filepath.Join(dir, "mutant.go")
	must(t, os.WriteFile(mutant, []byte(text), 0o600))

	overlay := filepath.Join(dir, "overlay.json")
	replacements, err := json.Marshal(map[string]map[string]string{"Replace": {path: mutant}})
	must(t, err)
	must(t, os.WriteFile(overlay, replacements, 0o600))

	binary := filepath.Join(dir, "faulty.exe")
	succeeds(t, exec.Command("go", "build", "-overlay", overlay, "-buildvcs=false", "-ldflags=-s -w", "-o", binary))
	return binary
}

// Building the command is slow, so the quick run only checks that each fault still fits the source.

func TestFaultsAreCaught(t *testing.T) {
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
		{"matrix entry", fault{"observables/internal/walk/moves.go",
			"count, j%2 == 1)", "count, j%2 == 1 && s != 3)"}, []catch{
			{disagrees, []string{"verify", "--only", "general regions, sigma_J"}},
			{`cross-check failed, sectors/.* against chain/.*: S_AC in row 1 \(8,4,4,1\) differs in digit \d`,
				strings.Fields("entropy -N 8 -t 1 --method sectors --exponential taylor --cross-check")},
		}},
		{"sign", fault{"observables/internal/problem/otoc.go",
			"walk.Sign(a/2+b/2)", "walk.Sign(a/2)"}, []catch{
			{disagrees, []string{"verify", "--only", "sizes, sigma_J"}},
		}},
		{"error bound", fault{"taylor/mixture.go", "\treturn values\n", shrinkRadii + "\treturn values\n"}, []catch{
			{`(?m)^FAIL .*: rounds to \S+, not \S+$`, []string{"verify", "--only", "ties, sectors/taylor"}},
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			path, text := test.fault.apply(t)
			thorough.Only(t)
			t.Parallel()
			binary := buildWith(t, path, text)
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
