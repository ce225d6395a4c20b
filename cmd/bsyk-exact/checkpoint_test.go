package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
)

// printed runs the real program, which must succeed and say nothing on standard error.
func printed(t *testing.T, words ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.Command(program.Name, append(slices.Clip(words), "--quiet")...)
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil || stderr.Len() > 0 {
		t.Fatalf("%q: %v: %s", words, err, &stderr)
	}
	return string(stdout)
}

func TestShardsMergeToAPlainRun(t *testing.T) {
	for request, counts := range map[string][]int{
		"entropy -N 12,40 --lbar all -t 0,0.4,3,inf":                              {1, 3, 16},
		"entropy -N 20,20,24 --regions 10,8,6 -t 2,1,2 --sigma-j 0.50 -q 6":       {3},
		"otoc -N 60,1e3 --pnm xx --pnm 2,3,1 -t 0,1 --anticommutator":             {3},
		"otoc -N 60 -t 0,1 --rescaled-log --exponential pade --digits 50":         {3},
		"size -N 30,40 --initial 1,half -t 1,inf --method sectors":                {3},
		"size -N 30 --initial 2 -t lin:0:1:4 --distribution --exponential taylor": {3},
	} {
		words := strings.Fields(request)
		want := printed(t, words...)
		for _, count := range counts {
			dir := t.TempDir()
			for index := range count {
				printed(t, append(words, "--checkpoint", dir, "--shard", fmt.Sprintf("%d/%d", index, count))...)
			}
			if got := printed(t, "merge", dir); got != want {
				t.Errorf("%s in %d shards gives\n%s\nwant\n%s", request, count, got, want)
			}
		}
	}
}

// savedWork lists the state and result files, so that any save changes it.
func savedWork(dir string) (listing string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && slices.Contains([]string{".state", ".result"}, filepath.Ext(entry.Name())) {
			listing += fmt.Sprintln(entry.Name(), info.Size(), info.ModTime())
		}
	}
	return listing
}

// Each run is killed at a random moment after it has saved something, so every kill falls in the middle of the
// work whatever the speed of the machine. If a run finishes first, it is checked and the work starts afresh.
func TestKilledTwentyTimes(t *testing.T) {
	words := strings.Fields("entropy -N 120 --lbar 60,50,40,20 -t 0.5,8")
	want, random, dir := printed(t, words...), rand.New(rand.NewPCG(7, 20)), t.TempDir()
	for kills, runs := 0, 0; kills < 20; runs++ {
		if runs == 200 {
			t.Fatalf("only %d of %d runs were killed", kills, runs)
		}
		kernel := []string{"auto", "portable", "bigfloat"}[random.IntN(3)]
		table, killed := killAfterSave(t, dir, time.Duration(random.IntN(15_000))*time.Microsecond, append(words,
			"--quiet", "--checkpoint", dir, "--checkpoint-every", "1ms", "--kernel", kernel, "--threads", fmt.Sprint(1+random.IntN(3))))
		if killed {
			kills++
		} else if dir = t.TempDir(); table != want {
			t.Fatalf("after %d kills got\n%s\nwant\n%s", kills, table, want)
		}
	}
	if got := printed(t, append(words, "--checkpoint", dir)...); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func killAfterSave(t *testing.T, dir string, delay time.Duration, words []string) (table string, killed bool) {
	var stdout, stderr bytes.Buffer
	command, before := exec.Command(program.Name, words...), savedWork(dir)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan error, 1)
	go func() { done <- command.Wait() }()
	for len(done) == 0 && savedWork(dir) == before {
		time.Sleep(time.Millisecond)
	}
	time.Sleep(delay)
	command.Process.Kill()
	err := <-done
	if stderr.Len() > 0 { // a kill must not even damage a file
		t.Fatalf("%q: %v: %s", words, err, &stderr)
	}
	return stdout.String(), err != nil
}

// The files of testdata/format-v1 were written by this request and must stay readable. Never write them again.
const fixtureRequest = "entropy -N 60 --lbar 30,7 -t 0,1,4,inf --digits 20"

func TestVersion1Checkpoints(t *testing.T) {
	words := strings.Fields(fixtureRequest)
	want := printed(t, words...)
	for name, command := range map[string][]string{"half-finished": append(words, "--checkpoint"), "complete": {"merge"}} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format-v1", name))); err != nil {
			t.Fatal(err)
		}
		before := savedWork(dir)
		if got := printed(t, append(command, dir)...); got != want {
			t.Errorf("%s gives\n%s\nwant\n%s", name, got, want)
		}
		after := savedWork(dir)
		for file := range strings.Lines(before) {
			if strings.Contains(file, ".result") && !strings.Contains(after, file) {
				t.Errorf("%s: redid %s", name, file)
			}
		}
		if strings.Contains(after, ".state") || (name == "complete") != (after == before) {
			t.Errorf("%s held\n%sand now holds\n%s", name, before, after)
		}
	}
}

func TestVersion1JSON(t *testing.T) {
	stored, err := os.ReadFile("testdata/format-v1/result.json")
	if err != nil {
		t.Fatal(err)
	}
	var old, fresh struct {
		FormatVersion int `json:"format_version"`
		Columns       []string
		Rows          [][]string
	}
	var oldFields, freshFields map[string]json.RawMessage
	current := printed(t, append(strings.Fields(fixtureRequest), "--format", "json")...)
	if err := errors.Join(json.Unmarshal(stored, &old), json.Unmarshal([]byte(current), &fresh),
		json.Unmarshal(stored, &oldFields), json.Unmarshal([]byte(current), &freshFields)); err != nil {
		t.Fatal(err)
	}
	for field := range oldFields {
		if freshFields[field] == nil {
			t.Errorf("the field %s of version 1 has gone", field)
		}
	}
	if old.FormatVersion != 1 || len(old.Rows) != 8 || !reflect.DeepEqual(old.Rows, fresh.Rows) || !slices.Equal(old.Columns, fresh.Columns) {
		t.Errorf("stored %+v\nfresh %+v", old, fresh)
	}
	table := filepath.Join(t.TempDir(), "table.csv")
	printed(t, append(strings.Fields(fixtureRequest), "-o", table)...)
	if report := printed(t, "compare", table, "--reference", "testdata/format-v1/result.json"); !strings.Contains(report, "PASS: 8 of 8") {
		t.Errorf("compare reports\n%s", report)
	}
}
