package main

import (
	"os"
	"strings"
	"testing"
)

func TestComparePageShowsTheRecipes(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile("../../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for _, recipe := range []string{"recipes/test_solver.py", "recipes/check.sh"} {
		if !strings.Contains(read("compare.md"), read(recipe)) {
			t.Errorf("docs/compare.md does not show docs/%s as it is", recipe)
		}
	}
}
