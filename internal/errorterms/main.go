// Errorterms deletes each term of each error bound in turn, and shows that a test then fails. The terms are listed in
// terms.txt. The source is never changed: the compiler is given an altered copy of one file.
//
// Run it in the project's root. An argument selects the terms whose file or name contains it:
//
//	go run ./internal/errorterms [TEXT]
package main

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

//go:embed terms.txt
var list string

// term is one entry of the list. It has a test or a reason.
type term struct {
	file, name    string
	with, without string // the source text
	folder, test  string
	reason        string // why it cannot dominate
}

func parse(text string) (terms []term) {
	file := ""
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		value, last := strings.TrimSpace(value), len(terms)-1
		switch key {
		case "file":
			file = value
		case "term":
			terms = append(terms, term{file: file, name: value, folder: path.Dir(file)})
		case "-":
			terms[last].with = value
		case "+":
			terms[last].without = value
		case "in":
			terms[last].folder = value
		case "fails":
			terms[last].test = value
		case "covered":
			terms[last].reason = strings.TrimSpace(terms[last].reason + " " + value)
		}
	}
	return terms
}

// altered returns the term's file without it.
func (t term) altered(root string) (string, error) {
	source, err := os.ReadFile(filepath.Join(root, t.file))
	if count := strings.Count(string(source), t.with); err == nil && count != 1 {
		err = fmt.Errorf("its text stands %d times in the file, not once", count)
	}
	return strings.Replace(string(source), t.with, t.without, 1), err
}

var failure = regexp.MustCompile(`(?m)^--- FAIL: (\w+)`)

// failingTest runs the term's test, or all those of its folder if it names none. A build that breaks is an error.
func (t term) failingTest(flags ...string) (string, error) {
	args := append([]string{"test", "-vet=off", "-failfast", "-timeout=5m", "-run", "^" + t.test}, flags...)
	output, err := exec.Command("go", append(args, "./"+t.folder)...).CombinedOutput()
	if match := failure.FindSubmatch(output); match != nil && !strings.Contains(string(output), "\npanic:") {
		return string(match[1]), nil
	}
	if err != nil {
		return "", fmt.Errorf("go test: %v\n%s", err, output)
	}
	return "", nil
}

// check returns what guards the term.
func (t term) check() (string, error) {
	source, err := t.altered(".")
	if err != nil || t.reason != "" {
		return "cannot dominate: " + t.reason, err
	}
	if name, err := t.failingTest(); name != "" || err != nil {
		return "", errors.Join(errors.New("its test fails with the term in place"), err)
	}
	scratch, err := os.MkdirTemp("", "errorterms")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	copied, overlay := filepath.Join(scratch, "altered.go"), filepath.Join(scratch, "overlay.json")
	mapping, _ := json.Marshal(map[string]map[string]string{"Replace": {t.file: copied}})
	if err := errors.Join(os.WriteFile(copied, []byte(source), 0o666), os.WriteFile(overlay, mapping, 0o666)); err != nil {
		return "", err
	}
	name, err := t.failingTest("-overlay", overlay)
	if name == "" && err == nil {
		err = errors.New("no test fails without it")
	}
	return "fails " + name, err
}

func main() {
	var group errgroup.Group
	var guarded, unguarded atomic.Int64
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, t := range parse(list) {
		if !strings.Contains(t.file+" "+t.name, strings.Join(os.Args[1:], " ")) {
			continue
		}
		group.Go(func() error {
			verdict, err := t.check()
			counter := &guarded
			if err != nil {
				verdict, counter = "UNGUARDED: "+err.Error(), &unguarded
			}
			counter.Add(1)
			fmt.Printf("%s, %s: %s\n", t.file, t.name, verdict)
			return nil
		})
	}
	group.Wait()
	fmt.Printf("%d terms guarded or covered, %d unguarded\n", guarded.Load(), unguarded.Load())
	if unguarded.Load() > 0 || guarded.Load() == 0 {
		os.Exit(1)
	}
}
