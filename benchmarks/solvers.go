package benchmarks

import (
	"context"
	"embed"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/bsyk-exact/bsyk/internal/process"
)

// Own is the name under which bsyk-exact itself is reported.
const Own = "bsyk-exact"

// setUpTimeout limits compiling a peer, or importing its library.
const setUpTimeout = 2 * time.Minute

//go:embed peers/*.py peers/*.c
var peerSources embed.FS

// Peers lists the solvers that come with the suite.
func Peers() []string { return []string{"bigfloat", "arb", "mpmath", "scipy", "c-float64"} }

// Solver describes one competitor.
type Solver struct {
	Name   string `json:"name"`
	Method string `json:"method,omitempty"`
	// Absent says why the solver could not be run at all.
	Absent string `json:"absent,omitempty"`
	// StartUpSeconds is its time on a trivial problem. Every other time includes it.
	StartUpSeconds float64 `json:"start_up_seconds,omitempty"`

	command func(Problem) []string
	values  func(output string) []string
	proves  bool // it bounds its own error
	fixed   bool // its precision does not follow the digits asked for
}

func ownSolver(name, method string, o Options, flags ...string) Solver {
	command := func(p Problem) []string {
		return slices.Concat(ownCommand(o, p), []string{"--max-time", "inf"}, flags)
	}
	return Solver{Name: name, Method: method, command: command, values: tableValues, proves: true}
}

func ownCommand(o Options, p Problem) []string {
	command := []string{
		o.Executable, p.Kind,
		"-N", strconv.Itoa(p.N),
		"--digits", strconv.Itoa(p.Digits),
		"-t", strings.Join(times[p.Kind], ","),
		"--quiet",
	}
	if o.Threads > 0 {
		command = append(command, "--threads", strconv.Itoa(o.Threads))
	}
	return command
}

// tableValues picks the answers out of bsyk-exact's CSV.
func tableValues(output string) (values []string) {
	rows, err := csv.NewReader(strings.NewReader(output)).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil
	}
	for _, row := range rows[1:] {
		for i, column := range rows[0] {
			if column == "S_AC" || column == "S_AD" || column == "F" {
				values = append(values, row[i])
			}
		}
	}
	return values
}

// listedValues reads the protocol's output: numbers between spaces or commas, and comments after #.
func listedValues(output string) (values []string) {
	isSeparator := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	for line := range strings.Lines(output) {
		line, _, _ = strings.Cut(line, "#")
		values = append(values, strings.FieldsFunc(line, isSeparator)...)
	}
	return values
}

func enteredSolver(entry Entry) Solver {
	return Solver{Name: entry.Name, Method: entry.Command, values: listedValues, command: func(p Problem) []string {
		return process.ShellCommand(strings.TrimSpace(entry.Command) + " " + strings.Join(p.arguments(), " "))
	}}
}

// peer makes one of Peers ready to run, with its files in dir.
func peer(ctx context.Context, name, dir string, o Options) Solver {
	if name == "bigfloat" {
		return ownSolver(name, "this program's algorithms on plain big.Float, proved", o, "--kernel", "bigfloat")
	}
	if err := os.CopyFS(filepath.Join(dir, name), peerSources); err != nil {
		return Solver{Name: name, Absent: err.Error()}
	}

	s := Solver{Name: name, values: listedValues}
	sources := filepath.Join(dir, name, "peers")
	var program []string
	var version string
	var err error
	switch name {
	case "arb":
		program, version, err = compileArb(ctx, sources)
		s.Method = "two-region chain, scaled Taylor, C, one thread, proved"
		s.proves = true
	case "mpmath":
		const backend = `"with", m.libmp.BACKEND, "integers"`
		program, version, err = findPython(ctx, filepath.Join(sources, "chain_mpmath.py"), name, backend)
		s.Method = "two-region chain, scaled Taylor, one thread"
	case "scipy":
		program, version, err = findPython(ctx, filepath.Join(sources, "bmodes_scipy.py"), name, "")
		s.Method = "the paper's b-modes, expm_multiply, float64"
		s.fixed = true
	case "c-float64":
		program, version, err = compileFloat64(ctx, sources)
		s.Method = "two-region chain, scaled Taylor, C, one thread, float64"
		s.fixed = true
	}
	if err != nil {
		return Solver{Name: name, Absent: err.Error()}
	}

	s.Method = version + ": " + s.Method
	s.command = func(p Problem) []string { return slices.Concat(program, p.arguments()) }
	return s
}

// findPython tries the system's Python first: Debian's packages belong to it, and a version manager starts slowly.
func findPython(ctx context.Context, path, module, details string) (program []string, version string, err error) {
	probe := fmt.Sprintf("import %s as m; print(m.__name__, m.__version__, %s)", module, details)
	for _, python := range []string{"/usr/bin/python3", "python3", "python"} {
		run := process.Measure(ctx, []string{python, "-c", probe}, setUpTimeout)
		if run.Err == nil {
			return []string{python, path}, strings.TrimSpace(run.Output), nil
		}
	}
	return nil, "", fmt.Errorf("no Python has %s; on Debian, install python3-%[1]s", module)
}

func compileArb(ctx context.Context, dir string) (program []string, version string, err error) {
	source := filepath.Join(dir, "chain_arb.c")
	// Debian's name for Arb, its own name, and FLINT 3, which has absorbed it.
	for _, libraries := range [][]string{{"-lflint-arb", "-lflint"}, {"-larb", "-lflint"}, {"-lflint"}} {
		program, version, err = compile(ctx, source, slices.Concat([]string{"-O2"}, libraries, []string{"-lgmp"})...)
		if err == nil {
			return program, version, nil
		}
	}
	return nil, "", errors.New("cc cannot build a program with Arb; on Debian, install gcc and libflint-arb-dev")
}

// compileFloat64 asks for -O3 because GCC vectorises the peer's loop only then.
func compileFloat64(ctx context.Context, dir string) (program []string, version string, err error) {
	program, version, err = compile(ctx, filepath.Join(dir, "chain_float64.c"), "-O3")
	if err != nil {
		return nil, "", errors.New("cc cannot build a C program; on Debian, install gcc and libc6-dev")
	}
	return program, version, nil
}

// compile builds a peer that is written in C, and runs it without arguments, which makes it print a version.
func compile(ctx context.Context, source string, flags ...string) (program []string, version string, err error) {
	binary := strings.TrimSuffix(source, ".c") + ".exe"
	command := slices.Concat([]string{"cc", "-o", binary, source}, flags, []string{"-lm"})
	build := process.Measure(ctx, command, setUpTimeout)
	if build.Err != nil {
		return nil, "", build.Err
	}
	run := process.Measure(ctx, []string{binary}, setUpTimeout)
	return []string{binary}, strings.TrimSpace(run.Output), run.Err
}
